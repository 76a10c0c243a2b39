//! Few lines and cubics along points that are about a pixel apart, with the corners that the pixels rounded made sharp.
//!
//! Cubics are fitted by least squares and halved where they stray, after Schneider (*Graphics Gems*, 1990).

use glam::{DMat2, DVec2};
use kurbo::{BezPath, Point};

/// The least turn at a corner, in radians.
const CORNER: f64 = 0.55;

#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// How far a curve may be from the points, in pixels.
    tolerance: f64,
    /// How many points a corner is rounded over on each side.
    blur: usize,
}

/// For clean, blended edges.
pub(super) const FINE: Precision = Precision { tolerance: 0.25, blur: 1 };
/// For grain and for steps.
pub(super) const ROUGH: Precision = Precision { tolerance: 0.7, blur: 2 };

impl Precision {
    /// Directions are read over this many points.
    fn window(self) -> usize {
        2 * self.blur + 2
    }

    /// How many points from a corner tell where it is.
    pub fn arm(self) -> usize {
        self.blur + 2 * self.window()
    }
}

/// The mean of points, and the direction in which they spread most, from the first towards the last.
fn line(points: &[DVec2]) -> (DVec2, DVec2) {
    let mean = points.iter().sum::<DVec2>() / points.len() as f64;
    let doubled: DVec2 = points.iter().map(|&own| (own - mean).rotate(own - mean)).sum();
    let way = DVec2::from_angle(doubled.to_angle() / 2.0);
    (mean, way * way.dot(points[points.len() - 1] - points[0]).signum())
}

/// Where lines would meet that leave a place along these points.
pub(super) fn meeting(rough: DVec2, arms: &[Vec<DVec2>], precision: Precision) -> DVec2 {
    let (mut sum, mut pull) = (DMat2::IDENTITY * 1e-3, DVec2::ZERO);
    for arm in arms.iter().filter_map(|arm| arm.get(precision.blur..)).filter(|arm| arm.len() > 2) {
        let (mean, way) = line(arm);
        sum += DMat2::from_cols(way.perp() * way.perp().x, way.perp() * way.perp().y);
        pull += way.perp() * way.perp().dot(mean - rough);
    }
    rough + (sum.inverse() * pull).clamp_length_max(1.0 + 1.5 * precision.blur as f64)
}

/// The points at which it turns sharply. A small circle turns twice as far in twice the way, and a corner does not.
fn corners(points: &[DVec2], is_ring: bool, precision: Precision) -> Vec<usize> {
    let (count, window) = (points.len() as isize, precision.window() as isize);
    let at = |index: isize| points[if is_ring { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize];
    let turn = |index: isize, from: isize, to: isize| {
        let [arriving, leaving] = [at(index - from) - at(index - to), at(index + to) - at(index + from)];
        arriving.perp_dot(leaving).atan2(arriving.dot(leaving)).abs()
    };
    let is_inner = |index: isize| is_ring || (window..count - window).contains(&index);
    let turns: Vec<f64> = (0..count).map(|index| if is_inner(index) { turn(index, 0, window) } else { 0.0 }).collect();
    let is_corner = |&index: &isize| {
        let own = turns[index as usize];
        let is_greatest = (1..window).all(|step| {
            turns[(index - step).rem_euclid(count) as usize] < own
                && turns[(index + step).rem_euclid(count) as usize] <= own
        });
        own > CORNER && is_greatest && (turn(index, 0, 2 * window) < 1.5 * own || own > 2.0 * CORNER)
    };
    (0..count).filter(|_| count > 4 * window || !is_ring).filter(is_corner).map(|index| index as usize).collect()
}

/// From one end to the other, or with none all the way round.
pub(super) fn fitted(points: &[DVec2], ends: Option<[DVec2; 2]>, precision: Precision) -> BezPath {
    let mut path = BezPath::new();
    let mut corners = corners(points, ends.is_none(), precision);
    let Some(ends) = ends else {
        let Some(&first) = corners.first() else {
            let ring = [points, &points[..1]].concat();
            let reach = precision.window().min(points.len() / 4).max(1);
            let way = (points[reach % points.len()] - points[points.len() - reach]).normalize_or(DVec2::X);
            let [start, rest] = [&ring[..=points.len() / 2], &ring[points.len() / 2..]];
            let middle = direction(&ring, points.len() / 2, precision);
            path.move_to(point(ring[0]));
            add_cubics(&mut path, start, [way, middle], precision);
            add_cubics(&mut path, rest, [middle, way], precision);
            return path;
        };
        corners.push(first + points.len());
        let twice = [points, points].concat();
        let runs: Vec<&[DVec2]> = corners.windows(2).map(|pair| &twice[pair[0] + 1..pair[1]]).collect();
        let tip = |index: usize| {
            tip(twice[corners[index]], [runs[(index + runs.len() - 1) % runs.len()], runs[index]], precision)
        };
        return joined(&runs, &(0..=runs.len()).map(|index| tip(index % runs.len())).collect::<Vec<_>>(), precision);
    };
    let starts = [0].into_iter().chain(corners.iter().map(|corner| corner + 1));
    let runs: Vec<&[DVec2]> =
        starts.zip(corners.iter().copied().chain([points.len()])).map(|(from, to)| &points[from..to]).collect();
    let tips =
        corners.iter().zip(runs.windows(2)).map(|(&corner, pair)| tip(points[corner], [pair[0], pair[1]], precision));
    joined(&runs, &[ends[0]].into_iter().chain(tips).chain([ends[1]]).collect::<Vec<_>>(), precision)
}

fn tip(rough: DVec2, [before, after]: [&[DVec2]; 2], precision: Precision) -> DVec2 {
    let length = |run: &[DVec2]| precision.arm().min(run.len().saturating_sub(precision.blur));
    let arms = [before.iter().rev().copied().take(length(before)).collect(), after[..length(after)].to_vec()];
    meeting(rough, &arms, precision)
}

/// Each run lies between two tips.
fn joined(runs: &[&[DVec2]], tips: &[DVec2], precision: Precision) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(point(tips[0]));
    for (run, ends) in runs.iter().zip(tips.windows(2)) {
        let inner = run.get(precision.blur..run.len().saturating_sub(precision.blur)).unwrap_or_default();
        let across = (ends[1] - ends[0]).perp().try_normalize();
        let is_near =
            |own: &DVec2| across.is_some_and(|across| across.dot(*own - ends[0]).abs() < 1.5 * precision.tolerance);
        if inner.iter().all(is_near) {
            path.line_to(point(ends[1]));
            continue;
        }
        let points = [&ends[..1], inner, &ends[1..]].concat();
        add_cubics(&mut path, &points, [0, points.len() - 1].map(|end| direction(&points, end, precision)), precision);
    }
    path
}

fn point(own: DVec2) -> Point {
    Point::new(own.x, own.y)
}

fn direction(points: &[DVec2], index: usize, precision: Precision) -> DVec2 {
    let reach = precision.window().min(points.len() / 4).max(1);
    line(&points[index.saturating_sub(reach)..(index + reach + 1).min(points.len())]).1
}

fn weights(t: f64) -> [f64; 4] {
    let u = 1.0 - t;
    [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t]
}

fn add_cubics(path: &mut BezPath, points: &[DVec2], ways: [DVec2; 2], precision: Precision) {
    let (start, end) = (points[0], points[points.len() - 1]);
    let mut places = vec![0.0];
    points.windows(2).for_each(|pair| places.push(places[places.len() - 1] + pair[0].distance(pair[1])));
    let length = places[places.len() - 1].max(f64::MIN_POSITIVE);
    places.iter_mut().for_each(|place| *place /= length);
    let (mut controls, mut worst) = ([start, start, end, end], (0, 0.0));
    for _ in 0..8 {
        let (mut sum, mut pull) = (DMat2::ZERO, DVec2::ZERO);
        for (&own, [a, b, c, d]) in points.iter().zip(places.iter().map(|&t| weights(t))) {
            let arms = DMat2::from_cols(ways[0] * b, -ways[1] * c);
            sum += arms.transpose() * arms;
            pull += arms.transpose() * (own - start * (a + b) - end * (c + d));
        }
        let is_sane = |own: &DVec2| own.is_finite() && own.min_element() > 0.01 * length && own.max_element() < length;
        let reaches = Some(sum.inverse() * pull).filter(is_sane).unwrap_or(DVec2::splat(length / 3.0));
        controls = [start, start + ways[0] * reaches.x, end - ways[1] * reaches.y, end];
        let at = |t: f64| controls.iter().zip(weights(t)).map(|(&control, weight)| control * weight).sum::<DVec2>();
        worst = (0, 0.0);
        for (index, (&own, t)) in points.iter().zip(&mut places).enumerate() {
            let velocity = (at(*t + 1e-4) - at(*t - 1e-4)) / 2e-4;
            *t = (*t + (own - at(*t)).dot(velocity) / velocity.length_squared().max(1e-9)).clamp(0.0, 1.0);
            if own.distance(at(*t)) > worst.1 {
                worst = (index, own.distance(at(*t)));
            }
        }
        if !(precision.tolerance..20.0 * precision.tolerance).contains(&worst.1) {
            break;
        }
    }
    if worst.1 < precision.tolerance || points.len() < 6 {
        return path.curve_to(point(controls[1]), point(controls[2]), point(end));
    }
    let middle = worst.0.clamp(points.len() / 8 + 1, points.len() - points.len() / 8 - 2);
    let way = direction(points, middle, precision);
    add_cubics(path, &points[..=middle], [ways[0], way], precision);
    add_cubics(path, &points[middle..], [way, ways[1]], precision);
}
