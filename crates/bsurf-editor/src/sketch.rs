//! A coarse outline that follows the pointer at once, while the art itself is still being laid.

use bsurf::DVec3;
use glam::DAffine3;

use crate::scene::global;
use crate::session::Session;

/// Each is brought on to the surface in every frame.
const MOST_POINTS: usize = 1500;

pub struct Sketch {
    lines: Vec<Vec<DVec3>>,
    /// From where the lines were when the drag began.
    pub motion: DAffine3,
}

impl Sketch {
    pub fn of_selection(session: &Session) -> Self {
        let strokes = session.shapes.iter().filter_map(|&shape| session.curves.strokes.get(shape));
        let gap = |end: [f32; 3], start: [f32; 3]| glam::Vec3::from(end).distance(start.into());
        let mut runs: Vec<_> =
            strokes.flat_map(|own| own.own_dashes().chunk_by(|a, b| gap(a.to, b.from) < 1e-5)).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        runs.truncate(MOST_POINTS / 8);
        let stride = runs.iter().map(|run| run.len()).sum::<usize>() / MOST_POINTS + 1;
        let line = |run: &&[crate::scene::Dash]| {
            let ends = run.iter().step_by(stride).map(|dash| dash.from).chain(run.last().map(|dash| dash.to));
            ends.map(|end| global(session.surface(), end)).collect()
        };
        Self { lines: runs.iter().map(line).collect(), motion: DAffine3::IDENTITY }
    }

    pub fn on_screen(&self, session: &Session) -> impl Iterator<Item = Vec<egui::Pos2>> {
        let place = |&position: &DVec3| {
            let point = session.surface().try_nearest(self.motion.transform_point3(position)).ok()?;
            Some(session.on_screen(point))
        };
        self.lines.iter().map(move |line| line.iter().filter_map(place).collect())
    }
}
