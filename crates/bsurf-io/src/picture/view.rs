//! Choosing where to look from, so that the curves show.

use bsurf::{DVec2, DVec3, Error::InvalidArgument, Surface, SurfacePoint};
use glam::{DMat3, Vec3};

use crate::Result;
use crate::display::bounds;
use crate::export::Figure;

const PROBES: f64 = 240.0;
const DIRECTIONS: u32 = 160;

/// The editor's view, which a picture can share.
#[derive(Clone, Copy, Debug)]
pub struct Viewpoint {
    /// The directions to the right, up, and towards the viewer.
    pub axes: DMat3,
    /// What is in the middle of the picture.
    pub target: DVec3,
    /// The length that the picture's height spans, as far off as the target.
    pub height: f64,
    /// From the eye to the target. Infinite for a parallel projection.
    pub distance: f64,
}

/// A projection to samples: x to the right, y up, z towards the viewer.
pub(super) struct View {
    rotation: DMat3,
    target: DVec3,
    middle: DVec3,
    distance: f64,
    pub scale: f64,
}

impl View {
    pub fn new(figure: &Figure, samples: [usize; 2]) -> Result<Self> {
        let frame = DVec2::new(samples[0] as f64, samples[1] as f64);
        let middle = (frame / 2.0).extend(0.0);
        if let Some(Viewpoint { axes, target, height, distance }) = figure.options.viewpoint {
            return Ok(Self { rotation: axes.transpose(), target, middle, distance, scale: frame.y / height });
        }
        let (surface, up) = (figure.surface(), figure.model.up());
        let total: f64 = figure.paths().map(|(_, path)| path.length()).sum();
        let (mut probes, mut due) = (Vec::new(), 0.0);
        for (_, path) in figure.paths().filter(|(_, path)| path.length() > 0.0) {
            while due <= path.length() {
                probes.push(path.point_at(due / path.length()));
                due += total / PROBES;
            }
            due -= path.length();
        }
        let front = if up == DVec3::Z { DVec3::NEG_Y } else { DVec3::Z };
        let eye = match figure.options.view {
            Some(view) => view
                .try_normalize()
                .ok_or_else(|| InvalidArgument("the view direction must be finite and not zero".into()))?,
            None => best_direction(surface, &probes, (front + up * 0.5 + DVec3::X * 0.4).normalize()),
        };
        // From above or below, the model's front goes to the bottom or top of the picture.
        let top = if eye.dot(up).abs() > 0.85 { -front * eye.dot(up) } else { up };
        let right = top.cross(eye).normalize();
        let rotation = DMat3::from_cols(right, eye.cross(right), eye).transpose();

        let origin = surface.bounds()[0];
        let [low, high] = bounds(surface.vertices().map(|vertex| rotation * (vertex - origin)));
        let [from, to] = bounds(probes.iter().map(|&probe| rotation * (surface.position(probe) - origin)));
        let fit = |extent: DVec3| (frame / extent.truncate().max(DVec2::splat(1e-6 * surface.size()))).min_element();
        let (whole, close) = (0.9 * fit(high - low), 0.5 * fit(to - from));
        let (scale, centre) = if !probes.is_empty() && close > 2.0 * whole {
            (close, from.midpoint(to))
        } else {
            (whole, low.midpoint(high))
        };
        Ok(Self { rotation, target: origin + rotation.transpose() * centre, middle, distance: f64::INFINITY, scale })
    }

    pub fn project(&self, position: DVec3) -> Vec3 {
        let seen = self.rotation * (position - self.target);
        (seen * self.scale / (1.0 - seen.z / self.distance) + self.middle).as_vec3()
    }

    pub fn turn(&self, direction: DVec3) -> Vec3 {
        (self.rotation * direction).as_vec3()
    }
}

/// The direction that sees most of the probes most squarely, leaning towards `usual`.
fn best_direction(surface: &Surface, probes: &[SurfacePoint], usual: DVec3) -> DVec3 {
    let score = |eye: DVec3| {
        let is_clear = |&&probe: &&SurfacePoint| {
            surface.raycast(surface.position(probe) + eye * (1e-4 * surface.size()), eye).is_none()
        };
        // The inside of an open sheet counts, but less: art is mirrored there.
        let worth =
            |probe: &SurfacePoint| surface.normal(*probe).dot(eye).max(-0.3 * surface.normal(*probe).dot(eye)).sqrt();
        probes.iter().filter(is_clear).map(worth).sum::<f64>() / PROBES + 0.08 * eye.dot(usual)
    };
    let spiral = (0..DIRECTIONS).map(|index| {
        let height = 1.0 - (2.0 * f64::from(index) + 1.0) / f64::from(DIRECTIONS);
        (DVec2::from_angle(f64::from(index) * 2.399_963) * (1.0 - height * height).sqrt()).extend(height)
    });
    let mean: DVec3 = probes.iter().map(|&probe| surface.normal(probe)).sum();
    let facing = (mean.normalize_or_zero() + usual * 0.25).normalize_or(usual);
    spiral
        .chain([usual, facing])
        .map(|eye| (score(eye), eye))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(usual, |best| best.1)
}
