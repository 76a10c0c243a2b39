//! Shortest paths: which of the searches a pair of points needs.

use std::cell::Cell;

use super::path::Path;
use super::routes::{RouteSearch, Routes};
use super::section;
use super::straighten::Straightener;
use super::strip::Strip;
use super::windows::Windows;
use crate::mesh::{Mesh, SurfacePoint};
use crate::{Error, Result, Surface};

/// A path within this factor of a lower bound needs no more search.
const GOOD_ENOUGH: f64 = 1.003;

#[derive(Default)]
struct Scratch {
    straightener: Straightener,
    spare: Strip,
    routes: RouteSearch,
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
    routes: &'a Routes,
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
        Self { mesh: &surface.mesh, routes: &surface.routes, scratch: SCRATCH.take() }
    }

    fn scratch(&mut self) -> &mut Scratch {
        self.scratch.get_or_insert_default()
    }

    pub fn shortest(&mut self, start: SurfacePoint, end: SurfacePoint) -> Result<Path> {
        let mesh = self.mesh;
        if mesh.shell_of[start.face.index()] != mesh.shell_of[end.face.index()] {
            return Err(Error::Disconnected);
        }
        let chord = mesh.chord(start, end).length();
        let limit = (chord * 1.02).max((chord * 2.0).min(self.routes.spacing));
        let straightener = &mut self.scratch().straightener;
        let mut best = section::follow(mesh, start, end, limit, &mut straightener.strip).map(|_| {
            straightener.straighten(mesh, start, end);
            straightener.path(mesh, start, end)
        });
        if best.as_ref().is_none_or(|path| path.length() > chord * GOOD_ENOUGH) {
            self.search([start, end], &mut best);
        }
        best.ok_or(Error::Disconnected)
    }

    /// A shortest path between the ends of a route, and never longer than the route.
    pub fn shortcut(&mut self, route: &[Leg]) -> Path {
        let mesh = self.mesh;
        let Scratch { straightener, spare, .. } = self.scratch();
        straightener.strip.clear();
        let (mut start, mut end, mut known) = (None, route[0].path.start(), 0.0);
        for leg in route {
            let ((first, from), (last, to)) = (leg.path.locate(leg.from), leg.path.locate(leg.to));
            let faces = leg.path.pieces[first.min(last)..=first.max(last)].iter().map(|piece| piece.face);
            if first <= last { straightener.strip.extend(faces) } else { straightener.strip.extend(faces.rev()) }
            (start, end) = (start.or(Some(from)), to);
            known += (leg.to - leg.from).abs() * leg.path.length();
        }
        let start = start.expect("a route has a leg");
        // Sweeping a long route across to its chord takes many passes; a section starts nearer.
        if straightener.strip.len() > crate::tune!("SEC", 12.0) as usize && section::follow(mesh, start, end, known, spare).is_some() {
            std::mem::swap(&mut straightener.strip, spare);
        }
        let length = straightener.straighten(mesh, start, end);
        let mut best = Some(straightener.path(mesh, start, end));
        if length < known * crate::tune!("TRUST", 0.9) && length > mesh.chord(start, end).length() * GOOD_ENOUGH {
            self.search([start, end], &mut best);
        }
        best.expect("a search only replaces the path")
    }

    /// Replaces `best` with a shorter path, if the road map or the exact search finds one.
    fn search(&mut self, [start, end]: [SurfacePoint; 2], best: &mut Option<Path>) {
        let (mesh, routes) = (self.mesh, self.routes);
        let scratch = self.scratch();
        let length = |best: &Option<Path>| best.as_ref().map_or(f64::INFINITY, Path::length);
        let keep_if_shorter = |straightener: &mut Straightener, best: &mut Option<Path>| {
            if straightener.straighten(mesh, start, end) < length(best) {
                *best = Some(straightener.path(mesh, start, end));
            }
        };
        if length(best) > routes.spacing && scratch.routes.find(mesh, routes, [start, end], length(best), &mut scratch.straightener) {
            keep_if_shorter(&mut scratch.straightener, best);
        }
        let limit = length(best) / GOOD_ENOUGH;
        if limit < crate::tune!("NEAR", 5.0) * routes.spacing
            && scratch.windows.search(mesh, [start, end], limit, crate::tune!("BUDGET", 20000.0) as usize, &mut scratch.straightener.strip)
        {
            keep_if_shorter(&mut scratch.straightener, best);
        }
    }
}
