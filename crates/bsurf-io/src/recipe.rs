//! From a kind of curve and its options to the curve.

use bsurf::{
    BSpline, Bezier, Code, Crease, Error::InvalidArgument, Result, Scheme, Spline, Surface, SurfacePoint, Warning,
};
use serde::Deserialize;

use crate::Curve;

/// All that defines a curve but for its points, as curve lists and Python give it.
#[derive(Clone, Default, Deserialize)]
#[allow(missing_docs)]
pub struct Recipe {
    pub kind: Option<String>,
    pub closed: Option<bool>,
    pub degree: Option<usize>,
    pub knots: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    pub radius: Option<f64>,
    pub free: Option<bool>,
}

impl Recipe {
    /// Refuses the options that mean nothing to its kind.
    pub fn build(
        self,
        surface: &Surface,
        points: Vec<SurfacePoint>,
        scheme: Scheme,
        warn: &mut dyn FnMut(Warning),
    ) -> Result<Curve> {
        let kind = self.kind.as_deref().unwrap_or("bezier").trim().to_lowercase();
        let closed = self.closed.unwrap_or(false);
        let count = points.len();
        let refuse = |given: bool, field: &str| {
            if given { Err(InvalidArgument(format!("a {kind} curve cannot have {field}"))) } else { Ok(()) }
        };
        refuse(self.radius.is_some() && kind != "circle", "a radius")?;
        refuse(self.free == Some(true) && kind != "loop", "\"free\"")?;
        if matches!(kind.as_str(), "through" | "loop" | "circle" | "ridge" | "valley") {
            refuse(self.knots.is_some() || self.weights.is_some(), "knots or weights")?;
            refuse(self.degree.is_some_and(|degree| degree != 3), "a degree other than 3")?;
        }
        match kind.as_str() {
            "bezier" => {
                refuse(closed, "\"closed\"; repeat its first point, or use another kind")?;
                refuse(self.knots.is_some(), "knots")?;
                let is_other = self.degree.is_some_and(|degree| degree != count.saturating_sub(1));
                refuse(is_other, &format!("that degree with {count} control points"))?;
                self.weights.into_iter().try_fold(Bezier::new(points)?, Bezier::with_weights).map(Curve::Bezier)
            }
            "bspline" => {
                let from_knots =
                    self.knots.as_ref().filter(|_| !closed).and_then(|knots| knots.len().checked_sub(count + 1));
                let degree = self.degree.or(from_knots).unwrap_or(3);
                let spline = if closed { BSpline::closed(points, degree) } else { BSpline::clamped(points, degree) };
                let spline = self.knots.into_iter().try_fold(spline?, BSpline::with_knots)?;
                self.weights.into_iter().try_fold(spline, BSpline::with_weights).map(Curve::BSpline)
            }
            "through" => {
                let spline = Spline::through(surface, points, closed)?;
                if let Some(segment) = spline.segment_behind_wall(surface) {
                    let what = format!("after point {segment} it goes over a rim to the other side of the wall");
                    warn(Warning::new(Code::CurveDiffers, format!("{what}; add points between")));
                }
                Ok(Curve::Spline(spline))
            }
            "loop" => Spline::taut_loop(surface, points, self.free != Some(true)).map(Curve::Spline),
            "ridge" => Spline::along_crease(surface, points, closed, Crease::Ridge, scheme).map(Curve::Spline),
            "valley" => Spline::along_crease(surface, points, closed, Crease::Valley, scheme).map(Curve::Spline),
            "circle" => {
                let (&[centre], Some(radius)) = (&points[..], self.radius) else {
                    return Err(InvalidArgument("a circle needs one control point and a radius".into()));
                };
                let parts = Spline::circle(surface, centre, radius, scheme)?;
                if parts.len() > 1 {
                    let message =
                        format!("the circle falls into {} parts, and only the longest was taken", parts.len());
                    warn(Warning::new(Code::CurveDiffers, message));
                }
                let none = || InvalidArgument(format!("no point is {radius} from the circle's centre"));
                parts.into_iter().next().map(Curve::Spline).ok_or_else(none)
            }
            _ => Err(InvalidArgument(format!(
                "the kind must be bezier, through, bspline, loop, circle, ridge or valley, not {kind:?}"
            ))),
        }
    }
}
