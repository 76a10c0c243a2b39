//! Shortest paths: which of the searches a pair of points needs.

use std::cell::Cell;

use super::path::{Path, Piece};
use super::routes::RouteSearch;
use super::section;
use super::straighten::Straightener;
use super::strip::Strip;
use super::windows::{Wanted, Windows};
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh, SurfacePoint, triangle};
use crate::{Error, Result, Surface};

/// A path within this factor of a lower bound needs no more search.
const GOOD_ENOUGH: f64 = 1.003;
/// A shortcut that starts within this factor of its chord is spared the map. Of 10,000 such on real
/// meshes, the map shortened one in 500 by over 0.1%, and the most was 1%.
const PLAIN_SHORTCUT: f64 = 1.04;
/// Lengths that differ by this factor are equal.
const ROUNDING: f64 = 1.0 + 1e-13;
/// The exact search costs so much that it is only begun where it could gain this factor.
const WORTH_EXACT: f64 = 1.01;
/// A known way of fewer faces than this is straightened as it is.
const SECTION_FROM: usize = 12;
/// Paths longer than this many node spacings consult the road map.
const MAP_FROM: f64 = 3.0;
/// Paths shorter than this many node spacings, for which the map is too coarse, get the exact search.
const EXACT_UP_TO: f64 = 6.0;
/// The events after which the exact search leaves the path as it is: about a millisecond's work.
const EXACT_BUDGET: usize = 20_000;
/// Past this roughness the map is no guide. Grilles and noise have 15 to 70, printed parts up to 10, and scans 1.
const ROUGH: f32 = 11.0;
/// The events that the exact search gets there.
const ROUGH_BUDGET: usize = 2_000_000;
const MAP_FROM_FACES: usize = 6000;
/// A strip of more faces than this may be on a mesh too fine for the exact search...
const FINE_FROM: usize = 24;
/// ...which is not begun if it would have to cover more faces than this: for most paths, and
/// for those that are `DETOUR` times their chord, where there is more to gain.
const EXACT_FACES: (f64, f64) = (150.0, 1500.0);
const DETOUR: f64 = 1.15;
/// A way made of shortest paths that straightening hardly shortens is spared the exact search.
const NEARLY_STRAIGHT: f64 = 0.9;

#[derive(Default)]
struct Scratch {
    straightener: Straightener,
    way: Strip,
    section: Strip,
    route_search: RouteSearch,
    windows: Windows,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// The part of a path between two fractions of its length, backwards if `from` is the greater.
pub(crate) struct Leg<'a, P = Path> {
    pub path: &'a P,
    pub from: f64,
    pub to: f64,
}

/// A surface with this thread's scratch memory, which carries nothing from one query to the next.
pub(crate) struct Solver<'a> {
    pub mesh: &'a Mesh,
    surface: &'a Surface,
    scratch: Option<Box<Scratch>>,
}

impl Drop for Solver<'_> {
    fn drop(&mut self) {
        // After a panic the search labels may be half written.
        if !std::thread::panicking() {
            SCRATCH.set(self.scratch.take());
        }
    }
}

impl<'a> Solver<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        Self { mesh: &surface.mesh, surface, scratch: SCRATCH.take() }
    }

    pub fn shortest(&mut self, start: SurfacePoint, end: SurfacePoint) -> Result<Path> {
        checkpoint();
        if self.mesh.shell_of[start.face.index()] != self.mesh.shell_of[end.face.index()] {
            return Err(Error::Disconnected);
        }
        self.solve([start, end], f64::INFINITY).ok_or(Error::Disconnected)
    }

    /// A shortest path between the ends of a route, and never longer than the route.
    pub fn shortcut(&mut self, route: &[Leg]) -> Path {
        checkpoint();
        let way = &mut self.scratch.get_or_insert_default().way;
        way.clear();
        let (mut start, mut end, mut known) = (None, route[0].path.start(), 0.0);
        for leg in route {
            let ((first, from), (last, to)) = (leg.path.locate(leg.from), leg.path.locate(leg.to));
            let faces = leg.path.pieces[first.min(last)..=first.max(last)].iter().map(|piece| piece.face);
            if first <= last {
                way.extend(faces)
            } else {
                way.extend(faces.rev())
            }
            (start, end) = (start.or(Some(from)), to);
            known += (leg.to - leg.from).abs() * leg.path.length();
        }
        self.solve([start.expect("a route has a leg"), end], known).expect("the route is a way")
    }

    /// Whether there is a path no longer than `limit`. On a small mesh that spares searching all of it for a longer one.
    pub fn is_within(&mut self, start: SurfacePoint, end: SurfacePoint, limit: f64) -> bool {
        let mesh = self.mesh;
        if start.face == end.face || needs_map(mesh) {
            return self.shortest(start, end).is_ok_and(|path| path.length() <= limit);
        }
        let Scratch { section, windows, .. } = &mut **self.scratch.get_or_insert_default();
        let wanted = Wanted { limit, tolerance: f64::INFINITY, budget: usize::MAX };
        section::follow(mesh, start, end, limit, section).is_some()
            || windows.search(mesh, [start, end], wanted, section)
    }

    /// If `known` is finite, it is the length of a way whose strip is in the scratch memory.
    fn solve(&mut self, ends: [SurfacePoint; 2], known: f64) -> Option<Path> {
        let (mesh, surface, [start, end]) = (self.mesh, self.surface, ends);
        let Scratch { straightener, way, section, route_search, windows } = &mut **self.scratch.get_or_insert_default();
        let chord = mesh.chord(start, end).length();
        if start.face == end.face {
            return Some(Path {
                pieces: vec![Piece { face: start.face, from: start.bary, to: end.bary, reach: chord }],
            });
        }

        let spacing = surface.routes.spacing;
        let has_map = !surface.is_exact() && needs_map(mesh);

        // Sweeping a long way across to its chord takes many passes; a section starts nearer.
        let mut bound = known;
        if known.is_infinite() || way.len() > SECTION_FROM {
            let limit =
                if known.is_finite() { known } else { (chord * 1.02).max((chord * 2.0).min(MAP_FROM * spacing)) };
            if let Some(length) = section::follow(mesh, start, end, limit, section) {
                std::mem::swap(way, section);
                bound = length;
            }
        }

        if !has_map {
            let tolerance = if surface.is_exact() { 1.0 } else { GOOD_ENOUGH };
            let mut limit = f64::INFINITY;
            if bound.is_finite() {
                std::mem::swap(&mut straightener.strip, way);
                limit = straightener.straighten(mesh, start, end) / (tolerance * ROUNDING);
            }
            let wanted = Wanted { limit, tolerance, budget: usize::MAX };
            if chord < limit && windows.search(mesh, ends, wanted, &mut straightener.strip) {
                straightener.straighten(mesh, start, end);
            } else if bound.is_infinite() {
                return None;
            }
            return Some(straightener.path(mesh, start, end));
        }

        // Where the exact search will be out of reach, the map is all that there is.
        let map_from = if known.is_infinite() && way.len() > FINE_FROM { 0.0 } else { MAP_FROM };
        let wants_map =
            bound > (chord * if known.is_finite() { PLAIN_SHORTCUT } else { GOOD_ENOUGH }).max(map_from * spacing);
        let by_map = wants_map && route_search.find(mesh, surface.routes.get(mesh), ends, bound, straightener);
        if !(by_map && straightener.straighten(mesh, start, end) <= bound) {
            if bound.is_infinite() {
                return None;
            }
            std::mem::swap(&mut straightener.strip, way);
            straightener.straighten(mesh, start, end);
        }
        let path = straightener.path(mesh, start, end);
        if path.length() <= chord * WORTH_EXACT || path.length() >= known * NEARLY_STRAIGHT {
            return Some(path);
        }

        let limit = path.length() / GOOD_ENOUGH;
        let rough = surface.routes.roughness(mesh).along(mesh, &path);
        let budget = if rough > ROUGH {
            ROUGH_BUDGET
        } else if limit < EXACT_UP_TO * spacing && is_coarse(mesh, &straightener.strip, limit, chord) {
            EXACT_BUDGET
        } else {
            return Some(path);
        };
        let is_beaten =
            windows.search(mesh, ends, Wanted { limit, tolerance: GOOD_ENOUGH, budget }, &mut straightener.strip)
                && straightener.straighten(mesh, start, end) < path.length();
        Some(if is_beaten { straightener.path(mesh, start, end) } else { path })
    }
}

/// On a small mesh the exact search is quick, and making a map would take longer than many paths.
pub(crate) fn needs_map(mesh: &Mesh) -> bool {
    mesh.faces.len() > MAP_FROM_FACES
}

/// Whether few enough faces could hold a shorter path, going by the size of those along this one.
fn is_coarse(mesh: &Mesh, strip: &[FaceId], length: f64, chord: f64) -> bool {
    let ellipse = length * (length * length - chord * chord).sqrt();
    let areas = strip.iter().map(|&face| triangle::area(mesh.triangle(face)));
    let worth = if length > DETOUR * chord { EXACT_FACES.1 } else { EXACT_FACES.0 };
    strip.len() <= FINE_FROM || ellipse < worth * areas.fold(0.0, f64::max)
}
