//! Shapes with heights of their own.

use bsurf::{Art, Color, DVec2, DVec3, Fill, FillRule, Relief, ReliefRule, Shape, Stroke, Style, Traced};

use crate::common::*;

fn block(low: [f64; 2], high: [f64; 2], grey: u8, relief: Relief) -> Shape<DVec2> {
    let mut style = Style::new(None, Some(Fill::new(Color([grey, grey, grey, 255]), FillRule::NonZero)));
    style.relief = relief;
    Shape::new("block", style, [rectangle(low, high)])
}

/// The volume that art adds to a plate at its own scale, with a height of 1.
fn added(art: &Art) -> f64 {
    let plate = blocks([&[-20.0, 0.5, 20.0], &[-20.0, 20.0], &[-9.0, 0.0]], |_| true);
    let surface = plate.clone().surface().unwrap();
    let [low, high] = art.bounds().unwrap();
    let placed = art.place(&surface, placement([0.0; 3], DVec3::Y, (high - low).max_element())).unwrap();
    let embossed = Traced::new(&surface, &placed.drawing).emboss(&surface, 1.0).unwrap();
    assert_watertight(&embossed.mesh);
    embossed.mesh.volume() - plate.volume()
}

#[test]
fn random_steps_are_watertight_and_have_the_volume_of_their_columns() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let mut art = Art::default();
        let mut columns = [[0.0; 6]; 6];
        for _ in 0..8 {
            let [left, bottom] = [(); 2].map(|()| random.usize(0..5));
            let [right, top] = [left, bottom].map(|low| random.usize(low + 1..=6));
            let share = f64::from(random.i32(-3..=6)) / 2.0;
            let [low, high] = [[left, bottom], [right, top]].map(|corner| corner.map(|own| own as f64));
            art.add_shape(block(low, high, 0, Relief::Share(share)));
            columns[left..right].iter_mut().for_each(|column| column[bottom..top].fill(share));
        }
        assert_near(added(&art), columns.iter().flatten().sum(), 1e-4);
    }
}

#[test]
fn paper_cuts_out_and_paint_changes_nothing() {
    let mut art = Art::default();
    art.add_shape(block([0.0; 2], [4.0; 2], 0, Relief::Auto));
    art.add_shape(block([1.0; 2], [2.0; 2], 255, Relief::Share(0.0)));
    art.add_shape(block([1.5; 2], [5.0; 2], 255, Relief::Paint));
    assert_near(added(&art), 15.0, 1e-5);
}

#[test]
fn a_filled_shapes_stroke_is_raised_once_it_has_a_relief() {
    let mut art = Art::default();
    art.add_shape(block([0.0; 2], [4.0; 2], 0, Relief::Auto));
    let mut stroke = Stroke::new(Color([0, 0, 0, 255]), 1.0);
    stroke.join = bsurf::Join::Miter;
    art.shape_mut(0).unwrap().style.stroke = Some(stroke);
    assert_near(added(&art), 16.0, 1e-5);
    art.shape_mut(0).unwrap().style.relief = Relief::Share(1.0);
    assert_near(added(&art), 25.0, 1e-5);
    art.shape_mut(0).unwrap().style.stroke_relief = Relief::Share(2.0);
    assert_near(added(&art), 9.0 + 2.0 * 16.0, 1e-5);
}

#[test]
fn colours_are_mapped_to_heights() {
    let mut art = Art::default();
    for (left, grey, relief) in
        [(0.0, 0, Relief::Auto), (1.0, 50, Relief::Auto), (2.0, 200, Relief::Auto), (3.0, 255, Relief::Share(0.0))]
    {
        art.add_shape(block([left, 0.0], [left + 1.0, 1.0], grey, relief));
    }
    art.map_reliefs(ReliefRule::Dark).unwrap();
    assert_near(added(&art), 1.0 + 0.8 + 0.2, 1e-5);
    art.map_reliefs("light".parse().unwrap()).unwrap();
    art.map_reliefs("#ffffff=3".parse().unwrap()).unwrap();
    assert_near(added(&art), 0.2 + 0.4 + 1.0 + 3.0, 1e-5);
    assert!(art.map_reliefs("#ff0000=1".parse().unwrap()).is_err());
}
