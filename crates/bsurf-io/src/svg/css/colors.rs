//! CSS colours of every notation, as sRGB.

use color::{ColorSpaceTag, DynamicColor, HueDirection, Rgba8, Srgb};

use super::value::Value::{self, Function};
use super::value::listed;

/// As `usvg` reads it. Like a browser, this clips what sRGB cannot show.
pub fn plain(value: &Value, is_dark: bool) -> Option<String> {
    let value = in_scheme(value, is_dark)?;
    if value.is("currentcolor") {
        return Some("currentColor".into());
    }
    let Rgba8 { r, g, b, a } = parsed(value, is_dark)?.to_alpha_color::<Srgb>().to_rgba8();
    Some(format!("#{r:02x}{g:02x}{b:02x}{a:02x}"))
}

fn in_scheme(value: &Value, is_dark: bool) -> Option<&Value> {
    match value {
        Function(name, inside) if name == "light-dark" => match listed(inside).collect::<Vec<_>>()[..] {
            [[light], [dark]] => in_scheme(if is_dark { dark } else { light }, is_dark),
            _ => None,
        },
        _ => Some(value),
    }
}

fn parsed(value: &Value, is_dark: bool) -> Option<DynamicColor> {
    match in_scheme(value, is_dark)? {
        Function(name, inside) if name == "color-mix" => mixed(inside, is_dark),
        word if word.is("canvastext") || word.is("windowtext") => color::parse_color("black").ok(),
        word if word.is("canvas") || word.is("window") => color::parse_color("white").ok(),
        // The crate knows only the American spelling.
        other => color::parse_color(&other.to_string().to_ascii_lowercase().replace("grey", "gray")).ok(),
    }
}

fn mixed(arguments: &[Value], is_dark: bool) -> Option<DynamicColor> {
    let [[_, space], first, second] = listed(arguments).collect::<Vec<_>>()[..] else { return None };
    let space: ColorSpaceTag = space.to_string().to_ascii_lowercase().parse().ok()?;
    let ingredient = |values: &[Value]| {
        let color = values.iter().find_map(|value| parsed(value, is_dark))?;
        Some((color, values.iter().find_map(Value::fraction)))
    };
    let ((first, first_share), (second, second_share)) = (ingredient(first)?, ingredient(second)?);
    let first_share = first_share.or(second_share.map(|own| 1.0 - own)).unwrap_or(0.5);
    let second_share = second_share.unwrap_or(1.0 - first_share);
    let total = Some(first_share + second_share).filter(|&own| own > 0.0)?;
    let mixture = first.interpolate(second, space, HueDirection::Shorter).eval((second_share / total) as f32);
    Some(mixture.multiply_alpha(total.min(1.0) as f32))
}
