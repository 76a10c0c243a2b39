//! The shortest path inside a strip: unfold it, then pull the string taut.

use glam::{DVec2, DVec3};

use super::path::{Path, Piece};
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId};

/// A strip vertex in the plane. Post `i + 1` and the latest post on the other side span portal `i`.
#[derive(Clone, Copy)]
pub(super) struct Post {
    pub at: DVec2,
    pub vertex: VertexId,
    pub left: bool,
}

#[derive(Default)]
pub(super) struct Funnel {
    pub posts: Vec<Post>,
    /// The posts at which the taut path bends.
    pub corners: Vec<usize>,
    pub start: DVec2,
    pub end: DVec2,
    /// The strip's face before portal 0. Earlier ones touch the start point and are not unfolded.
    pub first: usize,
    pub length: f64,
    current: Unfolding,
    earlier: Unfolding,
}

/// What `pull_again` needs of a strip that was unfolded. Step `i` leads from portal `i - 1` to portal `i`.
#[derive(Default)]
struct Unfolding {
    faces: Vec<FaceId>,
    /// Each portal as a flat vector, from its left end to its right.
    portals: Vec<DVec2>,
    /// Only those of the earlier one are kept here.
    posts: Vec<Post>,
}

/// The front of a strip that is being unfolded.
struct Front {
    /// Indexed by `left`, so that a step has no branch to mispredict.
    ends: [Post; 2],
    /// The portal between those in space, and in the plane. It is carried along instead of subtracting positions,
    /// and turned with dot and cross products instead of edge lengths: both keep their digits on slivers.
    span: DVec3,
    flat: DVec2,
}

impl Front {
    #[inline(always)]
    fn place(&self, vector: DVec3, side: f64) -> DVec2 {
        let Self { span, flat, .. } = *self;
        (flat * span.dot(vector) + flat.perp() * (side * span.cross(vector).length())) * span.length_squared().recip()
    }

    /// Crosses `face` to its edge with `next`.
    #[inline(always)]
    fn cross(&mut self, mesh: &Mesh, face: FaceId, next: FaceId) -> Post {
        let vertex = mesh[face].third(self.ends[0].vertex, self.ends[1].vertex);
        let left = mesh[next].has(self.ends[0].vertex);
        let side = [1.0, -1.0][usize::from(left)];
        let span = (mesh[vertex] - mesh[self.ends[usize::from(!left)].vertex]) * side;
        let flat = self.place(span, side);
        self.span = span;
        self.advance(vertex, left, flat)
    }

    /// Leaves `span` behind.
    #[inline(always)]
    fn advance(&mut self, vertex: VertexId, left: bool, flat: DVec2) -> Post {
        let side = [1.0, -1.0][usize::from(left)];
        let post = Post { at: self.ends[usize::from(!left)].at + flat * side, vertex, left };
        self.flat = flat;
        self.ends[usize::from(left)] = post;
        post
    }
}

/// How far from where it is expected a face is looked for in the earlier strip.
const SEARCH: usize = 24;

impl Funnel {
    /// Unfolds the strip and finds the taut path's corners and length.
    pub fn pull(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) {
        self.lay_out(mesh, start, end, strip);
        self.pull_taut();
    }

    /// As `pull`, and quicker if the strip has long runs in common with the last, which must be of the same mesh.
    pub fn pull_again(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) {
        std::mem::swap(&mut self.current, &mut self.earlier);
        std::mem::swap(&mut self.posts, &mut self.earlier.posts);
        self.trim_and_unfold(mesh, start, end, strip);
        self.pull_taut();
    }

    fn pull_taut(&mut self) {
        if !self.posts.is_empty() {
            self.tighten();
            let bends = self.corners.iter().map(|&post| self.posts[post].at).chain([self.end]);
            self.length = bends.fold((self.start, 0.0), |(from, sum), to| (to, sum + from.distance(to))).1;
        }
    }

    /// The taut path's stretches into and out of a corner.
    pub fn rays(&self, corner: usize) -> [DVec2; 2] {
        let at = |corner: usize, otherwise| self.corners.get(corner).map_or(otherwise, |&post| self.posts[post].at);
        let here = self.posts[self.corners[corner]].at;
        [here - at(corner.wrapping_sub(1), self.start), at(corner + 1, self.end) - here]
    }

    /// Only unfolds the strip.
    pub fn lay_out(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) {
        self.earlier.faces.clear();
        self.trim_and_unfold(mesh, start, end, strip);
    }

    fn trim_and_unfold(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) {
        self.current.faces.clear();
        self.current.portals.clear();
        self.posts.clear();
        self.corners.clear();
        let (mut first, mut last) = (0, strip.len() - 1);
        let (mut start, mut end) = (start, end);
        while first < last
            && let Some(shared) = mesh.share(start, strip[first + 1])
        {
            (first, start) = (first + 1, shared);
        }
        while first < last
            && let Some(shared) = mesh.share(end, strip[last - 1])
        {
            (last, end) = (last - 1, shared);
        }
        self.first = first;
        if first == last {
            self.length = mesh.chord(start, end).length();
            return;
        }
        self.unfold(mesh, start, end, &strip[first..=last]);
    }

    #[inline(never)]
    fn unfold(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) {
        let Self { posts, current, earlier, .. } = self;
        let (right, left) = mesh[strip[0]].opposite(mesh[strip[0]].slot_facing(&mesh[strip[1]]));
        let span = mesh[right] - mesh[left];
        let flat = DVec2::new(span.length(), 0.0);
        let ends = [Post { at: flat, vertex: right, left: false }, Post { at: DVec2::ZERO, vertex: left, left: true }];
        let mut front = Front { ends, span, flat };
        self.start = front.place(mesh.offset(start, mesh[left]), -1.0);
        current.faces.extend_from_slice(strip);
        current.portals.resize(strip.len() - 1, flat);
        posts.extend(ends);
        // The next step, and where that is expected in the earlier strip.
        let (mut step, mut expected) = (1, 1);
        while step + 1 < strip.len() {
            let (known, run) = earlier.common_run(&strip[step - 1..], expected - 1);
            let portals = &mut current.portals[step..];
            let count = if run > 2 {
                let turn = front.flat.rotate(earlier.portals[known] * DVec2::new(1.0, -1.0)).normalize();
                let old = earlier.posts[known + 2..known + run].iter().zip(&earlier.portals[known + 1..]);
                posts.extend(old.zip(portals).map(|((post, &flat), portal)| {
                    *portal = turn.rotate(flat);
                    front.advance(post.vertex, post.left, *portal)
                }));
                front.span = mesh[front.ends[0].vertex] - mesh[front.ends[1].vertex];
                expected = known + 1;
                run - 2
            } else {
                let count = if earlier.faces.is_empty() { portals.len() } else { portals.len().min(SEARCH / 2) };
                posts.extend(strip[step..].windows(2).zip(&mut portals[..count]).map(|(faces, portal)| {
                    let post = front.cross(mesh, faces[0], faces[1]);
                    *portal = front.flat;
                    post
                }));
                count
            };
            step += count;
            expected += count;
        }
        let left = front.ends[1];
        self.end = left.at + front.place(mesh.offset(end, mesh[left.vertex]), 1.0);
    }

    #[inline(never)]
    fn tighten(&mut self) {
        let posts = &self.posts;
        let mut apex = self.start;
        // The post that bounds the view on each side, indexed by `left`.
        let mut bounds = [0, 1];
        loop {
            let mut rays = bounds.map(|post| posts[post].at - apex);
            let mut blocked = None;
            for (index, post) in posts.iter().enumerate().skip(bounds[0].max(bounds[1]) + 1) {
                let (own, ray) = (usize::from(post.left), post.at - apex);
                let inwards = [1.0, -1.0][own];
                // Most posts are outside the view, so this branch is well predicted.
                if rays[own].perp_dot(ray) * inwards >= 0.0 {
                    if is_past(rays[own ^ 1], ray, inwards) {
                        blocked = Some(bounds[own ^ 1]);
                        break;
                    }
                    (bounds[own], rays[own]) = (index, ray);
                }
            }
            let Some(corner) = blocked.or_else(|| {
                let ray = self.end - apex;
                match (is_past(rays[0], ray, -1.0), is_past(rays[1], ray, 1.0)) {
                    (false, false) => None,
                    (true, true) => Some(bounds[0].min(bounds[1])),
                    (_, left) => Some(bounds[usize::from(left)]),
                }
            }) else {
                return;
            };
            self.corners.push(corner);
            apex = posts[corner].at;
            // The view reopens at the first portal that does not touch the corner.
            let left = posts[corner].left;
            let Some(same_side) = (corner + 1..posts.len()).find(|&post| posts[post].left == left) else { return };
            let other_side = (0..same_side).rfind(|&post| posts[post].left != left).expect("a portal has two ends");
            bounds = if left { [other_side, same_side] } else { [same_side, other_side] };
        }
    }

    /// The path found by the last `pull`, which must have had the same arguments.
    pub fn path(&self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, strip: &[FaceId]) -> Path {
        let mut pieces = Vec::with_capacity(strip.len());
        let resting = |point: SurfacePoint, face, reach| {
            let bary = mesh.share(point, face).expect("trimmed faces touch the point").bary;
            Piece { face, from: bary, to: bary, reach }
        };
        pieces.extend(strip[..self.first].iter().map(|&face| resting(start, face, 0.0)));
        let mut from = resting(start, strip[self.first], 0.0).from;
        if let [right, left, ..] = self.posts[..] {
            let mut ends = [right, left];
            let mut corners = self.corners.iter().map(|&post| self.posts[post]);
            let (mut behind, mut ahead) = (None::<Post>, corners.next());
            let mut stretch = Stretch::new(self.start, ahead.map_or(self.end, |post| post.at), 0.0);
            let mut reach = 0.0_f64;
            for (portal, post) in self.posts[1..].iter().enumerate() {
                ends[usize::from(post.left)] = *post;
                let holds = |corner: Option<Post>| corner.filter(|c| c.vertex == ends[usize::from(c.left)].vertex);
                while let Some(corner) = holds(ahead).filter(|corner| corner.at == ends[usize::from(corner.left)].at) {
                    (behind, ahead) = (ahead, corners.next());
                    stretch = Stretch::new(
                        corner.at,
                        ahead.map_or(self.end, |post| post.at),
                        stretch.before + stretch.length,
                    );
                }
                let [right, left] = ends;
                behind = holds(behind);
                let t = match behind {
                    Some(corner) => f64::from(u8::from(!corner.left)),
                    None => stretch.crossing(left.at, right.at, reach),
                };
                reach =
                    reach.max(stretch.reach(if behind.is_some() { stretch.from } else { left.at.lerp(right.at, t) }));
                let (face, next) = (strip[self.first + portal], strip[self.first + portal + 1]);
                pieces.push(Piece { face, from, to: mesh[face].on_edge(left.vertex, right.vertex, t), reach });
                from = mesh[next].on_edge(left.vertex, right.vertex, t);
            }
        }
        let last = pieces.len();
        pieces.push(Piece { from, ..resting(end, strip[last], self.length) });
        pieces.extend(strip[last + 1..].iter().map(|&face| resting(end, face, self.length)));
        Path { pieces }
    }
}

impl Unfolding {
    /// Where `faces` start among its own, near `expected`, and how many go on alike from there.
    fn common_run(&self, faces: &[FaceId], expected: usize) -> (usize, usize) {
        let from = expected.saturating_sub(SEARCH).min(self.faces.len());
        let found = self.faces[from..].iter().take(2 * SEARCH).position(|&face| face == faces[0]);
        let start = found.map_or(self.faces.len(), |offset| from + offset);
        (start, self.faces[start..].iter().zip(faces).take_while(|(own, other)| own == other).count())
    }
}

/// Whether `ray` has swung over `bound`, anticlockwise for a positive `sense`.
#[inline]
fn is_past(bound: DVec2, ray: DVec2, sense: f64) -> bool {
    let cross = bound.perp_dot(ray) * sense;
    // On a face without area the view is a half-plane, and rays opposite the bound have no side.
    cross > 0.0 && cross > -1e-12 * bound.dot(ray)
}

/// A straight part of the taut path.
struct Stretch {
    from: DVec2,
    direction: DVec2,
    length: f64,
    before: f64,
}

impl Stretch {
    fn new(from: DVec2, to: DVec2, before: f64) -> Self {
        Self { from, direction: (to - from).normalize_or_zero(), length: from.distance(to), before }
    }

    fn reach(&self, point: DVec2) -> f64 {
        self.before + (point - self.from).dot(self.direction).clamp(0.0, self.length)
    }

    /// How far from `left` to `right` the stretch crosses, given that it has come as far as `reach`.
    #[inline]
    fn crossing(&self, left: DVec2, right: DVec2, reach: f64) -> f64 {
        let span = right - left;
        let (sine, cosine) = (self.direction.perp_dot(span), self.direction.dot(span));
        let t = if sine.abs() > 1e-11 * cosine.abs() {
            self.direction.perp_dot(self.from - left) / sine
        } else {
            // Running along the portal, any point of it will do that does not go back.
            (self.from + self.direction * (reach - self.before) - left).dot(span) / span.length_squared()
        };
        if t > 1.0 - 1e-12 {
            1.0
        } else if t > 1e-12 {
            t
        } else {
            0.0
        }
    }
}
