use bsurf::{DVec2, DVec3, Path, Surface, SurfacePoint, TriangleMesh, shapes};

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

#[track_caller]
pub fn assert_at(surface: &Surface, point: SurfacePoint, wanted: impl Into<DVec3>, tolerance: f64) {
    let (found, wanted) = (surface.position(point), wanted.into());
    assert!(found.distance(wanted) <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

/// The unit square, with its inner vertices out of line.
pub fn rough_plane() -> Surface {
    let (mut mesh, mut random) = (shapes::plane(12), fastrand::Rng::with_seed(1));
    for position in mesh.positions.iter_mut().filter(|p| p.truncate().min_element() > 0.0 && p.max_element() < 1.0) {
        *position += DVec3::new(random.f64() - 0.5, random.f64() - 0.5, 0.0) * 0.04;
    }
    mesh.surface().unwrap()
}

pub fn cube() -> TriangleMesh {
    let positions =
        (0..8).map(|bits| DVec3::new(f64::from(bits & 1), f64::from(bits >> 1 & 1), f64::from(bits >> 2))).collect();
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    TriangleMesh { positions, triangles: quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect() }
}

pub fn flat(surface: &Surface, x: f64, y: f64) -> SurfacePoint {
    surface.nearest([x, y, 0.0])
}

pub fn flat_points(random: &mut fastrand::Rng, count: usize) -> Vec<DVec3> {
    (0..count).map(|_| DVec3::new(0.05 + 0.9 * random.f64(), 0.05 + 0.9 * random.f64(), 0.0)).collect()
}

pub fn direction(random: &mut fastrand::Rng) -> DVec3 {
    let height = 2.0 * random.f64() - 1.0;
    (DVec2::from_angle(random.f64() * std::f64::consts::TAU) * (1.0 - height * height).sqrt()).extend(height)
}

pub fn distance_to(surface: &Surface, path: &Path, position: DVec3) -> f64 {
    surface.position(path.point_at(path.nearest_fraction(surface, position))).distance(position)
}

/// The furthest that points of `path` are from `other`.
pub fn stray(surface: &Surface, path: &Path, other: &Path) -> f64 {
    (0..=100)
        .map(|step| distance_to(surface, other, surface.position(path.point_at(f64::from(step) / 100.0))))
        .fold(0.0, f64::max)
}

/// Checks that a path has no gaps and that its pieces add up to its length.
#[track_caller]
pub fn assert_whole(surface: &Surface, path: &Path) {
    let (mut at, mut length) = (surface.position(path.start()), 0.0);
    for [from, to] in path.segments() {
        assert_at(surface, from, at, 1e-9 * surface.size());
        length += at.distance(surface.position(to));
        at = surface.position(to);
    }
    assert_at(surface, path.end(), at, 1e-9 * surface.size());
    assert_near(length, path.length(), 1e-7 * surface.size());
}
