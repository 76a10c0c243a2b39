//! Putting flat art on a surface: the options, and what is chosen where they are silent.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::source::{self, FlatArt};
use super::{Art, Drawing, Lettering, Text};
use crate::error::require;
use crate::placement::room::{self, Stance};
use crate::placement::{Distortion, Guide, Layout, Map, Site, Spot, Terrain, polygon};
use crate::{Error, Refine, Result, Spline, Surface, SurfacePoint};

/// The most anchors that art may have, with all its copies.
const MAX_ANCHORS: usize = 1_000_000;
/// Copies overlap by this share of their width, so that rounding leaves no crack between them.
const TILE_OVERLAP: f64 = 1e-4;
/// The room between copies of text: about a space.
const WORD_GAP: f64 = 0.48 * Text::LETTER_HEIGHT;
/// The millimetres in a unit of flat art, which is a pixel of CSS.
const MILLIMETRES: f64 = 25.4 / 96.0;

/// Where art goes. Whatever is left out is chosen so that it shows and fits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where the centre of the art's bounding box goes.
    pub at: Option<SurfacePoint>,
    /// Instead of `at`, a position in space. It goes to the nearest point of the surface, unless it
    /// is in the mouth of a hole: then the art is centred there, on the face round the hole.
    pub centre: Option<DVec3>,
    /// Roughly the way that the art is to face. It settles which face is meant on an edge or in a hole.
    pub facing: Option<DVec3>,
    /// The direction in space that its top turns towards. By default that is the model's vertical,
    /// or its back where the surface is level.
    pub up: Option<DVec3>,
    /// Whether the model's vertical is z, not y. Only the defaults depend on it.
    pub z_up: bool,
    /// The length of the bounding box's longer side, or on a guide its width. With `repeat`, of one copy.
    pub size: Option<f64>,
    /// Instead of `size`, for text: the height of a capital.
    pub letter_height: Option<f64>,
    /// Instead of `size`: keep the size that an SVG file states.
    pub true_size: bool,
    /// For `true_size`: the millimetres in one of the mesh's units, 1 by default.
    pub millimetres: Option<f64>,
    /// A further turn in radians, anticlockwise as seen from outside.
    pub angle: f64,
    /// How it gets on to the surface, where there is no guide.
    pub map: Map,
    /// An axis. The art then follows the level line about it, with its top towards the axis's tip.
    pub around: Option<DVec3>,
    /// A number of copies end to end. On a guide they fill it exactly, unless a size is given.
    pub repeat: Option<u32>,
    /// A side to look from. The art goes on what is seen from there: in line with `centre` or `at`, or else in the middle.
    pub from: Option<DVec3>,
    /// Swap left and right, as a stamp or a mould needs.
    pub mirror: bool,
    /// Bend the art round its place, with its centre line at this radius and its middle at the top.
    /// With a negative radius the middle is at the bottom. Copies fill the circle, unless a size is given.
    pub arc: Option<f64>,
}

/// Art on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placed {
    /// The art as ordinary splines, which remember their flat source.
    pub drawing: Drawing,
    /// The point of the surface at its centre, or nearest to that.
    pub at: SurfacePoint,
    /// Its centre, which may be over a hole.
    pub centre: DVec3,
    /// Its size, as [`Placement::size`] means it.
    pub size: f64,
    /// The same as in `distortion`.
    pub stopped_points: usize,
    /// How well it lies.
    pub distortion: Distortion,
}

impl Art {
    /// The least and greatest corner of the curves' bounding box, without stroke widths.
    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        let [low, high] = polygon::bounds(self.shapes().flat_map(|shape| &shape.splines).flat_map(Spline::extremes));
        low.cmple(high).all().then_some([low, high])
    }

    /// Puts the art on a surface, so that it is not mirrored from outside.
    pub fn place(&self, surface: &Surface, placement: Placement) -> Result<Placed> {
        self.place_on(surface, placement, placement.around.map(Guide::Around))
    }

    /// Puts the art's horizontal centre line on a curve, with its top on the left as seen from
    /// outside. It is centred on the curve, or else where that is nearest to the placement's place.
    pub fn place_along(&self, surface: &Surface, guide: &Spline, placement: Placement) -> Result<Placed> {
        require!(placement.around.is_none(), "art cannot follow both a curve and a level line");
        self.place_on(surface, placement, Some(Guide::Along(guide.clone(), self.scheme)))
    }

    fn place_on(&self, surface: &Surface, placement: Placement, guide: Option<Guide>) -> Result<Placed> {
        let bounds = self.bounds().filter(|[low, high]| (high - low).max_element() > 0.0 && (high - low).is_finite());
        let [low, high] = bounds.ok_or_else(|| Error::InvalidArgument("the art has no curves to place".into()))?;
        placement.validate(guide.is_some())?;
        let has_length = guide.is_some() && high.x > low.x;
        let side = if has_length { high.x - low.x } else { (high - low).max_element() };
        require!(placement.letter_height.is_none() || self.text().is_some(), "only text has a letter height");
        require!(!placement.true_size || self.text().is_none(), "text has no true size: give its letter height");
        let size = (placement.size)
            .or(placement.letter_height.map(|height| side * height / Text::LETTER_HEIGHT))
            .or(placement.true_size.then_some(side * MILLIMETRES / placement.millimetres.unwrap_or(1.0)));
        let (art, bounds) = self.repeated([low, high], placement.repeat)?;
        let extent = bounds[1] - bounds[0];

        let stance = Stance { up: placement.up.or(placement.around), z_up: placement.z_up, axis: placement.around };
        let half = extent / (2.0 * extent.max_element());
        let path = match &guide {
            Some(Guide::Along(spline, scheme)) => {
                Some(spline.trace(surface, *scheme, Refine::Angle(1_f64.to_radians()))?)
            }
            _ => None,
        };
        let spot = match (placement.centre, placement.at.or(path.as_ref().map(|path| path.point_at(0.5)))) {
            (centre, at) if let Some(side) = placement.from => {
                let through = centre.or(at.map(|at| surface.position(at)));
                Spot::on(surface, room::seen_from(surface, side.normalize(), through, stance, half)?)
            }
            (Some(position), _) => Spot { position, point: None, facing: placement.facing },
            (None, Some(at)) => Spot { facing: placement.facing, ..Spot::on(surface, at) },
            (None, None) => Spot::on(surface, room::best_site(surface, stance, half)?),
        };
        let scale = match (size, &path) {
            (Some(size), _) => size / side,
            (None, _) if let Some(radius) = placement.arc.map(f64::abs) => match placement.repeat {
                Some(_) => TAU * radius / extent.x,
                None => (PI * radius / extent.x).min(0.5 * radius / extent.y),
            },
            (None, Some(path)) => (0.8 * path.length() / extent.x).min(0.12 * surface.size() / extent.y),
            (None, None) => room::size_at(surface, spot, stance, half, placement.angle)? / extent.max_element(),
        };
        let mut layout = Layout {
            centre: surface.position(spot.nearest(surface)?),
            facing: DVec3::Z,
            up: DVec3::Y,
            pivot: bounds[0].midpoint(bounds[1]),
            bounds,
            scale,
            angle: placement.angle,
            mirrored: placement.mirror,
            arc: placement.arc,
            map: placement.map,
            fills_guide: guide.is_some() && placement.repeat.is_some() && size.is_none(),
            guide,
            is_drawn: false,
        };
        layout.validate()?;
        let flat: Vec<_> = art.iter().map(|(shape, splines)| source::flat_shape(&shape.style, splines, 1.0)).collect();
        let mean = layout.mean_surface(surface, spot, &flat)?;
        layout.up = stance.top(layout.site(&layout.terrain(mean.surface()), spot.pressed(&mean))?.centre.normal);

        let laid = source::lay(surface, &art, layout, spot)?;
        let shapes = laid.shapes.into_iter().map(Arc::new).collect();
        Ok(Placed {
            drawing: self.with_shapes(shapes),
            at: laid.at,
            centre: laid.layout.centre,
            size: size.unwrap_or(laid.layout.scale * side),
            stopped_points: laid.distortion.stopped_points,
            distortion: laid.distortion,
        })
    }

    /// The shapes of all copies, and the box that they take up. Copies of text are one shape.
    pub(super) fn repeated(&self, [low, high]: [DVec2; 2], repeat: Option<u32>) -> Result<(FlatArt, [DVec2; 2])> {
        let count = repeat.unwrap_or(1);
        let anchors: usize = self.shapes().flat_map(|shape| &shape.splines).map(|spline| spline.anchors.len()).sum();
        require!(
            count == 1 || anchors.saturating_mul(count as usize) <= MAX_ANCHORS,
            "{count} copies are past the limit of {MAX_ANCHORS} anchors"
        );
        let gap = if repeat.is_some() && self.text().is_some() { WORD_GAP } else { 0.0 };
        let pitch = high.x - low.x + gap;
        require!(repeat.is_none() || pitch > 0.0, "art that has no width cannot be repeated");
        // A single copy meets itself, and an overlap there would cancel under the even-odd rule.
        let widening = if count > 1 && gap == 0.0 { TILE_OVERLAP } else { 0.0 };
        let mut art = FlatArt::new();
        for copy in 0..count {
            let shift = |point: DVec2| {
                point + DVec2::X * (f64::from(copy) * pitch + (point.x - low.x.midpoint(high.x)) * widening)
            };
            for shape in self.shapes() {
                art.push((
                    shape.with_splines(Vec::new(), 1.0),
                    shape.splines.iter().map(|spline| spline.mapped(shift)).collect(),
                ));
            }
        }
        if let Some(text) = self.text() {
            art[0].1 = art.iter().flat_map(|(_, splines)| splines.iter().cloned()).collect();
            art[0].0.set_lettering(Lettering { text: text.clone(), repeat });
            art.truncate(1);
        }
        let start = low.x - gap / 2.0;
        Ok((art, [low.with_x(start), high.with_x(start + f64::from(count) * pitch)]))
    }
}

impl Surface {
    /// Where art of this size would be centred, if a position is in the mouth of a hole, a pocket
    /// or a pin of a face that looks roughly towards `facing`.
    pub fn over_hole(&self, position: DVec3, facing: DVec3, size: f64) -> Option<DVec3> {
        let terrain = Terrain::new(self, position, size, 0.1 * size * size);
        let site = Site::find(&terrain, Spot { position, point: None, facing: Some(facing) }).ok()?;
        site.centre.point.is_none().then_some(site.centre.position)
    }

    /// Finds the mesh's smooth faces now, which the first placing would else wait for.
    pub fn prepare_for_placing(&self) {
        self.panels();
    }
}

impl Placement {
    fn validate(&self, has_guide: bool) -> Result<()> {
        let directions = [
            (self.up, "up direction"),
            (self.facing, "facing direction"),
            (self.around, "axis"),
            (self.from, "side to look from"),
        ];
        for (direction, name) in directions {
            require!(
                direction.is_none_or(|way| way.try_normalize().is_some()),
                "the {name} must be finite and not zero"
            );
        }
        require!(self.angle.is_finite(), "the angle must be finite");
        for (length, name) in [(self.size, "size"), (self.letter_height, "letter height")] {
            let length = length.unwrap_or(1.0);
            require!(length > 0.0 && length.is_finite(), "the {name} must be positive, not {length}");
        }
        let sizes = [self.size.is_some(), self.letter_height.is_some(), self.true_size];
        require!(
            sizes.iter().filter(|&&is_given| is_given).count() <= 1,
            "give only one of a size, a letter height and the true size"
        );
        require!(
            self.arc.is_none_or(|radius| radius != 0.0 && radius.is_finite()),
            "the arc's radius must be finite and not zero"
        );
        require!(self.repeat != Some(0), "there must be at least one copy");
        require!(!has_guide || self.map == Map::Relaxed, "the polar map cannot follow a guide");
        Ok(())
    }
}
