//! Putting flat art on a surface: the options, and what is chosen where they are silent.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::copies::{Copies, measured_side};
use super::source::{self, Arrangement};
use super::{Art, Drawing, Fit, Lettering, Sizing};
use crate::control::stage;
use crate::error::require;
use crate::placement::room::{self, Stance};
use crate::placement::{Distortion, Guide, Layout, Map, Site, Spot, Terrain, polygon};
use crate::{Error, Path, Refine, Result, Spline, Surface, SurfacePoint};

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
    /// The art shrinks until its ink is no wider than this. Text does so again whenever it changes.
    pub max_width: Option<f64>,
    /// With `repeat` and a size: the copies are evenly spaced over the whole guide or arc, with one at the art's place.
    pub spread: bool,
    /// A box of the flat art, such as its page, that stands for its bounding box. Art that shares one stays in register.
    pub frame: Option<[DVec2; 2]>,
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
        stage("Placing");
        let has_extent = |[low, high]: &[DVec2; 2]| (high - low).max_element() > 0.0 && (high - low).is_finite();
        let ink = self.bounds().filter(has_extent);
        let ink = ink.ok_or_else(|| Error::InvalidArgument("the art has no curves to place".into()))?;
        let frame = placement.frame.unwrap_or(ink);
        placement.validate(guide.is_some())?;
        require!(placement.letter_height.is_none() || self.text().is_some(), "only text has a letter height");
        require!(!placement.true_size || self.text().is_none(), "text has no true size: give its letter height");
        let side = measured_side(frame, guide.is_some());
        let true_scale = placement.true_size.then_some(MILLIMETRES / placement.millimetres.unwrap_or(1.0));
        let given_scale = placement.sizing().scale(side).or(true_scale);

        let copies = self.copies(frame, placement.repeat, None)?;
        let extent = copies.bounds[1] - copies.bounds[0];
        let path = match &guide {
            Some(Guide::Along(spline, scheme)) => {
                Some(spline.trace(surface, *scheme, Refine::Angle(1_f64.to_radians()))?)
            }
            _ => None,
        };
        let spot = placement.spot(surface, path.as_ref(), extent)?;
        let due_scale =
            given_scale.map_or_else(|| placement.fitting_scale(surface, spot, path.as_ref(), extent), Ok)?;
        let (scale, fit) = Fit::scale(due_scale, ink[1].x - ink[0].x, placement.max_width);
        let mut layout = Layout {
            centre: surface.position(spot.nearest(surface)?),
            facing: DVec3::Z,
            up: DVec3::Y,
            pivot: copies.pivot,
            bounds: copies.bounds,
            scale,
            angle: placement.angle,
            mirrored: placement.mirror,
            arc: placement.arc,
            map: placement.map,
            fills_guide: guide.is_some() && placement.repeat.is_some() && (given_scale.is_none() || placement.spread),
            guide,
            is_drawn: false,
            placed_by: None,
        };
        layout.validate()?;
        let flat: Vec<_> = copies.flat.iter().map(|(shape, own)| source::flat_shape(&shape.style, own, 1.0)).collect();
        let mean = layout.mean_surface(surface, spot, &flat)?;
        let terrain = layout.terrain(mean.surface());
        layout.up = placement.stance().top(layout.site(&terrain, spot.pressed(&mean))?.centre.normal);

        let mut laid = match placement.spread {
            true => self.spread(surface, frame, placement.repeat, layout, spot)?,
            false => source::lay(surface, &copies.flat, layout, spot)?,
        };
        if let Some(text) = self.text() {
            let Placement { repeat, spread, .. } = placement;
            laid.shapes[0].set_lettering(Lettering { text: text.clone(), repeat, is_spread: spread, fit });
        }
        Ok(Placed {
            drawing: self.with_shapes(laid.shapes.into_iter().map(Arc::new).collect()),
            at: laid.at,
            centre: laid.layout.centre,
            size: placement.size.filter(|_| scale == due_scale).unwrap_or(laid.layout.scale * side),
            stopped_points: laid.distortion.stopped_points,
            distortion: laid.distortion,
        })
    }

    /// Lays copies with as much room between them as fills their guide or arc at the layout's scale.
    fn spread(
        &self,
        surface: &Surface,
        frame: [DVec2; 2],
        repeat: Option<u32>,
        layout: Layout,
        spot: Spot,
    ) -> Result<Arrangement> {
        let lay = |length: f64| {
            let Copies { flat, bounds, pivot } = self.copies(frame, repeat, Some(length / layout.scale))?;
            source::lay(surface, &flat, Layout { bounds, pivot, ..layout.clone() }, spot)
        };
        if let Some(radius) = layout.arc {
            return lay(TAU * radius.abs());
        }
        let terrain = layout.terrain(surface);
        let rough = layout.track(&terrain, &layout.site(&terrain, spot)?)?.map_or(0.0, |track| track.length());
        let laid = lay(rough)?;
        // Over texture a guide is evened, and so shorter. Only laying art on it tells by how much.
        let factor = laid.layout.scale / layout.scale;
        if (factor - 1.0).abs() < 1e-6 { Ok(laid) } else { lay(rough * factor) }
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
    fn sizing(&self) -> Sizing {
        Sizing { size: self.size, letter_height: self.letter_height, max_width: self.max_width }
    }

    fn stance(&self) -> Stance {
        Stance { up: self.up.or(self.around), z_up: self.z_up, axis: self.around }
    }

    /// Where art of this extent goes, whose guide may be a `path`.
    fn spot(&self, surface: &Surface, path: Option<&Path>, extent: DVec2) -> Result<Spot> {
        let half = extent / (2.0 * extent.max_element());
        Ok(match (self.centre, self.at.or(path.map(|path| path.point_at(0.5)))) {
            (centre, at) if let Some(side) = self.from => {
                let through = centre.or(at.map(|at| surface.position(at)));
                Spot::on(surface, room::seen_from(surface, side.normalize(), through, self.stance(), half)?)
            }
            (Some(position), _) => Spot { position, point: None, facing: self.facing },
            (None, Some(at)) => Spot { facing: self.facing, ..Spot::on(surface, at) },
            (None, None) => Spot::on(surface, room::best_site(surface, self.stance(), half)?),
        })
    }

    /// The scale at which it suits that place, if no size is given.
    fn fitting_scale(&self, surface: &Surface, spot: Spot, path: Option<&Path>, extent: DVec2) -> Result<f64> {
        let half = extent / (2.0 * extent.max_element());
        Ok(match (self.arc.map(f64::abs), path) {
            (Some(radius), _) if self.repeat.is_some() => TAU * radius / extent.x,
            (Some(radius), _) => (PI * radius / extent.x).min(0.5 * radius / extent.y),
            (None, Some(path)) => (0.8 * path.length() / extent.x).min(0.12 * surface.size() / extent.y),
            (None, None) => room::size_at(surface, spot, self.stance(), half, self.angle)? / extent.max_element(),
        })
    }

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
        let sizes = [self.size.is_some(), self.letter_height.is_some(), self.true_size];
        require!(
            sizes.iter().filter(|&&is_given| is_given).count() <= 1,
            "give only one of a size, a letter height and the true size"
        );
        self.sizing().validate()?;
        let has_line = has_guide || self.arc.is_some();
        let is_sized = sizes.contains(&true);
        require!(
            !self.spread || (has_line && is_sized && self.repeat.is_some()),
            "to be spread, art needs a guide or an arc, a number of copies and a size"
        );
        require!(
            self.max_width.is_none() || is_sized || !has_line || self.repeat.is_none(),
            "copies that fill their guide take their width from it: give a size as well as a greatest width"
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
