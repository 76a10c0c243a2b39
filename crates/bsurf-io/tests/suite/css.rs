//! CSS means what it means in a browser. Each case is beside the same picture in plain attributes.

use bsurf_io::{Imported, parse_svg};

fn import(body: &str) -> Imported {
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{body}</svg>"#);
    parse_svg(&svg, "art").unwrap()
}

/// With `RECT` for a rectangle's geometry.
fn picture(body: &str) -> (String, Vec<String>) {
    let Imported { art, warnings, .. } = import(&body.replace("RECT", r#"rect x="20" y="30" width="40" height="10""#));
    let shapes = art.shapes().map(|shape| {
        let points =
            shape.splines.iter().flat_map(|spline| &spline.anchors).map(|own| (own.point * 100.0).round() + 0.0);
        format!("{:.3?} {:?}", shape.style, points.collect::<Vec<_>>())
    });
    (shapes.collect(), warnings)
}

#[test]
fn each_shows_as_its_plain_twin_does() {
    let red = r#"<RECT fill="red"/>"#;
    let cases = [
        (r#"<RECT style="fill:blue;fill:color(srgb 1 0 0)"/>"#, red),
        (r#"<RECT style="fill:color(display-p3 1 0 0)"/>"#, red),
        (r#"<RECT fill="oklch(62.8% 0.2577 29.23)"/>"#, red),
        (r#"<RECT style="fill:light-dark(RED, var(--dark, blue))"/>"#, red),
        (r#"<g style="color-scheme:dark"><RECT style="fill:light-dark(blue, red)"/></g>"#, red),
        (r#"<RECT style="fill:color-mix(in srgb, red 100%, blue)"/>"#, red),
        (r#"<RECT fill="DimGrey"/>"#, r##"<RECT fill="#696969"/>"##),
        (r#"<RECT color="red" fill="CurrentColor"/>"#, red),
        (r#"<style>:root { --ink: red; FILL: var(--ink) }</style><RECT/>"#, red),
        (r#"<style>.a { fill: red !important } #b { fill: blue }</style><RECT class="a" style="fill:blue"/>"#, red),
        (r#"<style>g > :not(.b):nth-child(1) { fill: red } rect { fill: blue }</style><g><RECT/></g>"#, red),
        (r#"<style>rect { fill: red } rect:hover { fill: blue }</style><RECT/>"#, red),
        (r#"<style>rect { fill: red } @layer a { svg rect { fill: blue } }</style><RECT/>"#, red),
        (r#"<style>rect{fill:red} @media print, (prefers-color-scheme: dark) {rect{fill:blue}}</style><RECT/>"#, red),
        (r#"<style>@supports (color: light-dark(#000, #fff)) { rect { fill: red } }</style><RECT/>"#, red),
        (r#"<g fill="red"><RECT fill="blue" style="fill:unset"/></g>"#, red),
        (r#"<g style="--a:blue"/><g style="--a:red"><RECT style="fill:var(--a)"/></g>"#, red),
        (r##"<defs><RECT id="r" style="fill:var(--a)"/></defs><use href="#r" style="--a:red"/>"##, red),
        (r#"<RECT style="transform:Rotate(0.05turn)"/>"#, r#"<RECT transform="rotate(18)"/>"#),
        (r#"<RECT transform="scale(2)" style="transform:none;rotate:18deg"/>"#, r#"<RECT transform="rotate(18)"/>"#),
        (
            r#"<RECT style="transform-box:fill-box;transform-origin:center;transform:rotate(90deg)"/>"#,
            r#"<RECT transform="rotate(90 40 35)"/>"#,
        ),
        (r#"<circle style="cx:50px;cy:calc(20px + 2 * 15px);r:1rem"/>"#, r#"<circle cx="50" cy="50" r="16"/>"#),
        (
            r#"<text y="50" style="font:Bold 20px 'dejavu SANS'">I</text>"#,
            r#"<text y="50" font-weight="bold" font-size="20">I</text>"#,
        ),
    ];
    for (modern, plain) in cases {
        assert_eq!(picture(modern), (picture(plain).0, Vec::new()), "{modern}");
    }
}

#[test]
fn what_is_not_understood_or_not_found_is_named_and_leaves_the_rest_standing() {
    let cases = [
        (r#"<RECT style="fill:red;fill:frobnicate(3)"/>"#, "frobnicate"),
        (r#"<style>@import url("theme.css"); rect { fill: red }</style><RECT/>"#, "theme.css"),
        (r#"<style>rect { fill: red } rect:unheard-of { fill: blue }</style><RECT/>"#, "unheard-of"),
        (r#"<style>rect { fill: red } @media (min-width: 9px) { rect { fill: blue } }</style><RECT/>"#, "min-width"),
        (r#"<style>rect { fill: red; &amp; a { fill: blue } }</style><RECT/>"#, "nested"),
        (r#"<RECT fill="red" stroke-width="2vw"/>"#, "2vw"),
        (r#"<RECT fill="red" style="clip-path:circle(30%)"/>"#, "circle(30%)"),
        (r#"<RECT fill="red" style="offset-path:ray(45deg)"/>"#, "offset-path"),
        (r#"<RECT fill="red"/><use href="icons.svg#star"/>"#, "icons.svg#star"),
        (r#"<RECT fill="url(#gone) red"/>"#, "#gone"),
        (r#"<g fill="red"><RECT style="--a:var(--a) var(--a);fill:blue;fill:var(--a)"/></g>"#, "var(--a)"),
    ];
    for (body, name) in cases {
        let (shown, warnings) = picture(body);
        assert_eq!(shown, picture(r#"<RECT fill="red"/>"#).0, "{body}");
        assert!(warnings.len() == 1 && warnings[0].contains(name), "{body}: {warnings:?}");
    }
}
