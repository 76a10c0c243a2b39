//! Raising and engraving regions.
//!
//! The regions lie on the mean surface. What they cover becomes a footing, which is cleaned and divided
//! for its edges, and swept along its normals. Where the sweep meets nothing it is the relief
//! ([`direct`]). Elsewhere it is a tool, to be united with the real surface or taken from it ([`carve`]).

mod blades;
mod border;
mod bridges;
mod carve;
mod checks;
mod direct;
mod edges;
mod insets;
mod levels;
mod options;
mod shaped;
mod soundings;

use glam::DVec3;

pub(crate) use options::Ink;
pub use options::{Emboss, Embossed, Part, Route};

use crate::error::rounded;
use crate::mesh::boxes;
use crate::placement::MeanSurface;
use crate::region::{ENCLOSES_NOTHING, Outline, Regions};
use crate::solid::sweep::Footing;
use crate::solid::{BooleanError, Precision, Sources, Tag, Tagged};
use crate::{Color, Error, Result, Surface};
use edges::{Edges, Profile};
use levels::Levels;
use shaped::{Plan, Relief, Shaped};

/// A wall or a gap is a blade, and was not meant, if it is thinner than these shares of its height and of the art's size.
const BLADE: [f64; 2] = [0.02, 1e-3];

impl Regions {
    /// Moves everything that an outline encloses by `height` along smoothed normals, outwards if
    /// it is positive, and adds side walls. `surface` is the one that the regions were made on.
    pub fn emboss(&self, surface: &Surface, height: f64) -> Result<Embossed> {
        if let Some(outline) = self.unfillable().first() {
            return Err(Error::Region(format!("outline {outline} {ENCLOSES_NOTHING}")));
        }
        let inks = vec![Ink { share: 1.0, color: None }; self.outline_count()];
        emboss(&MeanSurface::plain(surface), self, &[], &inks, &Emboss::new(height))
    }
}

/// The body, and the solid of each colour.
struct Made {
    body: Tagged,
    parts: Vec<(u32, Tagged)>,
}

/// `regions` were made on the mean surface from `outlines`, which only bridges need, and each has an ink.
/// If a boolean fails there, the result is that of the mean surface.
pub(crate) fn emboss(
    mean: &MeanSurface,
    regions: &Regions,
    outlines: &[Outline],
    inks: &[Ink],
    options: &Emboss,
) -> Result<Embossed> {
    options.validate(mean.real, inks)?;
    let surface = mean.surface();
    let mut levels = Levels::new(inks, options, surface.size());
    let bridged;
    let regions = if options.bridges > 0.0 {
        let ties =
            bridges::bridges(surface, regions, |triangle| levels.at(regions, triangle).is_some(), options.bridges)?;
        bridged = Regions::new(surface, &[outlines, &ties].concat(), &[])?;
        &bridged
    } else {
        regions
    };
    let profile = Profile::of(options);
    let (mut footing, gap) = footing(surface, regions, &levels, profile)?;
    let mut warnings = Vec::new();
    if options.nozzle > 0.0 {
        warnings.extend(checks::too_thin(&footing, &levels, options));
    }
    if !options.parts && !options.through {
        warnings.extend(checks::blank_slab(&footing, &levels));
    }
    let narrowed = (options.clearance > 0.0).then(|| narrowed(&footing, &levels, options.clearance)).transpose()?;
    let edges = Edges::shape(&mut footing, &mut levels, profile);

    let plan = Plan { mean, options, levels: &levels, edges: &edges };
    let mut job = Job { plan, regions, footing: &footing, narrowed: narrowed.as_ref(), gap, warnings };
    let (made, route) = job.make();
    Ok(job.finish(made, route))
}

/// What the regions cover, without blades, and the width of those.
fn footing<'a>(
    surface: &'a Surface,
    regions: &Regions,
    levels: &Levels,
    profile: Profile,
) -> Result<(Footing<'a>, f64)> {
    let level = |triangle: usize| levels.at(regions, triangle);
    let covered: Vec<usize> =
        (0..regions.mesh().triangles.len()).filter(|&triangle| level(triangle).is_some()).collect();
    let around = profile.round_pockets(regions, levels, &covered);
    let mut footing = Footing::new(surface, regions, covered.iter().chain(&around).copied(), level);
    if footing.covered().is_empty() {
        return Err(Error::Region("there is nothing to emboss: no shape with a relief encloses any area".into()));
    }
    let extent = boxes::diagonal(boxes::bounds(covered.iter().flat_map(|&triangle| regions.mesh().corners(triangle))));
    let lowest = levels.heights().into_iter().map(f64::abs).fold(f64::INFINITY, f64::min);
    let blade = (BLADE[0] * lowest).min(BLADE[1] * extent);
    footing.thin_outlines();
    blades::close_blades(&mut footing, blade);
    Ok((footing, blade))
}

fn narrowed<'a>(footing: &Footing<'a>, levels: &Levels, clearance: f64) -> Result<Footing<'a>> {
    let mut narrowed = footing.clone();
    edges::narrow(&mut narrowed, levels, clearance);
    if narrowed.covered().is_empty() {
        return Err(Error::Region(format!("a clearance of {clearance} leaves nothing of the inlays")));
    }
    narrowed.open_pinches();
    Ok(narrowed)
}

struct Job<'a> {
    plan: Plan<'a>,
    regions: &'a Regions,
    footing: &'a Footing<'a>,
    /// What the parts stand on, if that is less.
    narrowed: Option<&'a Footing<'a>>,
    /// A face that is this near to a wall leaves a blade.
    gap: f64,
    warnings: Vec<String>,
}

impl<'a> Job<'a> {
    fn make(&mut self) -> (Made, Route) {
        let Plan { mean, options, .. } = self.plan;
        let mut shaped = Shaped::new(self.plan, self.footing);
        if options.smooth_top && shaped.is_under_texture() {
            self.warnings.push("the texture is deeper than the height in places, so the top is not even there".into());
        }
        if options.through && !shaped.reach_through() {
            return self.unresolved(BooleanError::Open);
        }
        let has_skirts = shaped.reach_past_rims(self.gap);
        let reliefs = shaped.settle();
        let is_tight =
            !options.through && soundings::ends_in_a_face(mean.real, &shaped.sweep, |cell| shaped.mean_top(cell));
        if !(options.through || mean.is_levelled() || has_skirts || is_tight) && direct::is_clear(&shaped) {
            return (self.direct(&shaped), Route::Direct);
        }
        let margin = Precision::of(mean.real).margin;
        (shaped.least, shaped.extra) = (margin, if is_tight { 2.0 * margin } else { 0.0 });
        match self.carve(&shaped, &reliefs) {
            Ok(made) => (made, Route::Boolean),
            Err(error) => self.unresolved(error),
        }
    }

    fn direct(&self, shaped: &Shaped) -> Made {
        let narrowed = self.narrowed.map(|footing| Shaped::new(self.plan, footing));
        direct::build(self.regions, shaped, self.plan.options.parts.then(|| narrowed.as_ref().unwrap_or(shaped)))
    }

    fn carve(&mut self, shaped: &Shaped, reliefs: &[Relief]) -> Result<Made, BooleanError> {
        let Plan { mean, options, .. } = self.plan;
        let narrowed = self.narrowed.map(|footing| {
            let mut own = Shaped::new(self.plan, footing);
            (own.least, own.extra) = (shaped.least, shaped.extra);
            if options.through {
                own.reach_through();
            }
            own.reach_past_rims(self.gap);
            let reliefs = own.settle();
            (own, reliefs)
        });
        let for_parts = narrowed.as_ref().map_or((shaped, reliefs), |(own, reliefs)| (own, reliefs));
        let (made, warnings) = carve::carve((shaped, reliefs), options.parts.then_some(for_parts))?;
        self.warnings.extend(warnings);
        if shaped.stops_short() {
            self.warnings.push(
                "in places the wall is too thick to cut through without cutting the next, so the cut stops in it"
                    .into(),
            );
        }
        if reliefs.iter().any(|relief| is_lost_in_detail(shaped, relief)) {
            self.warnings.push(
                "the surface's own detail is deeper than the height in places, and hides the relief there".into(),
            );
        }
        let depth = |cell: &_| -shaped.mean_top(cell);
        if !options.through
            && let Some((share, least)) = soundings::breaking_through(mean.real, &shaped.sweep, mean.depth(), depth)
        {
            self.warnings.push(format!(
                "a height of {} breaks through the wall under {:.1}% of the relief; the least thickness is {}",
                rounded(options.height),
                100.0 * share,
                rounded(least)
            ));
        }
        if shaped.sweep.cells.iter().any(|cell| cell.sign < 0.0) {
            self.warnings.extend(checks::nothing_left(mean.real, &made.body));
            self.warnings
                .extend((!options.parts).then(|| checks::loose_islands(mean.real, &made.body, options)).flatten());
        }
        Ok(made)
    }

    fn unresolved(&mut self, error: BooleanError) -> (Made, Route) {
        let (shaped, options) = (Shaped::new(self.plan, self.footing), self.plan.options);
        let made = if options.through {
            self.warnings.push(format!("the shapes were only cut out of the surface, and not through a wall: {error}"));
            let made = direct::cut_out(self.regions, &shaped);
            self.warnings.extend(checks::nothing_left(self.plan.mean.real, &made.body));
            made
        } else {
            let height = rounded(options.height);
            self.warnings.push(format!(
                "a height of {height} folds or runs into the mesh, and that cannot be resolved: {error}"
            ));
            self.direct(&shaped)
        };
        (made, Route::Unresolved(error))
    }

    fn finish(mut self, made: Made, route: Route) -> Embossed {
        let Plan { mean, options, levels, .. } = self.plan;
        let surface = mean.real;
        if levels.iter().any(|(_, level)| level.height > 0.0) {
            self.warnings.extend(checks::below_the_bed(surface, &made, options.up.map_or(DVec3::Z, DVec3::normalize)));
        }
        let body = made.body.finished(surface.mesh.vertices.len(), surface);
        let color_of = |tag: &Tag| levels.colors.get(tag.color as usize).copied().flatten().filter(|_| !options.parts);
        let colors = body.tags.iter().map(color_of).collect();

        let mut wanted: Vec<u32> =
            self.footing.mesh.faces().filter_map(|face| Some(levels.get(self.footing.level(face)?).color)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let color = |number: u32| levels.colors[number as usize].unwrap_or(Color([0, 0, 0, 255]));
        let mut parts = Vec::new();
        for (number, solid) in made.parts.into_iter().filter(|(_, solid)| !solid.tags.is_empty()) {
            wanted.retain(|&own| own != number);
            let solid = solid.finished(0, surface);
            parts.push(Part { color: color(number), sources: Sources::of_solid(surface, &solid), mesh: solid.mesh });
        }
        let lost = wanted.into_iter().filter(|_| options.parts);
        self.warnings.extend(lost.map(|number| format!("nothing is left of the part in {}", color(number))));
        Embossed {
            sources: Sources::of_solid(surface, &body),
            mesh: body.mesh,
            warnings: self.warnings,
            colors,
            parts,
            route,
        }
    }
}

fn is_lost_in_detail(shaped: &Shaped, Relief { cells, detail: [low, high] }: &Relief) -> bool {
    let heights = cells.iter().map(|&index| shaped.plan.levels.get(shaped.sweep.cells[index].level).height);
    !shaped.plan.options.through && heights.into_iter().all(|height| (*low..=*high).contains(&height))
}
