//! Lining objects up with each other, and spacing them evenly.

use bsurf::{DVec3, Grip, Place, Transform};
use glam::DQuat;

use crate::command::Arrangement;
use crate::session::{Edit, Measures, Session};

/// A group or a single shape, and what it spans along the line that objects are arranged on.
struct Object {
    shapes: Vec<usize>,
    measures: Measures,
    /// That line's direction where it lies.
    way: DVec3,
    middle: f64,
    half: f64,
}

/// `None` for fewer than two objects.
pub fn arranging(session: &Session, sideways: bool, how: Arrangement) -> Option<Edit> {
    let whole = session.centre_of(&session.selected())?;
    let axis = session.step_for(if sideways { egui::Vec2::RIGHT } else { egui::Vec2::UP }, whole.normal).normalize();
    let object = |shapes: Vec<usize>| {
        let measures = session.measures(&shapes)?;
        let way = DQuat::from_rotation_arc(whole.normal, measures.centre.normal) * axis;
        let middle = session.step(&whole, &measures.centre).dot(axis) + measures.way_to_middle().dot(way);
        Some(Object { shapes, measures, way, middle, half: measures.half_extent(way) })
    };
    let mut objects: Vec<Object> = session.selected_objects().into_iter().filter_map(object).collect();
    objects.sort_by(|a, b| a.middle.total_cmp(&b.middle));
    let start = objects.iter().map(|own| own.middle - own.half).reduce(f64::min).filter(|_| objects.len() > 1)?;
    let end = objects.iter().map(|own| own.middle + own.half).reduce(f64::max)?;
    let gap = (end - start - objects.iter().map(|own| 2.0 * own.half).sum::<f64>()) / (objects.len() - 1) as f64;

    let mut free = start;
    let mut moves = Vec::new();
    for Object { shapes, measures: Measures { centre, .. }, way, middle, half } in objects {
        let due = match how {
            Arrangement::Start => start + half,
            Arrangement::Middle => start.midpoint(end),
            Arrangement::End => end - half,
            Arrangement::EvenGaps => free + half,
        };
        free += 2.0 * half + gap;
        let step = way * (due - middle);
        let target =
            if centre.normal.dot(whole.normal) > 0.999 { None } else { walked(session, centre.position, step) };
        let transform = Transform::default().moved_over(target.unwrap_or(Place::Position(centre.position + step)));
        moves.push((shapes, centre.place, session.camera.top_for(centre.normal), transform));
    }
    Some(Edit::new(move |surface, work| {
        for (shapes, place, up, transform) in moves {
            let grip = Grip::upright(surface, &work.drawing, &shapes, place, up)?;
            let distortion = grip.apply_and_measure(surface, &mut work.drawing, transform)?;
            work.laid(shapes[0], distortion);
        }
        Ok(())
    }))
}

fn walked(session: &Session, from: DVec3, step: DVec3) -> Option<Place> {
    session.surface().exp(session.surface().try_nearest(from).ok()?, step).ok().map(Place::Point)
}
