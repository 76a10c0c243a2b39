//! Evenly spaced passes over an area: the level lines of the distance from its border, or from a
//! straight line across it.

use glam::{DQuat, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::line::keywords;
use super::offset::check_distance;
use super::{Regions, border::Border};
use crate::error::require;
use crate::geodesic::{Field, Origin};
use crate::mesh::{FaceId, triangle};
use crate::{Error, Path, Result, Surface, SurfacePoint};

const MAX_LEVELS: f64 = 20_000.0;

/// How passes run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// In rings that follow the border inwards.
    #[default]
    Contour,
    /// Side by side, to and fro.
    Parallel,
}
keywords!(Pattern, "pattern", Contour = "contour", Parallel = "parallel");

/// How to cover an area with passes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hatch {
    /// The distance between passes. The first is half of it inside.
    pub step: f64,
    /// How they run.
    pub pattern: Pattern,
    /// For parallel passes: radians anticlockwise from level, in the middle of the area.
    pub angle: f64,
    /// The direction in space that level passes are square to.
    pub up: DVec3,
    /// The width of a strip along the border that is left out.
    pub margin: f64,
}

impl Hatch {
    /// Contours with no margin.
    pub fn new(step: f64) -> Self {
        Self { step, pattern: Pattern::Contour, angle: 0.0, up: DVec3::Z, margin: 0.0 }
    }

    fn validate(&self, surface: &Surface) -> Result<()> {
        require!(self.step > 0.0, "the step must be positive, not {}", self.step);
        require!(
            self.margin >= 0.0 && self.margin.is_finite(),
            "the margin must not be negative, unlike {}",
            self.margin
        );
        require!(
            self.angle.is_finite() && self.up.try_normalize().is_some(),
            "the angle and the vertical must be finite"
        );
        check_distance(surface, self.step, "step")
    }

    fn levels(&self, first: f64, reach: f64) -> Result<Vec<f64>> {
        let count = ((reach - first) / self.step).floor() + 1.0;
        require!(count <= MAX_LEVELS, "a step of {} is past the limit of {MAX_LEVELS} passes", self.step);
        Ok((0..count as u32).map(|index| first + f64::from(index) * self.step).collect())
    }
}

/// A pass, and whether it is closed.
type Pass = (Path, bool);

struct Area<'a> {
    surface: &'a Surface,
    regions: &'a Regions,
    triangles: Vec<usize>,
    /// A point in each triangle.
    points: Vec<SurfacePoint>,
    /// How much further than one of those any point can be.
    slack: f64,
    borders: Vec<Path>,
}

/// The passes over the triangles that are inside, in the order of work. Without a border they start
/// from `seed`, which parallel ones also take for the middle.
pub(crate) fn passes(
    surface: &Surface,
    regions: &Regions,
    is_inside: impl Fn(usize) -> bool,
    seed: Option<SurfacePoint>,
    hatch: &Hatch,
) -> Result<Vec<Pass>> {
    hatch.validate(surface)?;
    let mesh = &surface.mesh;
    let triangles: Vec<usize> = (0..regions.mesh().triangles.len()).filter(|&index| is_inside(index)).collect();
    if triangles.is_empty() {
        return Err(Error::Region("there is nothing to hatch: no shape encloses any area".into()));
    }
    let borders = regions.borders(mesh, &regions.at_borders(), &is_inside);
    let longest = |&index: &usize| {
        let [a, b, c] = regions.mesh().corners(index);
        a.distance(b).max(b.distance(c)).max(c.distance(a))
    };
    let area = Area {
        surface,
        regions,
        points: triangles.iter().map(|&index| regions.centroid(mesh, index)).collect(),
        slack: triangles.iter().map(longest).fold(0.0, f64::max),
        borders: borders.iter().map(|border| Border::path(border, surface)).collect::<Result<_>>()?,
        triangles,
    };
    let passes = match hatch.pattern {
        Pattern::Contour => area.contours(seed, hatch)?,
        Pattern::Parallel => area.parallels(seed, hatch)?,
    };
    if passes.is_empty() {
        return Err(Error::Region(format!("the area is too narrow for a pass at a step of {}", hatch.step)));
    }
    Ok(in_order(surface, passes))
}

impl Area<'_> {
    fn holds(&self, point: SurfacePoint) -> bool {
        self.triangles.binary_search(&self.regions.triangle_at(&self.surface.mesh, point)).is_ok()
    }

    fn contours(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<Vec<Pass>> {
        let pole = [Path::resting(seed.unwrap_or(self.points[0]))];
        let has_border = !self.borders.is_empty();
        let mut field = Field::new(&self.surface.mesh, if has_border { &self.borders[..] } else { &pole });
        let reach = field.cover(&self.points, hatch.step) + self.slack;
        let levels = hatch.levels(hatch.step / 2.0 + if has_border { hatch.margin } else { 0.0 }, reach)?;
        let lines = field.level_lines(&levels, hatch.step).into_iter().flatten();
        let inner = lines.filter(|line| line.path.length() > 0.1 * hatch.step && self.holds(line.path.point_at(0.5)));
        Ok(inner.map(|line| (line.path.reversed(), line.is_closed)).collect())
    }

    fn parallels(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<Vec<Pass>> {
        let mesh = &self.surface.mesh;
        let mut inset = Field::new(mesh, &self.borders);
        let edges: Vec<Path> = match hatch.margin {
            0.0 => self.borders.clone(),
            margin => inset.level_lines(&[margin], margin).remove(0).into_iter().map(|line| line.path).collect(),
        };
        let is_kept =
            |point: SurfacePoint| self.holds(point) && (hatch.margin == 0.0 || inset.at(point).0 >= hatch.margin);
        let fence = Fence::new(&edges);
        let mut by_shell: std::collections::BTreeMap<u32, Vec<usize>> = Default::default();
        for (index, point) in self.points.iter().enumerate() {
            by_shell.entry(mesh.shell_of[point.face.index()]).or_default().push(index);
        }
        let mut passes = Vec::new();
        for members in by_shell.values() {
            let points: Vec<SurfacePoint> = members.iter().map(|&index| self.points[index]).collect();
            let lines = self.parallel_lines(seed.unwrap_or_else(|| self.middle(members)), &points, hatch)?;
            passes.extend(lines.iter().flat_map(|line| fence.inside(line, is_kept)));
        }
        passes.retain(|(path, _)| path.length() > 0.05 * hatch.step);
        Ok(passes)
    }

    /// The point of the surface nearest to the centre of some of the triangles.
    fn middle(&self, members: &[usize]) -> SurfacePoint {
        let position = |index: usize| self.surface.position(self.points[index]);
        let weighted = |&index: &usize| {
            position(index).extend(1.0) * triangle::area(self.regions.mesh().corners(self.triangles[index]))
        };
        let sum: glam::DVec4 = members.iter().map(weighted).sum();
        let centre = sum.truncate() / sum.w;
        let nearest = |&index: &usize| {
            let corners = [0, 1, 2].map(|slot| self.regions.corner(&self.surface.mesh, self.triangles[index], slot));
            let normal = self.surface.normal(corners[0]);
            let (weights, distance) =
                triangle::nearest(corners.map(|corner| self.surface.position(corner)), normal, centre);
            let bary = (0..3).map(|slot| corners[slot].bary * (0.999 * weights[slot] + 0.001 / 3.0)).sum();
            (distance, SurfacePoint::new(corners[0].face, bary))
        };
        members.iter().map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).expect("a shell has a member").1
    }

    /// From one side of the area to the other.
    fn parallel_lines(&self, middle: SurfacePoint, points: &[SurfacePoint], hatch: &Hatch) -> Result<Vec<Pass>> {
        let (surface, mesh) = (self.surface, &self.surface.mesh);
        let normal = surface.normal(middle);
        let upright = [hatch.up, DVec3::Y, DVec3::NEG_Z].map(|up| up.normalize().cross(normal));
        let level = upright.into_iter().find(|level| level.length() > 0.05).expect("one is not the normal").normalize();
        let direction = DQuat::from_axis_angle(normal, hatch.angle) * level;
        let reach = Field::new(mesh, [&Path::resting(middle)]).cover(points, hatch.step) + self.slack;
        let line_through = |point: SurfacePoint, direction: DVec3| {
            let mut line = surface.straightest_path(point, -direction, reach)?.path.reversed();
            line.append(&surface.straightest_path(point, direction, reach)?.path);
            Ok(line)
        };
        // The line moves aside, so that a pass comes half a step inside the furthest point on its left.
        let first_line = line_through(middle, direction)?;
        let mut field = Field::new(mesh, [&first_line]);
        let on_border: Vec<SurfacePoint> =
            self.borders.iter().flat_map(Path::points).filter(|&own| surface.connected(own, middle)).collect();
        field.cover(&on_border, hatch.step);
        let on_left = on_border.iter().map(|&point| field.at(point)).filter(|own| own.1 == Origin::Left);
        let furthest = on_left.map(|(distance, _)| distance).fold(hatch.margin, f64::max);
        let shift = (furthest - hatch.margin + hatch.step / 2.0).rem_euclid(hatch.step) - hatch.step / 2.0;
        let aside = surface.straightest_path(middle, normal.cross(direction) * shift.signum(), shift.abs())?;
        let line = line_through(aside.path.end(), surface.transport(&aside.path, direction))?;

        let mut field = Field::new(mesh, [&line]);
        let levels = hatch.levels(hatch.step / 2.0, field.cover(points, hatch.step) + self.slack)?;
        let lines = field.level_lines(&levels, hatch.step).into_iter().rev().flatten();
        Ok(lines.map(|line| (line.path, line.is_closed)).collect())
    }
}

/// The pieces of some paths, by their faces.
struct Fence(FxHashMap<FaceId, Vec<[DVec2; 2]>>);

impl Fence {
    fn new(paths: &[Path]) -> Self {
        let mut pieces: FxHashMap<FaceId, Vec<[DVec2; 2]>> = FxHashMap::default();
        for piece in paths.iter().flat_map(|path| &path.pieces) {
            pieces.entry(piece.face).or_default().push([piece.from.truncate(), piece.to.truncate()]);
        }
        Self(pieces)
    }

    /// The stretches of a line between its crossings whose middles are kept.
    fn inside(&self, (path, is_closed): &Pass, is_kept: impl Fn(SurfacePoint) -> bool) -> Vec<Pass> {
        let total = path.length();
        let mut stops = vec![0.0, 1.0];
        for (index, piece) in path.pieces.iter().enumerate() {
            let [from, to] = [piece.from.truncate(), piece.to.truncate()];
            for &[start, end] in self.0.get(&piece.face).into_iter().flatten() {
                let sine = (to - from).perp_dot(end - start);
                let [along, across] = [end - start, to - from].map(|way| (start - from).perp_dot(way) / sine);
                if [along, across].iter().all(|share| (-1e-6..=1.0 + 1e-6).contains(share)) {
                    let before = path.before(index);
                    stops.push((before + (piece.reach - before) * along.clamp(0.0, 1.0)) / total);
                }
            }
        }
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < 1e-7);
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for pair in stops.windows(2).filter(|pair| is_kept(path.point_at(pair[0].midpoint(pair[1])))) {
            match spans.last_mut() {
                Some(last) if last[1] == pair[0] => last[1] = pair[1],
                _ => spans.push([pair[0], pair[1]]),
            }
        }
        path.parts(*is_closed, &spans, 1e-6)
    }
}

/// Each pass starts as near as can be to where the last one ended. Open ones may run either way.
fn in_order(surface: &Surface, passes: Vec<Pass>) -> Vec<Pass> {
    let stops = |(path, is_closed): &Pass| -> Vec<DVec3> {
        let count = if *is_closed { 16 } else { 1 };
        (0..=count).map(|step| surface.position(path.point_at(f64::from(step) / f64::from(count)))).collect()
    };
    let mut left: Vec<(Vec<DVec3>, Pass)> = passes.into_iter().map(|pass| (stops(&pass), pass)).collect();
    let mut ordered = vec![left.remove(0).1];
    while !left.is_empty() {
        let here = surface.position(ordered[ordered.len() - 1].0.end());
        let gap = |stops: &[DVec3]| stops.iter().map(|stop| stop.distance(here)).fold(f64::INFINITY, f64::min);
        let mut near: Vec<(f64, usize)> =
            left.iter().enumerate().map(|(index, (stops, _))| (gap(stops), index)).collect();
        let count = near.len().min(12);
        near.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
        let entry = |&(_, index): &(f64, usize)| {
            let (stops, (path, is_closed)) = &left[index];
            let fraction = if *is_closed {
                path.nearest_fraction(surface, here)
            } else {
                f64::from(stops[1].distance(here) < stops[0].distance(here))
            };
            (surface.position(path.point_at(fraction)).distance(here), index, fraction)
        };
        let (_, index, fraction) = near[..count]
            .iter()
            .map(entry)
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            .expect("one is left");
        let (path, is_closed) = left.remove(index).1;
        let path = if is_closed {
            path.starting_at(fraction)
        } else if fraction > 0.5 {
            path.reversed()
        } else {
            path
        };
        ordered.push((path, is_closed));
    }
    ordered
}
