//! Where a piece is slit so that it lies flat, and the tab that glues it together again.

use glam::{DAffine2, DVec2, DVec3};

use super::{FlatPiece, closed};
use crate::mesh::triangle::nearest_on_segment;
use crate::placement::polygon::{self, Ring};
use crate::placement::unroll::Sheet;
use crate::{FillRule, Path, Result, Shape, Surface, SurfacePoint};

/// How many places on a rim, or on the marks, are looked at.
const PROBES: usize = 256;

/// A place where a band should come apart.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    position: DVec3,
    normal: DVec3,
    /// Along the band.
    onwards: DVec3,
}

impl Seam {
    pub fn through(surface: &Surface, point: SurfacePoint, up: DVec3) -> Self {
        let normal = surface.normal(point);
        Self { position: surface.position(point), normal, onwards: up.cross(normal) }
    }

    /// The start of art that follows a guide.
    pub fn of_art(surface: &Surface, shape: &Shape) -> Option<Self> {
        let source = shape.source().filter(|source| source.layout.guide.is_some())?;
        let [low, high] = source.layout.bounds;
        let [start, later] =
            [0.0, 0.01].map(|share| source.point(surface, low.lerp(high, share).with_y(source.layout.pivot.y)));
        let onwards = surface.mesh.chord(start?, later?);
        Some(Self { position: surface.position(start?), normal: surface.normal(start?), onwards })
    }

    /// Whether it lies between two places on its own side of the part, each given with its normal.
    pub fn parts(&self, places: [(DVec3, DVec3); 2]) -> bool {
        let [first, second] = places.map(|(position, _)| (position - self.position).dot(self.onwards));
        first * second < 0.0 && places.iter().all(|(_, normal)| normal.dot(self.normal) > 0.0)
    }
}

fn nearest_on<'a>(lines: impl IntoIterator<Item = &'a Vec<DVec3>>, from: DVec3) -> DVec3 {
    let sides = lines.into_iter().flat_map(|line| line.windows(2));
    let points = sides.map(|side| nearest_on_segment([side[0], side[1]], from));
    points.min_by(|a, b| a.distance(from).total_cmp(&b.distance(from))).unwrap_or(from)
}

/// Places all along a line.
fn probes(line: &[DVec3]) -> impl Iterator<Item = DVec3> {
    let shares = (PROBES / line.len()).max(1);
    let sides = line.windows(2).step_by(line.len().div_ceil(PROBES));
    sides.flat_map(move |side| (0..shares).map(move |step| side[0].lerp(side[1], (step as f64 + 0.5) / shares as f64)))
}

/// Shortest paths that join the longest rims, each to the nearest of the longer ones. The first is
/// at the seam, or else as far from the marks as can be.
pub(super) fn slits(surface: &Surface, sheet: &Sheet, count: usize, seam: Option<Seam>) -> Result<Vec<Path>> {
    let positions = |line: &Vec<u32>| line.iter().map(|&vertex| sheet.positions[vertex as usize]).collect();
    let length = |rim: &Vec<DVec3>| rim.windows(2).map(|side| side[0].distance(side[1])).sum::<f64>();
    let mut rims: Vec<Vec<DVec3>> = sheet.rims().iter().map(positions).collect();
    rims.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let marked: Vec<DVec3> = sheet.marks().iter().flat_map(positions).collect();
    let marked: Vec<DVec3> = marked.iter().copied().step_by(marked.len().div_ceil(PROBES).max(1)).collect();
    let slit = |number: usize| {
        let across = |from: DVec3| [from, nearest_on(&rims[..number], from)];
        let cost = |ends: &[DVec3; 2]| {
            let clearance = marked.iter().map(|&mark| nearest_on_segment(*ends, mark).distance(mark)).reduce(f64::min);
            clearance.filter(|_| number == 1).map_or(ends[0].distance(ends[1]), |own| -own)
        };
        let ends = match seam.filter(|_| number == 1) {
            Some(seam) => across(nearest_on([&rims[1]], seam.position)),
            None => {
                probes(&rims[number]).map(across).min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("a rim has sides")
            }
        };
        let path = surface.shortest_path(surface.try_nearest(ends[0])?, surface.try_nearest(ends[1])?)?;
        // It goes a little further at both ends, so that it surely crosses the rims.
        let [first, last] = [0.0, 1.0].map(|fraction| path.sample_at(surface, fraction));
        let before = surface.exp(first.point, -first.tangent * (1e-4 * path.length()))?;
        let after = surface.exp(last.point, last.tangent * (1e-4 * path.length()))?;
        surface.polyline([before].into_iter().chain(path.points()).chain([after]))
    };
    (1..=count).map(slit).collect()
}

pub(super) fn is_on(surface: &Surface, slit: &Path, position: DVec3) -> bool {
    surface.position(slit.point_at(slit.nearest_fraction(surface, position))).distance(position) < 1e-7 * surface.size()
}

/// Carries one end of a band on by as much of the other end, and marks where the slit was.
pub(super) fn add_tab(
    surface: &Surface,
    (sheet, points): (&Sheet, &[DVec2]),
    slit: &Path,
    width: f64,
    piece: &mut FlatPiece,
) {
    let position = |vertex: u32| sheet.positions[vertex as usize];
    let along = |vertex: u32| slit.nearest_fraction(surface, position(vertex));
    let sides = sheet.rim_sides().map(|ends| ends.map(|(_, vertex)| vertex));
    let on_slit = sides.filter(|ends| ends.iter().all(|&vertex| is_on(surface, slit, position(vertex))));
    let (forwards, backwards): (Vec<_>, Vec<_>) = on_slit.partition(|&[from, to]| along(from) < along(to));
    let ends = |bank: Vec<[u32; 2]>| {
        let by_place = |a: &&u32, b: &&u32| along(**a).total_cmp(&along(**b));
        let (first, last) = (bank.iter().flatten().min_by(by_place)?, bank.iter().flatten().max_by(by_place)?);
        Some([first, last].map(|&vertex| points[vertex as usize]))
    };
    let Some(([start, end], [other_start, other_end])) = ends(forwards).zip(ends(backwards)) else { return };
    let turn = DAffine2::from_angle((other_end - other_start).angle_to(end - start));
    let moved = |point: &DVec2| start + turn.transform_vector2(*point - other_start);
    let way = (end - start).normalize_or_zero() * width;
    let [inner, outer] = [1e-3 * way.perp(), -way.perp()];
    let strip = [vec![start - way + outer, end + way + outer, end + way, start - way]];
    let beyond: Vec<Ring> = piece.outlines.iter().map(|ring| ring.iter().map(moved).collect()).collect();
    let tab = polygon::intersection(&strip, &beyond);
    // Rounding would leave a crack between them.
    let weld = vec![start - inner, end - inner, end + inner, start + inner];
    piece.outlines = closed(polygon::simplified(&[&piece.outlines[..], &tab, &[weld]].concat(), FillRule::NonZero));
    piece.marks.push(vec![start, end]);
}
