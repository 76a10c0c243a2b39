//! Clipping flat splines to polygons, so that they stay the curves that they were.
//!
//! A fill is closed along the polygons' edges. Each stretch of those is used as often as the fill
//! winds round it, so every winding number inside stays as it was, for either fill rule.

use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;

use crate::curve::flat::{self, Cubic};
use crate::placement::polygon::{self, Ring};
use crate::{Anchor, Spline};

/// Curves are tested as polylines that are this near to them. Lengths here are in cells.
const TOLERANCE: f64 = 2e-3;

/// Rings with the inside on their left, and the edges near each unit square.
pub(crate) struct Window {
    rings: Vec<Ring>,
    edges: FxHashMap<IVec2, Vec<(usize, usize)>>,
}

/// A place on a spline or a ring: a segment, and a parameter in it.
type Place = (usize, f64);

struct Crossing {
    on_spline: Place,
    ring: usize,
    on_ring: Place,
    point: DVec2,
    is_entry: bool,
}

/// A stretch of a result, from one crossing to another.
struct Run {
    ends: [usize; 2],
    anchors: Vec<Anchor<DVec2>>,
}

fn squares([low, high]: [DVec2; 2]) -> impl Iterator<Item = IVec2> {
    let [first, last] = [low, high].map(|corner| corner.floor().as_ivec2());
    (first.x..=last.x).flat_map(move |x| (first.y..=last.y).map(move |y| IVec2::new(x, y)))
}

impl Window {
    pub fn new(rings: Vec<Ring>) -> Self {
        let mut edges: FxHashMap<IVec2, Vec<(usize, usize)>> = FxHashMap::default();
        for (number, ring) in rings.iter().enumerate() {
            for (index, edge) in polygon::edges(ring).enumerate() {
                for square in squares(polygon::bounds(edge)) {
                    edges.entry(square).or_default().push((number, index));
                }
            }
        }
        Self { rings, edges }
    }

    pub fn holds(&self, point: DVec2) -> bool {
        polygon::winding(&self.rings, point) != 0
    }

    /// The parts of the splines that are inside.
    pub fn clip(&self, splines: &[Spline<DVec2>], is_filled: bool) -> Vec<Spline<DVec2>> {
        let mut results = Vec::new();
        let mut crossings = Vec::new();
        let mut runs = Vec::new();
        for given in splines.iter().filter(|spline| !spline.anchors.is_empty()) {
            let spline = if is_filled { closed(given) } else { given.clone() };
            let first = crossings.len();
            crossings.extend(self.crossings(&spline));
            if crossings.len() > first {
                runs.extend(inner_runs(&spline, &crossings, first));
            } else if self.holds(spline.anchors[0].point) {
                results.push(given.clone());
            }
        }
        if !is_filled {
            results.extend(runs.into_iter().map(|run| Spline::new(run.anchors, false)));
            return results;
        }
        let loops: Vec<Ring> = splines.iter().map(|spline| spline.flattened(TOLERANCE)).collect();
        let [low, high] = polygon::bounds(loops.iter().flatten().copied());
        for (number, ring) in self.rings.iter().enumerate() {
            let is_near = ring[0].cmpge(low).all() && ring[0].cmple(high).all();
            let winding = if is_near { polygon::winding(&loops, ring[0]) } else { 0 };
            let mut own: Vec<usize> = (0..crossings.len()).filter(|&index| crossings[index].ring == number).collect();
            own.sort_by(|&a, &b| order(crossings[a].on_ring, crossings[b].on_ring));
            if own.is_empty() {
                results.extend(copies(ring.clone(), winding).map(|anchors| Spline::new(anchors, true)));
            }
            runs.extend(rim_runs(ring, &crossings, &own, winding));
        }
        results.extend(chain(runs, crossings.len()));
        results
    }

    /// In the order of the spline.
    fn crossings(&self, spline: &Spline<DVec2>) -> Vec<Crossing> {
        let mut found = Vec::new();
        for (segment, cubic) in spline.segments().enumerate() {
            let near = squares(polygon::bounds(cubic)).filter_map(|square| self.edges.get(&square));
            let mut edges: Vec<(usize, usize)> = near.flatten().copied().collect();
            edges.sort_unstable();
            edges.dedup();
            let count = if edges.is_empty() { 0 } else { flat::steps(cubic, TOLERANCE) };
            for step in 0..count {
                let range = [step, step + 1].map(|end| end as f64 / count as f64);
                let chord = range.map(|t| flat::point(cubic, t));
                for &(ring, index) in &edges {
                    let corners = &self.rings[ring];
                    let edge = [corners[index], corners[(index + 1) % corners.len()]];
                    let [was_inside, is_entry] = chord.map(|end| side(edge, end) > 0.0);
                    let [from, to] = edge.map(|end| side(chord, end));
                    if was_inside != is_entry && (from > 0.0) != (to > 0.0) {
                        let t = root(cubic, range, edge);
                        let point = edge[0].lerp(edge[1], polygon::nearest_fraction(edge, flat::point(cubic, t)));
                        found.push(Crossing {
                            on_spline: (segment, t),
                            ring,
                            on_ring: (index, from / (from - to)),
                            point,
                            is_entry,
                        });
                    }
                }
            }
        }
        found.sort_by(|a, b| order(a.on_spline, b.on_spline));
        // Roots may change places where a curve touches a corner, but it must leave and enter by turns.
        for index in 1..found.len() {
            let was_entry = found[index - 1].is_entry;
            if let Some(next) = found[index..].iter().position(|later| later.is_entry != was_entry) {
                found.swap(index, index + next);
            }
        }
        found
    }
}

fn side([from, to]: [DVec2; 2], point: DVec2) -> f64 {
    (to - from).perp_dot(point - from)
}

fn order(a: Place, b: Place) -> std::cmp::Ordering {
    a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
}

/// Where a cubic crosses an edge's line, given that it does so in `range`.
fn root(cubic: Cubic, [mut low, mut high]: [f64; 2], edge: [DVec2; 2]) -> f64 {
    let is_left = |t: f64| side(edge, flat::point(cubic, t)) > 0.0;
    let starts_left = is_left(low);
    for _ in 0..50 {
        let middle = low.midpoint(high);
        *(if is_left(middle) == starts_left { &mut low } else { &mut high }) = middle;
    }
    low
}

/// An open spline with the line that closes its fill, which has no stroke.
fn closed(spline: &Spline<DVec2>) -> Spline<DVec2> {
    let mut spline = spline.clone();
    if !std::mem::replace(&mut spline.closed, true) {
        let last = spline.anchors.len() - 1;
        spline.anchors[0].before = spline.anchors[0].point;
        spline.anchors[last].after = spline.anchors[last].point;
        spline.anchors[last].bare = true;
    }
    spline
}

/// The stretches of a spline that are inside. Its crossings are the last ones, from `first` on.
fn inner_runs(spline: &Spline<DVec2>, crossings: &[Crossing], first: usize) -> Vec<Run> {
    let segments = spline.segment_count();
    let last = crossings.len() - 1;
    let mut spans = Vec::new();
    for index in (first..=last).filter(|&index| crossings[index].is_entry) {
        let next = if index < last { index + 1 } else { first };
        let (segment, t) = crossings[next].on_spline;
        let end = match (index < last, spline.closed) {
            (true, _) => (segment, t),
            (false, true) => (segment + segments, t),
            (false, false) => (segments - 1, 1.0),
        };
        spans.push(([index, next], crossings[index].on_spline, end));
    }
    if !spline.closed && !crossings[first].is_entry {
        spans.insert(0, ([first; 2], (0, 0.0), crossings[first].on_spline));
    }
    let run = |(ends, from, to): ([usize; 2], Place, Place)| {
        let mut anchors = between(spline, from, to);
        if spline.closed {
            let count = anchors.len();
            for (anchor, crossing) in [(0, ends[0]), (count - 1, ends[1])] {
                let Anchor { before, point, after, .. } = anchors[anchor];
                let exact = crossings[crossing].point;
                let follow = |handle: DVec2| if handle == point { exact } else { handle };
                anchors[anchor] = anchors[anchor].with_points(follow(before), exact, follow(after));
            }
        }
        Run { ends, anchors }
    };
    spans.into_iter().map(run).collect()
}

/// The anchors of a part of a spline. Segments count on past the end of a closed one.
fn between(spline: &Spline<DVec2>, from: Place, to: Place) -> Vec<Anchor<DVec2>> {
    let own = |segment: usize| segment % spline.anchors.len();
    let mut anchors = vec![Anchor::corner(flat::point(spline.control(own(from.0)), from.1))];
    for segment in from.0..=to.0.max(from.0) {
        let start = if segment == from.0 { from.1 } else { 0.0 };
        let end = if segment >= to.0 { to.1 } else { 1.0 };
        let [_, after, before, point] = flat::part(spline.control(own(segment)), start, end);
        let leaving = anchors.last_mut().expect("the first is there");
        leaving.after = after;
        leaving.bare = spline.anchors[own(segment)].bare;
        anchors.push(Anchor::new(before, point, point, segment < to.0 && spline.anchors[own(segment + 1)].smooth));
    }
    anchors
}

/// Bare lines through points, as often as `winding` says, and backwards if it is negative.
fn copies(mut points: Vec<DVec2>, winding: i32) -> impl Iterator<Item = Vec<Anchor<DVec2>>> {
    if winding < 0 {
        points.reverse();
    }
    let anchors = points.into_iter().map(|point| Anchor { bare: true, ..Anchor::corner(point) }).collect();
    std::iter::repeat_n(anchors, winding.unsigned_abs() as usize)
}

/// The stretches of a ring between its crossings `own`. `winding` is the fill's at its first corner.
fn rim_runs(ring: &[DVec2], crossings: &[Crossing], own: &[usize], mut winding: i32) -> Vec<Run> {
    let mut runs = Vec::new();
    for (rank, &index) in own.iter().enumerate() {
        let next = own[(rank + 1) % own.len()];
        let [from, to] = [&crossings[index], &crossings[next]];
        winding += if from.is_entry { -1 } else { 1 };
        let last = to.on_ring.0 + if rank + 1 == own.len() { ring.len() } else { 0 };
        let corners = (from.on_ring.0 + 1..=last).map(|corner| ring[corner % ring.len()]);
        let points = std::iter::once(from.point).chain(corners).chain([to.point]).collect();
        let ends = if winding < 0 { [next, index] } else { [index, next] };
        runs.extend(copies(points, winding).map(|anchors| Run { ends, anchors }));
    }
    runs
}

/// Joins runs into loops. As many leave each crossing as arrive.
fn chain(runs: Vec<Run>, crossings: usize) -> Vec<Spline<DVec2>> {
    let mut leaving: Vec<Vec<Run>> = std::iter::repeat_with(Vec::new).take(crossings).collect();
    for run in runs {
        leaving[run.ends[0]].push(run);
    }
    let mut loops = Vec::new();
    for start in 0..crossings {
        let mut anchors: Vec<Anchor<DVec2>> = Vec::new();
        let mut at = start;
        while let Some(mut run) = leaving[at].pop() {
            if let Some(arriving) = anchors.pop() {
                run.anchors[0].before = arriving.before;
            }
            anchors.append(&mut run.anchors);
            at = run.ends[1];
        }
        if let Some(arriving) = anchors.pop() {
            anchors[0].before = arriving.before;
            loops.push(Spline::new(anchors, true));
        }
    }
    loops
}
