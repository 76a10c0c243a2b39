//! Setting text, and setting it anew.

use bsurf::{Align, DVec2, DVec3, Drawing, Placement, Surface, Text, shapes};
use bsurf_io::{drawing_from_text, drawing_to_text, installed_fonts, retype, text_art, typeset};

use crate::assert_fails;

/// Built in. Of the two faces, only the bold one has the bold letters of mathematics.
const REGULAR: Option<&str> = Some("DejaVu Sans");

fn corners(points: impl Iterator<Item = DVec2>) -> [DVec2; 2] {
    points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], point| [low.min(point), high.max(point)])
}

/// The boxes of the contours, from left to right.
fn contours(art: &bsurf::Art) -> Vec<[DVec2; 2]> {
    let splines = art.shapes().flat_map(|shape| &shape.splines);
    let mut boxes: Vec<_> = splines.map(|spline| corners(spline.anchors.iter().map(|anchor| anchor.point))).collect();
    boxes.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    boxes
}

fn sizes(string: &str) -> Vec<DVec2> {
    contours(&text_art(string, REGULAR).unwrap().art).iter().map(|[low, high]| ((high - low) * 100.0).round()).collect()
}

#[test]
fn the_first_letter_gives_a_line_its_direction() {
    assert_eq!(sizes("דר!"), [sizes("!"), sizes("ר"), sizes("ד")].concat());
    assert_eq!(sizes("Lדר!"), [sizes("L"), sizes("ר"), sizes("ד"), sizes("!")].concat());
}

#[test]
fn each_script_is_shaped_apart() {
    // Lam and alef join into one glyph only if they are shaped as Arabic.
    assert_ne!(sizes("لا"), [sizes("ا"), sizes("ل")].concat());
    assert_eq!(sizes("ד لا"), [sizes("لا"), sizes("ד")].concat());
}

#[test]
fn only_the_missing_letters_come_from_another_font() {
    let mixed = text_art("office 𝗟", REGULAR).unwrap();
    assert!(matches!(&mixed.warnings[..], [warning] if warning.contains("lacks \"𝗟\"")), "{:?}", mixed.warnings);
    assert_eq!(sizes("office 𝗟")[..sizes("office").len()], sizes("office"));
    assert_eq!(sizes("𝗟").len(), 1);

    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg"><text font-size="100">office &amp; 𝗟 L</text></svg>"#;
    let from_svg = bsurf_io::parse_svg(svg, "art").unwrap();
    assert_eq!(from_svg.warnings, [""; 0]);
    let widths: Vec<f64> = contours(&from_svg.art).iter().map(|[low, high]| high.x - low.x).collect();
    let due: Vec<f64> = sizes("office & 𝗟 L").iter().map(|size| size.x / 100.0).collect();
    assert!(widths.len() == due.len() && widths.iter().zip(due).all(|(own, due)| (own - due).abs() < 0.1));
}

#[test]
fn lines_are_aligned_and_spaced() {
    let mut text = Text::new("HH\r\nH");
    let set = |text: &Text| contours(&typeset(text).unwrap().art);
    let pitch = set(&text)[2][0].x - set(&text)[0][0].x;
    text.align = Align::Right;
    text.letter_spacing = 0.5;
    text.line_spacing = 2.0;
    let [first, second, third] = set(&text)[..] else { panic!("three letters") };
    assert!((second[0].x - first[0].x - pitch - 0.5 * Text::LETTER_HEIGHT).abs() < 1e-9);
    assert!((second[1].x - third[1].x).abs() < 1e-9);
    assert!(((second[0].y - third[0].y).abs() - 240.0).abs() < 1e-9);
}

#[test]
fn fonts_are_listed_and_a_wrong_name_suggests_near_ones() {
    let names = installed_fonts();
    assert!(["DejaVu Sans", "DejaVuSans-Bold"].iter().all(|name| names.iter().any(|own| own == name)));
    assert_fails(text_art("a", Some("DejaVo Snas")), &["did you mean \"DejaVu Sans\""]);
}

fn extent(surface: &Surface, drawing: &Drawing) -> [DVec2; 2] {
    let anchors = drawing.shapes().flat_map(|shape| &shape.splines).flat_map(|spline| &spline.anchors);
    corners(anchors.map(|anchor| surface.position(anchor.point).truncate()))
}

#[test]
fn saved_text_is_corrected_where_it_lies_even_if_its_font_is_gone() {
    let folder = tempfile::tempdir().unwrap();
    let font = folder.path().join("own.ttf");
    std::fs::write(&font, dejavu::sans::bold()).unwrap();
    let surface = shapes::plane(3).surface().unwrap();
    let mut text = Text::new("HELN");
    text.font = font.to_str().map(Into::into);
    text.align = Align::Left;
    let mut placement = Placement::default();
    placement.centre = Some(DVec3::new(0.4, 0.5, 0.0));
    placement.up = Some(DVec3::Y);
    placement.letter_height = Some(0.06);
    let placed = typeset(&text).unwrap().art.place(&surface, placement).unwrap().drawing;
    let [low, high] = extent(&surface, &placed);
    assert!((high.y - low.y - 0.06).abs() < 1e-9);

    let saved = drawing_to_text(&surface, &placed).unwrap();
    std::fs::remove_file(&font).unwrap();
    let mut drawing = drawing_from_text(&surface, &saved).unwrap();
    assert_eq!((&drawing, drawing.shape(0).unwrap().text()), (&placed, Some(&text)));
    text.string = "HELEN".into();
    assert_fails(retype(&surface, &mut drawing, 0, &text, None), &["own.ttf"]);
    text.font = REGULAR.map(Into::into);
    retype(&surface, &mut drawing, 0, &text, None).unwrap();
    let [new_low, new_high] = extent(&surface, &drawing);
    assert!(new_low.distance(low) < 1e-9 && (new_high.y - high.y).abs() < 1e-9 && new_high.x > high.x);
    assert_eq!(drawing.shape(0).unwrap().name, "HELEN");

    let at = bsurf::AnchorRef { shape: 0, spline: 0, anchor: 0 };
    drawing.move_anchor(&surface, at, surface.nearest([0.1, 0.1, 0.0])).unwrap();
    drawing.transform(&surface, &[0], surface.nearest([0.4, 0.5, 0.0]), Default::default()).unwrap();
    assert_fails(retype(&surface, &mut drawing, 0, &text, None), &["not text"]);
}

#[test]
fn a_band_of_text_still_fills_its_guide_when_it_is_changed() {
    let surface = shapes::cylinder(96).surface().unwrap();
    let mut placement = Placement::default();
    placement.centre = Some(DVec3::X);
    placement.around = Some(DVec3::Z);
    placement.repeat = Some(4);
    let mut drawing = text_art("HHHH", None).unwrap().art.place(&surface, placement).unwrap().drawing;
    let before = drawing.shape(0).unwrap().letter_height().unwrap();
    let (distortion, _) = retype(&surface, &mut drawing, 0, &Text::new("HHHHHHHH"), None).unwrap();
    let shape = drawing.shape(0).unwrap();
    assert!(!distortion.overlaps && shape.splines.len() == 32);
    assert!((0.5..0.55).contains(&(shape.letter_height().unwrap() / before)));
}

#[test]
fn single_line_letters_are_open_strokes_and_a_letter_with_no_ink_is_named() {
    let mut text = bsurf::Text::new("I");
    text.single_line = true;
    let art = bsurf_io::typeset(&text).unwrap().art;
    let shape = art.shape(0).unwrap();
    // The I is a rectangle, of which a font file states three sides.
    assert!(shape.style.fill.is_none() && shape.style.stroke.is_some());
    assert_eq!(shape.splines.iter().map(|own| (own.closed, own.segment_count())).collect::<Vec<_>>(), [(false, 3)]);

    let warnings = |string: &str| bsurf_io::text_art(string, None).unwrap().warnings;
    assert!(warnings("a\u{2800}b")[0].contains("no ink"));
    assert_eq!(warnings("a b\u{200d}\u{a0}fi"), [""; 0]);
}
