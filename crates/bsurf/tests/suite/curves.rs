use bsurf::{Bezier, DVec3, Refine, Scheme, Surface, direct, shapes};

use crate::common::*;

const SCHEMES: [Scheme; 2] = [Scheme::Rdc, Scheme::Olr];
const PARAMETERS: [f64; 8] = [1e-7, 0.001, 0.25, 0.37, 0.5, 0.75, 0.999, 1.0 - 1e-7];

fn bernstein(points: &[DVec3], t: f64) -> DVec3 {
    let degree = points.len() as i32 - 1;
    let binomial = |i: i32| (0..i).map(|j| f64::from(degree - j) / f64::from(j + 1)).product::<f64>();
    (0..).zip(points).map(|(i, point)| point * binomial(i) * t.powi(i) * (1.0 - t).powi(degree - i)).sum()
}

fn curve(surface: &Surface, points: &[DVec3]) -> Bezier {
    Bezier::new(points.iter().map(|&point| surface.nearest(point))).unwrap()
}

fn positions(surface: &Surface, curve: &Bezier) -> Vec<DVec3> {
    curve.control().iter().map(|&point| surface.position(point)).collect()
}

#[test]
fn flat_traces_follow_the_euclidean_curve() {
    let (surface, mut random) = (rough_plane(), fastrand::Rng::with_seed(1));
    for (degree, scheme) in (1..=16).flat_map(|degree| SCHEMES.map(|scheme| (degree, scheme))) {
        let points = flat_points(&mut random, degree + 1);
        for refine in [Refine::Levels(8), Refine::Angle(0.005), Refine::MaxLength(0.004)] {
            let path = curve(&surface, &points).trace(&surface, scheme, refine).unwrap();
            assert_whole(&surface, &path);
            let worst = (0..=50)
                .map(|step| distance_to(&surface, &path, bernstein(&points, f64::from(step) / 50.0)))
                .fold(0.0, f64::max);
            assert!(worst < 1e-3, "degree {degree}, {scheme}, {refine:?}: {worst}");
        }
    }
}

#[test]
fn flat_evaluation_insertion_and_elevation_are_euclidean() {
    let (surface, mut random) = (rough_plane(), fastrand::Rng::with_seed(2));
    for (degree, scheme) in (2..=7).flat_map(|degree| SCHEMES.map(|scheme| (degree, scheme))) {
        let points = flat_points(&mut random, degree + 1);
        let (curve, steps): (_, Vec<DVec3>) =
            (curve(&surface, &points), points.windows(2).map(|pair| pair[1] - pair[0]).collect());
        for t in PARAMETERS.into_iter().chain([0.0, 1.0]) {
            let found = curve.evaluate(&surface, scheme, t).unwrap();
            assert_at(&surface, found.point, bernstein(&points, t), 1e-9);
            assert!(
                found.velocity.distance(bernstein(&steps, t) * degree as f64) < 1e-9 * degree as f64,
                "degree {degree}, {scheme}, t {t}"
            );
        }
        for t in PARAMETERS {
            let [left, right] = curve.split(&surface, scheme, t).unwrap().map(|half| positions(&surface, &half));
            for s in [0.0, 0.2, 0.5, 0.9, 1.0] {
                assert!(
                    bernstein(&left, s).distance(bernstein(&points, s * t)) < 1e-9,
                    "degree {degree}, {scheme}, t {t}"
                );
                assert!(
                    bernstein(&right, s).distance(bernstein(&points, t + s * (1.0 - t))) < 1e-9,
                    "degree {degree}, {scheme}, t {t}"
                );
            }
        }
        let elevated = positions(&surface, &curve.elevate(&surface).unwrap());
        assert_eq!(elevated.len(), degree + 2);
        assert!(bernstein(&elevated, 0.3).distance(bernstein(&points, 0.3)) < 1e-12);
    }
}

#[test]
fn the_nearest_point_is_the_foot_of_a_normal() {
    let surface = rough_plane();
    let points = [[0.1, 0.1, 0.0], [0.2, 0.9, 0.0], [0.7, 0.8, 0.0], [0.9, 0.2, 0.0]].map(DVec3::from);
    for (scheme, t) in SCHEMES.into_iter().flat_map(|scheme| [0.1, 0.5, 0.83].map(|t| (scheme, t))) {
        let normal = (bernstein(&points, t + 1e-6) - bernstein(&points, t - 1e-6)).normalize().cross(DVec3::Z);
        assert_near(
            curve(&surface, &points).nearest(&surface, scheme, bernstein(&points, t) - normal * 0.05).unwrap(),
            t,
            1e-6,
        );
    }
}

#[test]
fn halves_on_a_sphere_meet_smoothly_and_stay_near() {
    let (surface, mut random) = (shapes::sphere(5).surface().unwrap(), fastrand::Rng::with_seed(3));
    for (degree, scheme) in (2..=7).flat_map(|degree| SCHEMES.map(|scheme| (degree, scheme))) {
        for t in [0.1, 0.25, 0.5, 0.7] {
            let centre = direction(&mut random);
            let points: Vec<DVec3> =
                (0..=degree).map(|_| (centre + direction(&mut random) * 0.7).normalize()).collect();
            let trace = |curve: &Bezier| curve.trace(&surface, scheme, Refine::Levels(7)).unwrap();
            let (whole, [left, right]) =
                (trace(&curve(&surface, &points)), curve(&surface, &points).split(&surface, scheme, t).unwrap());
            let worst =
                stray(&surface, &trace(&left), &whole).max(stray(&surface, &trace(&right), &whole)) / whole.length();
            assert!(worst < 0.01, "degree {degree}, {scheme}, t {t}: {worst}");
            let joint = right.control()[0];
            assert_eq!(left.control()[degree], joint);
            let [back, ahead] =
                [left.control()[degree - 1], right.control()[1]].map(|handle| surface.log(joint, handle).unwrap());
            assert!((-back).angle_between(ahead) < 0.01);
        }
    }
}

#[test]
fn adaptive_curves_turn_by_no_more_than_the_angle() {
    let mut random = fastrand::Rng::with_seed(4);
    for surface in [shapes::torus(20), shapes::cylinder(40), cube()].map(|mesh| mesh.surface().unwrap()) {
        for (count, scheme) in (3..40).flat_map(|index| SCHEMES.map(|scheme| (3 + index % 4, scheme))) {
            let points: Vec<DVec3> = (0..count).map(|_| direction(&mut random) * 1.5).collect();
            let path = curve(&surface, &points).trace(&surface, scheme, Refine::Angle(0.05)).unwrap();
            assert_whole(&surface, &path);
            assert!(path.sharpest_turn(&surface, 1e-5 * path.length()) <= 0.0501);
        }
    }
}

#[test]
fn cusps_and_repeated_points_are_ordinary_input() {
    let surface = shapes::plane(4).surface().unwrap();
    let polygons = [
        [(0, 0), (4, 4), (0, 4), (4, 0)],
        [(1, 1), (1, 1), (3, 2), (3, 2)],
        [(2, 2); 4],
        [(0, 2), (4, 2), (4, 2), (0, 2)],
    ];
    for (polygon, length) in polygons.into_iter().zip([2.0 * 2_f64.sqrt() - 1.0, 5_f64.sqrt() / 4.0, 0.0, 1.5]) {
        let points = polygon.map(|(x, y)| DVec3::new(x.into(), y.into(), 0.0) / 4.0);
        for scheme in SCHEMES {
            let path = curve(&surface, &points).trace(&surface, scheme, Refine::Angle(0.005)).unwrap();
            assert_near(path.length(), length, 1e-4);
            assert!((2..5000).contains(&path.points().count()));
        }
    }
}

#[test]
fn a_curve_does_not_depend_on_earlier_queries_or_on_threads() {
    let mut random = fastrand::Rng::with_seed(5);
    let polygons: Vec<[DVec3; 4]> = (0..20).map(|_| [(); 4].map(|()| direction(&mut random))).collect();
    let trace_all = |threads, order: &(dyn Fn(usize) -> usize + Sync)| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let surface = shapes::torus(40).surface().unwrap();
            let trace = |index| {
                curve(&surface, &polygons[order(index)]).trace(&surface, Scheme::Rdc, Refine::default()).unwrap()
            };
            (0..20).map(trace).collect::<Vec<_>>()
        })
    };
    assert!(trace_all(1, &|index| index).iter().eq(trace_all(3, &|index| 19 - index).iter().rev()));
}

#[test]
fn samples_are_equally_spaced_and_framed() {
    let surface = shapes::cylinder(90).surface().unwrap();
    let path = surface.shortest_path(surface.nearest([1.0, 0.0, -0.5]), surface.nearest([0.0, 1.0, 0.5])).unwrap();
    let samples = path.samples(&surface, 0.1).unwrap();
    assert_eq!(samples.len(), 20);
    for (index, sample) in samples.iter().enumerate() {
        assert_near(sample.position.z, index as f64 / 19.0 - 0.5, 1e-9);
        assert_near(sample.tangent.z, 1.0 / path.length(), 1e-9);
        assert!(sample.normal.dot(sample.position.with_z(0.0)) > 0.99);
    }
}

#[test]
fn absurd_degrees_and_levels_are_refused() {
    let surface = shapes::plane(2).surface().unwrap();
    let points = flat_points(&mut fastrand::Rng::with_seed(6), 100);
    assert!(Bezier::new(points.iter().map(|&p| surface.nearest(p))).unwrap_err().to_string().contains("degree 99"));
    for (refine, cause) in [
        (Refine::Levels(60), "levels"),
        (Refine::MaxLength(1e-12), "levels"),
        (Refine::Angle(0.0), "angle"),
        (Refine::MaxLength(f64::NAN), "length"),
    ] {
        for scheme in SCHEMES {
            assert!(
                curve(&surface, &points[..4]).trace(&surface, scheme, refine).unwrap_err().to_string().contains(cause)
            );
        }
    }
}

#[test]
fn direct_methods_are_right_when_flat_and_tear_on_a_torus() {
    let mut random = fastrand::Rng::with_seed(7);
    let (plane, points, torus) = (rough_plane(), flat_points(&mut random, 5), shapes::torus(30).surface().unwrap());
    let wide =
        curve(&torus, &[[-1.2, 0.6, 0.2], [1.0, -0.6, 0.3], [-0.3, 1.3, -0.1], [-0.8, 0.3, 0.4]].map(DVec3::from));
    let leap = |at: &dyn Fn(&Bezier, f64) -> bsurf::SurfacePoint| {
        let position = |step: u32| torus.position(at(&wide, f64::from(step) / 100.0));
        (0..100).map(|step| position(step).distance(position(step + 1))).fold(0.0, f64::max)
    };
    for method in [direct::de_casteljau, direct::bernstein] {
        assert_at(&plane, method(&plane, &curve(&plane, &points), 0.3).unwrap(), bernstein(&points, 0.3), 1e-9);
        assert!(leap(&|curve, t| method(&torus, curve, t).unwrap()) > 0.3);
    }
    for scheme in SCHEMES {
        assert!(leap(&|curve, t| curve.evaluate(&torus, scheme, t).unwrap().point) < 0.1);
    }
}
