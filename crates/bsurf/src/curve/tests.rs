//! The schemes on an exact plane and an exact sphere, where no mesh is in the way.

use glam::DVec3;

use super::chain::Chain;
use super::space::{Side, Space, polygon};
use super::{Refine, olr, rdc};
use crate::Result;
use crate::geodesic::Leg;

/// Space itself, or the unit sphere. A path is its two ends.
struct Exact<const SPHERE: bool>;
type Ends = [DVec3; 2];

impl<const SPHERE: bool> Exact<SPHERE> {
    fn along([a, b]: Ends, t: f64) -> DVec3 {
        let angle = Self::length(&[a, b]);
        if SPHERE && angle > 0.0 {
            (a * ((1.0 - t) * angle).sin() + b * (t * angle).sin()).normalize()
        } else {
            a.lerp(b, t)
        }
    }
}

impl<const SPHERE: bool> Space for Exact<SPHERE> {
    type Point = DVec3;
    type Path = Ends;

    fn join(&mut self, from: DVec3, to: DVec3) -> Result<Ends> {
        Ok([from, to])
    }

    fn shortcut(&mut self, route: &[Leg<Ends>]) -> Ends {
        for pair in route.windows(2) {
            assert!(
                Self::along(*pair[0].path, pair[0].to).distance(Self::along(*pair[1].path, pair[1].from)) < 1e-12,
                "legs must meet"
            );
        }
        let last = route.last().unwrap();
        [Self::along(*route[0].path, route[0].from), Self::along(*last.path, last.to)]
    }

    fn part(path: &Ends, from: f64, to: f64) -> Ends {
        [from, to].map(|t| Self::along(*path, t))
    }

    fn length(&[a, b]: &Ends) -> f64 {
        if SPHERE { a.cross(b).length().atan2(a.dot(b)) } else { a.distance(b) }
    }

    fn turn<'a>(&self, paths: impl Iterator<Item = &'a Ends>) -> f64 {
        let headings: Vec<DVec3> = paths.map(|&[a, b]| if SPHERE { a.cross(b) } else { b - a }).collect();
        headings[0].angle_between(headings[headings.len() - 1])
    }
}

fn random_points(count: usize) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    (0..count).map(|_| DVec3::new(random.f64(), random.f64(), 0.5 + random.f64())).collect()
}

fn sides<const SPHERE: bool>(points: &[DVec3], closed: bool) -> Vec<Side<Ends>> {
    polygon(&mut Exact::<SPHERE>, points, None, closed).unwrap()
}

fn corners(sides: &[Side<Ends>]) -> Vec<DVec3> {
    sides.iter().map(|side| side.path[0]).chain([sides[sides.len() - 1].path[1]]).collect()
}

/// The polar form, of which every control point of every subdivision is a value.
fn blossom(points: &[DVec3], arguments: impl Iterator<Item = f64>) -> DVec3 {
    arguments.fold(points.to_vec(), |row, t| row.windows(2).map(|pair| pair[0].lerp(pair[1], t)).collect())[0]
}

#[test]
fn flat_subdivision_gives_the_blossom_for_every_degree() {
    for degree in 2..=16 {
        let points = random_points(degree + 1);
        let by_rdc =
            corners(&rdc::trace(&mut Exact::<false>, sides::<false>(&points, false), Refine::Levels(3)).unwrap());
        for (index, point) in by_rdc.into_iter().enumerate() {
            let arguments = (0..degree).map(|slot| (index / degree + usize::from(slot < index % degree)) as f64 / 8.0);
            assert!(point.distance(blossom(&points, arguments)) < 1e-12, "RDC, degree {degree}");
        }
        let by_olr = corners(
            &olr::trace(&mut Exact::<false>, Chain::bezier(sides::<false>(&points, false)), Refine::Levels(5)).unwrap(),
        );
        assert_eq!(by_olr.len(), 32 + degree);
        for (index, point) in by_olr.into_iter().enumerate() {
            let arguments = (0..degree).map(|back| index.saturating_sub(back).min(32) as f64 / 32.0);
            assert!(point.distance(blossom(&points, arguments)) < 1e-12, "OLR, degree {degree}");
        }
    }
}

#[test]
fn levels_count_as_in_the_paper() {
    let polygon = sides::<false>(&random_points(4), false);
    assert_eq!(rdc::trace(&mut Exact::<false>, polygon.clone(), Refine::Levels(4)).unwrap().len(), 48);
    assert_eq!(olr::trace(&mut Exact::<false>, Chain::bezier(polygon), Refine::Levels(6)).unwrap().len(), 66);
}

#[test]
fn no_side_exceeds_the_maximum_length() {
    let polygon = sides::<false>(&random_points(6), false);
    let by_rdc = rdc::trace(&mut Exact::<false>, polygon.clone(), Refine::MaxLength(0.01)).unwrap();
    let by_olr = olr::trace(&mut Exact::<false>, Chain::bezier(polygon), Refine::MaxLength(0.01)).unwrap();
    for sides in [by_rdc, by_olr] {
        let longest = super::space::longest_side::<Exact<false>>(&sides);
        assert!((0.0045..=0.01).contains(&longest), "{longest}");
    }
}

/// On a sphere, another factoring of the same weights would give other points.
#[test]
fn cubic_olr_factors_its_averages_as_in_the_paper() {
    let mean = |a, b, t| Exact::<true>::along([a, b], t);
    let points: Vec<DVec3> = random_points(4).into_iter().map(|point| (point - 0.5).normalize()).collect();
    let level = |n| {
        corners(
            &olr::trace(&mut Exact::<true>, Chain::bezier(sides::<true>(&points, false)), Refine::Levels(n)).unwrap(),
        )
    };
    let (first, second, third) = (level(1), level(2), level(3));
    let expected = [
        (second[3], mean(mean(first[1], first[2], 10.0 / 13.0), first[3], 3.0 / 16.0)),
        (third[2], mean(second[1], second[2], 0.25)),
        (third[3], mean(mean(second[1], second[2], 11.0 / 14.0), second[3], 2.0 / 16.0)),
        (third[4], mean(second[2], second[3], 0.5)),
        (third[5], mean(mean(second[2], second[3], 0.75), mean(second[3], second[4], 0.25), 0.5)),
        (third[7], mean(mean(second[5], second[4], 11.0 / 14.0), second[3], 2.0 / 16.0)),
    ];
    for (found, wanted) in expected {
        assert!(found.distance(wanted) < 1e-14);
    }
}

/// Scaled second differences tend to a continuous function exactly if the curve is C².
#[test]
fn a_closed_cubic_is_twice_differentiable_all_the_way_round_a_sphere() {
    let points: Vec<DVec3> = random_points(5).into_iter().map(|point| (point - 0.5).normalize()).collect();
    let largest_leap = |levels: u32| {
        let chain = Chain { sides: sides::<true>(&points, true), spans: vec![1.0; 5], degree: 3, closed: true };
        let ring = corners(&olr::trace(&mut Exact::<true>, chain, Refine::Levels(levels)).unwrap());
        let at = |index: usize| ring[index % (ring.len() - 1)];
        let second = |index| (at(index) - 2.0 * at(index + 1) + at(index + 2)) * 4_f64.powi(levels as i32);
        (0..ring.len()).map(|index| second(index).distance(second(index + 1))).fold(0.0, f64::max)
    };
    assert!(largest_leap(9) < largest_leap(5) / 10.0);
}
