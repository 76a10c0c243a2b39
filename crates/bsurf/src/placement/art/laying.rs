//! Laying art where its layout says: on the mean surface, through a chart, along a guide or by the polar map.

use glam::{DAffine2, DMat2, DVec2};
use rayon::prelude::*;

use super::apply::{GridShape, apply};
use super::arc::Arc;
use super::distortion::Distortion;
use super::kept::KeptChart;
use super::layout::{FlatShape, Guide, Layout, Map};
use crate::error::require;
use crate::mesh::boxes;
use crate::placement::chart::Chart;
use crate::placement::net::Grid;
use crate::placement::net::drape::drape;
use crate::placement::net::guide::Track;
use crate::placement::net::polar::PolarMap;
use crate::placement::polygon;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::frame::Frame;
use crate::placement::terrain::mean::MeanSurface;
use crate::placement::terrain::mean::texture::texture_radius;
use crate::placement::terrain::site::{Site, Spot};
use crate::{Result, Spline, Surface, SurfacePoint};

/// The largest art, in diagonals of the mesh, and the smallest.
const MAX_SIZE: f64 = 100.0;
const MIN_SIZE: f64 = 1e-9;
/// Art that would lose more than this share over the place that it is put at lies on that place instead.
const MOST_CLIPPED: f64 = 0.8;
/// Detail is what is shallower than these shares of the width of the art's strokes and of its size.
const DETAIL: [f64; 2] = [0.5, 1.0 / 60.0];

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
    /// Centres the art at a spot, and notes where that turned out to be.
    pub(crate) fn lay(&mut self, surface: &Surface, spot: Spot, shapes: &[FlatShape]) -> Result<Laid> {
        self.centre = spot.position;
        self.placed_by = (spot.point.is_none() && spot.facing.is_none()).then_some(spot.position);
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
        let factor = track.length() / (high.x - low.x);
        self.scale *= factor;
        self.validate()?;
        require!(self.size() <= MAX_SIZE * surface.size(), "the art is too narrow to fill its guide");
        if !track.is_closed {
            track.home = -low.x * factor;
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
