//! The properties that are understood, and their values as `usvg` reads them.

use super::value::Value::{self, Function, Number, Sign, Text, Url, Word};
use super::value::{listed, spelt};
use super::{colors, transforms};
use crate::typeset::fonts::family_in_any_case;

/// What a value may be, if it is none of its property's keywords.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Keyword,
    Paint,
    Color,
    Fraction,
    Length,
    /// A length that is not negative.
    Size,
    Dashes,
    Reference,
    Families,
    Weight,
    Transforms,
    /// The arguments of the transform of the same name.
    Transform,
    Origin,
    Path,
    /// It is left to `usvg`.
    Any,
}

#[derive(Clone, Copy)]
pub struct Property {
    pub name: &'static str,
    kind: Kind,
    /// The first is its initial value.
    keywords: &'static str,
}

const fn property(name: &'static str, kind: Kind, keywords: &'static str) -> Property {
    Property { name, kind, keywords }
}

const INHERITED: &[Property] = &[
    property("fill", Kind::Paint, "black none context-fill context-stroke"),
    property("stroke", Kind::Paint, "none context-fill context-stroke"),
    property("color", Kind::Color, "black"),
    property("color-scheme", Kind::Any, "normal"),
    property("fill-opacity", Kind::Fraction, "1"),
    property("stroke-opacity", Kind::Fraction, "1"),
    property("fill-rule", Kind::Keyword, "nonzero evenodd"),
    property("clip-rule", Kind::Keyword, "nonzero evenodd"),
    property("stroke-width", Kind::Size, "1"),
    property("stroke-linecap", Kind::Keyword, "butt round square"),
    property("stroke-linejoin", Kind::Keyword, "miter round bevel miter-clip"),
    property("stroke-miterlimit", Kind::Fraction, "4"),
    property("stroke-dasharray", Kind::Dashes, "none"),
    property("stroke-dashoffset", Kind::Length, "0"),
    property("paint-order", Kind::Any, "normal"),
    property("marker-start", Kind::Reference, "none"),
    property("marker-mid", Kind::Reference, "none"),
    property("marker-end", Kind::Reference, "none"),
    property("visibility", Kind::Keyword, "visible hidden collapse"),
    property("font-family", Kind::Families, "serif"),
    property("font-size", Kind::Size, "medium xx-small x-small small large x-large xx-large larger smaller"),
    property("font-weight", Kind::Weight, "normal bold bolder lighter"),
    property("font-style", Kind::Keyword, "normal italic oblique"),
    property("font-variant", Kind::Keyword, "normal small-caps"),
    property("font-stretch", Kind::Any, "normal"),
    property("font-kerning", Kind::Keyword, "auto normal none"),
    property("font-optical-sizing", Kind::Keyword, "auto none"),
    property("font-variation-settings", Kind::Any, "normal"),
    property("letter-spacing", Kind::Length, "normal"),
    property("word-spacing", Kind::Length, "normal"),
    property("text-anchor", Kind::Keyword, "start middle end"),
    property("dominant-baseline", Kind::Any, "auto"),
    property("direction", Kind::Keyword, "ltr rtl"),
    property("writing-mode", Kind::Any, "horizontal-tb"),
];

const OWN: &[Property] = &[
    property("display", Kind::Any, "inline"),
    property("opacity", Kind::Fraction, "1"),
    property("overflow", Kind::Any, "visible"),
    property("clip-path", Kind::Reference, "none"),
    property("mask", Kind::Reference, "none"),
    property("mask-type", Kind::Keyword, "luminance alpha"),
    property("filter", Kind::Any, "none"),
    property("mix-blend-mode", Kind::Any, "normal"),
    property("stop-color", Kind::Color, "black"),
    property("stop-opacity", Kind::Fraction, "1"),
    property("vector-effect", Kind::Keyword, "none non-scaling-stroke"),
    property("text-decoration", Kind::Any, "none"),
    property("alignment-baseline", Kind::Any, "auto"),
    property("baseline-shift", Kind::Length, "baseline sub super"),
    property("unicode-bidi", Kind::Any, "normal"),
    property("transform-origin", Kind::Origin, "0"),
];

/// An attribute of the same name has another syntax, or means nothing.
const ONLY_IN_CSS: &[Property] = &[
    property("transform", Kind::Transforms, "none"),
    property("translate", Kind::Transform, "none"),
    property("rotate", Kind::Transform, "none"),
    property("scale", Kind::Transform, "none"),
    property("transform-box", Kind::Keyword, "view-box fill-box content-box stroke-box border-box"),
    property("d", Kind::Path, "none"),
    property("x", Kind::Length, "0"),
    property("y", Kind::Length, "0"),
    property("cx", Kind::Length, "0"),
    property("cy", Kind::Length, "0"),
    property("r", Kind::Size, "0"),
    property("rx", Kind::Size, "auto"),
    property("ry", Kind::Size, "auto"),
    property("width", Kind::Size, "auto"),
    property("height", Kind::Size, "auto"),
];

/// How the names start of properties that change no ink in an SVG file, or only through a filter, which has its own warning.
const HARMLESS: &str = "background border margin padding outline cursor pointer-events user-select touch-action \
    transition will-change position top left right bottom float z-index box- flex align-items align-self justify- \
    vertical-align min- max- aspect-ratio line-height text-align text-indent text-overflow text-wrap text-decoration- \
    white-space word-break word-wrap overflow- block-progression inline-size shape- solid- enable-background isolation \
    flood- lighting-color color-interpolation color-profile color-rendering image-rendering text-rendering \
    buffered-rendering font-smooth font-display backface-visibility forced-color-adjust print-color-adjust";
/// Of properties with a maker's prefix, these are the ones that browsers draw.
const PREFIXED: [&str; 4] = ["transform", "mask", "clip-path", "animation"];

impl Property {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.strip_prefix("-webkit-").filter(|own| own.starts_with("transform")).unwrap_or(name);
        let name = if name == "mask-image" { "mask" } else { name };
        Self::of_attribute(name).or(ONLY_IN_CSS.iter().find(|own| own.name == name).copied())
    }

    pub fn of_attribute(name: &str) -> Option<Self> {
        INHERITED.iter().chain(OWN).find(|own| own.name == name).copied()
    }

    /// What it has where it is not set.
    pub fn unset(self) -> &'static str {
        if INHERITED.iter().any(|own| own.name == self.name) { "inherit" } else { self.initial() }
    }

    fn initial(self) -> &'static str {
        self.keywords.split(' ').next().unwrap_or_default()
    }

    /// `None` if the value is not valid or not understood. Fonts are only looked up if there is text.
    pub fn plain(self, values: &[Value], is_dark: bool, has_text: bool) -> Option<String> {
        if let [only] = values {
            let keyword = match () {
                () if only.is("inherit") || (self.name == "color" && only.is("currentcolor")) => Some("inherit"),
                () if only.is("initial") => Some(self.initial()),
                () if only.is("unset") || only.is("revert") || only.is("revert-layer") => Some(self.unset()),
                () => self.keywords.split(' ').find(|keyword| only.is(keyword)),
            };
            if let Some(keyword) = keyword {
                return Some(keyword.into());
            }
        }
        let is_negative = |value: &Value| matches!(value, Number(number, _) if *number < 0.0);
        match (self.kind, values) {
            (_, []) => None,
            (Kind::Paint | Kind::Reference, [link @ Url(_)]) => Some(link.to_string()),
            (Kind::Paint, [link @ Url(_), fallback]) => {
                Some(format!("{link} {}", self.plain(std::slice::from_ref(fallback), is_dark, false)?))
            }
            (Kind::Paint | Kind::Color, [color]) => colors::plain(color, is_dark),
            (Kind::Paint, [color, Function(name, _)]) if name == "icc-color" => colors::plain(color, is_dark),
            (Kind::Fraction, [number]) => Some(number.fraction()?.to_string()),
            (Kind::Length, [length]) => length.length(),
            (Kind::Size, [length]) if !is_negative(length) => length.length(),
            (Kind::Dashes, _) if !values.iter().any(is_negative) => lengths(values),
            (Kind::Families, _) => {
                Some(listed(values).map(|own| family(own, has_text)).collect::<Option<Vec<_>>>()?.join(", "))
            }
            (Kind::Weight, [Number(weight, _)]) => Some((100.0 * (weight / 100.0).round().clamp(1.0, 9.0)).to_string()),
            (Kind::Transforms, _) => transforms::list(values),
            (Kind::Transform, _) => transforms::function(self.name, values),
            (Kind::Origin, _) => transforms::origin(values),
            (Kind::Path, [Function(name, inside)]) if name == "path" => Some(spelt(inside).trim_matches('"').into()),
            (Kind::Any, _) => Some(spelt(&values.iter().map(in_lower_case).collect::<Vec<_>>())),
            _ => None,
        }
    }
}

fn in_lower_case(value: &Value) -> Value {
    if let Word(word) = value { Word(word.to_ascii_lowercase()) } else { value.clone() }
}

pub fn lengths(values: &[Value]) -> Option<String> {
    Some(values.iter().filter(|&own| *own != Sign(',')).map(Value::length).collect::<Option<Vec<_>>>()?.join(" "))
}

fn family(values: &[Value], has_text: bool) -> Option<String> {
    let generic =
        |word: &Value| ["serif", "sans-serif", "monospace", "cursive", "fantasy"].into_iter().find(|own| word.is(own));
    let name = match values {
        [word] if generic(word).is_some() => return generic(word).map(Into::into),
        [word] if word.is("system-ui") => return Some("sans-serif".into()),
        [Text(name)] => name.clone(),
        [_, ..] if values.iter().all(|own| matches!(own, Word(_))) => spelt(values),
        _ => return None,
    };
    let installed = has_text.then(|| family_in_any_case(&name)).flatten();
    Some(format!("\"{}\"", installed.unwrap_or(&name).replace('"', "")))
}

/// Whether a declaration of a property that is not understood can be left out without a word.
pub fn is_harmless(name: &str, values: &[Value]) -> bool {
    let is_idle = |value: &Value| {
        ["normal", "none", "auto", "mixed", "initial", "inherit", "unset"].iter().any(|own| value.is(own))
            || value.fraction() == Some(0.0)
    };
    let is_private = name.starts_with('-') && !PREFIXED.iter().any(|own| name.contains(own));
    values.iter().all(is_idle) || is_private || HARMLESS.split_whitespace().any(|start| name.starts_with(start))
}

/// The properties that a shorthand sets, with their values.
pub fn longhands(name: &str, values: &[Value]) -> Option<Vec<(&'static str, Vec<Value>)>> {
    const OF_FONT: [&str; 6] =
        ["font-style", "font-variant", "font-weight", "font-stretch", "font-size", "font-family"];
    let alike = |names: &[&'static str]| Some(names.iter().map(|&own| (own, values.to_vec())).collect());
    match (name, values) {
        ("marker", _) => alike(&["marker-start", "marker-mid", "marker-end"]),
        ("text-decoration-line", _) => alike(&["text-decoration"]),
        ("font", [only]) if ["inherit", "initial", "unset"].iter().any(|own| only.is(own)) => alike(&OF_FONT),
        ("font", _) => {
            let text = spelt(&values.iter().map(in_lower_case).collect::<Vec<_>>());
            let font = svgtypes::FontShorthand::from_str(&text).ok()?;
            let optional = [font.font_style, font.font_variant, font.font_weight, font.font_stretch];
            let all = optional.map(|own| own.unwrap_or("normal")).into_iter().chain([font.font_size, font.font_family]);
            Some(OF_FONT.into_iter().zip(all.map(super::value::parse)).collect())
        }
        _ => None,
    }
}
