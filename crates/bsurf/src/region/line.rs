//! How a line with a width ends, turns and breaks off.

use crate::error::require;
use crate::{Error, Result};

/// Gives an enum of keywords `Display` and `FromStr`.
macro_rules! keywords {
    ($kind:ty, $what:literal, $($variant:ident = $word:literal),+) => {
        impl std::fmt::Display for $kind {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(match self {
                    $(Self::$variant => $word),+
                })
            }
        }

        impl std::str::FromStr for $kind {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => {
                        let known = [$($word),+].join(", ");
                        Err(Error::InvalidArgument(format!("the {} must be one of {known}, not {word:?}", $what)))
                    }
                }
            }
        }
    };
}
pub(crate) use keywords;

/// The end of a line, as in SVG.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cap {
    /// A half disc.
    #[default]
    Round,
    /// Cut off at the end point.
    Butt,
    /// Cut off half the width past the end point.
    Square,
}
keywords!(Cap, "cap", Round = "round", Butt = "butt", Square = "square");

/// The outside of a line's corner, as in SVG.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Join {
    /// An arc.
    #[default]
    Round,
    /// A point, or past the mitre limit a bevel.
    Miter,
    /// Cut straight across.
    Bevel,
}
keywords!(Join, "join", Round = "round", Miter = "miter", Bevel = "bevel");

/// Dashes and gaps by turns, in widths of the line. The default is a solid line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dashes {
    lengths: [f64; Self::MAX_LENGTHS],
    count: usize,
    offset: f64,
}

impl Dashes {
    /// The most lengths in a pattern.
    pub const MAX_LENGTHS: usize = 12;

    /// A pattern that the line enters `offset` after its start. No lengths make a solid line.
    pub fn new(lengths: &[f64], offset: f64) -> Result<Self> {
        let count = lengths.len();
        require!(count <= Self::MAX_LENGTHS, "a dash pattern has at most {} lengths", Self::MAX_LENGTHS);
        let period: f64 = lengths.iter().sum();
        require!(
            count == 0 || (lengths.iter().all(|&length| length >= 0.0) && period > 0.0 && period.is_finite()),
            "dash lengths must be finite, not negative and not all zero: {lengths:?}"
        );
        require!(offset.is_finite(), "the dash offset must be finite");
        let mut dashes = Self { count, offset, ..Self::default() };
        dashes.lengths[..count].copy_from_slice(lengths);
        Ok(dashes)
    }

    /// The pattern, which is empty for a solid line.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths[..self.count]
    }

    /// How far into the pattern the line starts.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Where each dash starts and ends on a line that is `length` widths long.
    pub(super) fn spans(&self, length: f64) -> Result<Vec<[f64; 2]>> {
        const MAX_DASHES: f64 = 1e5;
        // An odd pattern swaps dashes and gaps the second time round.
        let pattern = self.lengths().repeat(1 + self.count % 2);
        let period: f64 = pattern.iter().sum();
        require!(length / period <= MAX_DASHES, "a line is past the limit of {MAX_DASHES} dashes");
        let mut spans = Vec::new();
        let mut start = -self.offset.rem_euclid(period);
        for &[dash, gap] in pattern.as_chunks().0.iter().cycle() {
            if start > 0.0 && start >= length * (1.0 - 1e-6) {
                break;
            }
            if start >= 0.0 || start + dash > 0.0 {
                spans.push([start.max(0.0), (start + dash).min(length)]);
            }
            start += dash + gap;
        }
        Ok(spans)
    }
}

/// A stroke without its colour.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub width: f64,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f64,
    pub dashes: Dashes,
}
