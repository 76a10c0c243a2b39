//! Units of length.

/// What a mesh's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Unit {
    Micrometre,
    Millimetre,
    Centimetre,
    Metre,
    Inch,
    Foot,
}

/// In the order of the variants: the symbol, the name in 3MF, and the millimetres.
const UNITS: [(Unit, &str, &str, f64); 6] = [
    (Unit::Micrometre, "um", "micron", 1e-3),
    (Unit::Millimetre, "mm", "millimeter", 1.0),
    (Unit::Centimetre, "cm", "centimeter", 10.0),
    (Unit::Metre, "m", "meter", 1e3),
    (Unit::Inch, "in", "inch", 25.4),
    (Unit::Foot, "ft", "foot", 304.8),
];

impl Unit {
    /// Its length in millimetres.
    pub fn millimetres(self) -> f64 {
        UNITS[self as usize].3
    }

    pub(crate) fn name_in_3mf(self) -> &'static str {
        UNITS[self as usize].2
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(UNITS[*self as usize].1)
    }
}

impl std::str::FromStr for Unit {
    type Err = bsurf::Error;

    fn from_str(text: &str) -> bsurf::Result<Self> {
        let is_named = |name: &str| name.eq_ignore_ascii_case(text.trim());
        let found = UNITS.into_iter().find(|&(_, symbol, name, _)| is_named(symbol) || is_named(name));
        let unknown =
            || bsurf::Error::InvalidArgument(format!("the unit must be um, mm, cm, m, in or ft, not {text:?}"));
        found.map(|(unit, ..)| unit).ok_or_else(unknown)
    }
}
