//! What the viewport draws, as plain buffers. Positions are relative to the mesh's centre, in
//! units of its diagonal, so that 32 bits are enough at any scale and offset.

use std::sync::Arc;

use bsurf::{AnchorRef, DVec3, Drawing, SplineRef, Surface, Traced};
use bsurf_io::display::Coats;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;

pub fn local(surface: &Surface, position: DVec3) -> Vec3 {
    let [low, high] = surface.bounds();
    ((position - low.midpoint(high)) / surface.size()).as_vec3()
}

pub fn global(surface: &Surface, position: [f32; 3]) -> DVec3 {
    let [low, high] = surface.bounds();
    Vec3::from(position).as_dvec3() * surface.size() + low.midpoint(high)
}

pub fn packed(normal: Vec3) -> [i8; 4] {
    (normal * 127.0).round().extend(0.0).as_i8vec4().into()
}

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
    pub bounds: [Vec3; 2],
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
    /// How long they took, with the change that led to them.
    pub delay: std::time::Duration,
    /// Of that change.
    pub warnings: Vec<String>,
    /// How well the art lies, if these curves come of placing or moving it.
    pub distortion: Option<bsurf::Distortion>,
}

impl Curves {
    pub fn drawing(&self) -> &Drawing {
        self.traced.source()
    }

    pub fn updated(&self, surface: &Surface, drawing: &Drawing) -> Self {
        let old = self.drawing();
        let traced = self.traced.updated(surface, drawing);
        let same_settings = old.is_traced_like(drawing);
        let strokes = drawing.shapes().enumerate().map(|(index, shape)| match old.shape(index) {
            Ok(before) if same_settings && std::ptr::eq(before, shape) => self.strokes[index].clone(),
            _ => Arc::new(Strokes::new(surface, &traced, index, shape.splines.len())),
        });
        let jumps = traced.jumps_since(surface, &self.traced);
        Self { strokes: strokes.collect(), jumps, traced, ..Self::default() }
    }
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
    /// Where each shape's fill shows, and then its stroke unless that is plain.
    pub triangles: Vec<Vec<[[f32; 3]; 3]>>,
    /// For each shape that could be filled, the curves that it was filled from.
    pub strokes: Vec<Option<Arc<Strokes>>>,
    pub warning: Option<String>,
}

impl Fills {
    pub fn new(surface: &Surface, Curves { traced, strokes, .. }: &Curves) -> bsurf::Result<Self> {
        let Some(Coats { regions, showing }) = Coats::new(surface, traced, [true; 2])? else {
            return Ok(Self::default());
        };
        let corners = |&triangle: &usize| regions.mesh().corners(triangle).map(|p| local(surface, p).to_array());
        let unfillable: Vec<usize> = regions.unfillable().iter().map(|outline| outline / 2).collect();
        let filled_from = |(shape, own): (usize, &Arc<Strokes>)| (!unfillable.contains(&shape)).then(|| own.clone());
        let first = unfillable.first().and_then(|&shape| traced.drawing().shape(shape).ok());
        Ok(Self {
            triangles: showing.iter().map(|showing| showing.iter().map(corners).collect()).collect(),
            strokes: strokes.iter().enumerate().map(filled_from).collect(),
            warning: first.map(|shape| format!("{:?} {}", shape.name, bsurf::ENCLOSES_NOTHING)),
        })
    }
}
