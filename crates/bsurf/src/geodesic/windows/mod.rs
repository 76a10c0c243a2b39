//! The exact search: rays spread over the faces in A* order.
//!
//! Windows cross the faces (Chen and Han), and those that a vertex serves better are dropped (Xin
//! and Wang). A saddle vertex lights only the shadow behind it.

mod window;

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::queue::Queue;
use super::strip::Strip;
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, Wedge};
use window::{Window, above};

/// Keeps rounding from dropping a window that ties with a vertex.
const TIE: f64 = 1.0 + 1e-10;
/// How far a shadow is lit beyond its sides, in radians.
const PENUMBRA: f64 = 1e-6;
/// A vertex with less excess angle than this casts no shadow to speak of.
const FLAT: f32 = 1e-7;

/// A path that may bend at a vertex.
#[derive(Clone, Copy)]
struct Bend {
    vertex: VertexId,
    distance: f64,
    /// It comes from this direction, with x along the edge to `side` and y into the face. Zero if from any.
    back: DVec2,
    side: VertexId,
}

#[derive(Clone, Copy)]
enum Event {
    Enter(Window),
    Bend(Bend),
}

#[derive(Default)]
pub(crate) struct Windows {
    queue: Queue,
    /// Each event with the step of `trail` whose face it happens in.
    events: Vec<(Event, u32)>,
    /// The places in `events` that can be used again.
    spent: Vec<u32>,
    /// A tree of faces: each with the step before it.
    trail: Vec<(FaceId, u32)>,
    /// By vertex, or zero if it has not been reached. So the system provides the pages only as they are used.
    distance: Vec<f64>,
    reached: Vec<VertexId>,
    /// No path goes through a vertex between fans that only touch there. So a non-manifold vertex
    /// has a distance for each of its faces, and a negative one above.
    by_face: FxHashMap<(VertexId, FaceId), f64>,
}

struct Search<'a> {
    mesh: &'a Mesh,
    state: &'a mut Windows,
    goal: DVec3,
    goal_face: FaceId,
    /// Only shorter paths are wanted.
    limit: f64,
    /// Once a path is known, only those that are shorter by this factor.
    gain: f64,
    /// The last step of the best path.
    arrival: Option<u32>,
    per_size: f64,
}

/// What a search is to find.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// A path shorter than this.
    pub limit: f64,
    /// It may be longer than the shortest by this factor.
    pub tolerance: f64,
    /// The steps after which it gives up.
    pub budget: usize,
}

impl Windows {
    /// Puts the strip of any path that it finds in `strip`.
    pub fn search(&mut self, mesh: &Mesh, [start, end]: [SurfacePoint; 2], wanted: Wanted, strip: &mut Strip) -> bool {
        self.reset(mesh, start.face);
        let mut search = Search {
            mesh,
            state: self,
            goal: mesh.position(end),
            goal_face: end.face,
            limit: wanted.limit,
            gain: wanted.tolerance,
            arrival: None,
            per_size: mesh.size().recip(),
        };
        search.begin(start);
        search.run(wanted.budget);
        let Some(last) = search.arrival else { return false };
        let back = std::iter::successors(self.trail.get(last as usize), |step| self.trail.get(step.1 as usize));
        strip.clear();
        strip.extend(back.map(|step| step.0));
        strip.reverse();
        true
    }

    fn reset(&mut self, mesh: &Mesh, first: FaceId) {
        self.queue.clear();
        self.events.clear();
        self.spent.clear();
        self.by_face.clear();
        self.trail.clear();
        // One long search must not hold on to its memory.
        self.trail.shrink_to(1 << 20);
        self.trail.push((first, u32::MAX));
        for vertex in self.reached.drain(..) {
            self.distance[vertex.index()] = 0.0;
        }
        if self.distance.len() < mesh.vertices.len() {
            self.distance = vec![0.0; mesh.vertices.len()];
        }
    }
}

impl Search<'_> {
    fn begin(&mut self, start: SurfacePoint) {
        let (mesh, start) = (self.mesh, start.nudged());
        for vertex in mesh[start.face].corners {
            let distance = mesh.offset(start, mesh[vertex]).length().max(f64::MIN_POSITIVE);
            self.reach(Bend { vertex, distance, back: DVec2::ZERO, side: vertex }, 0);
        }
        for slot in 0..3 {
            let (a, b) = mesh[start.face].opposite(slot);
            self.offer(self.lighting([a, b], mesh.offset(start, mesh[a]), 0.0), 0);
        }
    }

    fn run(&mut self, budget: usize) {
        while let Some((key, index)) = self.state.queue.pop() {
            checkpoint();
            if key > (self.limit * self.per_size) as f32 || self.state.trail.len() > budget {
                return;
            }
            self.state.spent.push(index);
            match self.state.events[index as usize] {
                (Event::Enter(window), step) => self.cross_face(window, step),
                (Event::Bend(bend), step) => self.bend(bend, step),
            }
        }
    }

    #[inline]
    fn schedule(&mut self, estimate: f64, event: Event, step: u32) {
        let Windows { events, spent, queue, .. } = self.state;
        let index = spent.pop().unwrap_or(events.len() as u32);
        match events.get_mut(index as usize) {
            Some(place) => *place = (event, step),
            None => events.push((event, step)),
        }
        queue.push((estimate * self.per_size) as f32, index);
    }

    fn arrive(&mut self, length: f64, step: u32) {
        if length < self.limit {
            self.limit = length / self.gain;
            self.arrival = Some(step);
        }
    }

    #[inline]
    fn step_into(&mut self, face: FaceId, from: u32) -> u32 {
        self.state.trail.push((face, from));
        self.state.trail.len() as u32 - 1
    }

    /// As known in the face of `step`.
    #[inline]
    fn distance(&self, vertex: VertexId, step: u32) -> f64 {
        let known = self.state.distance[vertex.index()];
        if known >= 0.0 {
            return if known > 0.0 { known } else { f64::INFINITY };
        }
        self.state.by_face.get(&(vertex, self.state.trail[step as usize].0)).copied().unwrap_or(f64::INFINITY)
    }

    #[inline]
    fn reach(&mut self, bend: Bend, step: u32) {
        let Bend { vertex, distance, .. } = bend;
        if distance * TIE >= self.distance(vertex, step) {
            return;
        }
        let excess = self.mesh.excess(vertex);
        let label = if excess.is_nan() { -1.0 } else { distance };
        if std::mem::replace(&mut self.state.distance[vertex.index()], label) == 0.0 {
            self.state.reached.push(vertex);
        }
        if excess.is_nan() {
            for step in self.gather_star(vertex, step) {
                self.state.by_face.insert((vertex, self.state.trail[step as usize].0), distance);
            }
        }
        if excess > FLAT || excess.is_nan() {
            let estimate = distance + self.mesh[vertex].distance(self.goal);
            if estimate < self.limit {
                self.schedule(estimate, Event::Bend(bend), step);
            }
        }
    }

    /// A whole edge, lit by a source at `offset` from its start.
    fn lighting(&self, ends: [VertexId; 2], offset: DVec3, behind: f64) -> Window {
        let edge = self.mesh[ends[1]] - self.mesh[ends[0]];
        let edge_length = edge.length();
        let source = above(edge, edge_length, offset) * DVec2::new(1.0, -1.0);
        Window { ends, edge_length, lit: [0.0, edge_length], source, behind }
    }

    /// Schedules a window on the far side of its edge from the face of `step`.
    #[inline]
    fn offer(&mut self, window: Window, step: u32) {
        if self.is_outdone(&window, step) {
            return;
        }
        let (mesh, [a, b]) = (self.mesh, window.ends);
        let goal = above(mesh[b] - mesh[a], window.edge_length, self.goal - mesh[a]);
        let best = DVec2::new(window.crossing(goal).clamp(window.lit[0], window.lit[1]), 0.0);
        let estimate = window.distance_to(best) + best.distance(goal);
        if estimate < self.limit {
            let face = self.state.trail[step as usize].0;
            mesh.for_each_across(face, mesh[face].slot(mesh[face].third(a, b)), |next| {
                let step = self.step_into(next, step);
                match next == self.goal_face {
                    true => self.arrive(estimate, step),
                    false => self.schedule(estimate, Event::Enter(window), step),
                }
            });
        }
    }

    #[inline]
    fn is_outdone(&self, window: &Window, step: u32) -> bool {
        let [near, far] = window.lit;
        window.is_longer(DVec2::new(far, 0.0), (self.distance(window.ends[0], step) + far) * TIE)
            || window.is_longer(
                DVec2::new(near, 0.0),
                (self.distance(window.ends[1], step) + window.edge_length - near) * TIE,
            )
    }

    fn cross_face(&mut self, window: Window, step: u32) {
        if self.is_outdone(&window, step) {
            return;
        }
        let (mesh, [a, b], [near, far]) = (self.mesh, window.ends, window.lit);
        let apex = mesh[self.state.trail[step as usize].0].third(a, b);
        let top = above(mesh[b] - mesh[a], window.edge_length, mesh[apex] - mesh[a]);
        let split = window.crossing(top);
        let slack = 1e-9 * window.edge_length;
        if (near - slack..=far + slack).contains(&split) {
            let ray = window.source - top;
            let back = DVec2::new(-top.dot(ray), top.perp_dot(ray).abs());
            self.reach(Bend { vertex: apex, distance: window.distance_to(top), back, side: a }, step);
        }
        let far_end = DVec2::new(window.edge_length, 0.0);
        if near < split {
            let child = window.cast([a, apex], [DVec2::ZERO, top], [near, far.min(split)]);
            let first = top * (child.lit[0] / child.edge_length);
            if !window.is_longer(first, (self.distance(b, step) + first.distance(far_end)) * TIE) {
                self.offer(child, step);
            }
        }
        if split < far {
            let child = window.cast([apex, b], [top, far_end], [near.max(split), far]);
            let last = top.lerp(far_end, child.lit[1] / child.edge_length);
            if !window.is_longer(last, (self.distance(a, step) + last.length()) * TIE) {
                self.offer(child, step);
            }
        }
    }

    fn bend(&mut self, bend: Bend, step: u32) {
        if bend.distance > self.distance(bend.vertex, step) {
            return;
        }
        let mesh = self.mesh;
        let excess = f64::from(mesh.excess(bend.vertex));
        let home = Wedge::new(mesh, self.state.trail[step as usize].0, bend.vertex);
        if excess.is_nan() || bend.back == DVec2::ZERO {
            for step in self.gather_star(bend.vertex, step) {
                self.light_wedge(
                    Wedge::new(mesh, self.state.trail[step as usize].0, bend.vertex),
                    bend.distance,
                    None,
                    step,
                );
            }
            return;
        }
        let first = if home.from == bend.side { home } else { home.reversed() };
        let back = bend.back.to_angle();
        self.light_shadow(first, -back, excess, bend.distance, step);
        if excess.is_infinite() {
            self.light_shadow(first.reversed(), back - first.angle(mesh), excess, bend.distance, step);
        }
    }

    /// Sweeps round a vertex from a wedge whose first edge is at `angle` from the way back.
    fn light_shadow(&mut self, first: Wedge, mut angle: f64, excess: f64, distance: f64, mut step: u32) {
        let shadow = [PI - PENUMBRA, PI + excess + PENUMBRA];
        for (index, wedge) in first.fan(self.mesh).enumerate() {
            if index > 0 {
                step = self.step_into(wedge.face, step);
            }
            let width = wedge.angle(self.mesh);
            if angle + width >= shadow[0] {
                self.light_wedge(wedge, distance, Some((shadow.map(|side| side - angle), width)), step);
            }
            angle += width;
            if angle > shadow[1] {
                return;
            }
        }
        // A sweep that began past the first edge ends in the face that it began in.
        if excess.is_finite() {
            let step = self.step_into(first.face, step);
            self.light_wedge(first, distance, None, step);
        }
    }

    /// Lights the edge opposite a vertex, or its part between two angles, given the wedge's own.
    fn light_wedge(&mut self, wedge: Wedge, distance: f64, part: Option<([f64; 2], f64)>, step: u32) {
        let (mesh, hub) = (self.mesh, self.mesh[wedge.hub]);
        if wedge.face == self.goal_face {
            self.arrive(distance + hub.distance(self.goal), step);
        }
        let lengths = [wedge.from, wedge.to].map(|rim| mesh[rim].distance(hub));
        for (vertex, length) in [wedge.from, wedge.to].into_iter().zip(lengths) {
            self.reach(Bend { vertex, distance: distance + length, back: DVec2::X, side: wedge.hub }, step);
        }
        let mut window = self.lighting([wedge.from, wedge.to], hub - mesh[wedge.from], distance);
        if let Some((angles, width)) = part.filter(|&(_, width)| (PENUMBRA..PI - PENUMBRA).contains(&width)) {
            // A ray divides the edge as it does the triangle's area.
            window.lit = angles.map(|angle| {
                let angle = angle.clamp(0.0, width);
                let [before, after] = [lengths[0] * angle.sin(), lengths[1] * (width - angle).sin()];
                window.edge_length * before / (before + after)
            });
            window.lit[1] = window.lit[1].max(window.lit[0]);
        }
        self.offer(window, step);
    }

    /// Steps into every face that edges at `vertex` join to the one of `step`.
    fn gather_star(&mut self, vertex: VertexId, step: u32) -> std::ops::Range<u32> {
        let mesh = self.mesh;
        let first = self.step_into(self.state.trail[step as usize].0, step);
        let mut step = first;
        while let Some(&(face, before)) = self.state.trail.get(step as usize) {
            for slot in (0..3).filter(|&slot| mesh[face].corners[slot] != vertex) {
                mesh.for_each_across(face, slot, |next| {
                    // Round a manifold vertex the two sweeps can only meet at their latest faces.
                    let seen = &self.state.trail[first as usize..];
                    let recent =
                        if mesh.excess(vertex).is_nan() { seen } else { &seen[seen.len().saturating_sub(4)..] };
                    if next != self.state.trail[before as usize].0 && recent.iter().all(|own| own.0 != next) {
                        self.step_into(next, step);
                    }
                });
            }
            step += 1;
        }
        first..step
    }
}
