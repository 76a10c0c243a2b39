//! Text as a dictionary.

use bsurf::{Shape, Sizing, Text};
use pyo3::prelude::*;

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct TextData {
    string: String,
    font: Option<String>,
    letter_height: Option<f64>,
    align: String,
    letter_spacing: f64,
    line_spacing: f64,
    max_width: Option<f64>,
    single_line: bool,
    font_style: Option<String>,
    font_axes: Vec<(String, f64)>,
    qr: bool,
}

impl TextData {
    pub fn of(shape: &Shape) -> Option<Self> {
        let Text {
            string,
            font,
            align,
            letter_spacing,
            line_spacing,
            single_line,
            font_style,
            font_axes,
            is_code: qr,
            ..
        } = shape.text()?.clone();
        let (letter_height, max_width) = (shape.letter_height(), shape.max_width());
        Some(Self {
            string,
            font,
            letter_height,
            align: align.to_string(),
            letter_spacing,
            line_spacing,
            max_width,
            single_line,
            font_style,
            font_axes,
            qr,
        })
    }

    /// A size overrules the letter height.
    pub fn sizing(&self, size: Option<f64>) -> Sizing {
        let mut sizing = Sizing::default();
        sizing.size = size;
        sizing.letter_height = self.letter_height.filter(|_| size.is_none());
        sizing.max_width = self.max_width.or(Some(f64::INFINITY));
        sizing
    }

    pub fn text(&self) -> bsurf::Result<Text> {
        let mut text = Text::new(&self.string);
        text.font.clone_from(&self.font);
        text.align = self.align.parse()?;
        text.letter_spacing = self.letter_spacing;
        text.line_spacing = self.line_spacing;
        text.single_line = self.single_line;
        text.font_style.clone_from(&self.font_style);
        text.font_axes.clone_from(&self.font_axes);
        text.is_code = self.qr;
        Ok(text)
    }
}

/// The installed fonts, by the names that `font` takes.
#[pyfunction]
pub fn fonts(py: Python) -> Vec<String> {
    py.detach(bsurf_io::installed_fonts)
}
