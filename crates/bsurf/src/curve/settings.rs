//! How a curve is subdivided, and the limits on that.

use crate::Result;
use crate::error::require;

/// The highest degree of a curve.
pub const MAX_DEGREE: usize = 32;

/// The most work that uniform subdivision takes on, in spans times the squared degree.
const MAX_WORK: f64 = 1e7;
/// The most spans that the curves of one job may have together, which take about a gigabyte, unless each has only the usual.
const MAX_SPANS: f64 = 4.2e6;
const USUAL_SPANS: f64 = 64.0;
/// Below this angle the count of segments is absurd, and rounding decides the test.
const LEAST_ANGLE_DEGREES: f64 = 0.001;

/// The angle test never passes at a cusp, so adaptive subdivision also ends at this depth...
pub(super) const MAX_DEPTH: u32 = 40;
/// ...and at sides that are this share of the control polygon.
pub(super) const LEAST_SIDE: f64 = 3e-7;
/// A side this much shorter again has no direction that rounding has not spoilt.
pub(super) const NO_DIRECTION: f64 = 1e-3;
/// Evaluation descends this far before it treats the polygon as flat.
pub(super) const EVALUATION_DEPTH: u32 = 10;

/// The subdivision scheme that defines a Bézier curve. In the plane both give the same curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Recursive De Casteljau bisection.
    #[default]
    Rdc,
    /// Open-uniform Lane–Riesenfeld subdivision.
    Olr,
}

impl std::fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Rdc => "rdc",
            Self::Olr => "olr",
        })
    }
}

impl std::str::FromStr for Scheme {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        ([Self::Rdc, Self::Olr].into_iter().find(|scheme| scheme.to_string().eq_ignore_ascii_case(name)))
            .ok_or_else(|| crate::Error::InvalidArgument(format!("the scheme must be rdc or olr, not \"{name}\"")))
    }
}

/// When subdivision stops. The default is an angle of 4°.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Refine {
    /// After this many uniform levels.
    Levels(u32),
    /// At the first uniform level with no geodesic segment longer than this.
    MaxLength(f64),
    /// Where the polyline turns by no more than this many radians between geodesic segments.
    Angle(f64),
}

impl Default for Refine {
    fn default() -> Self {
        Self::Angle(4_f64.to_radians())
    }
}

impl Refine {
    /// Checks the value as far as that can be done without a curve.
    pub fn validate(self) -> Result<Self> {
        match self {
            Self::Levels(levels) => check_work(f64::from(levels), 1, 3)?,
            Self::MaxLength(length) => {
                require!(length > 0.0 && length.is_finite(), "the maximum length must be positive, not {length}");
            }
            Self::Angle(angle) => {
                let degrees = angle.to_degrees();
                require!(
                    (LEAST_ANGLE_DEGREES * 0.999..=180.0).contains(&degrees),
                    "the angle must be from {LEAST_ANGLE_DEGREES} to 180 degrees, not {degrees}"
                );
            }
        }
        Ok(self)
    }

    /// Refuses curves whose control polygons have these longest sides, if all together would be too much work.
    #[doc(hidden)]
    pub fn check_all(self, longest_sides: impl Iterator<Item = f64>) -> Result<()> {
        let pieces = |longest: f64| match self {
            Self::Levels(levels) => f64::from(levels).exp2(),
            Self::MaxLength(length) => longest / length,
            Self::Angle(angle) => 0.5 / angle,
        };
        let (count, total) = longest_sides.fold((0, 0.0), |(count, total), own| (count + 1, total + pieces(own)));
        require!(
            total <= MAX_SPANS.max(USUAL_SPANS * f64::from(count)),
            "{count} curves would be subdivided into about {total:.0} spans, past the limit of {MAX_SPANS}. Refine them less"
        );
        Ok(())
    }

    /// Whether a polygon at uniform `level` with this `longest` side needs another level.
    pub(super) fn wants_level(self, level: u32, longest: f64, spans: usize, degree: usize) -> Result<bool> {
        let last = match self {
            Self::Levels(levels) => f64::from(levels),
            Self::MaxLength(length) => f64::from(level) + (longest / length).log2().ceil(),
            Self::Angle(_) => 0.0,
        };
        check_work(last, spans, degree)?;
        Ok(f64::from(level) < last)
    }
}

fn check_work(levels: f64, spans: usize, degree: usize) -> Result<()> {
    let most = (MAX_WORK / (spans * degree.max(3).pow(2)) as f64).log2().floor().max(0.0);
    require!(levels <= most, "{levels} levels of subdivision are too many: the limit for this curve is {most}");
    Ok(())
}
