//! A line as a closed tube.

use bsurf::{DVec3, TriangleMesh};
use glam::DQuat;

const SIDES: u32 = 10;

/// Adds a tube with rounded ends round a polyline.
pub(super) fn add_tube(mesh: &mut TriangleMesh, points: &[DVec3], radius: f64) {
    // Rings much closer than the radius would cut into each other at a bend.
    let mut spine = vec![points[0]];
    for &point in points {
        if point.distance(spine[spine.len() - 1]) > radius / 2.0 {
            spine.push(point);
        }
    }
    let Some(last) = spine.len().checked_sub(1).filter(|&last| last > 0) else { return };
    spine[last] = points[points.len() - 1];

    let step = |index: usize| (spine[index.min(last - 1) + 1] - spine[index.min(last - 1)]).normalize_or(DVec3::X);
    let mut rings = vec![(spine[0] - step(0) * (0.7 * radius), step(0), 0.7 * radius)];
    rings.extend(
        (0..=last).map(|index| {
            (spine[index], (step(index.saturating_sub(1)) + step(index)).normalize_or(step(index)), radius)
        }),
    );
    rings.push((spine[last] + step(last) * (0.7 * radius), step(last), 0.7 * radius));

    let (first, mut side, mut previous) = (mesh.positions.len() as u32, step(0).any_orthonormal_vector(), step(0));
    for (index, &(centre, along, radius)) in rings.iter().enumerate() {
        // A slight twist keeps the two ends of a closed line from sharing vertices.
        side = DQuat::from_axis_angle(along, if index == 2 { 0.1 } else { 0.0 })
            * (DQuat::from_rotation_arc(previous, along) * side);
        previous = along;
        let turn =
            |corner: u32| DQuat::from_axis_angle(along, std::f64::consts::TAU * f64::from(corner) / f64::from(SIDES));
        mesh.positions.extend((0..SIDES).map(|corner| centre + turn(corner) * side * radius));
    }
    let (tips, count) = (mesh.positions.len() as u32, rings.len() as u32);
    mesh.positions.extend([spine[0] - step(0) * radius, spine[last] + step(last) * radius]);
    for corner in 0..SIDES {
        let [this, next] = [corner, (corner + 1) % SIDES].map(|corner| move |ring: u32| first + ring * SIDES + corner);
        mesh.triangles.extend([[tips, next(0), this(0)], [tips + 1, this(count - 1), next(count - 1)]]);
        mesh.triangles.extend(
            (1..count).flat_map(|ring| {
                [[this(ring - 1), next(ring - 1), next(ring)], [this(ring - 1), next(ring), this(ring)]]
            }),
        );
    }
}
