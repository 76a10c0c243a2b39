//! Colours.

use crate::{Error, Result};

/// Red, green, blue and opacity, in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 4]);

impl std::fmt::Display for Color {
    /// As `#rrggbb`, or `#rrggbbaa` unless opaque.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("#")?;
        self.0[..if self.0[3] == 255 { 3 } else { 4 }].iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

impl std::str::FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_prefix('#').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.map(|digits| (digits.len(), u32::from_str_radix(digits, 16))) {
            Some((6, Ok(value))) => Ok(Self((value << 8 | 0xff).to_be_bytes())),
            Some((8, Ok(value))) => Ok(Self(value.to_be_bytes())),
            _ => Err(Error::InvalidArgument(format!("a colour is #rrggbb or #rrggbbaa, not \"{text}\""))),
        }
    }
}

impl Color {
    /// Its luma, from 0 for black to 1 for white, whatever its opacity.
    pub fn lightness(self) -> f64 {
        let [red, green, blue, _] = self.0.map(f64::from);
        (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255.0
    }
}
