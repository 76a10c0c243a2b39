//! Lengths as people read and type them.

use bsurf_io::{Model, Unit};

#[derive(Clone, Copy)]
pub struct Units {
    pub shown: Unit,
    /// How many of those are in one of the mesh's.
    factor: f64,
}

impl Units {
    /// Numbers that have no unit are millimetres, as they are to a slicer.
    pub fn of(model: &Model) -> Self {
        let shown = model.unit().filter(|unit| matches!(unit, Unit::Centimetre | Unit::Inch));
        let shown = shown.unwrap_or(Unit::Millimetre);
        Self { shown, factor: model.millimetres() / shown.millimetres() }
    }

    /// To four significant digits, without the unit.
    pub fn number(self, length: f64) -> String {
        let value = length * self.factor;
        let decimals = (3.0 - value.abs().log10().floor()).clamp(2.0, 6.0) as usize;
        let digits = format!("{value:.decimals$}");
        match digits.trim_end_matches('0').trim_end_matches('.') {
            "-0" => "0".into(),
            trimmed => trimmed.into(),
        }
    }

    pub fn text(self, length: f64) -> String {
        format!("{} {}", self.number(length), self.shown)
    }

    /// Takes a number with any unit or none, and a comma for the point.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.trim().replace(',', ".").replace('−', "-").replace('"', "in");
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = if number.len() == text.len() { self.shown } else { text[number.len()..].parse().ok()? };
        let value = number.trim().parse::<f64>().ok()? * unit.millimetres() / self.shown.millimetres();
        Some(value / self.factor).filter(|length| length.is_finite())
    }

    /// The nearest length that shows as 1, 2 or 5 times a power of ten.
    pub fn round_number(self, length: f64) -> f64 {
        let value = length * self.factor;
        let power = 10_f64.powf(value.log10().floor());
        let miss = |step: &f64| (step * power / value).ln().abs();
        let step = [1.0, 2.0, 5.0, 10.0].into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
        step.unwrap_or(1.0) * power / self.factor
    }
}
