//! A mesh prepared for drawing on.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use crate::control::stage;
use crate::error::require;
use crate::geodesic::{LazyRoutes, Solver, arrive, needs_map, straightest};
use crate::lazy::get_or_make;
use crate::mesh::{self, Bvh, FaceId, Mesh, Numbering, Panels, Prepared};
use crate::placement::DetailCache;
use crate::{Error, Path, Report, Result, Straightest, SurfacePoint};

/// A triangle mesh, repaired and indexed for geodesics. It never changes, so threads can share it.
///
/// Tangent vectors are vectors in space that lie in the plane of their point's face; what sticks
/// out of that plane is ignored. At a vertex, directions into the point's own face mean what they
/// say, and the rest of the plane stands for the other faces in proportion to their angles.
pub struct Surface {
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) routes: Arc<LazyRoutes>,
    pub(crate) numbering: Arc<Numbering>,
    pub(crate) bvh: Arc<Bvh>,
    panels: Arc<OnceLock<Panels>>,
    shell_areas: Arc<OnceLock<Vec<f64>>>,
    pub(crate) details: Arc<DetailCache>,
    is_exact: bool,
    report: Report,
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Surface").field(&self.report).finish()
    }
}

impl Surface {
    /// Prepares a mesh: welds it, drops collapsed and duplicate faces, and winds the rest alike.
    /// [`report`](Self::report) tells what was done. Face numbers stay the indices in `triangles`.
    pub fn new<P: Into<[f64; 3]>>(
        positions: impl IntoIterator<Item = P>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) -> Result<Self> {
        Self::with_objects(positions, triangles, Vec::new())
    }

    /// As [`new`](Self::new), with a number for each triangle's object. Closed objects that touch
    /// stay apart, also when they are embossed.
    pub fn with_objects<P: Into<[f64; 3]>>(
        positions: impl IntoIterator<Item = P>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
        objects: Vec<u32>,
    ) -> Result<Self> {
        stage("Repairing the mesh");
        let positions = positions.into_iter().map(Into::into).collect();
        let triangles: Vec<[u32; 3]> = triangles.into_iter().collect();
        require!(objects.is_empty() || objects.len() == triangles.len(), "each triangle needs one object");
        let Prepared { mesh, numbering, report } = mesh::prepare(positions, triangles, objects)?;
        let (bvh, routes) = rayon::join(|| Bvh::new(&mesh), || LazyRoutes::new(&mesh, report.area));
        Ok(Self {
            mesh: mesh.into(),
            routes: routes.into(),
            numbering: numbering.into(),
            bvh: bvh.into(),
            panels: Arc::default(),
            shell_areas: Arc::default(),
            details: Arc::default(),
            is_exact: false,
            report,
        })
    }

    /// The same surface, on which every path is the shortest and every distance is exact. That takes
    /// longer. The two share their memory, and points and curves of one are those of the other.
    pub fn exact(&self) -> Self {
        self.with_exactness(true)
    }

    /// [`exact`](Self::exact), or its opposite.
    pub fn with_exactness(&self, is_exact: bool) -> Self {
        Self {
            mesh: self.mesh.clone(),
            routes: self.routes.clone(),
            numbering: self.numbering.clone(),
            bvh: self.bvh.clone(),
            panels: self.panels.clone(),
            shell_areas: self.shell_areas.clone(),
            details: self.details.clone(),
            is_exact,
            report: self.report.clone(),
        }
    }

    /// Whether it came from [`exact`](Self::exact).
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether the two are one surface, but for their exactness.
    pub fn shares_mesh(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.mesh, &other.mesh)
    }

    /// Does now what many long paths would do on first use. It changes no result.
    pub fn prepare_for_paths(&self) {
        if !self.is_exact && needs_map(&self.mesh) {
            stage("Mapping routes");
            self.routes.finish(&self.mesh);
        }
    }

    /// By the number of each shell.
    pub(crate) fn shell_areas(&self) -> &[f64] {
        get_or_make(&self.shell_areas, || {
            let mut areas = vec![0.0; self.mesh.shell_of.iter().max().map_or(0, |&last| last as usize + 1)];
            for (&shell, face) in self.mesh.shell_of.iter().zip(0..) {
                areas[shell as usize] += mesh::triangle::area(self.mesh.triangle(FaceId(face)));
            }
            areas
        })
        .as_slice()
    }

    /// Found on first use, as only placing and some fills need them.
    pub(crate) fn panels(&self) -> &Panels {
        get_or_make(&self.panels, || Panels::new(&self.mesh))
    }

    /// What the mesh is like, and what was repaired.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The least and greatest corner of the bounding box.
    pub fn bounds(&self) -> [DVec3; 2] {
        self.mesh.bounds
    }

    /// The diagonal of the bounding box.
    pub fn size(&self) -> f64 {
        self.mesh.size()
    }

    /// The point to measure from in 32-bit floats: the origin, unless the mesh is too far from that for its size.
    pub fn local_origin(&self) -> DVec3 {
        let centre = self.mesh.centre();
        if centre.abs().max_element() > 100.0 * self.size() { centre } else { DVec3::ZERO }
    }

    /// The positions that [`triangles`](Self::triangles) refers to, in the surface's own order.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = DVec3> + '_ {
        self.mesh.vertices.iter().map(|vertex| vertex.position)
    }

    /// The repaired triangles, in the surface's own order.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> + '_ {
        self.mesh.faces.iter().map(|face| face.corners.map(|vertex| vertex.0))
    }

    /// The caller's triangles in their own order and winding, as indices into
    /// [`vertices`](Self::vertices). Those that repair dropped are there too.
    pub fn input_triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> + '_ {
        self.numbering.internal.iter().enumerate().map(|(number, &face)| {
            let is_kept = face != FaceId::NONE;
            let [a, b, c] = if is_kept { self.mesh[face].corners } else { self.numbering.dropped[&(number as u32)] };
            if is_kept && self.numbering.flipped[face.index()] { [a.0, c.0, b.0] } else { [a.0, b.0, c.0] }
        })
    }

    /// The point with barycentric coordinates `bary` in the caller's face number `face`.
    pub fn point(&self, face: usize, bary: impl Into<DVec3>) -> Result<SurfacePoint> {
        let (bary, count) = (bary.into(), self.numbering.internal.len());
        require!(face < count, "face {face} is out of range: the mesh has {count} faces");
        require!(
            bary.is_finite() && bary.min_element() > -1e-6 && (bary.element_sum() - 1.0).abs() < 0.02,
            "barycentric coordinates must not be negative and must sum to 1, unlike {bary}"
        );
        Ok(match self.numbering.internal[face] {
            FaceId::NONE => {
                let [a, b, c] = self.numbering.dropped[&(face as u32)].map(|vertex| self.mesh[vertex]);
                self.nearest(a + ((b - a) * bary.y + (c - a) * bary.z) / bary.element_sum())
            }
            face => SurfacePoint::new(face, self.swap_if_flipped(face, bary)),
        })
    }

    /// The caller's number of the point's face, and its barycentric coordinates there.
    pub fn locate(&self, point: SurfacePoint) -> (usize, [f64; 3]) {
        (self.numbering.original[point.face.index()] as usize, self.swap_if_flipped(point.face, point.bary).into())
    }

    pub(crate) fn swap_if_flipped(&self, face: FaceId, bary: DVec3) -> DVec3 {
        if self.numbering.flipped[face.index()] { DVec3::new(bary.x, bary.z, bary.y) } else { bary }
    }

    /// Where a point is in space.
    pub fn position(&self, point: SurfacePoint) -> DVec3 {
        self.mesh.position(point)
    }

    /// The unit normal of the point's face, outwards on a closed shell.
    pub fn normal(&self, point: SurfacePoint) -> DVec3 {
        self.mesh.normal(point.face)
    }

    /// Whether a path joins the two points.
    pub fn connected(&self, a: SurfacePoint, b: SurfacePoint) -> bool {
        self.mesh.shell_of[a.face.index()] == self.mesh.shell_of[b.face.index()]
    }

    /// The point of the surface nearest to a position.
    ///
    /// # Panics
    /// If the position is not finite. [`try_nearest`](Self::try_nearest) returns an error instead.
    pub fn nearest(&self, position: impl Into<DVec3>) -> SurfacePoint {
        self.try_nearest(position).expect("the position is finite")
    }

    /// [`nearest`](Self::nearest), for positions that may not be finite.
    pub fn try_nearest(&self, position: impl Into<DVec3>) -> Result<SurfacePoint> {
        let position = position.into();
        require!(position.is_finite(), "the position {position} is not finite");
        // From further off, all faces are equally near to within rounding.
        let offset = position - self.mesh.centre();
        let excess = offset.abs().max_element() / (1e8 * self.size());
        let position = if excess > 1.0 {
            self.mesh.centre() + offset / offset.abs().max_element() * 1e8 * self.size()
        } else {
            position
        };
        Ok(self.bvh.nearest(&self.mesh, position).expect("some face has area"))
    }

    /// The first point that a ray meets, on either side of a face.
    pub fn raycast(&self, origin: impl Into<DVec3>, direction: impl Into<DVec3>) -> Option<SurfacePoint> {
        let origin = Some(origin.into()).filter(|origin| origin.is_finite())?;
        self.bvh.raycast(&self.mesh, origin, direction.into().try_normalize()?)
    }

    /// The shortest path between two points.
    ///
    /// The result is always a geodesic. Unless the surface is [exact](Self::exact), it may be the longer
    /// of two ways, but by more than 1% in fewer than one case in a hundred.
    pub fn shortest_path(&self, start: SurfacePoint, end: SurfacePoint) -> Result<Path> {
        Solver::new(self).shortest(start, end)
    }

    /// The path that joins points in turn by shortest paths.
    pub fn polyline(&self, points: impl IntoIterator<Item = SurfacePoint>) -> Result<Path> {
        let (mut points, mut solver) = (points.into_iter(), Solver::new(self));
        let mut path =
            Path::resting(points.next().ok_or_else(|| Error::InvalidArgument("a polyline needs a point".into()))?);
        for point in points {
            path.append(&solver.shortest(path.end(), point)?);
        }
        Ok(path)
    }

    /// Walks straight ahead for `length`, or up to a boundary. At a vertex the path leaves equal
    /// angles on both sides.
    pub fn straightest_path(
        &self,
        start: SurfacePoint,
        direction: impl Into<DVec3>,
        length: f64,
    ) -> Result<Straightest> {
        let direction = direction.into();
        require!(length.is_finite() && length >= 0.0, "the length must be finite and not negative, unlike {length}");
        let tangent = direction.normalize_or_zero().reject_from_normalized(self.normal(start));
        require!(
            length == 0.0 || tangent.length() > 1e-9,
            "the direction {direction} does not point along the surface"
        );
        straightest(&self.mesh, start, tangent.normalize_or_zero(), length)
    }

    /// The exponential map: the end of the straightest path along a tangent vector.
    /// [`straightest_path`](Self::straightest_path) also tells whether a boundary cut it short.
    pub fn exp(&self, point: SurfacePoint, vector: impl Into<DVec3>) -> Result<SurfacePoint> {
        Ok(arrive(&self.mesh, point, vector.into())?.point)
    }

    /// The logarithmic map: the tangent vector at `point` with the direction and length of the
    /// shortest path to `target`.
    pub fn log(&self, point: SurfacePoint, target: SurfacePoint) -> Result<DVec3> {
        Ok(self.shortest_path(point, target)?.log(&self.mesh))
    }

    /// Parallel transport of a tangent vector from the start of a path to its end.
    pub fn transport(&self, path: &Path, vector: impl Into<DVec3>) -> DVec3 {
        path.transport(&self.mesh, vector.into())
    }
}
