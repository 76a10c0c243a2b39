//! The distance from curves and points.

use rayon::prelude::*;

use super::{FillRule, Outline, Regions};
use crate::error::require;
use crate::geodesic::Field;
use crate::mesh::FaceId;
use crate::{Error, Path, Result, Surface, SurfacePoint};

/// The distance along a surface from the nearest of some curves and points. It is exact on flat and
/// long triangles, and within about 0.1% on scans unless the surface is [exact](Surface::exact).
pub struct DistanceField<'a> {
    surface: &'a Surface,
    field: Field<'a>,
    limit: f64,
    inside: Option<Regions>,
}

impl<'a> DistanceField<'a> {
    /// Distances up to `limit`, which may be infinite. The cost follows the band within that.
    pub fn new(surface: &'a Surface, curves: &[Path], points: &[SurfacePoint], limit: f64) -> Result<Self> {
        require!(!curves.is_empty() || !points.is_empty(), "a distance needs a curve or a point to start from");
        require!(limit > 0.0, "the limit must be positive, not {limit}");
        let points: Vec<Path> = points.iter().copied().map(Path::resting).collect();
        let mut field = Field::with_exactness(&surface.mesh, curves.iter().chain(&points), surface.is_exact());
        field.advance(limit);
        Ok(Self { surface, field, limit, inside: None })
    }

    /// From closed curves, and negative where an odd number of them enclose a point.
    pub fn signed(surface: &'a Surface, loops: &[Path], limit: f64) -> Result<Self> {
        Self::signed_by(surface, &[Outline::new(loops.iter().cloned(), FillRule::EvenOdd)], limit)
    }

    /// Negative in an odd number of the outlines. A lone point, as clipping may leave, encloses nothing.
    pub(crate) fn signed_by(surface: &'a Surface, outlines: &[Outline], limit: f64) -> Result<Self> {
        let loops: Vec<Path> = outlines.iter().flat_map(|own| &own.loops).cloned().collect();
        let is_closed = |path: &Path| path.length() == 0.0 || path.is_closed(&surface.mesh);
        require!(loops.iter().all(is_closed), "only closed curves give a signed distance");
        let inside = Regions::new(surface, outlines, &[])?;
        if !inside.unfillable().is_empty() {
            return Err(Error::Region(format!("the curve {}", super::ENCLOSES_NOTHING)));
        }
        Ok(Self { inside: Some(inside), ..Self::new(surface, &loops, &[], limit)? })
    }

    /// Infinite past the limit, and on other shells.
    pub fn at(&self, point: SurfacePoint) -> f64 {
        let (distance, _) = self.field.at(point);
        let distance = if distance <= self.limit { distance.max(0.0) } else { f64::INFINITY };
        let covers =
            |regions: &Regions| regions.covering(regions.triangle_at(&self.surface.mesh, point)).len() % 2 == 1;
        if self.inside.as_ref().is_some_and(covers) { -distance } else { distance }
    }

    /// At each of the surface's [vertices](Surface::vertices).
    pub fn at_vertices(&self) -> Vec<f64> {
        let mesh = &self.surface.mesh;
        let mut points = vec![None; mesh.vertices.len()];
        let mut non_manifold = Vec::new();
        for (index, face) in mesh.faces.iter().enumerate() {
            for vertex in face.corners {
                let point = mesh.vertex_point(FaceId(index as u32), vertex);
                points[vertex.index()] = Some(point);
                if mesh.excess(vertex).is_nan() {
                    non_manifold.push((vertex, point));
                }
            }
        }
        let mut distances: Vec<f64> =
            points.into_par_iter().map(|point| point.map_or(f64::INFINITY, |point| self.at(point))).collect();
        // Fans that only touch at a vertex differ there, and the nearest counts.
        for (vertex, point) in non_manifold {
            let distance = self.at(point);
            if distance.abs() < distances[vertex.index()].abs() {
                distances[vertex.index()] = distance;
            }
        }
        distances
    }
}
