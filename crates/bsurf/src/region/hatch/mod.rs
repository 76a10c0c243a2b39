//! Evenly spaced passes over an area: the level lines of the distance from its border, or parallel lines across it.

mod order;
mod parallel;
mod pinholes;
mod straight;

use glam::DVec3;

use super::line::keywords;
use super::offset::{FIT, check_distance};
use super::{Regions, border::Border};
use crate::control::checkpoint;
use crate::error::{require, rounded};
use crate::geodesic::Field;
use crate::mesh::triangle;
use crate::{Error, Path, Result, Surface, SurfacePoint};
use pinholes::Pinholes;

const MAX_LEVELS: f64 = 20_000.0;
/// The most straight pieces that all passes may have together, which take about a gigabyte.
const MAX_PIECES: f64 = 1e7;
/// Passes are followed as closely as if at most this many lay across the area, so that each costs the same
/// however many there are. But they are never followed as if they were further apart than so many steps.
const ACROSS: f64 = 25.0;
const MOST_STEPS: f64 = 16.0;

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
    /// Holes in the mesh that are narrower than this are no border, and passes go on over them. By default it is the step.
    pub pass_over: Option<f64>,
}

impl Hatch {
    /// Contours with no margin.
    pub fn new(step: f64) -> Self {
        Self { step, pattern: Pattern::Contour, angle: 0.0, up: DVec3::Z, margin: 0.0, pass_over: None }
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
        require!(self.pass_over.is_none_or(|size| size >= 0.0), "the size of holes to pass over must not be negative");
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

pub(crate) struct Passes {
    /// In the order of work.
    pub all: Vec<Pass>,
    /// How near splines should follow them.
    pub tolerance: f64,
}

struct Area<'a> {
    surface: &'a Surface,
    regions: &'a Regions,
    /// Sorted.
    triangles: Vec<usize>,
    /// A point in each triangle.
    points: Vec<SurfacePoint>,
    /// How much further than one of those any point can be.
    slack: f64,
    /// But for those of pinholes.
    borders: Vec<Path>,
    pinholes: Pinholes,
    size: f64,
}

/// The passes over the triangles that are inside. Without a border they start
/// from `seed`, which parallel ones also take for the middle.
pub(crate) fn passes(
    surface: &Surface,
    regions: &Regions,
    is_inside: impl Fn(usize) -> bool,
    seed: Option<SurfacePoint>,
    hatch: &Hatch,
) -> Result<Passes> {
    hatch.validate(surface)?;
    let triangles: Vec<usize> = (0..regions.mesh().triangles.len()).filter(|&index| is_inside(index)).collect();
    if triangles.is_empty() {
        return Err(Error::Region("there is nothing to hatch: no shape encloses any area".into()));
    }
    let area = Area::new(surface, regions, triangles, hatch)?;
    area.check_work(hatch.step)?;
    let passes = match hatch.pattern {
        Pattern::Contour => area.contours(seed, hatch)?,
        Pattern::Parallel => area.parallels(seed, hatch)?,
    };
    if passes.is_empty() {
        return Err(Error::Region(format!("the area is too narrow for a pass at a step of {}", hatch.step)));
    }
    let tolerance = FIT * (2.0 * hatch.step).max(0.75 * area.grain(hatch.step));
    Ok(Passes { all: order::in_order(surface, passes), tolerance })
}

impl<'a> Area<'a> {
    fn new(surface: &'a Surface, regions: &'a Regions, triangles: Vec<usize>, hatch: &Hatch) -> Result<Self> {
        let is_inside = |triangle: usize| triangles.binary_search(&triangle).is_ok();
        let mut borders = regions.borders(&surface.mesh, &triangles, is_inside);
        let pinholes = Pinholes::take(surface, &mut borders, hatch.pass_over.unwrap_or(hatch.step));
        let corners = || triangles.iter().map(|&index| regions.mesh().corners(index));
        Ok(Self {
            surface,
            regions,
            points: triangles.iter().map(|&index| regions.centroid(&surface.mesh, index)).collect(),
            slack: corners().map(|[a, b, c]| a.distance(b).max(b.distance(c)).max(c.distance(a))).fold(0.0, f64::max),
            borders: borders.iter().map(|border| Border::path(border, surface)).collect::<Result<_>>()?,
            pinholes,
            size: corners().map(triangle::area).sum::<f64>().sqrt(),
            triangles,
        })
    }

    /// The length that the accuracy of passes is a share of.
    fn grain(&self, step: f64) -> f64 {
        (self.size / ACROSS).clamp(step, MOST_STEPS * step)
    }

    fn check_work(&self, step: f64) -> Result<()> {
        let edges_across = 2.0 * (self.triangles.len() as f64).sqrt();
        let pieces = |step: f64| self.size / step * (edges_across + 4.0 * self.size / self.grain(step));
        let least = std::iter::successors(Some(step), |own| Some(1.05 * own)).find(|&own| pieces(own) <= MAX_PIECES);
        require!(
            pieces(step) <= MAX_PIECES,
            "a step of {step} gives passes of about {:.0} pieces, past the limit of {MAX_PIECES}. The least that fits is {}",
            pieces(step),
            rounded(1.01 * least.unwrap_or(self.size))
        );
        Ok(())
    }

    fn holds(&self, point: SurfacePoint) -> bool {
        checkpoint();
        self.triangles.binary_search(&self.regions.triangle_at(&self.surface.mesh, point)).is_ok()
    }

    /// The lines of a field at whole steps from `first` on, by their levels, each in one piece over pinholes.
    fn level_lines(
        &self,
        field: &mut Field,
        points: &[SurfacePoint],
        first: f64,
        hatch: &Hatch,
    ) -> Result<Vec<Vec<Pass>>> {
        let levels = hatch.levels(first, field.cover(points, hatch.step) + self.slack)?;
        let lines = field.spaced_lines(&levels, hatch.step, self.grain(hatch.step)).into_iter();
        let passes = lines.map(|own| own.into_iter().map(|line| (line.path, line.is_closed)).collect());
        passes.map(|own| self.pinholes.joined(self.surface, own)).collect()
    }

    fn contours(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<Vec<Pass>> {
        let pole = [Path::resting(seed.unwrap_or(self.points[0]))];
        let has_border = !self.borders.is_empty();
        let mut field = Field::new(&self.surface.mesh, if has_border { &self.borders[..] } else { &pole });
        let first = hatch.step / 2.0 + if has_border { hatch.margin } else { 0.0 };
        let lines = self.level_lines(&mut field, &self.points, first, hatch)?.into_iter().flatten();
        let inner = lines.filter(|(path, _)| path.length() > 0.1 * hatch.step && self.holds(path.point_at(0.5)));
        Ok(inner.map(|(path, is_closed)| (path.reversed(), is_closed)).collect())
    }
}
