//! CSS transforms, in the syntax of the attribute.

use kurbo::{BezPath, Rect, Shape};
use usvg::roxmltree::Node;

use super::value::Value::{self, Function, Number, Sign};
use super::value::parse;

pub fn list(values: &[Value]) -> Option<String> {
    let one = |value: &Value| match value {
        Function(name, inside) => {
            function(name, &inside.iter().filter(|&own| *own != Sign(',')).cloned().collect::<Vec<_>>())
        }
        _ => None,
    };
    Some(values.iter().map(one).collect::<Option<Vec<_>>>()?.join(" "))
}

/// Also for the properties of the same names. What happens along z does not show.
pub fn function(name: &str, arguments: &[Value]) -> Option<String> {
    let all = |measure: fn(&Value) -> Option<f64>| arguments.iter().map(measure).collect::<Option<Vec<f64>>>();
    // In CSS only zero may lack its unit.
    let shift = |value: &Value| {
        value.pixels().filter(|&own| own == 0.0 || !matches!(value, Number(_, unit) if unit.is_empty()))
    };
    let numbers = match name {
        _ if name.starts_with("translate") => all(shift)?,
        _ if name.starts_with("rotate") || name.starts_with("skew") => all(Value::degrees)?,
        _ => all(Value::fraction)?,
    };
    let tangent = |degrees: f64| degrees.to_radians().tan();
    Some(match (name, &numbers[..]) {
        ("matrix", &[a, b, c, d, e, f]) | ("matrix3d", &[a, b, _, 0.0, c, d, _, 0.0, _, _, _, _, e, f, _, 1.0]) => {
            format!("matrix({a} {b} {c} {d} {e} {f})")
        }
        ("translate" | "translatex", &[x]) => format!("translate({x} 0)"),
        ("translate", &[x, y]) | ("translate" | "translate3d", &[x, y, _]) => format!("translate({x} {y})"),
        ("translatey", &[y]) => format!("translate(0 {y})"),
        ("translatez" | "scalez", [_]) => "scale(1)".into(),
        ("scale", &[both]) => format!("scale({both})"),
        ("scale", &[x, y]) | ("scale" | "scale3d", &[x, y, _]) => format!("scale({x} {y})"),
        ("scalex", &[x]) => format!("scale({x} 1)"),
        ("scaley", &[y]) => format!("scale(1 {y})"),
        ("rotate" | "rotatez", &[angle]) => format!("rotate({angle})"),
        ("skew" | "skewx", &[x]) => format!("skewX({x})"),
        ("skewy", &[y]) => format!("skewY({y})"),
        ("skew", &[x, y]) => format!("matrix(1 {} {} 1 0 0)", tangent(y), tangent(x)),
        _ => return None,
    })
}

/// As two lengths or percentages, across and down.
pub fn origin(values: &[Value]) -> Option<String> {
    let middle = Number(50.0, "%".into());
    let mut pair = [values.first()?, values.get(1).unwrap_or(&middle)];
    if pair[0].is("top") || pair[0].is("bottom") || pair[1].is("left") || pair[1].is("right") {
        pair.reverse();
    }
    let keywords = [("left", "0%"), ("top", "0%"), ("center", "50%"), ("right", "100%"), ("bottom", "100%")];
    let length = |value: &Value| keywords.iter().find(|own| value.is(own.0)).map(|own| own.1.into()).or(value.length());
    Some(format!("{} {}", length(pair[0])?, length(pair[1])?))
}

/// An origin that counts from the element's own box, as one that counts from the page's.
pub fn origin_in_box(origin: &str, element: Node) -> Option<String> {
    let bounds = own_box(element)?;
    let along =
        |value: &Value, start: f64, size: f64| Some(start + value.pixels().or(value.fraction().map(|own| own * size))?);
    let [across, down] = &parse(origin)[..] else { return None };
    Some(format!("{} {}", along(across, bounds.x0, bounds.width())?, along(down, bounds.y0, bounds.height())?))
}

fn own_box(element: Node) -> Option<Rect> {
    let number = |name: &str| element.attribute(name).map_or(Some(0.0), |text| parse(text).first()?.pixels());
    let around = |across: &str, down: &str| {
        Some(Rect::from_center_size((number("cx")?, number("cy")?), (2.0 * number(across)?, 2.0 * number(down)?)))
    };
    match element.tag_name().name() {
        "rect" => Some(Rect::from_origin_size((number("x")?, number("y")?), (number("width")?, number("height")?))),
        "circle" => around("r", "r"),
        "ellipse" => around("rx", "ry"),
        "line" => Some(Rect::new(number("x1")?, number("y1")?, number("x2")?, number("y2")?).abs()),
        "path" => Some(BezPath::from_svg(element.attribute("d")?).ok()?.bounding_box()),
        "polygon" | "polyline" => {
            let points = svgtypes::PointsParser::from(element.attribute("points")?);
            points.map(|own| Rect::from_points(own, own)).reduce(|a, b| a.union(b))
        }
        _ => None,
    }
}
