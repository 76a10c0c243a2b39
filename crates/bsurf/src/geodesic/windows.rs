//! The exact search, for short paths: rays spread over the faces in A* order.
//!
//! A window is a part of an edge together with the unfolded image of the source that lights it
//! (Chen and Han). Windows that a vertex serves better are dropped (Xin and Wang).

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::queue::Queue;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, Wedge};

/// Keeps rounding from dropping a window that ties with a vertex.
const TIE: f64 = 1.0 + 1e-9;

/// In a window's frame its edge runs along the x axis, and the source is below it.
#[derive(Clone, Copy)]
struct Window {
    ends: [VertexId; 2],
    edge_length: f64,
    lit: [f64; 2],
    source: DVec2,
    /// The distance from the start to the source.
    behind: f64,
}

#[derive(Clone, Copy)]
enum Event {
    Enter(Window),
    /// The path may bend at this vertex, which it reaches at this distance.
    Bend(VertexId, f64),
    Arrive,
}

#[derive(Default)]
pub(crate) struct Windows {
    queue: Queue,
    /// Each event with the step of `trail` whose face it happens in.
    events: Vec<(Event, u32)>,
    /// A tree of faces: each with the step before it.
    trail: Vec<(FaceId, u32)>,
    distance: FxHashMap<VertexId, f64>,
}

struct Search<'a> {
    mesh: &'a Mesh,
    state: &'a mut Windows,
    goal: DVec3,
    goal_face: FaceId,
    limit: f64,
}

impl Windows {
    /// Puts the strip of the shortest path in `strip`, if that path is shorter than `limit` and
    /// is found within `budget` events.
    pub fn search(
        &mut self,
        mesh: &Mesh,
        [start, end]: [SurfacePoint; 2],
        limit: f64,
        budget: usize,
        strip: &mut Strip,
    ) -> bool {
        self.queue.clear();
        self.events.clear();
        self.trail.clear();
        self.distance.clear();
        self.trail.push((start.face, u32::MAX));
        let mut search = Search { mesh, state: self, goal: mesh.position(end), goal_face: end.face, limit };
        let start = start.nudged();
        for vertex in mesh[start.face].corners {
            search.reach(vertex, mesh.offset(start, mesh[vertex]).length(), 0);
        }
        for slot in 0..3 {
            let (a, b) = mesh[start.face].opposite(slot);
            search.light_edge([a, b], mesh.offset(start, mesh[a]), 0.0, 0);
        }
        while let Some((_, index)) = search.state.queue.pop().filter(|_| search.state.events.len() < budget) {
            match search.state.events[index as usize] {
                (Event::Enter(window), step) => search.cross_face(window, step),
                (Event::Bend(vertex, distance), step) => search.bend(vertex, distance, step),
                (Event::Arrive, step) => {
                    let trail = &self.trail;
                    let back = std::iter::successors(trail.get(step as usize), |step| trail.get(step.1 as usize));
                    strip.clear();
                    strip.extend(back.map(|step| step.0));
                    strip.reverse();
                    return true;
                }
            }
        }
        false
    }
}

impl Search<'_> {
    fn schedule(&mut self, estimate: f64, event: Event, step: u32) {
        if estimate < self.limit {
            self.state.queue.push((estimate / self.limit) as f32, self.state.events.len() as u32);
            self.state.events.push((event, step));
        }
    }

    fn step_into(&mut self, face: FaceId, from: u32) -> u32 {
        self.state.trail.push((face, from));
        self.state.trail.len() as u32 - 1
    }

    fn distance(&self, vertex: VertexId) -> f64 {
        self.state.distance.get(&vertex).copied().unwrap_or(f64::INFINITY)
    }

    fn reach(&mut self, vertex: VertexId, distance: f64, step: u32) {
        let known = self.state.distance.entry(vertex).or_insert(f64::INFINITY);
        if distance * TIE < *known {
            *known = distance;
            let excess = self.mesh.excess(vertex);
            if excess > 1e-7 || excess.is_nan() {
                self.schedule(distance + self.mesh[vertex].distance(self.goal), Event::Bend(vertex, distance), step);
            }
        }
    }

    /// Lights a whole edge from a source in the face of `step`, at `offset` from the edge's start.
    fn light_edge(&mut self, ends: [VertexId; 2], offset: DVec3, behind: f64, step: u32) {
        let edge = self.mesh[ends[1]] - self.mesh[ends[0]];
        let edge_length = edge.length();
        let source = above(edge, edge_length, offset) * DVec2::new(1.0, -1.0);
        self.offer(Window { ends, edge_length, lit: [0.0, edge_length], source, behind }, step);
    }

    /// Schedules a window on the far side of its edge from the face of `step`.
    fn offer(&mut self, window: Window, step: u32) {
        let (mesh, [a, b]) = (self.mesh, window.ends);
        let goal = above(mesh[b] - mesh[a], window.edge_length, self.goal - mesh[a]);
        let best = DVec2::new(window.crossing(goal).clamp(window.lit[0], window.lit[1]), 0.0);
        let estimate = window.distance_to(best) + best.distance(goal);
        if estimate >= self.limit || self.is_outdone(&window) {
            return;
        }
        let face = self.state.trail[step as usize].0;
        mesh.for_each_across(face, mesh[face].slot(mesh[face].third(a, b)), |next| {
            let step = self.step_into(next, step);
            self.schedule(estimate, if next == self.goal_face { Event::Arrive } else { Event::Enter(window) }, step);
        });
    }

    fn is_outdone(&self, window: &Window) -> bool {
        let [near, far] = window.lit;
        window.distance_to(DVec2::new(far, 0.0)) > (self.distance(window.ends[0]) + far) * TIE
            || window.distance_to(DVec2::new(near, 0.0))
                > (self.distance(window.ends[1]) + window.edge_length - near) * TIE
    }

    fn cross_face(&mut self, window: Window, step: u32) {
        if self.is_outdone(&window) {
            return;
        }
        let (mesh, [a, b], [near, far]) = (self.mesh, window.ends, window.lit);
        let apex = mesh[self.state.trail[step as usize].0].third(a, b);
        let top = above(mesh[b] - mesh[a], window.edge_length, mesh[apex] - mesh[a]);
        let split = window.crossing(top);
        let slack = 1e-9 * window.edge_length;
        if (near - slack..=far + slack).contains(&split) {
            self.reach(apex, window.distance_to(top), step);
        }
        let far_end = DVec2::new(window.edge_length, 0.0);
        if near < split {
            let child = window.cast([a, apex], [DVec2::ZERO, top], [near, far.min(split)]);
            let first = top * (child.lit[0] / child.edge_length);
            if window.distance_to(first) <= (self.distance(b) + first.distance(far_end)) * TIE {
                self.offer(child, step);
            }
        }
        if split < far {
            let child = window.cast([apex, b], [top, far_end], [near.max(split), far]);
            let last = top.lerp(far_end, child.lit[1] / child.edge_length);
            if window.distance_to(last) <= (self.distance(a) + last.length()) * TIE {
                self.offer(child, step);
            }
        }
    }

    fn bend(&mut self, vertex: VertexId, distance: f64, step: u32) {
        if distance > self.distance(vertex) {
            return;
        }
        let mesh = self.mesh;
        let home = Wedge::new(mesh, self.state.trail[step as usize].0, vertex);
        let star = self.state.trail.len();
        self.step_into(home.face, step);
        if mesh.excess(vertex).is_nan() {
            self.gather_junction_star(vertex, star);
        } else {
            let sweeps = if mesh.excess(vertex).is_finite() { 1 } else { 2 };
            for first in [home, home.reversed()].into_iter().take(sweeps) {
                first.fan(mesh).skip(1).fold(step, |from, wedge| self.step_into(wedge.face, from));
            }
        }
        let steps = star as u32..self.state.trail.len() as u32;
        for step in steps.clone() {
            let wedge = Wedge::new(mesh, self.state.trail[step as usize].0, vertex);
            for rim in [wedge.from, wedge.to] {
                self.reach(rim, distance + mesh[rim].distance(mesh[vertex]), step);
            }
        }
        for step in steps {
            let wedge = Wedge::new(mesh, self.state.trail[step as usize].0, vertex);
            if wedge.face == self.goal_face {
                self.schedule(distance + mesh[vertex].distance(self.goal), Event::Arrive, step);
            }
            self.light_edge([wedge.from, wedge.to], mesh[vertex] - mesh[wedge.from], distance, step);
        }
    }

    /// Adds every face joined by edges at `vertex` to the one at step `star`.
    fn gather_junction_star(&mut self, vertex: VertexId, star: usize) {
        let (mesh, mut step) = (self.mesh, star);
        while let Some(&(face, _)) = self.state.trail.get(step) {
            for slot in (0..3).filter(|&slot| mesh[face].corners[slot] != vertex) {
                mesh.for_each_across(face, slot, |next| {
                    if self.state.trail[star..].iter().all(|seen| seen.0 != next) {
                        self.step_into(next, step as u32);
                    }
                });
            }
            step += 1;
        }
    }
}

impl Window {
    fn distance_to(&self, point: DVec2) -> f64 {
        self.behind + self.source.distance(point)
    }

    /// Where the ray to a point above the edge crosses the edge's line.
    fn crossing(&self, point: DVec2) -> f64 {
        self.source.x + (point.x - self.source.x) * (self.source.y / (self.source.y - point.y))
    }

    /// The window that the rays through `lit` make on another edge of the face.
    fn cast(&self, ends: [VertexId; 2], [from, to]: [DVec2; 2], lit: [f64; 2]) -> Self {
        let edge_length = from.distance(to);
        let (along, offset) = ((to - from) / edge_length, self.source - from);
        let source = DVec2::new(along.dot(offset), along.perp_dot(offset).min(-1e-13 * edge_length));
        let [near, far] = lit.map(|x| {
            let ray = DVec2::new(x, 0.0) - self.source;
            offset.perp_dot(ray) / along.perp_dot(ray)
        });
        // `max` and `min` also turn the NaN of a ray along the edge into the edge's end.
        let near = near.max(0.0).min(edge_length);
        Self { ends, edge_length, lit: [near, far.min(edge_length).max(near)], source, behind: self.behind }
    }
}

/// `offset` turned about `edge` into the upper half of the edge's frame, never quite onto the edge.
fn above(edge: DVec3, edge_length: f64, offset: DVec3) -> DVec2 {
    let flat = DVec2::new(edge.dot(offset), edge.cross(offset).length()) / edge_length;
    flat.with_y(flat.y.max(1e-13 * edge_length))
}
