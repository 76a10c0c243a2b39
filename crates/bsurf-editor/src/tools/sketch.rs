//! A coarse outline that follows the pointer at once, while the art itself is still being laid.

use bsurf::DVec3;
use glam::DAffine3;

use crate::scene::{Dash, global};
use crate::session::Session;

/// Each is brought on to the surface in every frame.
const MOST_POINTS: usize = 1500;
/// One that is further from it than this, in diagonals of the mesh, stays in the air.
const REACH: f64 = 0.05;

struct Mark {
    position: DVec3,
    normal: DVec3,
}

pub struct Sketch {
    lines: Vec<Vec<Mark>>,
    /// From where the lines were when the drag began.
    pub motion: DAffine3,
}

impl Sketch {
    pub fn of_selection(session: &Session) -> Self {
        let strokes = session.selection().shapes.iter().filter_map(|&shape| session.curves().strokes.get(shape));
        let gap = |end: [f32; 3], start: [f32; 3]| glam::Vec3::from(end).distance(start.into());
        let mut runs: Vec<_> =
            strokes.flat_map(|own| own.own_dashes().chunk_by(|a, b| gap(a.to, b.from) < 1e-5)).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        runs.truncate(MOST_POINTS / 8);
        let stride = runs.iter().map(|run| run.len()).sum::<usize>() / MOST_POINTS + 1;
        let mark = |dash: &Dash, end| Mark { position: global(session.surface(), end), normal: dash.normal() };
        let line = |run: &&[Dash]| {
            let starts = run.iter().step_by(stride).map(|dash| mark(dash, dash.from));
            starts.chain(run.last().map(|dash| mark(dash, dash.to))).collect()
        };
        Self { lines: runs.iter().map(line).collect(), motion: DAffine3::IDENTITY }
    }

    pub fn on_screen(&self, session: &Session) -> impl Iterator<Item = Vec<egui::Pos2>> {
        let project = session.camera.projection();
        self.lines.iter().map(move |line| line.iter().map(|mark| project(self.place(mark, session))).collect())
    }

    /// By rays, since on a fine mesh the nearest point takes long to find from far off.
    fn place(&self, mark: &Mark, session: &Session) -> DVec3 {
        let surface = session.surface();
        let moved = self.motion.transform_point3(mark.position);
        let normal = self.motion.transform_vector3(mark.normal);
        // A mark that lies in the surface could be missed both ways.
        let lift = normal.normalize_or_zero() * (1e-6 * surface.size());
        let hits = [surface.raycast(moved + lift, -normal), surface.raycast(moved, normal)].into_iter().flatten();
        let on_surface = hits.map(|hit| surface.position(hit));
        let nearest = on_surface.min_by(|a, b| a.distance_squared(moved).total_cmp(&b.distance_squared(moved)));
        nearest.filter(|hit| hit.distance(moved) < REACH * surface.size()).unwrap_or(moved)
    }
}
