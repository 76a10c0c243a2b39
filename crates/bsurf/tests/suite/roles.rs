//! Shapes that each do their own thing to one part.

use std::f64::consts::PI;

use bsurf::{
    Code, Color, Cutting, DVec3, Depth, Drawing, Edge, Emboss, Fallback, Made, Role, Shape, Stroke, Style, Surface,
    Traced,
};

use crate::common::*;

const PLATE: f64 = 100.0 * 100.0 * 5.0;

/// Its top is at zero.
fn plate() -> Surface {
    blocks([&[-50.0, 50.0], &[-50.0, 50.0], &[-5.0, 0.0]], |_| true).surface().unwrap()
}

fn square(millimetres: f64) -> Depth {
    Depth::new(millimetres, Edge::Square)
}

fn boxes(surface: &Surface, all: &[([f64; 4], Option<Role>)]) -> Drawing {
    let mut drawing = Drawing::default();
    for &([left, bottom, right, top], role) in all {
        let mut shape = Shape::new("box", solid_style(), [rectangle_on(surface, [left, bottom], [right, top])]);
        shape.role = role;
        drawing.add_shape(shape);
    }
    drawing
}

/// Round the plate, in the plane at this x.
fn add_belt(surface: &Surface, drawing: &mut Drawing, x: f64) {
    let corners = [[x, -50.0, 0.0], [x, 50.0, 0.0], [x, 50.0, -5.0], [x, -50.0, -5.0]];
    let style = Style::new(Some(Stroke::new(Color([0, 0, 0, 255]), 1.0)), None);
    let mut belt = Shape::new("belt", style, [polygon_on(surface, &corners, true)]);
    belt.role = Some(Role::CutLine);
    drawing.add_shape(belt);
}

fn make(surface: &Surface, drawing: &Drawing, options: Emboss) -> Made {
    let mut cutting = Cutting::default();
    cutting.cap = true;
    let fallback = if options.height == 0.0 { Fallback::Skip } else { Fallback::Emboss };
    Traced::new(surface, drawing).make(surface, fallback, &options, &cutting).unwrap()
}

fn codes(made: &Made) -> Vec<Code> {
    made.warnings.iter().map(|warning| warning.code).collect()
}

fn frustum(height: f64, [bottom, top]: [f64; 2]) -> f64 {
    height * (bottom * bottom + bottom * top + top * top) / 3.0
}

#[test]
fn each_shape_has_its_own_depth_and_edge_and_the_rest_follow_the_options() {
    let surface = plate();
    let roles = [
        (Some(Role::Raise(Depth::new(2.0, Edge::Bevel(1.0)))), 100.0 + frustum(1.0, [10.0, 8.0])),
        (Some(Role::Raise(Depth::new(2.0, Edge::Draft(PI / 4.0)))), frustum(2.0, [10.0, 6.0])),
        (Some(Role::Engrave(square(0.3))), -30.0),
        (Some(Role::Inlay(square(2.0))), -200.0),
        (Some(Role::Pierce), -500.0),
        (Some(Role::Paint), 0.0),
        (None, 70.0),
    ];
    let row = (0..).zip(roles).map(|(index, (role, _))| {
        let left = 13.0 * f64::from(index) - 45.0;
        ([left, 0.0, left + 10.0, 10.0], role)
    });
    let made = make(&surface, &boxes(&surface, &row.collect::<Vec<_>>()), Emboss::new(0.7));
    assert_eq!((made.pieces.len(), made.parts.len(), codes(&made)), (1, 1, vec![]));
    assert_near(sound_volume(&made.pieces[0].mesh) - PLATE, roles.iter().map(|&(_, change)| change).sum(), 0.1);
    assert_near(sound_volume(&made.parts[0].mesh), 200.0, 0.05);
}

#[test]
fn depths_are_millimetres_whatever_the_unit_of_the_mesh() {
    let surface = plate();
    let mut options = Emboss::default();
    options.millimetres = Some(10.0);
    let drawing = boxes(&surface, &[([0.0, 0.0, 10.0, 10.0], Some(Role::Raise(Depth::new(10.0, Edge::Bevel(10.0)))))]);
    assert_near(
        sound_volume(&make(&surface, &drawing, options).pieces[0].mesh) - PLATE,
        frustum(1.0, [10.0, 8.0]),
        1e-3,
    );
}

#[test]
fn a_bevelled_shape_on_a_lower_one_keeps_its_bevel() {
    let surface = plate();
    let plaque = ([-20.0, -20.0, 20.0, 20.0], Some(Role::Raise(square(1.0))));
    let name = ([-5.0, -5.0, 5.0, 5.0], Some(Role::Raise(Depth::new(3.0, Edge::Bevel(1.0)))));
    let made = make(&surface, &boxes(&surface, &[plaque, name]), Emboss::default());
    assert_near(sound_volume(&made.pieces[0].mesh) - PLATE, 1600.0 + 100.0 + frustum(1.0, [10.0, 8.0]), 1e-3);
}

#[test]
fn any_roles_that_overlap_give_sound_solids() {
    let (surface, mut random) = (plate(), fastrand::Rng::with_seed(3));
    for round in 0..40 {
        let mut any = || {
            let depth = 0.5 + 2.0 * random.f64();
            let size = depth * (0.2 + 0.8 * random.f64());
            let edge = [Edge::Square, Edge::Bevel(size), Edge::Round(size), Edge::Draft(0.4)][random.usize(..4)];
            let depth = Depth::new(depth, edge);
            let role = [Role::Raise(depth), Role::Raise(depth), Role::Engrave(depth), Role::Inlay(depth), Role::Pierce];
            let [left, bottom, width, height] = [(); 4].map(|()| 10.0 * random.f64());
            ([left, bottom, left + width + 3.0, bottom + height + 3.0], Some(role[random.usize(..5)]))
        };
        let all = [any(), any(), any()];
        let made = make(&surface, &boxes(&surface, &all), Emboss::default());
        println!("round {round}: {all:?}");
        assert!(codes(&made).iter().all(|code| code.severity() != bsurf::Severity::Unsound), "{:?}", made.warnings);
        assert!(sound_volume(&made.pieces[0].mesh) > 0.9 * PLATE);
        made.parts.iter().for_each(|part| assert!(sound_volume(&part.mesh) > 0.0));
    }
}

#[test]
fn pieces_keep_their_reliefs_colours_and_inlays_also_where_the_cut_crosses_a_relief() {
    let surface = plate();
    let mut drawing = boxes(
        &surface,
        &[
            ([5.0, 0.0, 15.0, 10.0], Some(Role::Raise(square(2.0)))),
            ([8.0, -30.0, 18.0, -20.0], Some(Role::Engrave(square(1.0)))),
            ([30.0, 0.0, 40.0, 10.0], Some(Role::Inlay(square(1.0)))),
        ],
    );
    add_belt(&surface, &mut drawing, 10.0);
    let made = make(&surface, &drawing, Emboss::default());
    assert_eq!((made.pieces.len(), made.is_cut, codes(&made)), (2, true, vec![]));
    assert_near(sound_volume(&made.pieces[0].mesh), 30_000.0 + 100.0 - 20.0, 0.1);
    assert_near(sound_volume(&made.pieces[1].mesh), 20_000.0 + 100.0 - 80.0 - 100.0, 0.1);
    assert_eq!(made.parts.iter().map(|part| part.piece).collect::<Vec<_>>(), [1]);
    for piece in &made.pieces {
        let tops = (0..piece.mesh.triangles.len()).filter(|&own| piece.mesh.corners(own).iter().all(|at| at.z > 1.9));
        assert!(tops.clone().count() > 0);
        for top in tops {
            let weights = piece.sources.weights(&surface, &piece.mesh, top).unwrap()[0];
            let foot = surface.position(surface.point(piece.sources.face(top).unwrap(), weights).unwrap());
            assert!(piece.colors[top].is_some() && foot.distance(piece.mesh.corners(top)[0].with_z(0.0)) < 1e-3);
        }
    }
}

#[test]
fn warnings_name_the_shape_and_the_place() {
    let surface = plate();
    let hole = ([-40.0, 0.0, -30.0, 10.0], Some(Role::Pierce));
    let too_deep = ([0.0, 0.0, 10.0, 10.0], Some(Role::Engrave(square(6.0))));
    let made = make(&surface, &boxes(&surface, &[hole, ([20.0, 0.0, 25.0, 5.0], None), too_deep]), Emboss::default());
    assert_eq!(codes(&made), [Code::NoRole, Code::BreaksThrough]);
    assert_eq!((made.warnings[0].shape, made.warnings[1].shape), (Some(1), Some(2)));
    assert!(made.warnings[1].place.unwrap().distance(DVec3::new(5.0, 5.0, 0.0)) < 7.1);

    let mut drawing = boxes(&surface, &[([0.0, 0.0, 10.0, 10.0], Some(Role::Inlay(square(1.0))))]);
    add_belt(&surface, &mut drawing, 3.0);
    assert_eq!(codes(&make(&surface, &drawing, Emboss::default())), [Code::PartAcrossCut]);
}

#[test]
fn a_clearance_narrows_only_inlays_and_bridges_hold_only_what_is_pierced() {
    let surface = plate();
    let mut drawing = boxes(
        &surface,
        &[
            ([-40.0, 0.0, -30.0, 10.0], Some(Role::Inlay(square(1.0)))),
            ([-20.0, 0.0, -10.0, 10.0], Some(Role::Raise(Depth::new(1.0, Edge::Bevel(1.0))))),
            ([0.0, 0.0, 20.0, 20.0], Some(Role::Pierce)),
            ([5.0, 5.0, 15.0, 15.0], Some(Role::Pierce)),
        ],
    );
    drawing.shape_mut(3).unwrap().style.relief = bsurf::Relief::Share(0.0);
    assert_eq!(codes(&make(&surface, &drawing, Emboss::default())), [Code::LooseIslands]);
    let mut options = Emboss::default();
    options.clearance = 0.5;
    options.bridges = 1.0;
    let made = make(&surface, &drawing, options);
    assert_eq!(codes(&made), []);
    assert_near(sound_volume(&made.parts[0].mesh), 81.0, 0.05);
    let due = -100.0 + frustum(1.0, [10.0, 8.0]) - 5.0 * (300.0 - 2.0 * 5.0);
    assert_near(sound_volume(&made.pieces[0].mesh) - PLATE, due, 0.5);
}
