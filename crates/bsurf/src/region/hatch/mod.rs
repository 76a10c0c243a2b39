//! Evenly spaced passes over an area: the level lines of the distance from its border, or from a
//! straight line across it.

mod parallel;

use glam::DVec3;

use super::line::keywords;
use super::offset::check_distance;
use super::{Regions, border::Border};
use crate::control::checkpoint;
use crate::error::require;
use crate::geodesic::Field;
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
        checkpoint();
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
        checkpoint();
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
