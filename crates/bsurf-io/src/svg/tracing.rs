//! From curves to polygons and back.
//!
//! Booleans of polygons are robust where those of curves are not. Each corner that flattening adds
//! is noted with its curve, so the sides that survive a boolean become parts of those curves again.

use bsurf::FillRule;
use kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point};
use rustc_hash::FxHashMap;

use super::area::{Area, Ring};

/// How far a polygon is from its path, as a share of the path's size.
const TOLERANCE: f64 = 1e-4;

pub(super) struct Tracer {
    /// Corners lie on a grid of this step, so that they are known again after rounding.
    grid: f64,
    /// Each curve with its number of sides.
    curves: Vec<(CubicBez, u32)>,
    /// The curve of each corner inside one, and its number there.
    corners: FxHashMap<[i64; 2], (usize, u32)>,
}

/// A stretch of a ring: a line, or a curve between two parameters.
#[derive(Clone, Copy)]
struct Stretch {
    ends: [Point; 2],
    on_curve: Option<(usize, [f64; 2])>,
}

/// Each subpath's elements.
pub(super) fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

impl Tracer {
    /// For art of about this size.
    pub fn new(size: f64) -> Self {
        Self { grid: 1e-8 * size, curves: Vec::new(), corners: FxHashMap::default() }
    }

    fn key(&self, point: Point) -> [i64; 2] {
        [point.x, point.y].map(|coordinate| (coordinate / self.grid).round() as i64)
    }

    fn snapped(&self, point: Point) -> [f64; 2] {
        self.key(point).map(|steps| steps as f64 * self.grid)
    }

    pub fn area(&mut self, path: &BezPath, rule: FillRule) -> Area {
        let tolerance = (TOLERANCE * path.control_box().size().max_side()).max(100.0 * self.grid);
        let mut loops = Vec::new();
        for elements in subpaths(path) {
            let mut ring: Ring = elements[0].end_point().map(|start| self.snapped(start)).into_iter().collect();
            for segment in kurbo::segments(elements.iter().copied()) {
                if !matches!(segment, PathSeg::Line(_)) {
                    self.add_inner_corners(segment.to_cubic(), tolerance, &mut ring);
                }
                ring.push(self.snapped(segment.end()));
            }
            loops.push(ring);
        }
        Area::filled(&loops, rule)
    }

    fn add_inner_corners(&mut self, curve: CubicBez, tolerance: f64, ring: &mut Ring) {
        let [first, middle, last] = [curve.p1 - curve.p0, curve.p2 - curve.p1, curve.p3 - curve.p2];
        let bend = (middle - first).length().max((last - middle).length());
        let sides = (0.75 * bend / tolerance).sqrt().ceil().clamp(2.0, 500.0) as u32;
        for number in 1..sides {
            let corner = curve.eval(f64::from(number) / f64::from(sides));
            self.corners.insert(self.key(corner), (self.curves.len(), number));
            ring.push(self.snapped(corner));
        }
        self.curves.push((curve, sides));
    }

    pub fn path(&self, area: &Area) -> BezPath {
        let mut path = BezPath::new();
        for ring in &area.rings {
            let stretches = self.stretches(ring);
            path.move_to(stretches[0].ends[0]);
            for Stretch { ends: [start, end], on_curve } in stretches {
                match on_curve.map(|(curve, [from, to])| self.curves[curve].0.subsegment(from..to)) {
                    Some(part) => path.curve_to(start + (part.p1 - part.p0), end + (part.p2 - part.p3), end),
                    None => path.line_to(end),
                }
            }
            path.close_path();
        }
        path
    }

    fn stretches(&self, ring: &Ring) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        for index in 0..ring.len() {
            let [start, end] = [index, index + 1].map(|at| ring[at % ring.len()]).map(|[x, y]| Point::new(x, y));
            let backwards = || self.curve_leaving(end, start).map(|(curve, [to, from])| (curve, [from, to]));
            let side = Stretch { ends: [start, end], on_curve: self.curve_leaving(start, end).or_else(backwards) };
            let joined = stretches.last().and_then(|last| last.then(side));
            stretches.truncate(stretches.len() - usize::from(joined.is_some()));
            stretches.push(joined.unwrap_or(side));
        }
        if let [first, .., last] = stretches[..]
            && let Some(joined) = last.then(first)
        {
            stretches[0] = joined;
            stretches.pop();
        }
        stretches
    }

    /// The curve that a side follows from one of its inner corners, and the parameters of its ends.
    fn curve_leaving(&self, corner: Point, towards: Point) -> Option<(usize, [f64; 2])> {
        let &(index, number) = self.corners.get(&self.key(corner))?;
        let (curve, sides) = self.curves[index];
        let parameter = |number: u32| f64::from(number) / f64::from(sides);
        [number - 1, number + 1].into_iter().find_map(|next| {
            let [from, to] = [number, next].map(parameter);
            let nearest = Line::new(corner, curve.eval(to)).nearest(towards, 0.0);
            (nearest.distance_sq.sqrt() < 3.0 * self.grid).then_some((index, [from, from + (to - from) * nearest.t]))
        })
    }
}

impl Stretch {
    /// This and the next as one, if they go on along one curve.
    fn then(self, next: Self) -> Option<Self> {
        let (curve, [from, middle]) = self.on_curve?;
        let (same, [again, to]) = next.on_curve?;
        let goes_on = curve == same && (middle - again).abs() < 1e-4 && (middle - from) * (to - again) > 0.0;
        goes_on.then_some(Self { ends: [self.ends[0], next.ends[1]], on_curve: Some((curve, [from, to])) })
    }
}
