//! Moving, turning, scaling and mirroring shapes about a point.
//!
//! Placed art is laid again from its flat source. Drawn shapes are first flattened through the
//! chart about that point, and so become placed art. What no chart holds goes by its polar
//! coordinates, but a ring round a limb slides when it is only moved.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DMat2, DVec2, DVec3};

use super::slide::Ring;
use super::source::{self, FlatArt};
use super::{Drawing, Shape};
use crate::curve::{Spline, keep_smooth, map_anchor};
use crate::error::require;
use crate::placement::{
    Distortion, Frame, Layout, Map, Neighbourhood, Polar, Pose, Site, Spot, Terrain, polygon, tilt,
};
use crate::{Result, Surface, SurfacePoint};

/// A change about a centre: first the mirror, then the scale, the turn and the move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    mirror: Option<DVec3>,
    scale: f64,
    widening: f64,
    angle: f64,
    target: Option<Place>,
}

/// A point of the surface or a position in space, as a transform's centre or target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// A point of the surface.
    Point(SurfacePoint),
    /// It stands for the nearest point of the surface, unless it is in the mouth of a hole.
    Position(DVec3),
}

impl Place {
    fn spot(self, surface: &Surface) -> Spot {
        match self {
            Self::Point(point) => Spot::on(surface, point),
            Self::Position(position) => Spot { position, point: None, facing: None },
        }
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self { mirror: None, scale: 1.0, widening: 1.0, angle: 0.0, target: None }
    }
}

impl Transform {
    /// Also moves the centre to `target`, without turning.
    pub fn moved_to(self, target: SurfacePoint) -> Self {
        self.moved_over(Place::Point(target))
    }

    /// As [`moved_to`](Self::moved_to), for a target that may be over a hole.
    pub fn moved_over(self, target: Place) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Also turns by `angle` radians, anticlockwise as seen from outside.
    pub fn rotated(self, angle: f64) -> Self {
        Self { angle: self.angle + angle, ..self }
    }

    /// Also scales by a positive factor. Stroke widths scale too.
    pub fn scaled(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self }
    }

    /// Also, before all else, makes each piece of art wider along its own x axis. Text stops being text.
    pub fn widened(self, factor: f64) -> Self {
        Self { widening: self.widening * factor, ..self }
    }

    fn only_moves(&self) -> bool {
        *self == Self { target: self.target, ..Self::default() }
    }

    /// Also mirrors in the line through the centre along `axis`.
    pub fn mirrored(self, axis: impl Into<DVec3>) -> Self {
        Self { mirror: Some(axis.into()), ..self }
    }

    fn linear(&self, frame: &Pose) -> Result<DMat2> {
        require!(self.scale > 0.0 && self.scale.is_finite(), "the scale must be positive, not {}", self.scale);
        require!(self.widening > 0.0 && self.widening.is_finite(), "the widening must be positive");
        require!(self.angle.is_finite(), "the angle must be finite");
        let linear = DMat2::from_angle(self.angle) * self.scale;
        let Some(axis) = self.mirror else { return Ok(linear) };
        let along = frame.flatten(axis).normalize_or_zero();
        require!(along != DVec2::ZERO, "the mirror's axis {axis} does not point along the surface");
        Ok(linear * DMat2::from_cols(along * (2.0 * along.x) - DVec2::X, along * (2.0 * along.y) - DVec2::Y))
    }
}

/// Shapes that share a layout.
#[derive(Clone, Debug)]
struct Piece {
    layout: Arc<Layout>,
    indices: Vec<usize>,
    art: FlatArt,
    /// Its centre in the chart about the grip, and its x axis there.
    offset: DVec2,
    turn: DVec2,
}

/// Shapes held flat about a centre, so that a drag pays for flattening them only once.
#[derive(Clone, Debug)]
pub struct Grip {
    site: Site,
    /// The size and area of what is held, which decide what counts as a gap.
    size: f64,
    area: f64,
    pieces: Vec<Piece>,
    in_polar: Vec<(usize, Shape<Polar>)>,
    /// For those of them that are nothing but rings.
    rings: Vec<(usize, Vec<Ring>)>,
}

impl Grip {
    /// Takes hold of shapes about `centre`.
    pub fn new(surface: &Surface, drawing: &Drawing, shapes: &[usize], centre: SurfacePoint) -> Result<Self> {
        Self::about(surface, drawing, shapes, Place::Point(centre))
    }

    /// As [`new`](Self::new), for a centre that may be over a hole.
    pub fn about(surface: &Surface, drawing: &Drawing, shapes: &[usize], centre: Place) -> Result<Self> {
        Self::hold(surface, drawing, shapes, centre, None)
    }

    /// As [`about`](Self::about). Drawn shapes become art whose top is towards `up`.
    pub fn upright(surface: &Surface, drawing: &Drawing, shapes: &[usize], centre: Place, up: DVec3) -> Result<Self> {
        Self::hold(surface, drawing, shapes, centre, Some(up))
    }

    fn hold(surface: &Surface, drawing: &Drawing, shapes: &[usize], centre: Place, up: Option<DVec3>) -> Result<Self> {
        let mut spot = centre.spot(surface);
        let nearest = spot.nearest(surface)?;
        let mut pieces: Vec<Piece> = Vec::new();
        let mut drawn = Vec::new();
        for index in drawing.selection(shapes)? {
            let shape = &*drawing.shapes[index];
            let Some(source) = shape.source() else {
                drawn.push((index, shape));
                continue;
            };
            let known = pieces.iter().position(|piece| piece.layout == source.layout).unwrap_or_else(|| {
                pieces.push(Piece::new(source.layout.clone()));
                pieces.len() - 1
            });
            pieces[known].indices.push(index);
            pieces[known].art.push((shape.with_splines(Vec::new(), 1.0 / source.layout.scale), source.splines.clone()));
        }

        let anchors = || drawn.iter().flat_map(|(_, shape)| &shape.splines).flat_map(|spline| &spline.anchors);
        let reach = anchors().map(|anchor| surface.position(anchor.point).distance(spot.position)).fold(0.0, f64::max);
        let terrains = pieces.iter().map(|piece| piece.layout.terrain(surface));
        let least = (2.0 * reach).max(1e-6 * surface.size());
        let (size, area) =
            terrains.fold((least, least * least / 4.0), |(size, area), own| (size.max(own.size), area.max(own.area)));
        let terrain = Terrain::new(surface, surface.position(nearest), size, area);
        spot.facing = pieces
            .first()
            .map(|piece| piece.layout.facing)
            .or(anchors().next().map(|first| surface.normal(first.point)));
        let site = Site::find(&terrain, spot)?;
        let site = up.map_or(site, |up| site.upright(up));

        for piece in &mut pieces {
            piece.locate(terrain, &site);
        }
        let mut grip = Self { site, size, area, pieces, in_polar: Vec::new(), rings: Vec::new() };
        for &(index, shape) in &drawn {
            let rings = shape.splines.iter().map(|spline| Ring::new(surface, spline, drawing.scheme));
            grip.rings.extend(rings.collect::<Option<Vec<_>>>().map(|rings| (index, rings)));
        }
        grip.flatten(terrain, &drawn)?;
        Ok(grip)
    }

    fn flatten(&mut self, terrain: Terrain, drawn: &[(usize, &Shape)]) -> Result<()> {
        if drawn.is_empty() {
            return Ok(());
        }
        let (surface, site) = (terrain.surface, self.site);
        let anchors = drawn.iter().flat_map(|(_, shape)| &shape.splines).flat_map(|spline| &spline.anchors);
        let points = anchors.flat_map(|anchor| [anchor.before, anchor.point, anchor.after]);
        let around = Neighbourhood::new(
            terrain,
            &site,
            points.map(|point| guess(surface, &site, &Pose::on(terrain.mesh, point, DVec3::X))),
        );
        let frame = Frame::new(surface, site.point(), site.footing.up());
        let mut indices = Vec::new();
        let mut art = FlatArt::new();
        for &(index, shape) in drawn {
            // Text whose nodes were edited must not pass for text again.
            let shape = &Shape { lettering: None, ..shape.without_rims(surface) };
            let is_ring = self.rings_of(index).is_some();
            let pull = |spline| (!is_ring).then(|| around.pull(spline)).flatten();
            match shape.splines.iter().map(pull).collect::<Option<Arc<[_]>>>() {
                Some(flat) => {
                    indices.push(index);
                    art.push((shape.with_splines(Vec::new(), 1.0), flat));
                }
                None => self.in_polar.push((
                    index,
                    map_shape(shape, 1.0, |anchor| map_anchor(anchor, |point| Polar::new(surface, &frame, point)))?,
                )),
            }
        }
        if art.is_empty() {
            return Ok(());
        }
        let extremes = art.iter().flat_map(|(_, splines)| splines.iter()).flat_map(Spline::extremes);
        let layout = Layout {
            centre: site.centre.position,
            facing: site.centre.normal,
            up: site.centre.up(),
            pivot: DVec2::ZERO,
            bounds: polygon::bounds(extremes.chain([DVec2::splat(-terrain.flush), DVec2::splat(terrain.flush)])),
            scale: 1.0,
            angle: 0.0,
            mirrored: false,
            arc: None,
            map: Map::Relaxed,
            guide: None,
            fills_guide: false,
            is_drawn: true,
            placed_by: None,
        };
        self.pieces.push(Piece { indices, art, ..Piece::new(Arc::new(layout)) });
        Ok(())
    }

    fn rings_of(&self, shape: usize) -> Option<&[Ring]> {
        self.rings.iter().find(|(index, _)| *index == shape).map(|(_, rings)| &rings[..])
    }

    /// Replaces the held shapes in `drawing` with their transformed originals. Returns how many
    /// control points were clipped away or stopped short.
    pub fn apply(&self, surface: &Surface, drawing: &mut Drawing, transform: Transform) -> Result<usize> {
        Ok(self.apply_and_measure(surface, drawing, transform)?.stopped_points)
    }

    /// As [`apply`](Self::apply), and says how well the shapes lie now.
    pub fn apply_and_measure(
        &self,
        surface: &Surface,
        drawing: &mut Drawing,
        transform: Transform,
    ) -> Result<Distortion> {
        let linear = transform.linear(&self.site.centre)?;
        let facing = Some(self.site.centre.normal);
        let target = transform.target.map(|target| Spot { facing, ..target.spot(surface) });
        let near = target.map_or(Ok(self.site.point()), |target| target.nearest(surface))?;
        let terrain = Terrain::new(
            surface,
            surface.position(near),
            self.size * transform.scale,
            self.area * transform.scale.powi(2),
        );
        let site = match target {
            Some(target) => self.carried_to(surface, Site::find(&terrain, target)?),
            None => self.site,
        };

        let mut distortion = Distortion::default();
        let mut moved: Vec<(usize, Shape)> = Vec::new();
        for piece in &self.pieces {
            let piece = piece.widened(transform.widening);
            let (layout, spot) = piece.transformed(terrain, &site, linear);
            let laid = source::lay(surface, &piece.art, layout, spot)?;
            distortion = distortion.with(laid.distortion);
            moved.extend(piece.indices.iter().copied().zip(laid.shapes));
        }
        let frame = Frame::new(surface, site.point(), site.footing.up());
        let linear = linear * DMat2::from_diagonal(DVec2::new(transform.widening, 1.0));
        for (index, shape) in &self.in_polar {
            if let Some(rings) = self.rings_of(*index).filter(|_| transform.only_moves()) {
                let slid = rings.iter().map(|ring| ring.slid(surface, self.site.point(), site.point()));
                moved.push((*index, shape.with_splines(slid.collect::<Result<_>>()?, 1.0)));
                continue;
            }
            let mut place = |polar: Polar| {
                let (point, was_stopped) = polar.placed(surface, &frame, linear)?;
                distortion.stopped_points += usize::from(was_stopped);
                distortion.is_pressed |= was_stopped;
                Ok(point)
            };
            moved.push((
                *index,
                map_shape(shape, transform.scale, |anchor| keep_smooth(surface, map_anchor(anchor, &mut place)?))?,
            ));
        }
        moved.iter().try_for_each(|(index, _)| drawing.shape(*index).map(drop))?;
        for (index, shape) in moved {
            drawing.shapes[index] = Arc::new(shape);
        }
        Ok(distortion)
    }

    /// A site with the grip's frame. The least rotation is not thrown by holes and bumps on the
    /// way, as parallel transport is, but it says nothing once the surface faces the other way.
    fn carried_to(&self, surface: &Surface, site: Site) -> Site {
        let from = &self.site.centre;
        let is_round_the_back = from.normal.dot(site.centre.normal) < -0.2;
        let way = is_round_the_back.then(|| surface.shortest_path(self.site.point(), site.point()).ok()).flatten();
        site.upright(match way {
            Some(way) => surface.transport(&way, self.site.footing.up()),
            None => tilt(from.up(), from.normal, site.centre.normal),
        })
    }
}

/// Roughly where a pose is in the chart about a site.
fn guess(surface: &Surface, site: &Site, pose: &Pose) -> DVec2 {
    let is_round_a_bend = pose.normal.dot(site.centre.normal) < 0.5;
    let log = pose.point.filter(|_| is_round_a_bend).and_then(|point| surface.log(site.point(), point).ok());
    log.map_or_else(|| site.centre.offset(pose), |log| site.footing.flatten(log) + site.footing_offset)
}

impl Piece {
    fn new(layout: Arc<Layout>) -> Self {
        Self { layout, indices: Vec::new(), art: Vec::new(), offset: DVec2::ZERO, turn: DVec2::X }
    }

    fn widened(&self, factor: f64) -> Cow<'_, Self> {
        if factor == 1.0 {
            return Cow::Borrowed(self);
        }
        let pivot = self.layout.pivot;
        let widen = |point: DVec2| point.with_x(pivot.x + (point.x - pivot.x) * factor);
        let mut piece = self.clone();
        Arc::make_mut(&mut piece.layout).bounds = self.layout.bounds.map(widen);
        for (shape, splines) in &mut piece.art {
            shape.lettering = None;
            *splines = splines.iter().map(|spline| spline.mapped(widen)).collect();
        }
        Cow::Owned(piece)
    }

    /// Near the grip's centre, one step of the net would say no more than the tangent plane does.
    fn is_near(&self, offset: DVec2) -> bool {
        offset.length() <= 1e-3 * self.layout.size()
    }

    fn locate(&mut self, terrain: Terrain, site: &Site) {
        let Layout { centre, facing, up, .. } = *self.layout;
        let own = Pose::in_air(centre, facing.normalize(), up.cross(facing));
        let on_surface = Pose { point: self.layout.spot().nearest(terrain.surface).ok(), ..own };
        let rough = guess(terrain.surface, site, &on_surface);
        let found = (!self.is_near(rough)).then(|| Neighbourhood::new(terrain, site, [rough]).find(&own)).flatten();
        let (offset, there) = found.unwrap_or((rough, site.centre));
        self.offset = offset;
        self.turn = there.turn(&own);
    }

    fn transformed(&self, terrain: Terrain, site: &Site, linear: DMat2) -> (Layout, Spot) {
        let offset = linear * self.offset;
        let there = if self.is_near(self.offset) {
            site.centre.shifted(offset)
        } else {
            Neighbourhood::new(terrain, site, [offset]).pose(offset)
        };
        let frame = DMat2::from_cols(self.turn, self.turn.perp());
        let own = frame.transpose() * linear * frame * self.layout.linear();
        let scale = own.y_axis.length();
        let layout = Layout {
            up: there.turned(self.turn).up(),
            scale,
            angle: (-own.y_axis.perp()).to_angle(),
            mirrored: own.determinant() < 0.0,
            arc: self.layout.arc.map(|radius| radius * scale / self.layout.scale),
            fills_guide: self.layout.fills_guide && (scale / self.layout.scale - 1.0).abs() < 1e-9,
            ..(*self.layout).clone()
        };
        (layout, Spot { position: there.position, point: None, facing: Some(there.normal) })
    }
}

impl Drawing {
    /// Transforms shapes about `centre`. Returns how many control points were clipped away or
    /// stopped short.
    pub fn transform(
        &mut self,
        surface: &Surface,
        shapes: &[usize],
        centre: SurfacePoint,
        transform: Transform,
    ) -> Result<usize> {
        Grip::new(surface, self, shapes, centre)?.apply(surface, self, transform)
    }

    /// The centre and the normal of some shapes, if they are all of one piece of placed art.
    pub fn placed_centre(&self, shapes: &[usize]) -> Option<(DVec3, DVec3)> {
        let layout = |&index: &usize| Some(&self.shape(index).ok()?.source()?.layout);
        let first = layout(shapes.first()?)?;
        shapes.iter().all(|index| layout(index) == Some(first)).then_some((first.centre, first.facing))
    }
}

fn map_shape<P: Copy, Q: Copy>(
    shape: &Shape<P>,
    scale: f64,
    mut map: impl FnMut(crate::Anchor<P>) -> Result<crate::Anchor<Q>>,
) -> Result<Shape<Q>> {
    let mut splines = Vec::with_capacity(shape.splines.len());
    for spline in &shape.splines {
        let anchors: Vec<_> = spline.anchors.iter().map(|&anchor| map(anchor)).collect::<Result<_>>()?;
        splines.push(Spline::new(anchors, spline.closed));
    }
    Ok(shape.with_splines(splines, scale))
}
