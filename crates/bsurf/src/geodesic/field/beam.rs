//! A bundle of rays through part of an edge, and the least of several.

use glam::DVec2;
use smallvec::SmallVec;

use crate::mesh::FaceId;

/// Where on a curve rays start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Left,
    Right,
    /// At an open end, or at a lone point.
    End,
}

/// In its frame the edge runs along the x axis, and the rays come from below. Parallel rays, as a
/// straight piece of a curve sends out, have a source very far away.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    pub lit: [f64; 2],
    pub source: DVec2,
    /// What to add to the distance from the source.
    pub behind: f64,
    /// The face that the rays come through.
    pub from: FaceId,
    pub origin: Origin,
    /// Whether it has yet to cross the face ahead.
    pub is_pending: bool,
}

/// The beams that are nearest along an edge, in order.
pub(super) type Envelope = SmallVec<[Beam; 2]>;

impl Beam {
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        self.behind + self.ray(x).length()
    }

    #[inline]
    pub fn ray(&self, x: f64) -> DVec2 {
        DVec2::new(x - self.source.x, -self.source.y)
    }

    pub fn least(&self) -> f64 {
        self.at(self.source.x.clamp(self.lit[0], self.lit[1]))
    }

    /// Where the ray to a point above the edge crosses the edge's line.
    #[inline]
    pub fn crossing(&self, point: DVec2) -> f64 {
        point.x + (self.source.x - point.x) * (point.y / (point.y - self.source.y))
    }

    /// The distance to a point above the edge, round the beam's side if it misses that.
    #[inline]
    pub fn distance(&self, point: DVec2) -> f64 {
        let x = self.crossing(point).max(self.lit[0]).min(self.lit[1]);
        self.at(x) + point.distance(DVec2::new(x, 0.0))
    }

    fn within(&self, from: f64, to: f64) -> Self {
        Self { lit: [from, to], ..*self }
    }

    /// What the rays through `lit` become on the edge between two points above this one.
    pub fn cast(&self, [start, end]: [DVec2; 2], lit: [f64; 2], length: f64) -> Self {
        let along = (end - start) / length;
        let offset = self.source - start;
        let source = DVec2::new(along.dot(offset), -along.perp_dot(offset).abs().max(1e-13 * length));
        // `max` and `min` also turn the NaN of a ray along the edge into the edge's end.
        let [first, second] = lit.map(|x| {
            let ray = self.ray(x);
            ((DVec2::new(x, 0.0) - start).perp_dot(ray) / along.perp_dot(ray)).max(0.0).min(length)
        });
        Self { lit: [first.min(second), first.max(second)], source, ..*self }
    }

    /// One beam for this and the next, if its distances are within `tolerance` of theirs. It keeps
    /// their outer rays, or if those converge takes parallel ones, so it leaves no gap further on.
    pub fn merged(&self, next: &Self, tolerance: f64, far: f64) -> Option<Self> {
        let [start, end] = [self.lit[0], next.lit[1]];
        let rays = [self.ray(start), next.ray(end)];
        let lengths = rays.map(DVec2::length);
        let [first, last] = [rays[0] / lengths[0], rays[1] / lengths[1]];
        let depth = (end - start) * last.y / last.perp_dot(first);
        let source = if depth > 0.0 && depth < far {
            DVec2::new(start, 0.0) - first * depth
        } else {
            DVec2::new(start.midpoint(end), 0.0) - (first + last).normalize() * far
        };
        let plain = Self { lit: [start, end], source, behind: 0.0, ..*self };
        let misses = [
            self.behind + lengths[0] - plain.at(start),
            self.at(self.lit[1]) - plain.at(self.lit[1]),
            next.at(next.lit[0]) - plain.at(next.lit[0]),
            next.behind + lengths[1] - plain.at(end),
        ];
        let low = misses.into_iter().fold(f64::INFINITY, f64::min);
        let high = misses.into_iter().fold(f64::NEG_INFINITY, f64::max);
        (high - low < 2.0 * tolerance && source.y < 0.0).then_some(Self { behind: low.midpoint(high), ..plain })
    }

    /// The stretches between `from` and `to` on which this is nearer than another by more than `slack`.
    fn wins(&self, other: &Self, [from, to]: [f64; 2], slack: f64, mut win: impl FnMut(f64, f64)) {
        let lead = |x: f64| other.at(x) - self.at(x) - slack;
        // The lead turns back only where the two sources are in line.
        let [a, b] = [self.source, other.source];
        let turn = a.x + (b.x - a.x) * (a.y / (a.y - b.y));
        let stops = [from, if turn > from && turn < to { turn } else { to }, to];
        let mut before = lead(from);
        for pair in stops.windows(2).filter(|pair| pair[1] > pair[0]) {
            let after = lead(pair[1]);
            match (before > 0.0, after > 0.0) {
                (true, true) => win(pair[0], pair[1]),
                (true, false) => win(pair[0], root(lead, [pair[0], pair[1]], [before, after])),
                (false, true) => win(root(lead, [pair[0], pair[1]], [before, after]), pair[1]),
                (false, false) => {}
            }
            before = after;
        }
    }
}

/// By the Illinois method.
fn root(function: impl Fn(f64) -> f64, [mut old, mut new]: [f64; 2], [mut at_old, mut at_new]: [f64; 2]) -> f64 {
    let enough = 1e-5 * (at_old - at_new).abs();
    for _ in 0..12 {
        let next = new + (old - new) * (at_new / (at_new - at_old));
        let at_next = function(next);
        if at_next.abs() <= enough {
            return next;
        }
        if (at_next > 0.0) == (at_new > 0.0) {
            at_old /= 2.0;
        } else {
            (old, at_old) = (new, at_new);
        }
        (new, at_new) = (next, at_next);
    }
    new
}

/// Adds a beam wherever it is the nearest by more than `slack`. Returns whether that is anywhere.
pub(super) fn insert(envelope: &mut Envelope, new: &Beam, slack: f64, narrowest: f64) -> bool {
    let first = envelope.partition_point(|old| old.lit[1] <= new.lit[0] + narrowest);
    // Most beams fill a gap beside their neighbours.
    if envelope.get(first).is_none_or(|old| old.lit[0] >= new.lit[1] - narrowest) {
        let from = first.checked_sub(1).map_or(new.lit[0], |before| envelope[before].lit[1].max(new.lit[0]));
        let to = envelope.get(first).map_or(new.lit[1], |after| after.lit[0].min(new.lit[1]));
        if to > from {
            envelope.insert(first, new.within(from, to));
        }
        return to > from;
    }
    let mut won: SmallVec<[[f64; 2]; 4]> = SmallVec::new();
    let mut win = |from: f64, to: f64| match won.last_mut() {
        Some(last) if from - last[1] <= narrowest => last[1] = to,
        _ => won.push([from, to]),
    };
    let first = envelope.partition_point(|old| old.lit[1] <= new.lit[0]);
    let mut reached = new.lit[0];
    for old in envelope[first..].iter().take_while(|old| old.lit[0] < new.lit[1]) {
        let shared = [old.lit[0].max(new.lit[0]), old.lit[1].min(new.lit[1])];
        if shared[0] > reached {
            win(reached, shared[0]);
        }
        if shared[1] - shared[0] > narrowest {
            new.wins(old, shared, slack, &mut win);
        }
        reached = shared[1];
    }
    if new.lit[1] > reached {
        win(reached, new.lit[1]);
    }
    won.retain(|&mut [from, to]| to - from > narrowest);
    for &[from, to] in &won {
        let first = envelope.partition_point(|old| old.lit[1] <= from);
        let end = first + envelope[first..].iter().take_while(|old| old.lit[0] < to).count();
        let covered = &envelope[first..end];
        let before =
            covered.first().filter(|old| from - old.lit[0] > narrowest).map(|old| old.within(old.lit[0], from));
        let after = covered.last().filter(|old| old.lit[1] - to > narrowest).map(|old| old.within(to, old.lit[1]));
        envelope.drain(first..end);
        for (index, beam) in before.into_iter().chain([new.within(from, to)]).chain(after).enumerate() {
            envelope.insert(first + index, beam);
        }
    }
    !won.is_empty()
}
