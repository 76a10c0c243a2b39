//! A drawing's curves and fills.

use std::collections::HashMap;
use std::sync::Arc;

use bsurf::{AnchorRef, DVec3, Drawing, Shape, SplineRef, Surface, Traced};
use bsurf_io::display::Coats;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::{local, packed};

/// A straight piece of a curve.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Dash {
    pub from: [f32; 3],
    pub to: [f32; 3],
    normal: [i8; 4],
}

impl Dash {
    /// Only to about a degree.
    pub fn normal(&self) -> DVec3 {
        glam::I8Vec4::from(self.normal).truncate().as_dvec3() / 127.0
    }
}

/// One shape's curves.
#[derive(Default)]
pub struct Strokes {
    pub dashes: Vec<Dash>,
    /// Each segment's spline and anchor, and where its dashes end.
    pub segments: Vec<(usize, usize, usize)>,
    /// How many of the dashes are not of a symmetry's copies.
    own_count: usize,
    bounds: [Vec3; 2],
    pub length: f64,
    pub failure: Option<String>,
}

/// A drawing, traced and ready to draw.
#[derive(Clone, Default)]
pub struct Curves {
    pub traced: Traced,
    pub strokes: Vec<Arc<Strokes>>,
    /// The segments that jumped since the previous curves.
    pub jumps: Vec<AnchorRef>,
}

impl Curves {
    pub fn drawing(&self) -> &Drawing {
        self.traced.source()
    }

    pub fn updated(&self, surface: &Surface, drawing: &Drawing) -> Self {
        let old = self.drawing();
        let traced = self.traced.updated(surface, drawing);
        let same_settings = old.is_traced_like(drawing);
        let known: HashMap<_, _> = old.shapes().zip(&self.strokes).map(|own| (own.0.id(), own)).collect();
        let is_alike = |before: &Shape, shape: &Shape| is_same_outline(before, shape) && before.style == shape.style;
        let strokes = drawing.shapes().enumerate().map(|(index, shape)| match known.get(&shape.id()) {
            Some(&(before, strokes)) if same_settings && is_alike(before, shape) => strokes.clone(),
            _ => Arc::new(Strokes::new(surface, &traced, index, shape.splines.len())),
        });
        let jumps = traced.jumps_since(surface, &self.traced);
        Self { strokes: strokes.collect(), jumps, traced }
    }
}

/// Whether two states of a shape cover the same, whatever their colours and roles.
pub fn is_same_outline(first: &Shape, second: &Shape) -> bool {
    let form =
        |own: &Shape| (own.hidden, own.symmetry, own.style.fill.is_some(), own.style.stroke.map(|own| own.width));
    std::ptr::eq(first, second) || (form(first) == form(second) && first.splines == second.splines)
}

impl Strokes {
    fn new(surface: &Surface, traced: &Traced, index: usize, own_splines: usize) -> Self {
        let mut strokes = Self { bounds: [Vec3::INFINITY, Vec3::NEG_INFINITY], ..Self::default() };
        let Ok(shape) = traced.drawing().shape(index) else { return strokes };
        for spline in 0..shape.splines.len() {
            for (anchor, path) in traced.segments(SplineRef { shape: index, spline }).enumerate() {
                let is_bare = shape.style.stroke.is_some() && shape.splines[spline].anchors[anchor].bare;
                match path {
                    Ok(_) if is_bare => {}
                    Ok(path) => strokes.add(surface, path),
                    Err(error) => strokes.failure = Some(format!("{:?} cannot be drawn whole: {error}", shape.name)),
                }
                strokes.segments.push((spline, anchor, strokes.dashes.len()));
            }
            if spline < own_splines {
                strokes.own_count = strokes.dashes.len();
            }
        }
        strokes
    }

    /// From a place of the scene to their box.
    pub fn box_distance(&self, place: Vec3) -> f32 {
        place.max(self.bounds[0]).min(self.bounds[1]).distance(place)
    }

    pub fn own_dashes(&self) -> &[Dash] {
        &self.dashes[..self.own_count]
    }

    fn add(&mut self, surface: &Surface, path: &bsurf::Path) {
        for ends in path.segments() {
            let [from, to] = ends.map(|end| local(surface, surface.position(end)));
            self.dashes.push(Dash {
                from: from.into(),
                to: to.into(),
                normal: packed(surface.normal(ends[0]).as_vec3()),
            });
            self.bounds = [self.bounds[0].min(from).min(to), self.bounds[1].max(from).max(to)];
        }
        self.length += path.length();
    }
}

/// The paint that is drawn as triangles.
#[derive(Default)]
pub struct Fills {
    /// By the address of the curves that they were filled from, so that no fill outlasts its curves on the screen.
    coats: HashMap<usize, Coat>,
    /// The curves of the shapes that enclose nothing.
    unfillable: Vec<Arc<Strokes>>,
}

struct Coat {
    /// It keeps its address from coming to mean other curves.
    _strokes: Arc<Strokes>,
    triangles: Arc<Triangles>,
}

/// Where a shape's fill shows, and then its stroke unless that is plain.
pub type Triangles = [Vec<[[f32; 3]; 3]>; 2];

impl Fills {
    pub fn new(surface: &Surface, Curves { traced, strokes, .. }: &Curves) -> bsurf::Result<Self> {
        let mut fills = Self::default();
        let Some(Coats { regions, showing }) = Coats::new(surface, traced, [true; 2])? else { return Ok(fills) };
        let corners = |&triangle: &usize| regions.mesh().corners(triangle).map(|p| local(surface, p).to_array());
        for (shape, own) in strokes.iter().enumerate() {
            if regions.unfillable().iter().any(|outline| outline / 2 == shape) {
                fills.unfillable.push(own.clone());
                continue;
            }
            let triangles = [0, 1].map(|coat| showing[2 * shape + coat].iter().map(corners).collect()).into();
            fills.coats.insert(Arc::as_ptr(own).addr(), Coat { _strokes: own.clone(), triangles });
        }
        Ok(fills)
    }

    /// `None` until these very curves have been filled.
    pub fn of(&self, strokes: &Arc<Strokes>) -> Option<&Arc<Triangles>> {
        self.coats.get(&Arc::as_ptr(strokes).addr()).map(|coat| &coat.triangles)
    }

    pub fn encloses_nothing(&self, strokes: &Arc<Strokes>) -> bool {
        self.unfillable.iter().any(|own| Arc::ptr_eq(own, strokes))
    }
}
