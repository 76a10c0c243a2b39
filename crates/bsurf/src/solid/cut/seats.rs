//! Where pins go: which way two pieces come apart, and where the wall between them is thick enough.

use std::cell::Cell;
use std::collections::BTreeMap;

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::FxHashSet;

use super::pins::{Pin, Pins};
use super::severed::Severed;
use crate::control::checkpoint;
use crate::mesh::{boxes, triangle};
use crate::placement::polygon;
use crate::solid::Precision;
use crate::{Code, Surface, Warning};

/// The least wall round a hole, in diameters of the pin.
const WALL: f64 = 0.2;
/// A wall of this many diameters is as good as any thicker one.
const AMPLE_WALL: f64 = 1.0;
/// About how many places on a cap are tried.
const PLACES: f64 = 4000.0;
/// The least cosine between a pin and the normal of the cap that it stands on.
const UPRIGHT: f64 = 0.5;
/// The share of a cap that may lean against the way the pieces part. Slivers at its rim can face any way.
const UNDERCUT: f64 = 2e-3;
/// The most faces of a piece that are asked whether the other is in their way.
const MOST_RAYS: usize = 20_000;

/// Two pieces that meet.
struct Meeting<'a> {
    mesh: &'a Severed,
    piece_of: &'a [u32],
    pieces: [u32; 2],
    /// The faces of the first that lie on the second.
    cap: Vec<[DVec3; 3]>,
    /// Those of both.
    in_contact: FxHashSet<u32>,
}

/// A place for a pin, and how far from its axis the nearest wall is.
#[derive(Clone, Copy)]
struct Seat {
    position: DVec3,
    room: f64,
}

/// The pins between all pieces that meet.
pub(super) fn place(
    surface: &Surface,
    mesh: &Severed,
    piece_of: &[u32],
    options: &Pins,
    warnings: &mut Vec<Warning>,
) -> Vec<Pin> {
    let meetings = meetings(mesh, piece_of);
    let mut wished = vec![Vec::new(); meetings.len()];
    for &wish in &options.at {
        let nearest = meetings.iter().enumerate().filter_map(|(index, meeting)| Some((index, meeting.nearest(wish)?)));
        if let Some((index, place)) = nearest.min_by(|a, b| a.1.distance(wish).total_cmp(&b.1.distance(wish))) {
            wished[index].push(place);
        }
    }
    let mut pins: Vec<Pin> = Vec::new();
    for (meeting, wished) in meetings.iter().zip(wished) {
        let wanted = if options.at.is_empty() { options.count } else { wished.len() };
        let mut warn = |why: String| {
            let place = meeting.cap[0][0];
            warnings.push(Warning::new(Code::PinsLeftOut, format!("the cut near {place:.2} {why}")).at(place));
        };
        if wanted == 0 {
            continue;
        }
        let Some(direction) = meeting.direction(Precision::of(surface).margin) else {
            warn(
                "got no pins, as its pieces cannot be pushed together along any straight line. Make it flatter".into(),
            );
            continue;
        };
        let places = if options.at.is_empty() { meeting.grid(direction) } else { wished };
        let seats = places.into_iter().filter(|&place| pins.iter().all(|pin| options.are_apart(pin, place, direction)));
        let seats: Vec<Seat> = seats.filter_map(|place| meeting.seat(place, direction, options)).collect();
        let chosen = if options.at.is_empty() { best(&seats, options) } else { in_turn(&seats, options) };
        if chosen.len() < wanted {
            let [width, depth] = options.hole().map(|own| own + WALL * options.diameter);
            let (found, width, depth) = (chosen.len(), (2.0 * width) as f32, depth as f32);
            warn(format!(
                "has room for {found} of {wanted} pins: each needs a wall {width} thick, for {depth} on either side. \
                 Make them thinner or shorter"
            ));
        }
        let pieces = meeting.pieces.map(|own| Some(own as usize));
        pins.extend(chosen.into_iter().map(|position| Pin { position, direction, pieces }));
    }
    pins
}

impl Pins {
    /// The least distance between the axes of two.
    fn spacing(&self) -> f64 {
        2.0 * self.hole()[0] + WALL * self.diameter
    }

    /// Whether the holes of one from another cut leave room for a new one.
    fn are_apart(&self, pin: &Pin, place: DVec3, direction: DVec3) -> bool {
        let depth = self.hole()[1];
        let steps = (4.0 * depth / self.diameter).ceil().min(100.0) as i32;
        let other = [-depth, depth].map(|along| pin.position + pin.direction * along);
        (-steps..=steps)
            .map(|step| place + direction * (depth * f64::from(step) / f64::from(steps)))
            .all(|own| triangle::nearest_on_segment(other, own).distance(own) >= self.spacing())
    }
}

fn meetings<'a>(mesh: &'a Severed, piece_of: &'a [u32]) -> Vec<Meeting<'a>> {
    let mut meetings: BTreeMap<[u32; 2], Meeting> = BTreeMap::new();
    for mut faces in mesh.contacts.iter().copied() {
        faces.sort_by_key(|&face| piece_of[face as usize]);
        let pieces = faces.map(|face| piece_of[face as usize]);
        let new = || Meeting { mesh, piece_of, pieces, cap: Vec::new(), in_contact: FxHashSet::default() };
        let meeting = meetings.entry(pieces).or_insert_with(new);
        meeting.cap.push(mesh.triangle(faces[0]));
        meeting.in_contact.extend(faces);
    }
    meetings.into_values().filter(|meeting| meeting.pieces[0] != meeting.pieces[1]).collect()
}

impl Meeting<'_> {
    fn nearest(&self, position: DVec3) -> Option<DVec3> {
        let on = |&corners: &[DVec3; 3]| {
            let (weights, squared) = triangle::nearest(corners, triangle::normal(corners)?, position);
            Some((triangle::blend(corners, weights), squared))
        };
        self.cap.iter().filter_map(on).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }

    /// The cap's mean normal if the second piece comes off that way, or else the one that leans least against any part.
    fn direction(&self, margin: f64) -> Option<DVec3> {
        let areas: Vec<DVec3> = self.cap.iter().copied().map(triangle::vector_area).collect();
        let total: f64 = areas.iter().map(|own| own.length()).sum();
        let mean = areas.iter().sum::<DVec3>() / total;
        // The point of the normals' hull that is nearest to zero, by Frank and Wolfe's steps.
        let normals =
            || areas.iter().filter(|own| own.length() > 0.1 * total / areas.len() as f64).map(|own| own.normalize());
        let safest = (2..200).fold(mean, |way, step| {
            let worst = normals().min_by(|a, b| a.dot(way).total_cmp(&b.dot(way)));
            way.lerp(worst.unwrap_or(way), 1.0 / f64::from(step))
        });
        [mean, safest].into_iter().filter_map(DVec3::try_normalize).find(|&way| {
            let undercut: f64 = areas.iter().filter(|own| own.dot(way) < 0.0).map(|own| own.length()).sum();
            undercut <= UNDERCUT * total && !self.is_blocked(1, way, margin) && !self.is_blocked(0, -way, margin)
        })
    }

    /// Whether one of the pieces runs into the other as it moves.
    fn is_blocked(&self, moving: usize, way: DVec3, margin: f64) -> bool {
        let mesh = self.mesh;
        let is_of = |face: u32, side: usize| self.piece_of[face as usize] == self.pieces[side];
        let leads = |&face: &u32| {
            is_of(face, moving)
                && !self.in_contact.contains(&face)
                && triangle::normal(mesh.triangle(face)).is_some_and(|normal| normal.dot(way) > 0.02)
        };
        let leading: Vec<u32> = (0..mesh.faces.len() as u32).filter(leads).collect();
        leading.iter().step_by(leading.len().div_ceil(MOST_RAYS).max(1)).any(|&face| {
            checkpoint();
            let start = mesh.triangle(face).iter().sum::<DVec3>() / 3.0 + way * margin;
            let is_hit = Cell::new(false);
            mesh.tree().search(
                |bounds| !is_hit.get() && boxes::is_on_ray(bounds, start, way, f64::INFINITY),
                |other| {
                    if is_of(other as u32, 1 - moving)
                        && triangle::hit(mesh.triangle(other as u32), start, way).is_some()
                    {
                        is_hit.set(true);
                    }
                },
            );
            is_hit.get()
        })
    }

    /// Places all over the cap, evenly as seen along a direction.
    fn grid(&self, direction: DVec3) -> Vec<DVec3> {
        let (first, second) = direction.any_orthonormal_pair();
        let area: f64 = self.cap.iter().map(|&own| triangle::vector_area(own).dot(direction).abs()).sum();
        let (step, origin) = ((area / PLACES).sqrt(), self.cap[0][0]);
        let is_upright =
            |own: &&[DVec3; 3]| triangle::normal(**own).is_some_and(|normal| normal.dot(direction) > UPRIGHT);
        let mut places = Vec::new();
        for &corners in self.cap.iter().filter(is_upright) {
            checkpoint();
            let flat = corners.map(|own| DVec3::new((own - origin).dot(first), (own - origin).dot(second), 0.0) / step);
            let [low, high] = boxes::bounds(flat);
            for row in low.y.ceil() as i64..=high.y.floor() as i64 {
                let y = row as f64;
                let sides = [(0, 1), (1, 2), (2, 0)].into_iter().map(|(from, to)| (flat[from], flat[to]));
                let crossings = sides.filter(|(from, to)| (from.y <= y) != (to.y <= y));
                let ends = boxes::bounds(crossings.map(|(from, to)| from.lerp(to, (y - from.y) / (to.y - from.y))));
                let columns = ends[0].x.ceil() as i64..=ends[1].x.floor() as i64;
                let weights = columns.map(|column| triangle::weights(flat, DVec3::new(column as f64, y, 0.0)));
                places.extend(weights.map(|own| triangle::blend(corners, own)));
            }
        }
        places
    }

    /// `None` if a hole there would come too near to any face but the cap.
    fn seat(&self, position: DVec3, direction: DVec3, options: &Pins) -> Option<Seat> {
        checkpoint();
        let [least, depth] = options.hole().map(|own| own + WALL * options.diameter);
        let (first, second) = direction.any_orthonormal_pair();
        let local = |own: DVec3| DVec3::from([first, second, direction].map(|axis| (own - position).dot(axis)));
        let room = Cell::new(options.hole()[0] + AMPLE_WALL * options.diameter);
        let matters = |[low, high]: boxes::Bounds| {
            let (centre, half) = (local(low.midpoint(high)), (high - low) / 2.0);
            let outward = (first * centre.x + second * centre.y).normalize_or_zero();
            room.get() >= least
                && centre.z.abs() - half.dot(direction.abs()) < depth
                && centre.xy().length() - half.dot(outward.abs()) < room.get()
        };
        self.mesh.tree().search(matters, |face| {
            if self.pieces.contains(&self.piece_of[face]) && !self.in_contact.contains(&(face as u32)) {
                room.set(room.get().min(distance_from_axis(self.mesh.triangle(face as u32).map(local), depth)));
            }
        });
        (room.get() >= least).then(|| Seat { position, room: room.get() })
    }
}

/// From the z axis, of the part of a triangle that is within `depth` of the xy plane.
fn distance_from_axis(corners: [DVec3; 3], depth: f64) -> f64 {
    let slab = [DVec2::new(-depth, -1.0), DVec2::new(depth, 1.0)];
    let within = polygon::clip_to_box(corners.to_vec(), slab, |own: DVec3| DVec2::new(own.z, 0.0));
    let ring: Vec<DVec2> = within.iter().map(|own| own.xy()).collect();
    let distance = polygon::edges(&ring).map(|edge| polygon::distance(edge, DVec2::ZERO)).fold(f64::INFINITY, f64::min);
    if polygon::winding(&[ring], DVec2::ZERO) == 0 { distance } else { 0.0 }
}

/// Each that is clear of those before it.
fn in_turn(seats: &[Seat], options: &Pins) -> Vec<DVec3> {
    let mut chosen: Vec<DVec3> = Vec::new();
    for seat in seats {
        if chosen.iter().all(|own| own.distance(seat.position) >= options.spacing()) {
            chosen.push(seat.position);
        }
    }
    chosen
}

/// As many as fit, up to the count: far apart among the seats with the most room that hold so many.
fn best(seats: &[Seat], options: &Pins) -> Vec<DVec3> {
    let most = seats.iter().map(|seat| seat.room).fold(0.0, f64::max);
    let least = seats.iter().map(|seat| seat.room).fold(most, f64::min);
    let mut chosen = Vec::new();
    for share in [0.9, 0.7, 0.5, 0.25, 0.0] {
        let roomy = seats.iter().filter(|seat| seat.room >= least + share * (most - least));
        let found = spread(&roomy.map(|seat| seat.position).collect::<Vec<_>>(), options);
        if found.len() > chosen.len() {
            chosen = found;
        }
    }
    chosen
}

fn spread(places: &[DVec3], options: &Pins) -> Vec<DVec3> {
    let centre = places.iter().sum::<DVec3>() / places.len() as f64;
    let from_centre = |a: &&DVec3, b: &&DVec3| a.distance(centre).total_cmp(&b.distance(centre));
    let first = if options.count == 1 { places.iter().min_by(from_centre) } else { places.iter().max_by(from_centre) };
    let furthest = |others: &[DVec3]| {
        checkpoint();
        let gap = |place: DVec3| others.iter().map(|own| own.distance(place)).fold(f64::INFINITY, f64::min);
        places.iter().map(|&place| (place, gap(place))).max_by(|a, b| a.1.total_cmp(&b.1))
    };
    let mut chosen = Vec::from_iter(first.copied());
    while chosen.len() < options.count
        && let Some((place, _)) = furthest(&chosen).filter(|&(_, gap)| gap >= options.spacing())
    {
        chosen.push(place);
        // Each in turn moves away from the others, which evens out the first few.
        for _ in (0..4 * chosen.len()).take_while(|_| options.count <= 12) {
            chosen.remove(0);
            chosen.extend(furthest(&chosen).map(|(place, _)| place));
        }
    }
    chosen
}
