//! The lines between a picture's inks, from one place where three meet to the next.

use std::collections::BTreeMap;

use glam::{DVec2, IVec2};
use kurbo::BezPath;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::fit::{Precision, fitted, meeting};
use super::labels::Labels;
use super::palette::{Palette, blend};
use super::raster::Raster;

const WAYS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];

/// It runs along the sides of pixels, from corner to corner.
struct Border {
    /// On its left and its right.
    groups: [u8; 2],
    /// Where the colours change across each of those sides.
    points: Vec<DVec2>,
    /// `None` for a ring.
    ends: Option<[IVec2; 2]>,
}

struct Grid<'a> {
    raster: &'a Raster,
    palette: &'a Palette,
    labels: &'a Labels,
}

impl Grid<'_> {
    fn index(&self, pixel: IVec2) -> Option<usize> {
        let (x, y) = (usize::try_from(pixel.x).ok()?, usize::try_from(pixel.y).ok()?);
        (x < self.raster.width && y < self.raster.height).then(|| y * self.raster.width + x)
    }

    /// Paper lies all round the picture.
    fn group(&self, pixel: IVec2) -> u8 {
        self.index(pixel).map_or(0, |index| self.palette.groups[self.labels.colors[index] as usize])
    }

    /// The pixels on the left and the right of a step from a corner.
    fn beside(corner: IVec2, way: IVec2) -> [IVec2; 2] {
        [way.perp(), -way.perp()].map(|side| corner + (way + side - 1) / 2)
    }

    fn groups(&self, corner: IVec2, way: IVec2) -> [u8; 2] {
        Self::beside(corner, way).map(|pixel| self.group(pixel))
    }

    fn is_junction(&self, corner: IVec2) -> bool {
        let mut around = WAYS.map(|way| self.groups(corner, way)[0]);
        around.sort_unstable();
        around.windows(2).filter(|pair| pair[0] != pair[1]).count() > 1
    }

    /// Where between the middles of two pixels their blend is even.
    fn point(&self, corner: IVec2, way: IVec2) -> DVec2 {
        let [left, right] = Self::beside(corner, way);
        let share = self.index(left).zip(self.index(right)).and_then(|(left, right)| {
            let colors = [left, right].map(|own| self.palette.colors[self.labels.colors[own] as usize]);
            let [from, to] = [left, right].map(|own| blend(self.raster.pixels[own], colors).0);
            (to > from).then(|| ((0.5 - from) / (to - from)).clamp(0.05, 0.95))
        });
        left.as_dvec2().lerp(right.as_dvec2(), share.unwrap_or(0.5).into()) + 0.5
    }

    fn follow(&self, start: IVec2, mut way: IVec2, seen: &mut FxHashSet<(IVec2, IVec2)>) -> Border {
        let (groups, mut corner, mut points) = (self.groups(start, way), start, Vec::new());
        while seen.insert((corner, way)) {
            points.push(self.point(corner, way));
            corner += way;
            seen.insert((corner, -way));
            if self.is_junction(corner) {
                return Border { groups, points, ends: Some([start, corner]) };
            }
            // Where two touch only at a corner, the rarer ink goes through, so that a thin line stays whole.
            let turn = if groups[0] > groups[1] { -way.perp() } else { way.perp() };
            way = [turn, way, -turn].into_iter().find(|&next| self.groups(corner, next) == groups).unwrap_or(-way);
        }
        Border { groups, points, ends: None }
    }

    fn borders(&self) -> Vec<Border> {
        let row = |y: i32| {
            let corners = (0..=self.raster.width as i32).map(move |x| IVec2::new(x, y));
            corners.filter(|&corner| {
                [IVec2::X, IVec2::Y, IVec2::ONE].iter().any(|&back| self.group(corner - back) != self.group(corner))
            })
        };
        let mut corners: Vec<IVec2> = (0..=self.raster.height as i32).into_par_iter().flat_map_iter(row).collect();
        corners.sort_by_cached_key(|&corner| !self.is_junction(corner));
        let (mut seen, mut borders) = (FxHashSet::default(), Vec::new());
        for (corner, way) in corners.into_iter().flat_map(|corner| WAYS.map(|way| (corner, way))) {
            let [left, right] = self.groups(corner, way);
            if left != right && !seen.contains(&(corner, way)) {
                borders.push(self.follow(corner, way, &mut seen));
            }
        }
        borders
    }
}

/// For the paper and each ink, in pixels with y downwards.
pub(super) fn outlines(raster: &Raster, palette: &Palette, labels: &Labels, precision: Precision) -> Vec<BezPath> {
    let borders = Grid { raster, palette, labels }.borders();
    let mut arms: BTreeMap<[i32; 2], Vec<Vec<DVec2>>> = BTreeMap::new();
    for (points, [start, end]) in borders.iter().filter_map(|own| Some((&own.points, own.ends?))) {
        arms.entry(start.into()).or_default().push(points.iter().copied().take(precision.arm()).collect());
        arms.entry(end.into()).or_default().push(points.iter().rev().copied().take(precision.arm()).collect());
    }
    let junction = |corner: IVec2| meeting(corner.as_dvec2(), &arms[&corner.to_array()], precision);
    let fit = |border: &Border| fitted(&border.points, border.ends.map(|ends| ends.map(junction)), precision);
    let paths: Vec<BezPath> = borders.par_iter().map(fit).collect();

    let outline = |group: u8| {
        let mut whole = BezPath::new();
        let mut leaving: BTreeMap<[i32; 2], Vec<(BezPath, IVec2)>> = BTreeMap::new();
        for (border, path) in
            borders.iter().zip(&paths).filter(|(border, _)| group > 0 && border.groups.contains(&group))
        {
            let is_left = border.groups[0] == group;
            let path = if is_left { path.clone() } else { path.reverse_subpaths() };
            match border.ends.map(|[start, end]| if is_left { [start, end] } else { [end, start] }) {
                Some([start, end]) => leaving.entry(start.into()).or_default().push((path, end)),
                None => whole.extend(path.into_iter().chain([kurbo::PathEl::ClosePath])),
            }
        }
        for start in leaving.keys().copied().collect::<Vec<_>>() {
            while let Some((path, mut at)) = leaving.get_mut(&start).and_then(Vec::pop) {
                whole.extend(path);
                while at != start.into()
                    && let Some((path, end)) = leaving.get_mut(&at.to_array()).and_then(Vec::pop)
                {
                    whole.extend(path.into_iter().skip(1));
                    at = end;
                }
                whole.close_path();
            }
        }
        whole
    };
    (0..=palette.inks.len() as u8).map(outline).collect()
}
