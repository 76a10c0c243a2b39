//! All that decides where flat art lies.

use glam::{DMat2, DVec2, DVec3};

use crate::error::require;
use crate::placement::net::guide::{Stretch, Track};
use crate::placement::net::level::level_track;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::site::{Site, Spot};
use crate::{FillRule, Refine, Result, Scheme, Spline, Surface};

/// How flat art gets on to a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// As a sticker lies: with the least stretch, bridging holes and clipped at their rims.
    #[default]
    Relaxed,
    /// As in the b/Surf paper: by a straight walk from the centre to each control point.
    Polar,
}

impl std::fmt::Display for Map {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Relaxed => "relaxed",
            Self::Polar => "polar",
        })
    }
}

impl std::str::FromStr for Map {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = [Self::Relaxed, Self::Polar].into_iter().find(|map| map.to_string().eq_ignore_ascii_case(name));
        found.ok_or_else(|| crate::Error::InvalidArgument(format!("the map must be relaxed or polar, not \"{name}\"")))
    }
}

/// What the art's horizontal centre line lies on.
#[derive(Clone, Debug, PartialEq)]
pub enum Guide {
    /// The level line about this axis.
    Around(DVec3),
    /// A curve, with the scheme that defines it.
    Along(Spline, Scheme),
}

/// Where and how art lies. Flat places are in the art's own units.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// Where `pivot` goes, which may be over a hole.
    pub centre: DVec3,
    /// Until it is moved: the position that it was placed by. Among holes and edges, only that leads to the same place again.
    pub placed_by: Option<DVec3>,
    /// The normal of the art there.
    pub facing: DVec3,
    /// Its top there, before `angle` turns it. A guide overrules this.
    pub up: DVec3,
    /// The flat place that the art is held at.
    pub pivot: DVec2,
    /// The box that is flattened.
    pub bounds: [DVec2; 2],
    /// The mesh's units for one of the art's.
    pub scale: f64,
    /// Anticlockwise, in radians.
    pub angle: f64,
    /// Whether left and right are swapped, before the turn.
    pub mirrored: bool,
    /// The radius that the art is bent to about `centre`, in the mesh's units. Negative is under the centre.
    pub arc: Option<f64>,
    /// The map, where there is no guide.
    pub map: Map,
    /// The guide, if any.
    pub guide: Option<Guide>,
    /// Whether `scale` is chosen anew whenever the art moves, so that it is as long as its guide.
    pub fills_guide: bool,
    /// Whether the curves were drawn on the surface, so that keeping their few anchors counts for
    /// more than following the chart closely.
    pub is_drawn: bool,
}

/// A shape as placing sees it.
pub(crate) struct FlatShape<'a> {
    pub splines: &'a [Spline<DVec2>],
    pub fill: Option<FillRule>,
    pub stroke_width: f64,
}

impl Layout {
    /// Checks that the numbers make sense.
    pub fn validate(&self) -> Result<()> {
        let [low, high] = self.bounds;
        let is_box = (high - low).is_finite() && (high - low).min_element() >= 0.0 && (high - low).max_element() > 0.0;
        require!(is_box && self.pivot.is_finite(), "the art has no extent");
        require!(self.scale > 0.0 && self.scale.is_finite(), "the size must be positive, not {}", self.size());
        require!(self.centre.is_finite() && self.angle.is_finite(), "the place and the angle must be finite");
        require!(
            [self.facing, self.up].iter().all(|way| way.try_normalize().is_some()),
            "a direction is zero or not finite"
        );
        if let Some(radius) = self.arc {
            require!(self.guide.is_none(), "art cannot both follow a guide and be bent to an arc");
            let inner = if radius > 0.0 { self.pivot.y - low.y } else { high.y - self.pivot.y } * self.scale;
            require!(
                radius.is_finite() && radius.abs() > inner,
                "the arc's radius must be more than {}, which is how far the art reaches inwards, not {radius}",
                crate::error::rounded(inner)
            );
        }
        if let Some(Guide::Around(axis)) = self.guide {
            require!(axis.try_normalize().is_some(), "the axis must be finite and not zero");
        }
        Ok(())
    }

    /// The longer side on the surface.
    pub(crate) fn size(&self) -> f64 {
        (self.bounds[1] - self.bounds[0]).max_element() * self.scale
    }

    /// From the art's axes to those of the site or the guide.
    pub(crate) fn linear(&self) -> DMat2 {
        DMat2::from_scale_angle(
            DVec2::new(if self.mirrored { -self.scale } else { self.scale }, self.scale),
            self.angle,
        )
    }

    pub(crate) fn spot(&self) -> Spot {
        Spot { position: self.centre, point: None, facing: Some(self.facing) }
    }

    /// The spot to lay it at again, if it is to stay where it is.
    pub(crate) fn resting_spot(&self) -> Spot {
        self.placed_by.map_or(self.spot(), |position| Spot { position, point: None, facing: None })
    }

    pub(crate) fn terrain<'a>(&self, surface: &'a Surface) -> Terrain<'a> {
        let extent = (self.bounds[1] - self.bounds[0]) * self.scale;
        Terrain::new(surface, self.centre, self.size(), extent.max(DVec2::splat(0.05 * self.size())).element_product())
    }

    pub(crate) fn site(&self, terrain: &Terrain, spot: Spot) -> Result<Site> {
        match (self.map, &self.guide) {
            (Map::Polar, None) => Ok(Site::at(terrain.surface, spot.nearest(terrain.surface)?)),
            _ => Site::find(terrain, spot),
        }
    }

    pub(crate) fn track(&self, terrain: &Terrain, site: &Site) -> Result<Option<Track>> {
        Ok(match &self.guide {
            None => None,
            Some(Guide::Around(axis)) => Some(level_track(terrain, site, axis.normalize())?),
            Some(Guide::Along(spline, scheme)) => {
                let path = spline.trace(terrain.surface, *scheme, Refine::Angle(1_f64.to_radians()))?;
                require!(path.length() > 0.0, "the guide has no length");
                let gap = terrain.mesh.chord(path.start(), path.end()).length();
                let is_closed = spline.closed || gap < 1e-9 * path.length();
                let home = path.nearest_fraction(terrain.surface, self.centre) * path.length();
                Some(Track { stretches: vec![Stretch::On(path)], is_closed, home })
            }
        })
    }
}
