//! Curves at a distance from others.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Outline, Side};
use crate::error::{require, rounded};
use crate::geodesic::{Field, LevelLine, Origin};
use crate::mesh::{FaceId, Mesh, Wedge};
use crate::{Anchor, Path, Result, Scheme, Spline, Surface, SurfacePoint};

/// How near a spline follows an offset, as a share of the distance.
pub(crate) const FIT: f64 = 4e-3;
/// The least distance, in diagonals of the mesh.
const SMALLEST: f64 = 1e-5;

/// A loop with the inside on its left. Where a boundary of the mesh cuts it, it is several lines,
/// each followed by the corners of the boundary on the way to the next.
pub(crate) enum Loop {
    Whole(Path),
    Cut(Vec<(Path, Vec<SurfacePoint>)>),
}

pub(crate) fn check_distance(surface: &Surface, distance: f64, name: &str) -> Result<()> {
    let smallest = SMALLEST * surface.size();
    require!(
        distance.abs() >= smallest && distance.is_finite(),
        "the {name} must be finite and at least {} on this mesh, not {distance}",
        rounded(smallest)
    );
    Ok(())
}

fn lines_at(surface: &Surface, curves: &[Path], distance: f64) -> Vec<LevelLine> {
    Field::new(&surface.mesh, curves).level_lines(&[distance], distance).remove(0)
}

impl Surface {
    /// The lines `distance` to the left of some curves, or to the right if it is negative, which run
    /// the same way. Fronts that meet merge, necks split, and corners are round.
    pub fn offset(&self, curves: &[Path], distance: f64) -> Result<Vec<Path>> {
        check_distance(self, distance, "distance")?;
        Ok(beside(self, curves, distance).into_iter().map(|(path, _)| path).collect())
    }

    /// The lines at `radius` from a point, anticlockwise, the longest first.
    pub fn circle(&self, centre: SurfacePoint, radius: f64) -> Result<Vec<Path>> {
        require!(radius > 0.0, "the radius must be positive, not {radius}");
        check_distance(self, radius, "radius")?;
        let mut paths: Vec<Path> =
            lines_at(self, &[Path::resting(centre)], radius).into_iter().map(|line| line.path).collect();
        paths.sort_by(|a, b| b.length().total_cmp(&a.length()));
        Ok(paths)
    }
}

impl Spline {
    /// As [`Surface::circle`], as splines.
    pub fn circle(surface: &Surface, centre: SurfacePoint, radius: f64, scheme: Scheme) -> Result<Vec<Self>> {
        let spline =
            |path: &Path| Self::following(surface, path, path.is_closed(&surface.mesh), FIT * radius / 4.0, scheme);
        surface.circle(centre, radius)?.iter().map(spline).collect()
    }
}

/// As [`Surface::offset`], and whether each line is closed.
pub(crate) fn beside(surface: &Surface, curves: &[Path], distance: f64) -> Vec<(Path, bool)> {
    let side = if distance > 0.0 { Origin::Left } else { Origin::Right };
    let parts =
        lines_at(surface, curves, distance.abs()).into_iter().flat_map(|line| line.parts(side, 0.2 * distance.abs()));
    parts.map(|(path, closed)| (if distance > 0.0 { path.reversed() } else { path }, closed)).collect()
}

/// The border of an area that has grown by `distance`, from its borders with the inside on their left.
pub(crate) fn grown(surface: &Surface, borders: &[Path], distance: f64) -> Vec<Loop> {
    let lines =
        lines_at(surface, borders, distance.abs()).into_iter().filter(|line| line.is_on_left() == (distance < 0.0));
    closed_at_rims(
        &surface.mesh,
        lines.map(|line| (if distance < 0.0 { line.path.reversed() } else { line.path }, line.is_closed)),
    )
}

/// The border of all that is within `distance` of some curves.
pub(crate) fn around(surface: &Surface, curves: &[Path], distance: f64) -> Vec<Loop> {
    closed_at_rims(
        &surface.mesh,
        lines_at(surface, curves, distance).into_iter().map(|line| (line.path, line.is_closed)),
    )
}

/// An edge of the mesh's boundary by its face and the opposite slot, and the share of it before a point.
fn on_rim(mesh: &Mesh, point: SurfacePoint) -> Option<((FaceId, usize), f64)> {
    let slot = (0..3).find(|&slot| point.bary[slot] == 0.0 && mesh[point.face].across[slot] == FaceId::NONE)?;
    Some(((point.face, slot), point.bary[(slot + 2) % 3]))
}

fn closed_at_rims(mesh: &Mesh, lines: impl Iterator<Item = (Path, bool)>) -> Vec<Loop> {
    let (whole, open): (Vec<_>, Vec<_>) = lines.partition(|&(_, is_closed)| is_closed);
    let mut loops: Vec<Loop> = whole.into_iter().map(|(path, _)| Loop::Whole(path)).collect();
    let mut starts: FxHashMap<(FaceId, usize), Vec<(f64, usize)>> = FxHashMap::default();
    for (index, (path, _)) in open.iter().enumerate() {
        if let Some((edge, share)) = on_rim(mesh, path.start()) {
            starts.entry(edge).or_default().push((share, index));
        }
    }
    // The corners of the boundary from a line's end on, and the line that starts after them.
    let onward = |end: SurfacePoint| {
        let ((mut face, mut slot), mut passed) = on_rim(mesh, end)?;
        let mut corners = Vec::new();
        while corners.len() <= mesh.faces.len() * 3 {
            let ahead = starts.get(&(face, slot)).into_iter().flatten().filter(|&&(share, _)| share >= passed);
            if let Some(&(_, next)) = ahead.min_by(|a, b| a.0.total_cmp(&b.0)) {
                return Some((corners, next));
            }
            let (_, hub) = mesh[face].opposite(slot);
            corners.push(mesh.vertex_point(face, hub));
            let last = Wedge::new(mesh, face, hub).reversed().fan(mesh).last()?;
            (face, slot, passed) = (last.face, mesh[last.face].slot(last.from), 0.0);
        }
        None
    };
    let mut left: Vec<Option<Path>> = open.into_iter().map(|(path, _)| Some(path)).collect();
    for first in 0..left.len() {
        let mut parts = Vec::new();
        let mut at = first;
        while let Some(path) = left[at].take() {
            let (corners, next) = onward(path.end()).unwrap_or((Vec::new(), first));
            parts.push((path, corners));
            at = next;
        }
        loops.extend((!parts.is_empty()).then_some(Loop::Cut(parts)));
    }
    loops
}

impl Loop {
    /// What loops bound, up to any boundary that cuts them.
    pub fn outline(surface: &Surface, loops: Vec<Self>) -> Result<Outline> {
        let is_clipped = loops.iter().any(|own| matches!(own, Self::Cut(_)));
        let paths: Vec<Path> = loops.into_iter().map(|own| own.path(surface)).collect::<Result<_>>()?;
        Ok(Outline { is_clipped, inside: Some(Side::Left), ..Outline::new(paths, Default::default()) })
    }

    fn path(self, surface: &Surface) -> Result<Path> {
        match self {
            Self::Whole(path) => Ok(path),
            Self::Cut(parts) => {
                let points = parts.iter().flat_map(|(path, corners)| path.points().chain(corners.iter().copied()));
                surface.polyline(points.chain([parts[0].0.start()]))
            }
        }
    }

    fn spline(&self, surface: &Surface, tolerance: f64, scheme: Scheme) -> Result<Spline> {
        let parts = match self {
            Self::Whole(path) => return Spline::following(surface, path, true, tolerance, scheme),
            Self::Cut(parts) => parts,
        };
        let mut anchors: Vec<Anchor> = Vec::new();
        for (path, corners) in parts {
            anchors.extend(Spline::following(surface, path, false, tolerance, scheme)?.anchors);
            let arrival = anchors.len() - 1;
            anchors.extend(corners.iter().copied().map(Anchor::corner));
            anchors[arrival..].iter_mut().for_each(|anchor| anchor.bare = true);
        }
        Ok(Spline::new(anchors, true))
    }
}

/// Loops that are too small for the tolerance to tell from a point are left out.
pub(crate) fn splines(surface: &Surface, loops: &[Loop], tolerance: f64, scheme: Scheme) -> Result<Vec<Spline>> {
    let is_speck = |own: &&Loop| matches!(own, Loop::Whole(path) if path.length() < 10.0 * tolerance);
    loops.par_iter().filter(|own| !is_speck(own)).map(|own| own.spline(surface, tolerance, scheme)).collect()
}
