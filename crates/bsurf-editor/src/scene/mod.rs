//! What the viewport draws, as plain buffers. Positions are relative to the mesh's centre, in
//! units of its diagonal, so that 32 bits are enough at any scale and offset.

mod camera;
mod curves;
mod solid;
mod units;

use std::sync::Arc;

use bsurf::stored::{Features, stage};
use bsurf::{DVec3, Surface};
use bsurf_io::Model;
use glam::Vec3;

pub use camera::{Camera, Side};
pub use curves::{Curves, Dash, Fills, is_same_outline};
#[cfg(target_family = "wasm")]
pub use solid::Chunk;
pub use solid::Solid;
pub use units::Units;

/// A model with all that the editor makes of it beforehand.
#[derive(Clone)]
pub struct Prepared {
    pub model: Arc<Model>,
    pub solid: Arc<Solid>,
    pub features: Arc<Features>,
}

impl Prepared {
    pub fn new(model: Model) -> Self {
        stage("Finding its edges and routes");
        let surface = model.surface();
        let (features, ()) = rayon::join(|| Features::new(surface), || surface.prepare_for_paths());
        stage("Shading");
        Self { solid: Solid::of_model(&model).into(), features: features.into(), model: model.into() }
    }
}

pub fn local(surface: &Surface, position: DVec3) -> Vec3 {
    let [low, high] = surface.bounds();
    ((position - low.midpoint(high)) / surface.size()).as_vec3()
}

pub fn global(surface: &Surface, position: [f32; 3]) -> DVec3 {
    let [low, high] = surface.bounds();
    Vec3::from(position).as_dvec3() * surface.size() + low.midpoint(high)
}

fn packed(normal: Vec3) -> [i8; 4] {
    (normal * 127.0).round().extend(0.0).as_i8vec4().into()
}
