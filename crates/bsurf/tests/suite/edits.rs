use std::sync::LazyLock;

use bsurf::{
    Anchor, AnchorRef, DVec2, DVec3, Document, Drawing, Handle, Shape, Spline, SplineRef, Style, Surface, Traced,
    Transform, shapes,
};
use proptest::prelude::*;

use crate::common::*;

const FIRST: SplineRef = SplineRef { shape: 0, spline: 0 };

fn drawing_of(splines: impl IntoIterator<Item = Spline>) -> Drawing {
    let mut drawing = Drawing::default();
    splines.into_iter().for_each(|spline| _ = drawing.add_shape(Shape::new("shape", Style::default(), [spline])));
    drawing
}

fn wave(surface: &Surface) -> Drawing {
    let points = [(0.3, 0.4), (0.4, 0.6), (0.55, 0.45), (0.7, 0.55)].map(|(x, y)| flat(surface, x, y));
    drawing_of([Spline::through(surface, points, false).unwrap()])
}

fn control_points(surface: &Surface, drawing: &Drawing) -> Vec<DVec3> {
    drawing
        .shapes()
        .flat_map(|shape| &shape.splines)
        .flat_map(Spline::segments)
        .flatten()
        .map(|point| surface.position(point))
        .collect()
}

#[test]
fn flat_transforms_are_euclidean() {
    let (surface, centre) = (rough_plane(), DVec3::new(0.45, 0.5, 0.0));
    let turn = |p: DVec3| DVec2::from_angle(0.7).rotate(p.truncate()).extend(0.0);
    let none = Transform::default();
    let cases: [(Transform, &dyn Fn(DVec3) -> DVec3); 5] = [
        (none.rotated(0.7), &turn),
        (none.scaled(1.5), &|p| p * 1.5),
        (none.mirrored([1.0, 1.0, 0.0]), &|p| DVec3::new(p.y, p.x, 0.0)),
        (none.moved_to(flat(&surface, 0.5, 0.3)), &|p| p + DVec3::new(0.05, -0.2, 0.0)),
        (none.rotated(0.7).scaled(0.5).mirrored(DVec3::X), &|p| turn(p.with_y(-p.y) * 0.5)),
    ];
    for (transform, map) in cases {
        let mut drawing = wave(&surface);
        assert_eq!(drawing.transform(&surface, &[0], surface.nearest(centre), transform), Ok(0));
        for (found, old) in
            control_points(&surface, &drawing).into_iter().zip(control_points(&surface, &wave(&surface)))
        {
            assert!(found.distance(centre + map(old - centre)) < 1e-9);
        }
    }
    assert!(wave(&surface).transform(&surface, &[0], surface.nearest(centre), none.scaled(9.0)).unwrap() > 0);
}

#[test]
fn handles_follow_their_anchor_and_each_other() {
    let (surface, at) = (rough_plane(), FIRST.anchor(1));
    let mut drawing = wave(&surface);
    let arms = |drawing: &Drawing| {
        let anchor = drawing.anchor(at).unwrap();
        [anchor.before, anchor.after].map(|handle| surface.position(handle) - surface.position(anchor.point))
    };
    let [before, after] = arms(&drawing);
    drawing.move_anchor(&surface, at, flat(&surface, 0.25, 0.75)).unwrap();
    assert!(arms(&drawing)[0].distance(before) < 1e-9 && arms(&drawing)[1].distance(after) < 1e-9);
    drawing.move_handle(&surface, at, Handle::After, flat(&surface, 0.25, 0.9)).unwrap();
    assert!(arms(&drawing)[0].distance(DVec3::NEG_Y * before.length()) < 1e-9);
    drawing.set_smooth(&surface, at, false).unwrap();
    drawing.move_handle(&surface, at, Handle::After, flat(&surface, 0.4, 0.75)).unwrap();
    assert!(arms(&drawing)[0].distance(DVec3::NEG_Y * before.length()) < 1e-9);
    drawing.set_smooth(&surface, at, true).unwrap();
    assert!(arms(&drawing)[0].normalize().distance(-arms(&drawing)[1].normalize()) < 1e-9);
}

#[test]
fn deleting_an_inserted_anchor_restores_the_shape() {
    let surface = rough_plane();
    let mut drawing = wave(&surface);
    let new = drawing.insert_anchor(&surface, FIRST.anchor(1), 0.3).unwrap();
    assert_eq!(drawing.spline(FIRST).unwrap().anchors.len(), 5);
    drawing.delete_anchor(&surface, new).unwrap();
    for (found, wanted) in control_points(&surface, &drawing).into_iter().zip(control_points(&surface, &wave(&surface)))
    {
        assert!(found.distance(wanted) < 2e-3, "{found} {wanted}");
    }
}

#[test]
fn breaking_joining_and_reversing_undo_each_other() {
    let surface = rough_plane();
    let mut drawing = wave(&surface);
    drawing.break_at(FIRST.anchor(2)).unwrap();
    let second = SplineRef { shape: 0, spline: 1 };
    drawing.reverse(second).unwrap();
    assert_eq!(drawing.join(&surface, FIRST.anchor(2), second.anchor(1)), Ok(FIRST));
    assert_eq!(drawing, wave(&surface));

    drawing.close(FIRST).unwrap();
    let closed = drawing.clone();
    drawing.break_at(FIRST.anchor(0)).unwrap();
    assert!(drawing.join(&surface, FIRST.anchor(1), FIRST.anchor(0)).is_err());
    drawing.join(&surface, FIRST.anchor(4), FIRST.anchor(0)).unwrap();
    assert_eq!(drawing, closed);
}

#[test]
fn copies_get_groups_of_their_own() {
    let mut drawing = wave(&rough_plane());
    drawing.group(&[0], "inner").unwrap();
    drawing.group(&[0], "outer").unwrap();
    assert_eq!(drawing.duplicate(&[0]), Ok(1..2));
    assert_eq!(drawing.shape(1).unwrap().groups, ["outer 2", "inner"]);
    drawing.ungroup(&[0, 1]).unwrap();
    assert_eq!(drawing.shapes().map(|shape| shape.groups.concat()).collect::<Vec<_>>(), ["inner", "inner 2"]);
}

#[test]
fn only_changed_segments_are_traced_again() {
    let surface = rough_plane();
    let mut document = Document::new(&surface, wave(&surface));
    assert_eq!(document.traced().fresh_segments(), 3);
    document
        .edit(&surface, |drawing| drawing.move_anchor(&surface, FIRST.anchor(0), flat(&surface, 0.2, 0.2)))
        .unwrap();
    assert_eq!(document.traced().fresh_segments(), 1);
    assert_eq!(document.traced().path(FIRST), Traced::new(&surface, document.drawing()).path(FIRST));
}

#[test]
fn a_jump_is_reported_and_the_route_can_be_kept() {
    let surface = shapes::torus(40).surface().unwrap();
    let inner = |degrees: f64| surface.nearest((DVec2::from_angle(degrees.to_radians()) * 0.6).extend(0.0));
    let mut document =
        Document::new(&surface, drawing_of([Spline::new([0.0, 160.0].map(|at| Anchor::corner(inner(at))), false)]));
    let middle = |document: &Document| surface.position(document.traced().path(FIRST).unwrap().point_at(0.5));
    for (degrees, jumps) in [(175.0, vec![]), (185.0, vec![FIRST.anchor(0)])] {
        document.edit(&surface, |drawing| drawing.move_anchor(&surface, FIRST.anchor(1), inner(degrees))).unwrap();
        assert_eq!(document.jumps(), jumps);
    }
    assert!(middle(&document).y < -0.5);
    document.keep_routes(&surface).unwrap();
    assert!(middle(&document).y > 0.5);
    assert_at(&surface, document.traced().path(FIRST).unwrap().end(), surface.position(inner(185.0)), 0.0);
}

static TORUS: LazyLock<Surface> = LazyLock::new(|| shapes::torus(10).surface().unwrap());

fn random_edit(drawing: &mut Drawing, kind: u8, seed: u64) -> bsurf::Result<()> {
    let (surface, mut random) = (&*TORUS, fastrand::Rng::with_seed(seed));
    let [at, other] = [(); 2].map(|()| AnchorRef {
        shape: random.usize(0..2),
        spline: random.usize(0..5) / 4,
        anchor: random.usize(0..4),
    });
    let [a, b, c] = [(); 3].map(|()| surface.nearest(direction(&mut random)));
    match kind {
        0 => drawing.add_anchor(surface, at.spline(), Anchor::symmetric(surface, a, b)?).map(drop),
        1 => drawing.insert_anchor(surface, at, random.f64()).map(drop),
        2 => drawing.delete_anchor(surface, at),
        3 => drawing.move_anchor(surface, at, a),
        4 => drawing.move_handle(surface, at, Handle::Before, a),
        5 => drawing.set_smooth(surface, at, random.bool()),
        6 => drawing.close(at.spline()),
        7 => drawing.open(at.spline()),
        8 => drawing.join(surface, at, other).map(drop),
        9 => drawing.break_at(at),
        10 => drawing.reverse(at.spline()),
        11 => drawing.duplicate(&[at.shape]).map(drop),
        12 => drawing
            .transform(
                surface,
                &[at.shape],
                a,
                Transform::default().moved_to(b).rotated(1.0).scaled(0.8).mirrored(DVec3::ONE),
            )
            .map(drop),
        13 => drawing.group(&[at.shape, other.shape], "group").map(drop),
        14 => drawing.remove_shapes(&[at.shape]),
        _ => Spline::through(surface, [a, b, c], false)
            .map(|spline| _ = drawing.add_shape(Shape::new("new", Style::default(), [spline]))),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_edits_undo_and_redo_exactly(edits in prop::collection::vec((0_u8..18, any::<u64>()), 1..25)) {
        let mut document = Document::new(&TORUS, Drawing::default());
        let state = |document: &Document| (format!("{:?}", document.drawing()), document.traced().path(FIRST));
        let mut states = vec![state(&document)];
        for (kind, seed) in [(15, 1), (15, 2)].into_iter().chain(edits) {
            let mut direct = document.drawing().clone();
            if random_edit(&mut direct, kind, seed).is_err() {
                prop_assert_eq!(&direct, document.drawing());
            }
            _ = document.edit(&TORUS, |drawing| random_edit(drawing, kind, seed));
            states.push(state(&document));
        }
        states.dedup();
        for earlier in states.iter().rev().skip(1) {
            prop_assert!(document.undo(&TORUS));
            prop_assert_eq!(&state(&document), earlier);
        }
        prop_assert!(!document.undo(&TORUS));
        for later in &states[1..] {
            prop_assert!(document.redo(&TORUS));
            prop_assert_eq!(&state(&document), later);
        }
    }
}

#[test]
fn deleting_the_top_of_a_hump_leaves_a_hump() {
    let (surface, mut random) = (rough_plane(), fastrand::Rng::with_seed(8));
    for _ in 0..30 {
        let (top, height) = (0.35 + 0.3 * random.f64(), 0.05 + 0.3 * random.f64());
        let reach = 0.02 + 0.2 * random.f64();
        let [before, point, after] = [-reach, 0.0, reach].map(|shift| flat(&surface, top + shift, 0.1 + height));
        let [start, end] = [0.1, 0.9].map(|x| Anchor::corner(flat(&surface, x, 0.1)));
        let mut drawing = filled_drawing([Spline::new([start, Anchor::new(before, point, after, true), end], false)]);
        drawing.delete_anchor(&surface, SplineRef { shape: 0, spline: 0 }.anchor(1)).unwrap();
        let line = paths(&surface, &drawing)[0].positions(&surface);
        assert!(line.windows(2).all(|pair| pair[1].x >= pair[0].x - 1e-9), "it doubles back");
        let highest = line.iter().map(|own| own.y - 0.1).fold(0.0, f64::max);
        assert!((highest / height - 1.0).abs() < 0.2 && line.iter().all(|own| own.y > 0.1 - 1e-3));
    }
}

#[test]
fn a_symmetry_on_a_sphere_turns_about_the_pole() {
    let surface = bsurf::shapes::sphere(5).surface().unwrap();
    let corners = [[0.1, 0.05, 1.0], [0.4, 0.1, 1.0], [0.3, 0.25, 1.0]];
    let mut drawing = filled_drawing([polygon_on(&surface, &corners, true)]);
    let alone = filled_area(&surface, &drawing);
    drawing.shape_mut(0).unwrap().symmetry = bsurf::Symmetry::new(bsurf::DVec3::Z, Some(bsurf::DVec3::X), 4).ok();
    assert_near(filled_area(&surface, &drawing) / alone, 8.0, 0.1);
    let tip = surface.position(surface.nearest(corners[1]));
    drawing.release_symmetry(&surface, &[0]).unwrap();
    for [x, y] in [[tip.x, -tip.y], [-tip.y, tip.x], [-tip.x, -tip.y], [tip.y, tip.x]] {
        let wanted = bsurf::DVec3::new(x, y, tip.z);
        assert!(positions(&surface, &drawing).iter().any(|own| own.distance(wanted) < 5e-3), "{wanted}");
    }
}
