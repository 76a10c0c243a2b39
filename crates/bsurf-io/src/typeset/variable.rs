//! Variable fonts: their axes, and the styles that they name.

use bsurf::Error::InvalidArgument;
use bsurf::Text;

use super::fonts::{Face, REGULAR, plain};
use crate::Result;

/// One of the ways in which a font varies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FontAxis {
    /// Four letters, such as `wght`.
    pub tag: String,
    /// The least value and the greatest.
    pub range: [f64; 2],
    /// The one that the text has.
    pub value: f64,
}

/// The axes of a text's font, and the names of its styles. Both are empty unless it is variable.
pub fn font_variations(text: &Text) -> Result<(Vec<FontAxis>, Vec<String>)> {
    let face = Face::find(text.font.as_deref())?;
    Ok((face.axes(text)?, face.styles().into_iter().map(|(name, _)| name).collect()))
}

impl Face {
    /// A text's font, in the style and at the place on its axes that the text asks for.
    pub fn of(text: &Text) -> Result<Self> {
        let mut face = Self::find(text.font.as_deref())?;
        let axes = face.axes(text)?;
        if !axes.is_empty() {
            face.font =
                face.font.instance_builder().variations(axes.iter().map(|own| (&*own.tag, own.value as f32))).build();
        }
        Ok(face)
    }

    pub fn styles(&self) -> Vec<(String, Vec<f32>)> {
        let named = self.font.named_instances().iter().filter_map(|style| {
            let name = self.font.names().get(style.subfamily_name())?.english_or_first()?.name().to_string();
            Some((name, style.user_coords().collect()))
        });
        named.collect()
    }

    /// With no weight given it is the regular one, whichever the file starts from.
    fn axes(&self, text: &Text) -> bsurf::Result<Vec<FontAxis>> {
        let styles = self.styles();
        let style = |wanted: &str| styles.iter().find(|(name, _)| plain(name) == wanted).map(|(_, values)| values);
        let in_name = text.font.as_deref().and_then(|font| style(plain(font).strip_prefix(&plain(&self.name))?));
        let unknown = |what: &str, name: &str, known: Vec<String>| {
            let known =
                if known.is_empty() { "It is no variable font".into() } else { format!("It has {}", known.join(", ")) };
            InvalidArgument(format!("the font {} has no {what} {name:?}. {known}", self.name))
        };
        let names = || styles.iter().map(|(name, _)| name.clone()).collect();
        let chosen =
            text.font_style.as_deref().map(|name| style(&plain(name)).ok_or_else(|| unknown("style", name, names())));
        let values = chosen.transpose()?.or(in_name);
        let mut axes = Vec::new();
        for (index, axis) in self.font.axes().iter().enumerate() {
            let tag = axis.tag().to_string();
            let usual = if tag == "wght" {
                f32::from(REGULAR).min(axis.max_value()).max(axis.min_value())
            } else {
                axis.default_value()
            };
            let value = values.and_then(|own| own.get(index)).map_or(usual, |&own| own).into();
            axes.push(FontAxis { tag, range: [axis.min_value(), axis.max_value()].map(f64::from), value });
        }
        for (tag, value) in &text.font_axes {
            let tags = axes.iter().map(|own| own.tag.clone()).collect();
            let axis = axes
                .iter_mut()
                .find(|own| own.tag.eq_ignore_ascii_case(tag))
                .ok_or_else(|| unknown("axis", tag, tags))?;
            let [low, high] = axis.range;
            if !(low..=high).contains(value) {
                return Err(InvalidArgument(format!(
                    "in the font {}, {tag} goes from {low} to {high}, not {value}",
                    self.name
                )));
            }
            axis.value = *value;
        }
        Ok(axes)
    }
}
