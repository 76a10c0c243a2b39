//! Cutting a body that has reliefs, along lines that were drawn on the surface under them.

use std::collections::BTreeMap;

use glam::DVec3;

use super::result::{Embossed, Part};
use crate::mesh::FaceId;
use crate::solid::{CutLines, Precision};
use crate::{Code, Cut, Cutting, Path, Plane, Result, Surface, SurfacePoint, TriangleMesh, Warning};

/// A line climbs a wall within this length, in diagonals of the mesh.
const AT_WALL: f64 = 1e-3;
/// A path that is this little longer than its chord is straight.
const STRAIGHT: f64 = 1e-6;
/// The most triangles of a part that are asked which piece they are on.
const MOST_PROBES: usize = 256;

/// The pieces, and the parts divided among them.
pub(crate) fn cut_embossed(
    surface: &Surface,
    embossed: &Embossed,
    CutLines { mut outlines, mut lines }: CutLines,
    cutting: &Cutting,
) -> Result<(Cut, Vec<Part>)> {
    let mesh = &embossed.mesh;
    let body = shells_of(mesh)?;
    let lifter = Lifter { surface, body: &body, embossed };
    for path in outlines.iter_mut().flat_map(|outline| &mut outline.loops).chain(&mut lines) {
        *path = lifter.path(path)?;
    }
    let keep = cutting.keep.iter().map(|&point| lifter.point_or_nearest(point)).collect();
    let mut solids = Vec::new();
    for part in &embossed.parts {
        solids.extend(solids_of(part, cutting.plane)?);
    }
    let probes: Vec<Vec<SurfacePoint>> = solids.iter().map(|solid| probes(&body, solid)).collect();
    let (mut cut, pieces) =
        Cutting { keep, ..cutting.clone() }.cut(&body, CutLines { outlines, lines }, &probes.concat())?;
    for piece in &mut cut.pieces {
        let color = |triangle: usize| embossed.colors[piece.sources.face(triangle)?];
        piece.colors = (0..piece.mesh.triangles.len()).map(color).collect();
        piece.sources = piece.sources.through(&body, &piece.mesh, (mesh, &embossed.sources));
    }
    // Each solid goes with the piece that most of it is on, if that is kept.
    let mut pieces = pieces.into_iter();
    let mut parts: Vec<Part> = Vec::new();
    for (solid, probes) in solids.into_iter().zip(probes) {
        let mut votes: BTreeMap<Option<usize>, usize> = BTreeMap::new();
        pieces.by_ref().take(probes.len()).for_each(|piece| *votes.entry(piece).or_default() += 1);
        if votes.len() > 1 && cutting.plane.is_none() {
            let message = format!(
                "a cut line crosses the part in {}, which was left whole and so spans two pieces. Move one of them",
                solid.color
            );
            if !cut.warnings.contains(&message) {
                cut.typed_warnings.push(Warning::new(Code::PartAcrossCut, &message).at(solid.mesh.positions[0]));
                cut.warnings.push(message);
            }
        }
        let Some((Some(piece), _)) = votes.into_iter().max_by_key(|&(_, count)| count) else { continue };
        match parts.iter_mut().find(|part| (part.color, part.piece) == (solid.color, piece)) {
            Some(part) => append(part, &solid),
            None => parts.push(Part { piece, ..solid }),
        }
    }
    Ok((cut, parts))
}

fn shells_of(mesh: &TriangleMesh) -> Result<Surface> {
    Surface::with_objects(mesh.positions.iter().copied(), mesh.triangles.iter().copied(), mesh.components())
}

/// The connected solids of a part. Any that a plane crosses is cut by that.
fn solids_of(part: &Part, plane: Option<Plane>) -> Result<Vec<Part>> {
    let mut components: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (triangle, component) in part.mesh.components().into_iter().enumerate() {
        components.entry(component).or_default().push(triangle);
    }
    let mut solids = Vec::new();
    for triangles in components.into_values() {
        let solid = Part { mesh: part.mesh.subset(&triangles), sources: part.sources.subset(&triangles), ..*part };
        let whole = plane.map(|_| shells_of(&solid.mesh)).transpose()?;
        let Some(whole) = whole.filter(|whole| plane.is_some_and(|plane| plane.divides(whole))) else {
            solids.push(solid);
            continue;
        };
        for piece in whole.cut(&Cutting { cap: true, plane, ..Cutting::default() })?.pieces {
            let sources = piece.sources.through(&whole, &piece.mesh, (&solid.mesh, &solid.sources));
            solids.push(Part { mesh: piece.mesh, sources, ..*part });
        }
    }
    Ok(solids)
}

/// Points of the body under a solid, which tell the piece that it is on.
fn probes(body: &Surface, Part { mesh, sources, .. }: &Part) -> Vec<SurfacePoint> {
    let triangles = (0..mesh.triangles.len()).step_by(mesh.triangles.len().div_ceil(MOST_PROBES).max(1));
    let uncapped = triangles.filter(|&index| sources.face(index).is_some());
    uncapped.map(|index| body.nearest(mesh.corners(index).iter().sum::<DVec3>() / 3.0)).collect()
}

fn append(part: &mut Part, other: &Part) {
    let first = part.mesh.positions.len() as u32;
    part.mesh.positions.extend(&other.mesh.positions);
    part.mesh.triangles.extend(other.mesh.triangles.iter().map(|corners| corners.map(|vertex| first + vertex)));
    part.sources.append(&other.sources);
}

/// Takes points of the surface to the embossed body: to where they are, or to the relief over or under them.
struct Lifter<'a> {
    surface: &'a Surface,
    body: &'a Surface,
    embossed: &'a Embossed,
}

/// A point of the surface, and where it goes unless it is in a hole.
type Lifted = (SurfacePoint, Option<SurfacePoint>);

impl Lifter<'_> {
    fn point(&self, point: SurfacePoint) -> Option<SurfacePoint> {
        let Surface { mesh, bvh, numbering, .. } = self.body;
        let (position, normal) = (self.surface.position(point), self.surface.normal(point));
        let is_moved = |face: FaceId| self.embossed.sources.is_moved(numbering.original[face.index()] as usize);
        let is_alike = |face: FaceId| mesh.normal(face).dot(normal) > 0.5;
        let sliver = Precision::of(self.surface).sliver;
        let unmoved = |is_wanted: &dyn Fn(FaceId) -> bool| {
            bvh.nearest_among(mesh, position, sliver, |face| !is_moved(face) && is_wanted(face))
        };
        unmoved(&is_alike).or_else(|| unmoved(&|_| true)).or_else(|| {
            // A relief's own foot is under it, which tells it from one further along the ray.
            let is_own = |hit: &SurfacePoint| {
                let triangle = numbering.original[hit.face.index()] as usize;
                let foot = self.embossed.sources.foot(&self.embossed.mesh, triangle, self.body.locate(*hit).1.into());
                foot.distance(position) <= self.body.position(*hit).distance(position) + sliver
            };
            let is_top = |face: FaceId| is_moved(face) && mesh.normal(face).dot(normal) > 0.1;
            let hits = [normal, -normal].map(|way| bvh.raycast_among(mesh, position, way, f64::INFINITY, is_top));
            let distance = |hit: &SurfacePoint| self.body.position(*hit).distance(position);
            hits.into_iter().flatten().filter(is_own).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
    }

    fn point_or_nearest(&self, point: SurfacePoint) -> SurfacePoint {
        self.point(point).unwrap_or_else(|| self.body.nearest(self.surface.position(point)))
    }

    /// It climbs walls where it meets them, and goes round holes.
    fn path(&self, path: &Path) -> Result<Path> {
        let mut points = Vec::from_iter(self.point(path.start()));
        for ends in path.segments() {
            let first = points.len().saturating_sub(1);
            self.follow(ends.map(|end| (end, self.point(end))), &mut points);
            self.straighten(&mut points, first);
        }
        match points.first().copied() {
            None => points.push(self.point_or_nearest(path.start())),
            Some(first) if path.is_closed(&self.surface.mesh) => points.push(first),
            Some(_) => {}
        }
        self.body.polyline(points)
    }

    /// Adds the points that lead along a straight piece within one face of the surface.
    fn follow(&self, [from, to]: [Lifted; 2], points: &mut Vec<SurfacePoint>) {
        let is_straight = |(start, end): (SurfacePoint, SurfacePoint)| {
            let chord = self.body.mesh.chord(start, end).length();
            self.body.shortest_path(start, end).is_ok_and(|path| path.length() <= chord * (1.0 + STRAIGHT))
        };
        let is_short = self.surface.mesh.chord(from.0, to.0).length() < AT_WALL * self.surface.size();
        if is_short || from.1.zip(to.1).is_some_and(is_straight) {
            return points.extend(to.1);
        }
        let middle = SurfacePoint::new(from.0.face, from.0.bary.midpoint(to.0.bary));
        let middle = (middle, self.point(middle));
        self.follow([from, middle], points);
        self.follow([middle, to], points);
    }

    /// Drops the points after `first` that only the search for a wall needed.
    fn straighten(&self, points: &mut Vec<SurfacePoint>, first: usize) {
        for next in points.split_off((first + 1).min(points.len())) {
            if let [.., before, last] = points[first..] {
                let length = |from, to| self.body.mesh.chord(from, to).length();
                let is_needless = length(before, last) + length(last, next) <= length(before, next) * (1.0 + STRAIGHT);
                points.pop_if(|_| is_needless);
            }
            points.push(next);
        }
    }
}
