use bsurf::{Art, Color, DVec2, FillRule};
use bsurf_io::{Imported, parse_svg, read_svg, text_art};

use crate::assert_fails;

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200">{body}</svg>"#)
}

fn import(body: &str) -> Imported {
    parse_svg(&svg(body), "art").unwrap()
}

#[track_caller]
fn assert_bounds(art: &Art, low: [f64; 2], high: [f64; 2]) {
    let found = art.bounds().unwrap();
    assert!(found[0].distance(low.into()) < 0.02 && found[1].distance(high.into()) < 0.02, "{found:?}");
}

#[test]
fn shapes_arcs_units_and_nested_transforms_land_where_svg_says_with_y_up() {
    let used = r##"<defs><rect id="r" width="1in" height="10"/></defs><g transform="translate(5 0)"><use href="#r" y="2" transform="scale(2)"/></g>"##;
    assert_bounds(&import(used).art, [5.0, -24.0], [197.0, -4.0]);
    assert_bounds(&import(r#"<path d="M0 20A10 10 0 0 1 20 20"/>"#).art, [0.0, -20.0], [20.0, -10.0]);
    let circle = import(r#"<circle cx="30" cy="30" r="10"/>"#).art;
    let spline = &circle.shape(0).unwrap().splines[0];
    assert!(spline.closed && spline.anchors.len() == 4 && spline.anchors.iter().all(|anchor| anchor.smooth));
}

#[test]
fn styles_names_and_groups_come_through() {
    let body = r#"<style>.a { fill: teal; fill-rule: evenodd; stroke: #f00; stroke-width: 3 }</style>
        <g id="layer" opacity="0.5" transform="scale(2)"><path id="roof" class="a" d="M0 0L9 0L0 9Z"/></g><rect width="5" height="5" display="none"/>"#;
    let Imported { art, warnings, .. } = import(body);
    let [shape] = art.shapes().collect::<Vec<_>>()[..] else { panic!("one shape shows") };
    assert_eq!((shape.name.as_str(), shape.groups.join("/")), ("roof", "art/layer".into()));
    let (stroke, fill) = (shape.style.stroke.unwrap(), shape.style.fill.unwrap());
    assert_eq!(
        (stroke.color, stroke.width, fill.color, fill.rule),
        (Color([255, 0, 0, 128]), 6.0, Color([0, 128, 128, 128]), FillRule::EvenOdd)
    );
    assert!(warnings.is_empty());
}

#[test]
fn whatever_is_lost_is_named() {
    let body = r##"<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
        <clipPath id="c"><rect width="5" height="5"/></clipPath><image href="photo.png" width="5" height="5"/>
        <rect width="9" height="9" fill="url(#g)" clip-path="url(#c)" stroke="red" stroke-dasharray="1 1"/>
        <text y="50" font-family="No Such Font">a&#x10FFFD;</text>"##;
    let warnings = import(body).warnings.join("\n");
    for loss in ["gradients", "clips", "images", "dashed", "No Such Font", "no font has"] {
        assert!(warnings.contains(loss), "{loss} is not in {warnings}");
    }
}

#[test]
fn text_is_one_shape_and_markup_in_it_is_only_text() {
    let art = text_art("<o&\nI", None).unwrap().art;
    let shape = art.shape(0).unwrap();
    assert_eq!((art.shapes().len(), shape.name.as_str(), shape.splines.len()), (1, "<o&\nI", 6));
    let size = |font| text_art("I", font).unwrap().art.bounds().map(|[low, high]| high - low).unwrap_or(DVec2::ZERO);
    assert!(size(Some("dejavu sans")).x < 0.7 * size(None).x);
    assert_fails(text_art("a", Some("No Such Font")), &["No Such Font"]);
    assert_fails(text_art(" ", None), &["characters"]);
}

#[test]
fn compressed_and_utf16_files_are_read_and_bad_ones_refused() {
    let (folder, text) = (tempfile::tempdir().unwrap(), svg(r#"<rect width="4" height="2"/>"#));
    let read = |bytes: &[u8]| {
        std::fs::write(folder.path().join("art.svg"), bytes).unwrap();
        read_svg(folder.path().join("art.svg"))
    };
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut packer, text.as_bytes()).unwrap();
    for bytes in
        [packer.finish().unwrap(), format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        assert_bounds(&read(&bytes).unwrap().art, [0.0, -2.0], [4.0, 0.0]);
    }
    assert_fails(read(&text.as_bytes()[..70]), &["art.svg", "not valid SVG"]);
    assert_fails(read(svg("").as_bytes()), &["art.svg", "no visible paths"]);
    assert_fails(read(svg(&format!("{}{}", "<g>".repeat(50_000), "</g>".repeat(50_000))).as_bytes()), &["art.svg"]);
}
