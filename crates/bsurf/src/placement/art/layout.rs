//! All that decides where flat art lies, and laying it there.

use glam::{DAffine2, DMat2, DVec2, DVec3};
use rayon::prelude::*;

use super::apply::{GridShape, apply};
use super::arc::Arc;
use super::distortion::Distortion;
use super::kept::KeptChart;
use crate::error::require;
use crate::mesh::boxes;
use crate::placement::chart::Chart;
use crate::placement::net::Grid;
use crate::placement::net::drape::drape;
use crate::placement::net::guide::{Stretch, Track};
use crate::placement::net::level::level_track;
use crate::placement::net::polar::PolarMap;
use crate::placement::polygon;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::frame::Frame;
use crate::placement::terrain::mean::MeanSurface;
use crate::placement::terrain::mean::texture::texture_radius;
use crate::placement::terrain::site::{Site, Spot};
use crate::{FillRule, Refine, Result, Scheme, Spline, Surface, SurfacePoint};

/// The largest art, in diagonals of the mesh, and the smallest.
const MAX_SIZE: f64 = 100.0;
const MIN_SIZE: f64 = 1e-9;
/// Art that would lose more than this share over the place that it is put at lies on that place instead.
const MOST_CLIPPED: f64 = 0.8;
/// Detail is what is shallower than these shares of the width of the art's strokes and of its size.
const DETAIL: [f64; 2] = [0.5, 1.0 / 60.0];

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

pub(crate) struct Laid {
    /// The splines of each shape.
    pub shapes: Vec<Vec<Spline>>,
    pub distortion: Distortion,
    /// The point of the surface that is at the centre, or nearest to it.
    pub at: SurfacePoint,
    /// The polar map has none.
    pub chart: Option<KeptChart>,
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

    /// Centres the art at a spot, and notes where that turned out to be.
    pub(crate) fn lay(&mut self, surface: &Surface, spot: Spot, shapes: &[FlatShape]) -> Result<Laid> {
        self.centre = spot.position;
        self.validate()?;
        let size = self.size();
        require!(
            size <= MAX_SIZE * surface.size(),
            "a size of {size} is past the limit of {MAX_SIZE} times the mesh's diagonal"
        );
        require!(
            size >= MIN_SIZE * surface.size(),
            "a size of {size} is below the limit of {MIN_SIZE:e} times the mesh's diagonal"
        );
        let mean = self.mean_surface(surface, spot, shapes)?;
        let guide = self.guide.clone();
        if let Some(Guide::Along(spline, _)) = &mut self.guide {
            *spline = mean.pressed_spline(spline);
        }
        let laid = match self.arc {
            Some(radius) => self.lay_bent(mean.surface(), spot.pressed(&mean), shapes, radius),
            None => self.lay_straight(mean.surface(), spot.pressed(&mean), shapes),
        };
        self.guide = guide;
        let mut laid = laid?;
        if let Some(chart) = &mut laid.chart {
            chart.levelling = mean.levelling();
        }
        if mean.is_levelled() {
            laid.at = mean.real_point(laid.at);
            laid.shapes
                .par_iter_mut()
                .flatten()
                .for_each(|spline| *spline = spline.mapped(|point| mean.real_point(point)));
        }
        Ok(laid)
    }

    /// How deep grooves and steps can be, and still be nothing beside this art.
    pub(crate) fn detail_depth(&self, shapes: &[FlatShape]) -> f64 {
        let tolerance = 1e-3 * (self.bounds[1] - self.bounds[0]).max_element();
        let (mut area, mut length) = (0.0, 0.0);
        for shape in shapes {
            let lines: Vec<_> = shape.splines.iter().map(|spline| spline.flattened(tolerance)).collect();
            let own: f64 = lines.iter().flat_map(|line| line.windows(2)).map(|side| side[0].distance(side[1])).sum();
            let filled = shape.fill.map(|_| lines.iter().map(|line| polygon::area(line)).sum::<f64>().abs());
            area += filled.unwrap_or(own * shape.stroke_width);
            length += if filled.is_some() { own / 2.0 } else { own };
        }
        (DETAIL[0] * area / length.max(f64::MIN_POSITIVE) * self.scale).min(DETAIL[1] * self.size())
    }

    /// What the art lies on, when it is centred at a spot. The paper's map takes the surface as it is.
    pub(crate) fn mean_surface<'a>(
        &self,
        surface: &'a Surface,
        spot: Spot,
        shapes: &[FlatShape],
    ) -> Result<MeanSurface<'a>> {
        if self.map == Map::Polar && self.guide.is_none() {
            return Ok(MeanSurface::plain(surface));
        }
        let centre = surface.position(spot.nearest(surface)?);
        let extent = self.bounds.map(|corner| (corner - self.pivot).abs());
        let reach = extent[0].max(extent[1]).length() * self.scale + self.arc.map_or(0.0, f64::abs);
        let within = if self.fills_guide { surface.bounds() } else { boxes::grown([centre; 2], reach) };
        Ok(MeanSurface::new(surface, self.detail_depth(shapes), within))
    }

    fn lay_bent(&mut self, surface: &Surface, spot: Spot, shapes: &[FlatShape], radius: f64) -> Result<Laid> {
        let arc = Arc { pivot: self.pivot, radius: radius / self.scale };
        let turn = (self.bounds[1].x - self.bounds[0].x) / arc.radius.abs() / std::f64::consts::TAU;
        require!(turn <= MAX_SIZE, "the art would go round its arc more than {MAX_SIZE} times");
        let splines: Vec<Vec<_>> =
            shapes.iter().map(|shape| shape.splines.iter().map(|own| arc.bent(own)).collect()).collect();
        let bent: Vec<_> =
            shapes.iter().zip(&splines).map(|(shape, splines)| FlatShape { splines, ..*shape }).collect();
        let bounds = polygon::bounds(splines.iter().flatten().flat_map(Spline::extremes).chain([DVec2::ZERO]));
        let mut straight = Self { pivot: DVec2::ZERO, bounds, arc: None, guide: None, ..*self };
        let mut laid = straight.lay_straight(surface, spot, &bent)?;
        (self.centre, self.facing, self.up) = (straight.centre, straight.facing, straight.up);
        if let Some(chart) = &mut laid.chart {
            chart.arc = Some(arc);
        }
        laid.distortion.overlaps |= turn > 1.001;
        Ok(laid)
    }

    fn lay_straight(&mut self, surface: &Surface, spot: Spot, shapes: &[FlatShape]) -> Result<Laid> {
        self.centre = surface.position(spot.nearest(surface)?);
        let terrain = self.terrain(surface);
        let site = self.site(&terrain, spot)?;
        let is_on_face = self.centre.distance(spot.position) <= terrain.flush;
        let on_face = (site.centre.point.is_none() && is_on_face).then(|| self.clone());
        let laid = self.lay_at(terrain, site, shapes)?;
        // A face is only a pocket or a pin to the art if the art reaches past it.
        match on_face.filter(|_| laid.distortion.clipped > MOST_CLIPPED) {
            Some(layout) => {
                *self = layout;
                self.lay_at(terrain, Site::at(surface, spot.nearest(surface)?), shapes)
            }
            None => Ok(laid),
        }
    }

    fn lay_at(&mut self, terrain: Terrain, site: Site, shapes: &[FlatShape]) -> Result<Laid> {
        let (surface, site) = (terrain.surface, site.upright(self.up));
        self.centre = site.centre.position;
        self.facing = site.centre.normal;
        self.up = site.centre.up();
        match self.track(&terrain, &site)? {
            Some(track) => self.lay_on_track(surface, track, shapes),
            None if self.map == Map::Polar => self.lay_polar(&terrain, &site, shapes),
            None => {
                // The grid turns with the art, which keeps it tight.
                let turned = site.upright(site.centre.vector(DVec2::from_angle(self.angle).perp()));
                let linear = Self { angle: 0.0, guide: None, ..*self }.linear();
                let chart = drape(terrain, &turned, self.box_after(linear));
                Ok(self.lay_on_chart(chart, linear, shapes, site.point()))
            }
        }
    }

    fn box_after(&self, linear: DMat2) -> [DVec2; 2] {
        let [low, high] = self.bounds;
        polygon::bounds(
            [low, high, low.with_x(high.x), high.with_x(low.x)].map(|corner| linear * (corner - self.pivot)),
        )
    }

    fn fill_track(&mut self, surface: &Surface, track: &mut Track) -> Result<()> {
        if !self.fills_guide {
            return Ok(());
        }
        let [low, high] = self.box_after(self.linear());
        self.scale *= track.length() / (high.x - low.x);
        self.validate()?;
        require!(self.size() <= MAX_SIZE * surface.size(), "the art is too narrow to fill its guide");
        if !track.is_closed {
            track.home = track.length() / 2.0;
        }
        Ok(())
    }

    fn lay_on_track(&mut self, surface: &Surface, mut track: Track, shapes: &[FlatShape]) -> Result<Laid> {
        self.fill_track(surface, &mut track)?;
        let mut terrain = self.terrain(surface);
        let mut net = track.net(&terrain, self.box_after(self.linear()));
        if let Some(radius) = texture_radius(&net) {
            track = track.evened(&terrain.evened(radius), net.grid.step);
            self.fill_track(surface, &mut track)?;
            terrain = self.terrain(surface).evened(radius);
            net = track.net(&terrain, self.box_after(self.linear()));
        }
        let centre = track.pose(&terrain, 0.0);
        self.centre = centre.position;
        self.up = centre.up();
        let bounds = self.box_after(self.linear());
        let chart = Chart::new(terrain, net);
        let at = centre.point.map_or_else(|| surface.try_nearest(centre.position), Ok)?;
        let mut laid = self.lay_on_chart(chart, self.linear(), shapes, at);
        let slack = 1e-3 * track.length();
        let overruns = track.home + bounds[0].x < -slack || track.home + bounds[1].x > track.length() + slack;
        laid.distortion.overruns_guide = overruns && !track.is_closed;
        if track.is_closed {
            laid.distortion.overlaps = bounds[1].x - bounds[0].x > track.length() + slack;
        }
        Ok(laid)
    }

    fn lay_polar(&self, terrain: &Terrain, site: &Site, shapes: &[FlatShape]) -> Result<Laid> {
        let surface = terrain.surface;
        let map = PolarMap { surface, frame: Frame::new(surface, site.point(), self.up), size: self.size() };
        let linear = self.linear();
        let lay_shape = |shape: &FlatShape| {
            let mut stopped = 0;
            let flat = shape.splines.iter().map(|spline| spline.mapped(|point| linear * (point - self.pivot)));
            let splines = flat.map(|spline| map.spline(spline, &mut stopped)).collect::<Result<Vec<_>>>()?;
            Ok((splines, stopped))
        };
        let (splines, stopped): (Vec<_>, Vec<usize>) = shapes.par_iter().map(lay_shape).collect::<Result<_>>()?;
        let net = map.net(terrain, self.box_after(linear));
        let in_grid = self.in_grid(&net.grid, linear, shapes);
        let stopped_points = stopped.into_iter().sum();
        let stretch = Distortion::along(&net, in_grid.iter().flat_map(|shape| &shape.splines), stopped_points == 0);
        let distortion = Distortion { stopped_points, is_pressed: stopped_points > 0, ..stretch };
        Ok(Laid { shapes: splines, distortion, at: site.point(), chart: None })
    }

    fn in_grid(&self, grid: &Grid, linear: DMat2, shapes: &[FlatShape]) -> Vec<GridShape> {
        let place = |point: DVec2| linear * (point - self.pivot) / grid.step + grid.origin;
        let shape = |flat: &FlatShape| GridShape {
            splines: flat.splines.iter().map(|spline| spline.mapped(place)).collect(),
            fill: flat.fill,
            stroke_width: flat.stroke_width * self.scale / grid.step,
        };
        shapes.iter().map(shape).collect()
    }

    fn lay_on_chart(&self, mut chart: Chart, linear: DMat2, shapes: &[FlatShape], at: SurfacePoint) -> Laid {
        let shapes = self.in_grid(&chart.net.grid, linear, shapes);
        let (shapes, distortion) = apply(&mut chart, &shapes, self.is_drawn);
        let Grid { step, origin, .. } = chart.net.grid;
        let to_grid = DAffine2::from_mat2_translation(linear / step, origin) * DAffine2::from_translation(-self.pivot);
        Laid {
            shapes,
            distortion,
            at,
            chart: Some(KeptChart { chart: chart.stored(), levelling: None, arc: None, to_grid }),
        }
    }
}
