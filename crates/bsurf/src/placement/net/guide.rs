//! Nets that follow a guide: one row lies on it, and the columns leave it at right angles.

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use super::grow::Growth;
use super::{Grid, Net};
use crate::Path;
use crate::placement::terrain::bridge::{Bridge, Terrain};
use crate::placement::terrain::pose::Pose;

/// A guide's direction is read over this many cells each way, which looks past a rough surface.
const WINDOW: f64 = 1.5;

pub(crate) enum Stretch {
    On(Path),
    Over(Box<Bridge>),
}

impl Stretch {
    pub fn length(&self) -> f64 {
        match self {
            Self::On(path) => path.length(),
            Self::Over(bridge) => bridge.length,
        }
    }

    pub fn reversed(&self) -> Self {
        let back = |pose: Pose| pose.turned(DVec2::NEG_X);
        match self {
            Self::On(path) => Self::On(path.reversed()),
            Self::Over(bridge) => {
                Self::Over(Box::new(Bridge { from: back(bridge.to), to: back(bridge.from), ..**bridge }))
            }
        }
    }
}

/// A guide as it lies on the surface and over its gaps.
pub(crate) struct Track {
    /// Never empty.
    pub stretches: Vec<Stretch>,
    pub is_closed: bool,
    /// How far along it the art's centre is.
    pub home: f64,
}

impl Track {
    pub fn length(&self) -> f64 {
        self.stretches.iter().map(Stretch::length).sum()
    }

    /// The place at a distance from the art's centre, with its x axis the way ahead. Past an end
    /// the guide goes straight on.
    pub fn pose(&self, terrain: &Terrain, distance: f64) -> Pose {
        let pose = self.place(terrain, distance);
        terrain.texture.map_or(pose, |radius| terrain.dropped(pose, radius))
    }

    fn place(&self, terrain: &Terrain, distance: f64) -> Pose {
        let (length, wanted) = (self.length(), self.home + distance);
        let mut left = if self.is_closed { wanted.rem_euclid(length) } else { wanted.clamp(0.0, length) };
        let beyond = if self.is_closed { 0.0 } else { wanted - left };
        let mut stretches = self.stretches.iter().filter(|stretch| stretch.length() > 0.0).peekable();
        while let Some(stretch) = stretches.next() {
            if left > stretch.length() && stretches.peek().is_some() {
                left -= stretch.length();
                continue;
            }
            let pose = match stretch {
                Stretch::Over(bridge) => bridge.at(left),
                Stretch::On(path) => {
                    let sample = path.sample_at(terrain.surface, left / path.length());
                    Pose::on(terrain.mesh, sample.point, sample.tangent)
                }
            };
            return terrain.glide(&pose, DVec2::X * beyond).pose;
        }
        unreachable!("a track has some length")
    }

    /// The guide as chords of about one `step` between poses on the mean surface.
    pub fn evened(&self, terrain: &Terrain, step: f64) -> Self {
        let count = (self.length() / step).ceil().clamp(3.0, 4000.0);
        let spacing = self.length() / count;
        let station = |index: u32| {
            let pose = self.place(terrain, f64::from(index) * spacing - self.home);
            // A face's own normal may be far off, so it takes a second look.
            terrain.levelled(terrain.levelled(pose))
        };
        let poses: Vec<Pose> = (0..=count as u32).into_par_iter().map(station).collect();
        let chord = |pair: &[Pose]| {
            let [from, to] = [pair[0], pair[1]];
            let ahead = from.offset(&to);
            let from = from.turned(ahead.normalize_or(DVec2::X));
            Bridge { from, to: Pose::in_air(to.position, to.normal, from.right), length: ahead.length() }
        };
        let chords: Vec<Bridge> = poses.windows(2).map(chord).collect();
        let passed = if self.is_closed { self.home.rem_euclid(self.length()) } else { self.home } / spacing;
        let home =
            chords.iter().enumerate().map(|(index, own)| own.length * (passed - index as f64).clamp(0.0, 1.0)).sum();
        Self {
            stretches: chords.into_iter().map(Box::new).map(Stretch::Over).collect(),
            is_closed: self.is_closed,
            home,
        }
    }

    /// A net that covers `bounds`, whose x axis lies on the guide.
    pub fn net(&self, terrain: &Terrain, bounds: [DVec2; 2]) -> Net {
        let bounds = [bounds[0].min(DVec2::ZERO), bounds[1].max(DVec2::ZERO)];
        // Whole cells round a closed guide give a band the same nodes at both its ends.
        let rough_step = Grid::step_for(bounds);
        let period = (self.length() / rough_step).ceil().max(3.0);
        let step = if self.is_closed { (self.length() / period).max(rough_step / 2.0) } else { rough_step };
        let grid = Grid::new(bounds, step, DVec2::new(0.381_966, 0.0));
        let period = Some(period as usize).filter(|&period| self.is_closed && period < grid.size.x as usize);

        let on_guide = |column: i32| {
            let distance = (f64::from(column) - grid.origin.x) * step;
            let [behind, here, ahead] = [-WINDOW, 0.0, WINDOW].map(|shift| self.pose(terrain, distance + shift * step));
            aimed(here, &behind, &ahead)
        };
        let middle: Vec<Pose> = (0..grid.size.x).map(on_guide).collect();
        let mut poses = vec![None; grid.len()];
        let home_row = grid.origin.y.round() as i32;
        for (sign, rows) in [(1, grid.size.y - home_row), (-1, home_row + 1)] {
            let mut front = Front { last_firm: middle.iter().map(|&pose| (pose, 0)).collect(), period };
            let mut row: Vec<Option<Pose>> = middle.iter().copied().map(Some).collect();
            for count in 0..rows {
                for (column, &pose) in row.iter().enumerate() {
                    poses[grid.index(IVec2::new(column as i32, home_row + sign * count))] = pose;
                }
                row = front.advance(terrain, f64::from(sign) * step);
            }
        }
        Net::measure(terrain, grid, Growth::new(terrain, grid, poses, false).finish(), false)
    }
}

/// A pose turned so that its x axis points from one neighbour to the other.
fn aimed(pose: Pose, behind: &Pose, ahead: &Pose) -> Pose {
    pose.turned((pose.offset(ahead) - pose.offset(behind)).normalize_or(DVec2::X))
}

/// A row of nodes on its way out from the guide.
struct Front {
    /// For each column: its last pose on the surface, and how many rows back that was.
    last_firm: Vec<(Pose, u32)>,
    /// How many columns go once round a closed guide, if there are more.
    period: Option<usize>,
}

impl Front {
    /// The next row. Columns that began over a gap are left to be filled from the side.
    fn advance(&mut self, terrain: &Terrain, step: f64) -> Vec<Option<Pose>> {
        let mut row = Vec::with_capacity(self.last_firm.len());
        for (pose, rows) in &mut self.last_firm {
            *rows += 1;
            row.push(
                pose.point.map(|_| terrain.levelled(terrain.glide(pose, DVec2::Y * (f64::from(*rows) * step)).pose)),
            );
        }
        let firm = |column: Option<usize>| (*row.get(column?)?).filter(|pose| pose.point.is_some());
        let mut squared = row.clone();
        for (column, own) in squared.iter_mut().enumerate() {
            let Some(pose) = firm(Some(column)) else { continue };
            let behind = firm(column.checked_sub(1).or(self.period.map(|period| period - 1)));
            let wraps = self.period.filter(|_| column + 1 == row.len());
            let ahead = firm(Some(column + 1 - wraps.unwrap_or(0)));
            // Each bump turns a column, so it is set square to its row again.
            let is_beside = |other: &Pose| other.position.distance(pose.position) < 3.0 * step.abs();
            let neighbours = behind.filter(is_beside).zip(ahead.filter(is_beside));
            let square = neighbours.map(|(behind, ahead)| aimed(pose, &behind, &ahead));
            let square = square.filter(|square| square.right.dot(pose.right) > 0.5).unwrap_or(pose);
            self.last_firm[column] = (square, 0);
            *own = Some(square);
        }
        squared
    }
}
