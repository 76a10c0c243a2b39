//! Following and stopping long work.

use bsurf::{Control, DVec3, Document, Drawing, Error, Traced, shapes};

use crate::common::*;

#[test]
fn work_stops_at_its_next_step_and_leaves_the_surface_as_good_as_new() {
    let surface = shapes::sphere(5).surface().unwrap();
    let art = filled_art([circle([0.0; 2], 1.0)]);
    let job = |surface: &bsurf::Surface| {
        let drawing = art.place(surface, placement([0.0, 0.0, 1.0], DVec3::Y, 1.0)).unwrap().drawing;
        Traced::new(surface, &drawing).emboss(surface, 0.1).unwrap().mesh
    };
    let control = Control::new();
    let outcome = control.run(|| {
        control.cancel();
        job(&surface)
    });
    assert_eq!(outcome, Err(Error::Cancelled));
    assert_eq!(Control::new().run(|| job(&surface)), Ok(job(&shapes::sphere(5).surface().unwrap())));
}

#[test]
fn a_watcher_sees_the_stage_and_can_stop_work_that_would_never_end() {
    let surface = slab();
    let drawing = filled_drawing([rectangle_on(&surface, [-5.0; 2], [5.0; 2])]);
    let control = Control::new();
    let watch = || {
        if control.progress().stage == "Tracing" && control.progress().share.is_some() {
            control.cancel();
        }
    };
    let endless = || std::iter::repeat_with(|| Traced::new(&surface, &drawing)).count();
    assert_eq!(control.run_watched(endless, watch), Err(Error::Cancelled));
}

#[test]
fn a_cancelled_edit_or_undo_changes_nothing() {
    let surface = slab();
    let drawing = filled_drawing([rectangle_on(&surface, [-5.0; 2], [5.0; 2])]);
    let mut document = Document::new(&surface, Drawing::default());
    document.edit(&surface, |own| Ok(std::mem::replace(own, drawing.clone()))).unwrap();
    let changes: [fn(&mut Document, &bsurf::Surface); 2] = [
        |document, surface| _ = document.undo(surface),
        |document, surface| _ = document.edit(surface, |own| own.offset(surface, &[0], 1.0)),
    ];
    for change in changes {
        let control = Control::new();
        let outcome = control.run(|| {
            control.cancel();
            change(&mut document, &surface)
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        assert_eq!((document.drawing(), document.traced().source()), (&drawing, &drawing));
    }
}

#[test]
#[should_panic(expected = "a fault of the work's own")]
fn other_panics_are_passed_on() {
    _ = Control::new().run(|| panic!("a fault of the work's own"));
}
