//! One random control polygon, traced in each variant.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use bsurf::{BSpline, Bezier, DVec3, Path, Refine, Scheme, Spline, Surface, SurfacePoint};

use super::check;

/// The paper's threshold for the adaptive variants.
const ANGLE: f64 = 5.0_f64.to_radians();

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// Cubic Bézier curves, in the paper's four variants
    Bezier,
    /// Closed curves through the four points
    Through,
    /// Closed cubic B-splines
    Bspline,
    /// Closed cubic B-splines with random weights and knots
    Nurbs,
    /// Cubic Bézier curves with random weights
    Rational,
}

#[derive(Clone, Copy)]
pub struct Variant {
    pub name: &'static str,
    kind: Kind,
    scheme: Scheme,
    refine: Refine,
}

impl Kind {
    pub fn variants(self) -> Vec<Variant> {
        let variant = |name, scheme, refine| Variant { name, kind: self, scheme, refine };
        let adaptive = |name, scheme| variant(name, scheme, Refine::Angle(ANGLE));
        match self {
            Self::Bezier => vec![
                variant("RDC uniform", Scheme::Rdc, Refine::Levels(4)),
                variant("OLR uniform", Scheme::Olr, Refine::Levels(6)),
                adaptive("RDC adaptive", Scheme::Rdc),
                adaptive("OLR adaptive", Scheme::Olr),
            ],
            Self::Through => vec![adaptive("through", Scheme::Rdc)],
            Self::Bspline => vec![adaptive("B-spline", Scheme::Olr)],
            Self::Nurbs => vec![adaptive("NURBS", Scheme::Olr)],
            Self::Rational => vec![adaptive("rational", Scheme::Rdc)],
        }
    }
}

pub struct Outcome {
    pub seconds: f64,
    pub spans: usize,
    pub fault: Option<String>,
}

pub struct Trial<'a> {
    surface: &'a Surface,
    control: [SurfacePoint; 4],
    weights: [f64; 4],
}

impl<'a> Trial<'a> {
    /// Each polygon has a generator of its own, so the threads have no say in it.
    pub fn new(surface: &'a Surface, seed: u64, index: u32) -> Self {
        let mut random = fastrand::Rng::with_seed(
            fastrand::Rng::with_seed(seed).u64(..) ^ u64::from(index).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        );
        let [low, high] = surface.bounds();
        // Looking along the shortest side, rays cannot all miss a flat mesh.
        let towards = -DVec3::AXES[(high - low).min_position()];
        let mut pick = |near: Option<SurfacePoint>| {
            let mut spot = || low + (high - low) * DVec3::new(random.f64(), random.f64(), random.f64());
            let hit = (0..2000)
                .filter_map(|_| surface.raycast(spot() - towards * surface.size(), towards))
                .find(|&hit| near.is_none_or(|near| surface.connected(near, hit)));
            hit.or(near).unwrap_or_else(|| surface.nearest(spot()))
        };
        let first = pick(None);
        let control = [first, pick(Some(first)), pick(Some(first)), pick(Some(first))];
        Self { surface, control, weights: [(); 4].map(|()| 0.5 + 1.5 * random.f64()) }
    }

    pub fn run(&self, variant: Variant) -> Outcome {
        let started = Instant::now();
        let traced = catch_unwind(AssertUnwindSafe(|| self.trace(variant)));
        let seconds = started.elapsed().as_secs_f64();
        let [first, .., last] = self.control;
        let (spans, ends) = match variant.kind {
            Kind::Bezier | Kind::Rational => (1, Some([first, last])),
            Kind::Through | Kind::Bspline | Kind::Nurbs => (4, None),
        };
        let fault = match traced {
            Ok(Ok(path)) => {
                check::fault(self.surface, &path, ends, matches!(variant.refine, Refine::Angle(_)).then_some(ANGLE))
            }
            Ok(Err(error)) => Some(error.to_string()),
            Err(_) => Some("panicked".into()),
        };
        let control = self.control.map(|point| self.surface.position(point).to_array());
        Outcome { seconds, spans, fault: fault.map(|fault| format!("{fault}; control {control:?}")) }
    }

    fn trace(&self, Variant { kind, scheme, refine, .. }: Variant) -> bsurf::Result<Path> {
        let Self { surface, control, weights } = *self;
        let [a, b, c, d] = weights;
        match kind {
            Kind::Bezier => Bezier::new(control)?.trace(surface, scheme, refine),
            Kind::Rational => Bezier::new(control)?.with_weights(weights)?.trace(surface, scheme, refine),
            // A shell too small for the rays to hit again leaves one point, and nothing to go through.
            Kind::Through if control[1..].contains(&control[0]) => surface.shortest_path(control[0], control[0]),
            Kind::Through => Spline::through(surface, control, true)?.trace(surface, scheme, refine),
            Kind::Bspline => BSpline::closed(control, 3)?.trace(surface, refine),
            Kind::Nurbs => BSpline::closed(control, 3)?
                .with_weights(weights)?
                .with_knots([0.0, d, d + c, d + c + b, d + c + b + a])?
                .trace(surface, refine),
        }
    }
}
