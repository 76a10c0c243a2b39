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
mod cutting;
mod direct;
mod edges;
mod heights;
mod insets;
mod levels;
mod options;
mod result;
mod role;
mod shaped;
mod soundings;

use std::collections::BTreeMap;

use glam::DVec3;

pub(crate) use bridges::bridges;
pub(crate) use cutting::cut_embossed;
pub(crate) use heights::Draped;
pub use heights::HeightMap;
pub(crate) use levels::{Ink, Treatment};
pub use options::{Emboss, Making, Overrides};
pub use result::{Embossed, Part, Route};
pub use role::{Depth, Edge, Role};

use crate::control::stage;
use crate::mesh::{boxes, triangle};
use crate::placement::MeanSurface;
use crate::region::{ENCLOSES_NOTHING, Outline, Regions};
use crate::solid::sweep::Footing;
use crate::solid::{BooleanError, Precision, Sources, Tag, Tagged};
use crate::{Code, Color, Error, Result, Surface, Warning};
use edges::Edges;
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
        let options = Emboss::new(height);
        let ink = Ink { treatment: Some(Treatment::of_options(&options)?), share: 1.0, ..Ink::default() };
        emboss(&MeanSurface::plain(surface), self, &[], &vec![ink; self.outline_count()], &[], &options)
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
    maps: &[Draped],
    options: &Emboss,
) -> Result<Embossed> {
    let surface = mean.surface();
    let mut levels = Levels::new(inks, mean.real, options)?;
    let bridged;
    let regions = if options.bridges > 0.0 {
        stage("Finding bridges");
        let is_cut = |triangle| levels.is(levels.at(regions, triangle), |level| level.is_through);
        let ties = bridges::bridges(surface, regions, is_cut, options.bridges)?;
        bridged = Regions::new(surface, &[outlines, &ties].concat(), &[])?;
        &bridged
    } else {
        regions
    };
    stage("Shaping the edges");
    let (mut footing, gap) = footing(surface, regions, &levels)?;
    let mut warnings = Vec::new();
    if options.nozzle > 0.0 {
        warnings.extend(checks::too_thin(&footing, &levels, options.nozzle));
    }
    warnings.extend(checks::blank_slab(&footing, &levels));
    for (map, number) in maps.iter().zip(0..) {
        stage("Following the picture");
        map.refine(&mut footing, &levels, number);
    }
    let narrowed = (options.clearance > 0.0).then(|| narrowed(&footing, &levels, options.clearance)).transpose()?;
    let edges = Edges::shape(&mut footing, &mut levels);

    let plan = Plan { mean, options, levels: &levels, edges: &edges, maps };
    let square = Edges::default();
    let narrowed = narrowed.as_ref().map(|footing| (Plan { edges: &square, ..plan }, footing));
    let mut job = Job { plan, regions, inks, footing: &footing, narrowed, gap, warnings };
    let (made, route) = job.make();
    Ok(job.finish(made, route))
}

/// What the regions cover, without blades, and the width of those.
fn footing<'a>(surface: &'a Surface, regions: &Regions, levels: &Levels) -> Result<(Footing<'a>, f64)> {
    let level = |triangle: usize| levels.at(regions, triangle);
    let covered: Vec<usize> =
        (0..regions.mesh().triangles.len()).filter(|&triangle| level(triangle).is_some()).collect();
    let around = edges::round_pockets(regions, levels, &covered);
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
    inks: &'a [Ink],
    footing: &'a Footing<'a>,
    /// What the parts stand on, if that is less.
    narrowed: Option<(Plan<'a>, &'a Footing<'a>)>,
    /// A face that is this near to a wall leaves a blade.
    gap: f64,
    warnings: Vec<Warning>,
}

impl Job<'_> {
    fn make(&mut self) -> (Made, Route) {
        stage("Sweeping the relief");
        let Plan { mean, levels, .. } = self.plan;
        let mut shaped = Shaped::new(self.plan, self.footing);
        let uneven =
            "the texture is deeper than the height in places, so the top is not even there. Use a greater height";
        self.warnings.extend(shaped.under_texture().map(|place| Warning::new(Code::HiddenByDetail, uneven).at(place)));
        let is_through = shaped.sweep.cells.iter().any(|cell| levels.get(cell.level).is_through);
        if is_through && !shaped.reach_through() {
            return self.unresolved(BooleanError::Open, is_through);
        }
        let has_skirts = shaped.reach_past_rims(self.gap);
        let reliefs = shaped.settle();
        let top = |cell: &_| (!shaped.level(cell).is_through).then(|| shaped.mean_top(cell));
        let is_tight = soundings::ends_in_a_face(mean.real, &shaped.sweep, top);
        if !(is_through || mean.is_levelled() || has_skirts || is_tight) && direct::is_clear(&shaped) {
            return (self.direct(&shaped), Route::Direct);
        }
        let margin = Precision::of(mean.real).margin;
        (shaped.least, shaped.extra) = (margin, if is_tight { 2.0 * margin } else { 0.0 });
        match self.carve(&shaped, &reliefs) {
            Ok(made) => (made, Route::Boolean),
            Err(error) => self.unresolved(error, is_through),
        }
    }

    fn direct(&self, shaped: &Shaped) -> Made {
        let narrowed = self.narrowed.map(|(plan, footing)| Shaped::new(plan, footing));
        direct::build(self.regions, shaped, narrowed.as_ref().unwrap_or(shaped))
    }

    fn carve(&mut self, shaped: &Shaped, reliefs: &[Relief]) -> Result<Made, BooleanError> {
        stage("Carving");
        let Plan { mean, options, levels, .. } = self.plan;
        let narrowed = self.narrowed.map(|(plan, footing)| {
            let mut own = Shaped::new(plan, footing);
            (own.least, own.extra) = (shaped.least, shaped.extra);
            if levels.any(|level| level.is_through && level.is_part) {
                own.reach_through();
            }
            own.reach_past_rims(self.gap);
            let reliefs = own.settle();
            (own, reliefs)
        });
        let for_parts = narrowed.as_ref().map_or((shaped, reliefs), |(own, reliefs)| (own, reliefs));
        let (made, warnings) = carve::carve((shaped, reliefs), for_parts)?;
        stage("Checking the part");
        self.warnings.extend(warnings);
        let short = "in places the wall is too thick to cut through without cutting the next, so the cut stops in it. \
                     Move the art, or engrave it";
        self.warnings.extend(shaped.stops_short().map(|place| Warning::new(Code::StopsShort, short).at(place)));
        self.warnings.extend(checks::hidden_by_detail(shaped, reliefs));
        self.warnings.extend(checks::breaks_through(shaped));
        if shaped.sweep.cells.iter().any(|cell| cell.sign < 0.0) {
            self.warnings.extend(checks::nothing_left(mean.real, &made.body));
            self.warnings.extend(checks::loose_islands(mean.real, &made.body, levels, options));
        }
        Ok(made)
    }

    fn unresolved(&mut self, error: BooleanError, is_through: bool) -> (Made, Route) {
        let made = self.direct(&Shaped::new(self.plan, self.footing));
        let message = match is_through {
            true => format!("the shapes were only cut out of the surface, and not through a wall: {error}"),
            false => format!("the relief folds or runs into the mesh, and that cannot be resolved: {error}"),
        };
        self.warnings.push(Warning::new(Code::Unresolved, format!("{message}. Repair the mesh, or move the art")));
        self.warnings.extend(is_through.then(|| checks::nothing_left(self.plan.mean.real, &made.body)).flatten());
        (made, Route::Unresolved(error))
    }

    /// The shape whose relief is nearest to a place.
    fn shape_at(&self, place: DVec3) -> Option<usize> {
        let measure = |&index: &usize| {
            self.plan.levels.at(self.regions, index)?;
            let corners = self.regions.mesh().corners(index);
            Some((triangle::nearest(corners, triangle::normal(corners)?, place).1, index))
        };
        let (_, nearest) = self.footing.triangles.iter().filter_map(measure).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.inks[*self.regions.covering(nearest).last()?].shape
    }

    fn finish(mut self, made: Made, route: Route) -> Embossed {
        let Plan { mean, options, levels, .. } = self.plan;
        let surface = mean.real;
        if levels.any(|level| level.height > 0.0) {
            self.warnings.extend(checks::below_the_bed(surface, &made, options.up.map_or(DVec3::Z, DVec3::normalize)));
        }
        let body = made.body.finished(surface.mesh.vertices.len(), surface);
        let color_of = |tag: &Tag| levels.colors.get(tag.color as usize).filter(|paint| !paint.is_part)?.color;
        let colors = body.tags.iter().map(color_of).collect();

        let color = |number: u32| levels.colors[number as usize].color.unwrap_or(Color([0, 0, 0, 255]));
        let mut wanted = self.places_of_parts();
        let mut parts = Vec::new();
        for (number, solid) in made.parts.into_iter().filter(|(_, solid)| !solid.tags.is_empty()) {
            wanted.remove(&number);
            let solid = solid.finished(0, surface);
            let sources = Sources::of_solid(surface, &solid);
            parts.push(Part { color: color(number), sources, mesh: solid.mesh, piece: 0 });
        }
        for (number, place) in wanted {
            let message =
                format!("nothing is left of the part in {}. Make it larger, or its clearance less", color(number));
            self.warnings.push(Warning::new(Code::NothingLeft, message).at(place));
        }
        let with_shape = |own: &Warning| Warning { shape: own.place.and_then(|at| self.shape_at(at)), ..own.clone() };
        let typed_warnings: Vec<Warning> = self.warnings.iter().map(with_shape).collect();
        Embossed {
            sources: Sources::of_solid(surface, &body),
            mesh: body.mesh,
            warnings: Warning::messages(&typed_warnings),
            typed_warnings,
            colors,
            parts,
            route,
        }
    }

    /// For each colour that is to be a part, a place where it stands.
    fn places_of_parts(&self) -> BTreeMap<u32, DVec3> {
        let mut places = BTreeMap::new();
        for face in self.footing.mesh.faces() {
            if let Some(level) = self.footing.level(face).map(|own| self.plan.levels.get(own)).filter(|own| own.is_part)
            {
                places.entry(level.color).or_insert_with(|| self.footing.mesh.centroid(face));
            }
        }
        places
    }
}
