use std::f64::consts::TAU;

use bsurf::{
    Anchor, Art, Color, DVec2, DVec3, Drawing, Emboss, Embossed, Fill, FillRule, Path, Placement, Shape, Spline, Style,
    Surface, SurfacePoint, Traced, TriangleMesh, shapes,
};
use glam::IVec3;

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

/// The solid made of those boxes between the given planes whose middles are inside.
pub fn blocks(planes: [&[f64]; 3], is_inside: impl Fn(DVec3) -> bool) -> TriangleMesh {
    let counts = IVec3::from(planes.map(|axis| axis.len() as i32 - 1));
    let corner = |at: IVec3| DVec3::from([0, 1, 2].map(|axis| planes[axis][at[axis] as usize]));
    let is_solid =
        |at: IVec3| at.min_element() >= 0 && at.cmplt(counts).all() && is_inside(corner(at).midpoint(corner(at + 1)));
    let mut mesh = TriangleMesh::default();
    for index in 0..counts.element_product() {
        let at = IVec3::new(index % counts.x, index / counts.x % counts.y, index / (counts.x * counts.y));
        for (axis, side) in (0..6).map(|face| (face / 2, face as i32 % 2)) {
            let [out, u, v] = [0, 1, 2].map(|step| IVec3::AXES[(axis + step) % 3]);
            if is_solid(at) && !is_solid(at + out * (2 * side - 1)) {
                let quad = if side == 1 { [IVec3::ZERO, u, u + v, v] } else { [IVec3::ZERO, v, u + v, u] };
                let first = mesh.positions.len() as u32;
                mesh.positions.extend(quad.map(|offset| corner(at + out * side + offset)));
                mesh.triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
            }
        }
    }
    mesh
}

/// A plate of 60 by 40 by 5 about the z axis, in which the rectangle from `low` to `high` is `top` high.
pub fn plate_with([low, high]: [[f64; 2]; 2], top: f64) -> TriangleMesh {
    let is_feature = |at: DVec3| at.truncate().cmpgt(low.into()).all() && at.truncate().cmplt(high.into()).all();
    let planes = [&[-30.0, low[0], high[0], 30.0][..], &[-20.0, low[1], high[1], 20.0], &[0.0, 3.0, 5.0, 12.0]];
    blocks(planes, |at| at.z < if is_feature(at) { top } else { 5.0 })
}

/// A closed profile of radii and heights, anticlockwise, turned about the z axis.
pub fn turned(profile: &[[f64; 2]], steps: u32) -> TriangleMesh {
    let rows = profile.len() as u32;
    let mut mesh = TriangleMesh::default();
    for (step, row) in (0..steps * rows).map(|index| (index / rows, index % rows)) {
        let [radius, height] = profile[row as usize];
        mesh.positions.push((DVec2::from_angle(TAU * f64::from(step) / f64::from(steps)) * radius).extend(height));
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| (step + x) % steps * rows + (row + y) % rows);
        mesh.triangles.extend([[a, b, c], [a, c, d]]);
    }
    mesh
}

pub fn together(mut first: TriangleMesh, second: TriangleMesh) -> TriangleMesh {
    let offset = first.positions.len() as u32;
    first.triangles.extend(second.triangles.iter().map(|corners| corners.map(|corner| corner + offset)));
    first.positions.extend(second.positions);
    first
}

pub fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Spline<DVec2> {
    Spline::new([[left, bottom], [right, bottom], [right, top], [left, top]].map(|at| Anchor::corner(at.into())), true)
}

pub fn circle(centre: [f64; 2], radius: f64) -> Spline<DVec2> {
    let anchor = |out: DVec2| {
        let (point, arm) = (DVec2::from(centre) + out * radius, out.perp() * (0.552_285 * radius));
        Anchor::new(point - arm, point, point + arm, true)
    };
    Spline::new([DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(anchor), true)
}

pub fn solid_style() -> Style {
    Style::new(None, Some(Fill::new(Color([0, 0, 0, 255]), FillRule::EvenOdd)))
}

pub fn filled_art(splines: impl IntoIterator<Item = Spline<DVec2>>) -> Art {
    let mut art = Art::default();
    art.add_shape(Shape::new("art", solid_style(), splines));
    art
}

pub fn placement(centre: [f64; 3], up: DVec3, size: f64) -> Placement {
    let mut placement = Placement::default();
    placement.centre = Some(centre.into());
    placement.up = Some(up);
    placement.size = Some(size);
    placement
}

/// The area of all the fills.
pub fn filled_area(surface: &Surface, drawing: &Drawing) -> f64 {
    let regions = Traced::new(surface, drawing).fills(surface).unwrap();
    assert!(regions.unfillable().is_empty());
    (0..drawing.shapes().len()).map(|shape| regions.area(shape)).sum()
}

pub fn paths(surface: &Surface, drawing: &Drawing) -> Vec<Path> {
    let splines = drawing.shapes().flat_map(|shape| &shape.splines);
    splines.map(|spline| spline.trace(surface, drawing.scheme, drawing.refine).unwrap()).collect()
}

pub fn positions(surface: &Surface, drawing: &Drawing) -> Vec<DVec3> {
    paths(surface, drawing).iter().flat_map(|path| path.positions(surface)).collect()
}

/// As a reader of STL sees it: by positions in 32 bits, each edge once in each direction.
#[track_caller]
pub fn assert_watertight(mesh: &TriangleMesh) {
    let mut edges = std::collections::HashMap::new();
    for corners in (0..mesh.triangles.len())
        .map(|index| mesh.corners(index).map(|p| (p.as_vec3() + 0.0).to_array().map(f32::to_bits)))
    {
        (0..3).for_each(|slot| *edges.entry((corners[slot], corners[(slot + 1) % 3])).or_insert(0) += 1);
    }
    assert!(edges.iter().all(|(&(a, b), &count)| a != b && count == 1 && edges.contains_key(&(b, a))));
}

pub fn polygon_on(surface: &Surface, corners: &[[f64; 3]], closed: bool) -> Spline {
    Spline::new(corners.iter().map(|&corner| Anchor::corner(surface.nearest(corner))), closed)
}

/// A drawing with a filled shape for each spline.
pub fn filled_drawing(splines: impl IntoIterator<Item = Spline>) -> Drawing {
    let mut drawing = Drawing::default();
    drawing.refine = bsurf::Refine::Angle(0.01);
    for spline in splines {
        drawing.add_shape(Shape::new("shape", solid_style(), [spline]));
    }
    drawing
}

/// A box of 100 by 100 by 20 with its top at z = 0, of twelve triangles.
pub fn slab() -> Surface {
    blocks([&[-50.0, 50.0], &[-50.0, 50.0], &[-20.0, 0.0]], |_| true).surface().unwrap()
}

pub fn rectangle_on(surface: &Surface, [left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Spline {
    polygon_on(surface, &[[left, bottom, 0.0], [right, bottom, 0.0], [right, top, 0.0], [left, top, 0.0]], true)
}

pub fn bumpy_sphere(levels: u32) -> Surface {
    let mut mesh = shapes::sphere(levels);
    for position in &mut mesh.positions {
        *position *= 1.0 + 0.06 * (5.0 * position.x).sin() * (4.0 * position.y + 3.0 * position.z).cos();
    }
    mesh.surface().unwrap()
}

/// Whether an edge of one triangle passes well inside another.
fn pierces(edges: [DVec3; 3], [a, b, c]: [DVec3; 3]) -> bool {
    const DEPTH: f64 = 1e-3;
    let normal = (b - a).cross(c - a).normalize_or_zero();
    (0..3).any(|slot| {
        let ends = [edges[slot], edges[(slot + 1) % 3]];
        let [from, to] = ends.map(|end| (end - a).dot(normal));
        let hit = ends[0].lerp(ends[1], from / (from - to));
        let is_inside =
            [(a, b), (b, c), (c, a)].iter().all(|(p, q)| (q - p).normalize().cross(hit - p).dot(normal) > DEPTH);
        from.min(to) < -DEPTH && from.max(to) > DEPTH && is_inside
    })
}

#[track_caller]
pub fn sound_volume(mesh: &TriangleMesh) -> f64 {
    assert_watertight(mesh);
    let triangles: Vec<_> = (0..mesh.triangles.len()).map(|index| mesh.corners(index)).collect();
    let boxes: Vec<_> = triangles.iter().map(|[a, b, c]| [a.min(*b).min(*c), a.max(*b).max(*c)]).collect();
    for (first, [low, high]) in triangles.iter().zip(&boxes) {
        let mut near = triangles
            .iter()
            .zip(&boxes)
            .filter(|(_, [least, most])| least.cmplt(*high + 1e-9).all() && most.cmpgt(*low - 1e-9).all());
        assert!(!near.any(|(second, _)| pierces(*first, *second)), "it cuts through itself at {first:?}");
    }
    mesh.volume()
}

pub fn emboss(surface: &Surface, drawing: &Drawing, height: f64, change: impl FnOnce(&mut Emboss)) -> Embossed {
    let mut options = Emboss::new(height);
    change(&mut options);
    Traced::new(surface, drawing).emboss_with(surface, &options).unwrap()
}
