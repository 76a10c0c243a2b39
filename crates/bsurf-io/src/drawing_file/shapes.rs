//! Shapes and splines as they are stored.

use bsurf::{
    Anchor, DVec2, DVec3, Error::InvalidArgument, Result, Role, Shape, Spline, Style, Surface, SurfacePoint, Symmetry,
};
use serde::{Deserialize, Serialize};

use super::heights;
use super::sources::{StoredSource, StoredText};
use super::style::StoredStyle;

/// Puts a stored point on the mesh that is now at hand.
pub(super) type Attach<'a> = dyn FnMut(StoredPoint) -> Result<SurfacePoint> + 'a;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredShape {
    name: String,
    groups: Vec<String>,
    hidden: bool,
    locked: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    symmetry: Option<StoredSymmetry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<Role>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inside: Option<bsurf::stored::Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heights: Option<String>,
    #[serde(flatten)]
    style: StoredStyle,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<StoredText>,
    splines: Vec<StoredSpline<StoredPoint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<StoredSource>,
}

#[derive(Serialize, Deserialize)]
struct StoredSymmetry {
    centre: [f64; 3],
    mirror: Option<[f64; 3]>,
    sectors: u32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSpline<P> {
    closed: bool,
    anchors: Vec<StoredAnchor<P>>,
}

#[derive(Serialize, Deserialize)]
struct StoredAnchor<P> {
    point: P,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<P>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<P>,
    #[serde(default)]
    smooth: bool,
    #[serde(default, skip_serializing_if = "is_false")]
    bare: bool,
}

pub(super) fn is_false(flag: &bool) -> bool {
    !flag
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct StoredPoint {
    pub face: usize,
    pub bary: [f64; 3],
    pub position: [f64; 3],
}

impl StoredPoint {
    pub fn new(surface: &Surface, point: SurfacePoint) -> Self {
        let (face, bary) = surface.locate(point);
        Self { face, bary, position: surface.position(point).into() }
    }

    /// By its face and weights, if those still give its position.
    pub fn exactly(self, surface: &Surface) -> Option<SurfacePoint> {
        let position = DVec3::from(self.position);
        let rounding = 1e-12 * surface.size().max(position.abs().max_element());
        surface.point(self.face, self.bary).ok().filter(|&point| surface.position(point).distance(position) <= rounding)
    }

    pub fn by_position(self, surface: &Surface) -> Result<SurfacePoint> {
        self.exactly(surface).map_or_else(|| surface.try_nearest(self.position), Ok)
    }
}

impl<P: Copy> StoredSpline<P> {
    fn points(&self) -> impl Iterator<Item = P> {
        self.anchors.iter().flat_map(|anchor| [anchor.before, Some(anchor.point), anchor.after]).flatten()
    }

    fn new<Q: Copy + PartialEq>(spline: &Spline<Q>, store: impl Fn(Q) -> P) -> Self {
        let anchor = |anchor: &Anchor<Q>| {
            let [before, after] =
                [anchor.before, anchor.after].map(|handle| (handle != anchor.point).then(|| store(handle)));
            StoredAnchor { point: store(anchor.point), before, after, smooth: anchor.smooth, bare: anchor.bare }
        };
        Self { closed: spline.closed, anchors: spline.anchors.iter().map(anchor).collect() }
    }

    pub fn spline<Q: Copy>(&self, mut restore: impl FnMut(P) -> Result<Q>) -> Result<Spline<Q>> {
        let mut anchors = Vec::with_capacity(self.anchors.len());
        for stored in &self.anchors {
            let point = restore(stored.point)?;
            let [before, after] = [stored.before, stored.after].map(|handle| handle.map_or(Ok(point), &mut restore));
            let mut anchor = Anchor::new(before?, point, after?, stored.smooth);
            anchor.bare = stored.bare;
            anchors.push(anchor);
        }
        Ok(Spline::new(anchors, self.closed))
    }
}

impl StoredSpline<StoredPoint> {
    pub fn on_surface(surface: &Surface, spline: &Spline) -> Self {
        Self::new(spline, |point| StoredPoint::new(surface, point))
    }
}

impl StoredSpline<[f64; 2]> {
    pub fn flat(spline: &Spline<DVec2>) -> Self {
        Self::new(spline, Into::into)
    }
}

impl StoredShape {
    /// Without its source.
    pub fn new(surface: &Surface, shape: &Shape) -> Self {
        Self {
            name: shape.name.clone(),
            groups: shape.groups.clone(),
            hidden: shape.hidden,
            locked: shape.locked,
            symmetry: shape.symmetry.map(|Symmetry { centre, mirror, sectors, .. }| StoredSymmetry {
                centre: centre.into(),
                mirror: mirror.map(Into::into),
                sectors,
            }),
            role: shape.role,
            inside: shape.inside,
            heights: shape.heights.as_deref().map(heights::stored),
            style: StoredStyle::new(&shape.style),
            text: shape.lettering().map(StoredText::new),
            splines: shape.splines.iter().map(|spline| StoredSpline::on_surface(surface, spline)).collect(),
            source: None,
        }
    }

    /// Without its source.
    pub fn shape(&self, attach: &mut Attach) -> Result<Shape> {
        let splines: Vec<_> = self.splines.iter().map(|spline| spline.spline(&mut *attach)).collect::<Result<_>>()?;
        let mut shape = Shape::new(&self.name, self.style()?, splines);
        shape.groups = self.groups.clone();
        shape.hidden = self.hidden;
        shape.locked = self.locked;
        shape.symmetry = self.symmetry()?;
        shape.role = self.role()?;
        shape.inside = self.inside;
        shape.heights =
            self.heights.as_deref().map(heights::restored).transpose().map_err(|cause| self.at_fault(cause))?;
        if let Some(text) = &self.text {
            shape.set_lettering(text.lettering()?);
        }
        Ok(shape)
    }

    /// The faces of each spline's control points.
    pub fn faces_by_spline(&self) -> impl Iterator<Item = Vec<usize>> {
        self.splines.iter().map(|spline| spline.points().map(|point| point.face).collect())
    }

    pub fn points(&self) -> impl Iterator<Item = StoredPoint> {
        self.splines.iter().flat_map(StoredSpline::points)
    }

    pub fn role(&self) -> Result<Option<Role>> {
        self.role.map(Role::validate).transpose().map_err(|cause| self.at_fault(cause))
    }

    fn at_fault(&self, cause: bsurf::Error) -> bsurf::Error {
        InvalidArgument(format!("the shape {:?}: {cause}", self.name))
    }

    pub fn symmetry(&self) -> Result<Option<Symmetry>> {
        let restore = |own: &StoredSymmetry| Symmetry::new(own.centre.into(), own.mirror.map(Into::into), own.sectors);
        self.symmetry.as_ref().map(restore).transpose()
    }

    pub fn style(&self) -> Result<Style> {
        self.style.style().map_err(|cause| self.at_fault(cause))
    }
}
