use bsurf::{Art, Cap, Color, DVec2, FillRule, Join};
use bsurf_io::{Imported, SvgOptions, White, parse_svg, read_svg, text_art};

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
        <g id="layer" opacity="0.5" transform="scale(2)"><path id="roof" class="a" d="M9 9h20l-20 20z"/></g><rect width="5" height="5" display="none"/>"#;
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
        <mask id="m"><rect width="5" height="5" fill="grey"/></mask><image href="photo.png" width="5" height="5"/>
        <rect width="9" height="9" fill="url(#g)" mask="url(#m)" filter="blur(1px)"/>
        <text y="50" font-family="No Such Font">a&#x10FFFD;</text>"##;
    let warnings = import(body).warnings.join("\n");
    for loss in ["gradients", "masks", "images", "filters", "No Such Font", "no font has"] {
        assert!(warnings.contains(loss), "{loss} is not in {warnings}");
    }
}

#[test]
fn what_would_not_show_gets_no_warning_and_sets_no_size() {
    let body = r##"<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
        <clipPath id="c"><rect width="200" height="200"/></clipPath><defs><image id="spare" href="a.png"/></defs>
        <rect width="200" height="200" fill="#fefefe"/><rect width="150" height="150" fill="#fff" fill-opacity=".01"/>
        <g style="display: none"><image href="a.png" width="5" height="5"/></g>
        <rect x="900" width="9" height="9" fill="url(#g)"/>
        <switch><foreignObject requiredExtensions="x"><a/></foreignObject><circle cx="50" cy="50" r="20" clip-path="url(#c)"/></switch>
        <rect x="50" width="150" height="200" fill="white"/>"##;
    let Imported { art, warnings, .. } = import(body);
    assert_eq!(warnings, [""; 0]);
    assert_bounds(&art, [30.0, -70.0], [50.0, -30.0]);
    let mut options = SvgOptions::default();
    options.white = White::Ink;
    assert_bounds(&options.parse(&svg(body), "art").unwrap().art, [0.0, -200.0], [200.0, 0.0]);
}

#[test]
fn clipped_curves_stay_curves_and_whole_strokes_stay_strokes() {
    let lens = r##"<clipPath id="c"><circle cx="70" cy="50" r="30"/></clipPath><circle cx="40" cy="50" r="30" clip-path="url(#c)"/>"##;
    let art = import(lens).art;
    let half = (30.0_f64.powi(2) - 15.0_f64.powi(2)).sqrt();
    assert_bounds(&art, [40.0, -50.0 - half], [70.0, -50.0 + half]);
    assert!(art.shape(0).unwrap().splines[0].anchors.len() <= 6);

    let art = import(
        r#"<path d="M9 9H50M9 30H500" stroke="red" stroke-width="2" stroke-dasharray="6 2" stroke-linecap="square"/>"#,
    )
    .art;
    let stroke = art.shape(0).unwrap().style.stroke.unwrap();
    assert_eq!((stroke.cap, stroke.join, stroke.dashes.lengths()), (Cap::Square, Join::Miter, &[3.0, 1.0][..]));
    assert_bounds(&art.subset(&[0]).unwrap(), [9.0, -9.0], [50.0, -9.0]);
    assert_bounds(&art.subset(&[1]).unwrap(), [8.0, -31.0], [200.0, -29.0]);
}

#[test]
fn strokes_that_do_not_scale_and_css_variables_are_read() {
    let body = r#"<style>:root { --ink: #f00 } .thin { vector-effect: non-scaling-stroke }</style>
        <g transform="scale(20 10)" stroke="var(--ink)" vector-effect="non-scaling-stroke" shape-rendering="crispEdges">
        <path d="M1 1H5" vector-effect="non-scaling-stroke"/><path d="M1 2H5" class="thin" style="stroke: var(--none, rgb(0, 0, 255))"/>
        <path d="M1 3H5" transform="scale(1 2)" shape-rendering="crispEdges"/></g>"#;
    let Imported { art, warnings, .. } = import(body);
    let strokes: Vec<_> =
        art.shapes().map(|shape| shape.style.stroke.map(|own| (own.color.0, own.width)).unwrap()).collect();
    assert_eq!(strokes, [([255, 0, 0, 255], 1.0), ([0, 0, 255, 255], 1.0), ([255, 0, 0, 255], 20.0)]);
    assert!(warnings.is_empty());
}

#[test]
fn what_is_past_a_limit_is_refused_before_it_is_built() {
    let fan =
        |level: usize| format!(r#"<g id="a{}">{}</g>"#, level + 1, format!(r##"<use href="#a{level}"/>"##).repeat(10));
    let body = format!(
        r##"<defs><rect id="a0" width="1" height="1"/>{}</defs><use href="#a9"/>"##,
        String::from_iter((0..9).map(fan))
    );
    assert_fails(parse_svg(&svg(&body), "art"), &["limit", "anchors"]);
    assert_fails(parse_svg(&svg(&format!("<text>{}</text>", "a".repeat(30_000))), "art"), &["limit", "characters"]);
    assert_fails(parse_svg(&svg(r#"<path d="M0 5H99" stroke="red" stroke-dasharray="1e-7"/>"#), "art"), &["limit"]);
}

#[test]
fn a_declared_legacy_encoding_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&str, &[u8], &str); 3] =
        [("windows-1252", b"\x80\xe9", "€é"), ("KOI8-R", b"\xc4\xc1", "да"), ("Shift_JIS", b"\x90\xa2", "世")];
    for (label, bytes, name) in cases {
        let text = format!("<?xml version='1.0' encoding='{label}'?>{}", svg(r#"<rect id="@" width="4" height="2"/>"#));
        let (before, after) = text.split_once('@').unwrap();
        std::fs::write(folder.path().join("art.svg"), [before.as_bytes(), bytes, after.as_bytes()].concat()).unwrap();
        assert_eq!(read_svg(folder.path().join("art.svg")).unwrap().art.shape(0).unwrap().name, name);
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
