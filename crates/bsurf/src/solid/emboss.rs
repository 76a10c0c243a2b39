//! Raising and engraving regions.
//!
//! A relief is built directly on the surface, which is exact and fast. Only where that would cut
//! through itself or the body is it made as a solid of its own, and united or subtracted.

use super::bevel::Bevel;
use super::lift::{Lift, Raised};
use super::resolve::{Made, resolve};
use super::sources::Sources;
use super::tagged::{BODY, Tag, Tagged};
use crate::error::{require, rounded};
use crate::region::offset::{self, Loop, check_distance};
use crate::region::{ENCLOSES_NOTHING, Outline, Regions};
use crate::{Color, Error, Path, Result, Surface, TriangleMesh};

/// How to emboss.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Emboss {
    /// How far a relief of one is raised. Negative engraves.
    pub height: f64,
    /// Instead of a height: cut through the nearest wall, and no other.
    pub through: bool,
    /// The size of a 45° chamfer of the top edge, which for a pocket is its mouth.
    pub bevel: f64,
    /// Measure heights from the mean surface, so that tops are even over ribs, knurl or noise.
    pub smooth_top: bool,
    /// Make a solid for each colour: raised on the body, or flush in its pockets.
    pub parts: bool,
    /// How much narrower than their pockets inlays are, on every side.
    pub clearance: f64,
}

/// A mesh with its regions raised or engraved. A sound solid gives sound solids, also in 32-bit floats.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embossed {
    /// With parts, the body that they fit.
    pub mesh: TriangleMesh,
    /// Where it breaks through a wall, or could not be made sound.
    pub warnings: Vec<String>,
    /// For each triangle, the colour of the relief that it belongs to.
    pub colors: Vec<Option<Color>>,
    /// The solid of each colour, if parts were asked for.
    pub parts: Vec<Part>,
    /// Where the triangles of `mesh` came from.
    pub sources: Sources,
}

/// The relief of one colour, as a solid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Its colour.
    pub color: Color,
    /// Its closed surface.
    pub mesh: TriangleMesh,
    /// Where its triangles came from.
    pub sources: Sources,
}

/// What an outline does where it is uppermost.
#[derive(Clone, Copy)]
pub(crate) struct Coat {
    pub share: f64,
    pub color: Option<Color>,
}

impl Emboss {
    /// A plain relief.
    pub fn new(height: f64) -> Self {
        Self { height, ..Self::default() }
    }

    fn validate(&self, surface: &Surface, coats: &[Coat]) -> Result<()> {
        let Self { height, through, bevel, smooth_top, parts, clearance } = *self;
        require!(!through || (bevel == 0.0 && !smooth_top), "a cut through a wall has no top to bevel or smooth");
        let greatest = coats.iter().map(|coat| (coat.share * height).abs()).fold(0.0, f64::max);
        require!(
            through || (height != 0.0 && height.is_finite() && greatest <= 10.0 * surface.size()),
            "the height must not be zero, nor over ten times the mesh's size: {height}"
        );
        require!((0.0..=greatest).contains(&bevel), "the bevel must be from 0 to the height, not {bevel}");
        require!(clearance >= 0.0, "the clearance must not be negative, unlike {clearance}");
        let has_inlays = parts && (through || coats.iter().any(|coat| coat.share * height < 0.0));
        require!(clearance == 0.0 || has_inlays, "a clearance is for inlays, which are parts with a negative height");
        require!(clearance == 0.0 || bevel == 0.0, "inlays cannot have both a bevel and a clearance");
        [(bevel, "bevel"), (clearance, "clearance")]
            .into_iter()
            .filter(|&(own, _)| own > 0.0)
            .try_for_each(|(own, name)| check_distance(surface, own, name))
    }
}

impl Regions {
    /// Moves everything that an outline encloses by `height` along smoothed normals, outwards if
    /// it is positive, and adds side walls. `surface` is the one that the regions were made on.
    pub fn emboss(&self, surface: &Surface, height: f64) -> Result<Embossed> {
        if let Some(outline) = self.unfillable().first() {
            return Err(Error::Region(format!("outline {outline} {ENCLOSES_NOTHING}")));
        }
        let coats = vec![Coat { share: 1.0, color: None }; self.outline_count()];
        emboss(surface, self, &[], &coats, &Emboss::new(height))
    }
}

struct Job<'a> {
    surface: &'a Surface,
    options: &'a Emboss,
    /// A tag is an index into these.
    colors: Vec<Option<Color>>,
    warnings: Vec<String>,
}

/// `regions` were made from `outlines`, which only a bevel needs, and each has a coat.
pub(crate) fn emboss(
    surface: &Surface,
    regions: &Regions,
    outlines: &[Outline],
    coats: &[Coat],
    options: &Emboss,
) -> Result<Embossed> {
    options.validate(surface, coats)?;
    let mut job = Job { surface, options, colors: Vec::new(), warnings: Vec::new() };
    let levels: Vec<(f64, u32)> = coats.iter().map(|coat| job.level(coat)).collect();
    let level_at =
        |regions: &Regions, triangle: usize| regions.covering(triangle).last().map_or((0.0, BODY), |&top| levels[top]);
    let chamfered;
    let mut lift = if options.bevel > 0.0 {
        let bevel = |sign: f64| {
            Bevel::new(surface, regions, |own| level_at(regions, own).0 * sign > 0.0, options.bevel, sign < 0.0)
        };
        let [top, mouth] = [bevel(1.0)?, bevel(-1.0)?];
        let all = [outlines, std::slice::from_ref(&mouth.mouth)].concat();
        chamfered = Regions::new(surface, &all, &[&top.lines[..], &mouth.lines].concat())?;
        let sunk = levels.iter().filter(|&&(height, _)| height < 0.0);
        let &(shallowest, tag) = sunk.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(&(0.0, BODY));
        let ring = (-options.bevel).max(0.998 * shallowest);
        let mut lift = job.lift(&chamfered, |triangle| match chamfered.covering(triangle) {
            [.., under, last] if *last == outlines.len() && levels[*under].0 != 0.0 => levels[*under],
            [.., last] if *last == outlines.len() => (ring, tag),
            _ => level_at(&chamfered, triangle),
        })?;
        top.lower_tops(&mut lift);
        mouth.slope_mouths(&mut lift, ring);
        lift
    } else {
        job.lift(regions, |triangle| level_at(regions, triangle))?
    };
    job.shape(&mut lift);
    let narrowed = (options.clearance > 0.0).then(|| narrowed(&lift, options.clearance)).transpose()?;
    let mut inlays = None;
    if let Some((regions, levels)) = &narrowed {
        let too_thin = |_| Error::Region(format!("a clearance of {} leaves nothing of the inlays", options.clearance));
        let lift =
            job.lift(regions, |triangle| regions.covering(triangle).last().map_or((0.0, BODY), |&top| levels[top]));
        job.shape(inlays.insert(lift.map_err(too_thin)?));
    }
    let for_parts = inlays.as_ref().unwrap_or(&lift);
    let made = job.make(&lift, for_parts);
    Ok(job.finish(made, &lift, for_parts))
}

/// The regions of a lift's parts with its inlays narrowed, and the height and tag of each outline.
fn narrowed(lift: &Lift, clearance: f64) -> Result<(Regions, Vec<(f64, u32)>)> {
    let (surface, regions) = (lift.surface, lift.regions);
    let mut levels: Vec<(f64, u32)> = lift.raised.iter().map(|own| (own.height, own.tag)).collect();
    levels.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()).then(a.0.total_cmp(&b.0)).then(a.1.cmp(&b.1)));
    levels.dedup();
    let candidates = regions.at_borders();
    let outline = |&(height, tag): &(f64, u32)| {
        let is_inside = |triangle: usize| {
            let found = lift.raised.binary_search_by_key(&triangle, |own| own.triangle).map(|index| lift.raised[index]);
            found.is_ok_and(|own| own.tag == tag && own.height / height >= 1.0)
        };
        let borders = regions.borders(&surface.mesh, &candidates, is_inside);
        let borders: Vec<Path> = borders.iter().map(|border| border.path(surface)).collect::<Result<_>>()?;
        Loop::outline(
            surface,
            if height < 0.0 {
                offset::grown(surface, &borders, -clearance)
            } else {
                borders.into_iter().map(Loop::Whole).collect()
            },
        )
    };
    let outlines: Vec<Outline> = levels.iter().map(outline).collect::<Result<_>>()?;
    Ok((Regions::new(surface, &outlines, &[])?, levels))
}

impl<'a> Job<'a> {
    fn level(&mut self, coat: &Coat) -> (f64, u32) {
        let tag = self.colors.iter().position(|&known| known == coat.color).unwrap_or_else(|| {
            self.colors.push(coat.color);
            self.colors.len() - 1
        });
        // Until the wall is measured, this only sets how far normals are smoothed.
        let through = -0.01 * self.surface.size() * f64::from(coat.share != 0.0);
        (if self.options.through { through } else { coat.share * self.options.height }, tag as u32)
    }

    fn lift<'b>(&self, regions: &'b Regions, level: impl Fn(usize) -> (f64, u32)) -> Result<Lift<'b>>
    where
        'a: 'b,
    {
        let levels = (0..regions.mesh().triangles.len()).map(|triangle| (triangle, level(triangle)));
        let raised: Vec<_> = levels
            .filter(|(_, (height, _))| *height != 0.0)
            .map(|(triangle, (height, tag))| Raised { triangle, height, tag })
            .collect();
        if raised.is_empty() {
            return Err(Error::Region("there is nothing to emboss: no shape with a relief encloses any area".into()));
        }
        Ok(Lift::new(self.surface, regions, raised))
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn shape(&mut self, lift: &mut Lift) {
        if self.options.through {
            lift.reach_through();
        } else if self.options.smooth_top && lift.even_out() {
            self.warn("the texture is deeper than the height in places, so the top is not even there".into());
        }
    }

    fn tags(&self) -> std::ops::Range<u32> {
        0..if self.options.parts { self.colors.len() as u32 } else { 0 }
    }

    fn make(&mut self, lift: &Lift, parts: &Lift) -> Made {
        if !self.options.through && !lift.crosses_itself() && !lift.crosses_surface() {
            return self.built(lift, parts);
        }
        if let Some((made, is_sound)) = resolve(lift, parts, self.tags(), self.options) {
            if !is_sound {
                self.warn("the result cuts through itself by the relief, as the mesh itself may do there".into());
            }
            self.check_walls(&made.0, lift);
            return made;
        } else if self.options.through {
            self.warn("the mesh is not closed here, so the shapes were only cut out of its surface".into());
            let mut body = Tagged::body(lift.regions.mesh().clone());
            body.retain(|index, _| lift.raised.binary_search_by_key(&index, |own| own.triangle).is_err());
            return (body, Vec::new());
        }
        self.warn(format!(
            "a height of {} folds or runs into the mesh, which is too open for that to be resolved",
            rounded(self.options.height)
        ));
        self.built(lift, parts)
    }

    fn built(&self, lift: &Lift, parts: &Lift) -> Made {
        if !self.options.parts {
            return (lift.on_surface(), Vec::new());
        }
        let pockets = lift.only(|own| own.height < 0.0);
        let body = pockets.map_or_else(|| Tagged::body(lift.regions.mesh().clone()), |pockets| pockets.on_surface());
        let sides = self.tags().flat_map(|tag| [(tag, 1.0), (tag, -1.0)]);
        let part = |(tag, sign): (u32, f64)| {
            Some((tag, parts.only(|own| own.tag == tag && own.height * sign > 0.0)?.prism(0.0)))
        };
        (body, sides.filter_map(part).collect())
    }

    fn check_walls(&mut self, body: &Tagged, lift: &Lift) {
        let Some(pockets) = lift.only(|own| own.height < 0.0) else { return };
        if let Some((share, least)) = pockets.breaking_through().filter(|_| !self.options.through) {
            let height = rounded(self.options.height);
            self.warn(format!(
                "a height of {height} breaks through the wall under {:.1}% of the relief; the least thickness is {}",
                100.0 * share,
                rounded(least)
            ));
        }
        let mut components = body.components();
        components.sort_unstable();
        components.dedup();
        let islands = components.len().saturating_sub(self.surface.report().shells);
        if islands > 0 && !self.options.parts {
            self.warn(format!("islands are cut loose, and would fall out ({islands})"));
        }
    }

    fn finish(mut self, (body, solids): Made, lift: &Lift, for_parts: &Lift) -> Embossed {
        let first_new = self.surface.vertices().zip(&body.mesh.positions).take_while(|(old, new)| old == *new).count();
        let body = body.finished(first_new, self.surface);
        let color_of =
            |tag: &Tag| self.colors.get(tag.coat as usize).copied().flatten().filter(|_| !self.options.parts);
        let colors = body.tags.iter().map(color_of).collect();
        let mut parts: Vec<Part> = Vec::new();
        for (tag, solid) in solids.into_iter().filter(|(_, solid)| !solid.tags.is_empty()) {
            let color = self.colors[tag as usize].unwrap_or(Color([0, 0, 0, 255]));
            let solid = solid.finished(0, self.surface);
            parts.push(Part { color, sources: Sources::of_lifted(for_parts, &solid), mesh: solid.mesh });
        }
        let has_part = |own: &Raised| parts.iter().any(|part| Some(part.color) == self.colors[own.tag as usize]);
        if let Some(lost) = lift
            .raised
            .iter()
            .find(|own| self.options.parts && !has_part(own))
            .and_then(|own| self.colors[own.tag as usize])
        {
            self.warn(format!("nothing is left of the part in {lost}"));
        }
        Embossed { sources: Sources::of_lifted(lift, &body), mesh: body.mesh, warnings: self.warnings, colors, parts }
    }
}
