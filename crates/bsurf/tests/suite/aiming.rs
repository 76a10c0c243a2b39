//! Art that is aimed from a side, mirrored or bent, and the chart that it keeps.

use std::f64::consts::PI;

use bsurf::{DVec2, DVec3, Placement, Transform};

use crate::common::*;

#[test]
fn art_goes_on_what_is_seen_from_a_side() {
    let cup =
        turned(&[[0.0, 0.0], [20.0, 0.0], [20.0, 50.0], [18.0, 50.0], [18.0, 2.0], [0.0, 2.0]], 96).surface().unwrap();
    let art = filled_art([rectangle([0.0; 2], [1.0; 2])]);
    let mut aim = Placement::default();
    (aim.from, aim.size) = (Some(DVec3::NEG_Y), Some(10.0));
    assert!(art.place(&cup, aim).unwrap().centre.distance(DVec3::new(0.0, -20.0, 25.0)) < 0.02);
    aim.centre = Some(DVec3::new(12.0, 5.0, 10.0));
    assert!(art.place(&cup, aim).unwrap().centre.distance(DVec3::new(12.0, -16.0, 10.0)) < 0.02);
    aim.centre = Some(DVec3::new(30.0, 0.0, 10.0));
    assert!(art.place(&cup, aim).unwrap_err().to_string().contains("in line"));
}

#[test]
fn a_bar_bends_to_half_a_ring_above_or_below_and_scales_with_its_radius() {
    let surface = slab();
    let bar = filled_art([rectangle([0.0; 2], [20.0 * PI, 4.0])]);
    for radius in [20.0, -20.0] {
        let mut bent = placement([0.0; 3], DVec3::Y, 20.0 * PI);
        bent.arc = Some(radius);
        let mut drawing = bar.place(&surface, bent).unwrap().drawing;
        assert_near(filled_area(&surface, &drawing), 80.0 * PI, 0.1);
        let is_in_ring = |own: &DVec3, scale: f64| (own.length() / scale - 20.0).abs() < 2.01 && own.y * radius > -1e-3;
        assert!(positions(&surface, &drawing).iter().all(|own| is_in_ring(own, 1.0)));
        drawing.transform(&surface, &[0], surface.nearest([0.0; 3]), Transform::default().scaled(2.0)).unwrap();
        assert!(positions(&surface, &drawing).iter().all(|own| is_in_ring(own, 2.0)));
    }
    let mut tight = placement([0.0; 3], DVec3::Y, 20.0 * PI);
    tight.arc = Some(1.0);
    assert!(bar.place(&surface, tight).is_err());
}

#[test]
fn the_kept_chart_goes_both_ways_for_mirrored_and_bent_art() {
    let surface = slab();
    let bar = filled_art([rectangle([-10.0, -2.0], [10.0, 2.0])]);
    let place = DVec2::new(8.0, 1.0);
    for (mirror, arc, due) in [
        (true, None, DVec2::new(-8.0, 1.0)),
        (false, Some(16.0), DVec2::new(0.5_f64.sin(), 0.5_f64.cos()) * 17.0),
        (false, Some(-16.0), DVec2::new(0.5_f64.sin(), -(0.5_f64.cos())) * 15.0),
    ] {
        let mut lying = placement([0.0; 3], DVec3::Y, 20.0);
        (lying.mirror, lying.arc) = (mirror, arc);
        let drawing = bar.place(&surface, lying).unwrap().drawing;
        let source = drawing.shape(0).unwrap().source().unwrap();
        let point = source.point(&surface, place).unwrap();
        assert_at(&surface, point, due.extend(0.0), 1e-6);
        assert!(source.place(&surface, point).unwrap().distance(place) < 1e-6);
    }
}

#[test]
fn a_band_round_a_thin_tray_is_as_long_as_its_section() {
    let tray = turned(&[[0.0, 0.0], [18.0, 0.0], [20.0, 2.0], [20.0, 6.0], [19.0, 6.0], [19.0, 3.0], [0.0, 3.0]], 64)
        .surface()
        .unwrap();
    let mut band = Placement::default();
    (band.centre, band.around, band.repeat) = (Some(DVec3::new(0.1, 3.0, 0.0)), Some(DVec3::X), Some(8));
    let placed = filled_art([rectangle([0.0; 2], [10.0, 1.0])]).place(&tray, band).unwrap();
    assert_near(8.0 * placed.size, 2.0 * (18.0 + 8_f64.sqrt() + 4.0 + 1.0 + 3.0 + 19.0), 0.2);
}
