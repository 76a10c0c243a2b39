//! Lists of curves to trace, as JSON.

use std::collections::BTreeMap;

use bsurf::{
    Anchor, BSpline, Bezier, Code, DVec3, Error::InvalidArgument, Path, Refine, Scheme, Spline, Surface, SurfacePoint,
    Warning,
};
use serde::Deserialize;
use serde_json::Value;

use crate::recipe::Recipe;
use crate::{Error, Model, Result, file, text};

/// A control point further off than this share of the mesh's diagonal gets a warning.
const FAR: f64 = 0.02;
/// How near a curve that is no cubic spline is followed by one, as a share of its length.
const REFIT_TOLERANCE: f64 = 2e-4;

/// Any kind of curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// One Bézier curve of any degree.
    Bezier(Bezier),
    /// Cubic segments end to end.
    Spline(Spline),
    /// A B-spline.
    BSpline(BSpline),
}

impl Curve {
    /// For each stretch that is subdivided by itself, about how long it is.
    #[doc(hidden)]
    pub fn spans(&self, surface: &Surface) -> Vec<f64> {
        let extent = |points: &[SurfacePoint]| {
            let [low, high] = crate::display::bounds(points.iter().map(|&point| surface.position(point)));
            low.distance(high)
        };
        match self {
            Self::Bezier(curve) => vec![extent(curve.control())],
            Self::Spline(spline) => spline.segments().map(|control| extent(&control)).collect(),
            Self::BSpline(spline) => spline.control().windows(2).map(extent).collect(),
        }
    }

    /// The curve as a polyline. B-splines have one definition, so `scheme` does not concern them.
    pub fn trace(&self, surface: &Surface, scheme: Scheme, refine: Refine) -> bsurf::Result<Path> {
        match self {
            Self::Bezier(curve) => curve.trace(surface, scheme, refine),
            Self::Spline(spline) => spline.trace(surface, scheme, refine),
            Self::BSpline(spline) => spline.trace(surface, refine),
        }
    }

    /// The curve as an editable cubic spline, and whether that had to be fitted to it.
    pub fn to_spline(&self, surface: &Surface, scheme: Scheme) -> bsurf::Result<(Spline, bool)> {
        match self {
            Self::Spline(spline) => return Ok((spline.clone(), false)),
            Self::Bezier(curve) if curve.weights().is_none() => match *curve.control() {
                [a, d] => return Ok((Spline::new([Anchor::corner(a), Anchor::corner(d)], false), false)),
                [a, b, c, d] => {
                    return Ok((Spline::new([Anchor::new(a, a, b, false), Anchor::new(c, d, d, false)], false), false));
                }
                _ => {}
            },
            _ => {}
        }
        let path = self.trace(surface, scheme, Refine::Angle(0.5_f64.to_radians()))?;
        let closed = surface.position(path.start()).distance(surface.position(path.end())) < 1e-9 * path.length();
        Ok((Spline::fit(surface, path.points(), closed, REFIT_TOLERANCE * path.length(), scheme)?, true))
    }
}

/// What a curves file asks for.
#[derive(Debug)]
#[non_exhaustive]
pub struct CurveList {
    /// Each curve in the order of the file, or what is wrong with it.
    pub curves: Vec<bsurf::Result<Curve>>,
    /// Control points far from the surface, and fields that mean nothing.
    pub warnings: Vec<String>,
    /// The same, with their codes. The shape of each is the index of its curve.
    pub typed_warnings: Vec<Warning>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of \"curves\"")]
struct Requests {
    curves: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of \"control\" points")]
struct Request {
    control: Vec<Control>,
    #[serde(flatten)]
    recipe: Recipe,
    #[serde(flatten)]
    unknown: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a control point must be [x, y, z] or {\"face\": n, \"bary\": [a, b, c]}")]
enum Control {
    Position([f64; 3]),
    InFace { face: usize, bary: Vec<f64> },
}

/// Reads a curves file, and puts its control points on the model.
pub fn read_curves(path: impl AsRef<std::path::Path>, model: &Model) -> Result<CurveList> {
    let path = path.as_ref();
    let Requests { curves } = text::json(&file::read(path)?).map_err(|cause| Error::content(path, cause))?;
    let mut warnings = Vec::new();
    let curves = (curves.into_iter().enumerate())
        .map(|(index, value)| {
            let request = Request::deserialize(text::with_whole_numbers(value))
                .map_err(|cause| InvalidArgument(cause.to_string()))?;
            request.build(model, &mut |mut warning| {
                warning.message = format!("curve {index}: {warning}");
                warnings.push(warning.of_shape(index));
            })
        })
        .collect();
    Ok(CurveList { curves, warnings: Warning::messages(&warnings), typed_warnings: warnings })
}

impl Request {
    fn build(self, model: &Model, warn: &mut dyn FnMut(Warning)) -> bsurf::Result<Curve> {
        self.unknown
            .keys()
            .filter(|&key| key != "name")
            .for_each(|key| warn(Warning::new(Code::Ignored, format!("the field {key:?} is unknown and was ignored"))));
        let points = self
            .control
            .iter()
            .enumerate()
            .map(|(index, control)| control.on(model, index, warn))
            .collect::<bsurf::Result<Vec<_>>>()?;
        self.recipe.build(model.surface(), points, Scheme::default(), warn)
    }
}

impl Control {
    fn on(&self, model: &Model, index: usize, warn: &mut dyn FnMut(Warning)) -> bsurf::Result<SurfacePoint> {
        match self {
            Self::InFace { face, bary } => model.point(*face, bary),
            Self::Position(position) => {
                let (point, far) = model.snap_named(DVec3::from(*position), &format!("control point {index}"))?;
                far.into_iter().for_each(warn);
                Ok(point)
            }
        }
    }
}

impl Model {
    /// As [`snap`](Self::snap), with a whole warning about the position of this name.
    pub fn snap_named(&self, position: DVec3, name: &str) -> bsurf::Result<(SurfacePoint, Option<Warning>)> {
        let (point, far) = self.snap(position)?;
        let warning =
            |far| Warning::new(Code::FarFromSurface, format!("{name} {far}")).at(self.surface().position(point));
        Ok((point, far.map(warning)))
    }

    /// The nearest point of the surface. If the position is far from it, also a warning that
    /// says so, to follow the position's name.
    pub fn snap(&self, position: DVec3) -> bsurf::Result<(SurfacePoint, Option<String>)> {
        let point = self.surface().try_nearest(position)?;
        let distance = self.surface().position(point).distance(position);
        let share = distance / self.surface().size();
        Ok((
            point,
            (share > FAR).then(|| {
                format!(
                    "is far from the surface ({:.0}% of the mesh's size), and was moved on to it",
                    (100.0 * share).min(1e9)
                )
            }),
        ))
    }
}
