//! The relaxed map: grow a net, flatten it, move its nodes to where the grid now falls, and repeat.

use glam::{DMat2, DVec2, IVec2};
use rayon::prelude::*;

use super::grow::Growth;
use super::relax::{Flattened, flatten};
use super::{Grid, Net, SIDES, stretch};
use crate::placement::chart::Chart;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::mean::texture::texture_radius;
use crate::placement::terrain::pose::{Pose, conjugate};
use crate::placement::terrain::site::Site;

const MOST_PASSES: usize = 6;
/// In cells: how far a settled node may still have to move, and how much further than its neighbour.
const SETTLED_SHIFT: f64 = 1.5;
const SETTLED_STRAIN: f64 = 0.3;
/// A torn net never settles. It is given up after two passes that add less than this share to its worth.
const WORTHWHILE: f64 = 0.003;
/// Art that is stretched by this much is no better than art that is left out.
const WORTHLESS: f64 = 0.7;
const MOST_MENDED: usize = 24;
/// Losing less than this share of the cells is not worth a second attempt.
const FEW_SPOILT: f64 = 0.002;
/// Keeps grid lines off the edges of symmetric parts, where a walk could take either side.
const PHASE: DVec2 = DVec2::new(0.381_966, 0.414_214);

/// A chart that covers `bounds`, whose origin is at the site.
pub(crate) fn drape<'a>(terrain: Terrain<'a>, site: &Site, bounds: [DVec2; 2]) -> Chart<'a> {
    let seed = site.footing_offset;
    let bounds = [bounds[0].min(seed), bounds[1].max(seed)];
    let grid = Grid::new(bounds, Grid::step_for(bounds), PHASE);
    let mut draper = Draper { terrain, site: *site, grid, is_strict: false };
    let mut first = draper.grow(vec![None; grid.len()]);
    if let Some(radius) = texture_radius(&first) {
        draper.terrain = terrain.evened(radius);
        draper.site = site.levelled(&draper.terrain);
        first = draper.grow(vec![None; grid.len()]);
    }
    let whole = draper.settle(first);
    if spoilt_share(&whole) < FEW_SPOILT {
        return Chart::new(draper.terrain, whole);
    }
    // Some feature cannot be covered, so try leaving it out.
    let strict = Draper { terrain: draper.terrain.bridging_texture(), is_strict: true, ..draper };
    let net = strict.settle(strict.grow(vec![None; grid.len()]));
    if worth(&net) > worth(&whole) { Chart::new(strict.terrain, net) } else { Chart::new(draper.terrain, whole) }
}

fn spoilt_share(net: &Net) -> f64 {
    let share = |cell| net.grid.share_under_art(cell);
    net.grid.cells().filter(|&cell| net.is_spoilt(cell)).map(share).sum::<f64>()
        / net.grid.cells().map(share).sum::<f64>()
}

/// The cells of the art that are carried, each counting for less the more it is stretched. A
/// spoilt cell leaves a ragged hole, which counts against them.
fn worth(net: &Net) -> f64 {
    let is_carried = |&cell: &IVec2| net.sides(cell).iter().any(|link| link.is_measured()) && !net.is_spoilt(cell);
    let value = |cell| net.grid.share_under_art(cell) * (1.0 - (net.stretch(cell) / WORTHLESS).powi(2)).max(-2.0);
    let holes: f64 =
        net.grid.cells().filter(|&cell| net.is_spoilt(cell)).map(|cell| net.grid.share_under_art(cell).sqrt()).sum();
    net.grid.cells().filter(is_carried).map(value).sum::<f64>() - 3.0 * holes
}

struct Draper<'a> {
    terrain: Terrain<'a>,
    site: Site,
    grid: Grid,
    is_strict: bool,
}

impl Draper<'_> {
    /// Fills in the nodes that have no pose, from the site if none has.
    fn grow(&self, poses: Vec<Option<Pose>>) -> Net {
        let is_empty = poses.iter().all(Option::is_none);
        let mut growth = Growth::new(&self.terrain, self.grid, poses, self.is_strict);
        if is_empty {
            growth.seed(&self.site.footing, self.grid.origin + self.site.footing_offset / self.grid.step);
        }
        Net::measure(&self.terrain, self.grid, growth.finish(), self.is_strict)
    }

    /// Grows the nodes of a few spoilt cells again from their neighbours, if that helps.
    fn mended(&self, mut net: Net) -> Net {
        let grid = &self.grid;
        for spread in [0, 1] {
            let spoilt: Vec<IVec2> =
                grid.cells().filter(|&cell| grid.share_under_art(cell) > 0.0 && net.is_spoilt(cell)).collect();
            if spoilt.is_empty() || spoilt.len() > MOST_MENDED {
                break;
            }
            let is_kept =
                |node: IVec2| spoilt.iter().all(|&cell| (2 * (node - cell) - 1).abs().max_element() > 1 + 2 * spread);
            let kept = |node| Some(*net.pose(node)).filter(|pose| pose.point.is_some() && is_kept(node));
            let mended = self.grow(grid.nodes().map(kept).collect());
            if worth(&mended) > worth(&net) {
                net = mended;
            }
        }
        net
    }

    /// Relaxes a net until that no longer pays, and gives the best that it came by.
    fn settle(&self, mut net: Net) -> Net {
        let grid = &self.grid;
        if net.is_exact() {
            return net;
        }
        let mut best: Option<(f64, Net)> = None;
        let mut setbacks = 0;
        for _ in 0..MOST_PASSES {
            let mut flat = flatten(&net);
            align(&net, &self.site, &mut flat);
            let is_settled = is_settled(&net, &flat);
            net = self.grow(grid.par_nodes().map(|node| resample(&self.terrain, &net, &flat, node)).collect());

            net = self.mended(net);
            let value = worth(&net);
            let gain = best.as_ref().map_or(f64::INFINITY, |(most, _)| value / most - 1.0);
            if gain > 0.0 {
                best = Some((value, net.clone()));
            }
            setbacks += usize::from(gain < WORTHWHILE && spoilt_share(&net) > FEW_SPOILT);
            if is_settled || setbacks == 2 {
                break;
            }
        }
        best.map_or(net, |(_, net)| net)
    }
}

/// Whether the net is so near to its flattening that one more move will do.
fn is_settled(net: &Net, flat: &Flattened) -> bool {
    let grid = &net.grid;
    let shift = |node: IVec2| flat.places[grid.index(node)] - node.as_dvec2();
    let mut cells = grid.cells().filter(|&cell| grid.share_under_art(cell) > 0.0 && net.pose(cell).point.is_some());
    cells.all(|cell| {
        let strains = [IVec2::X, IVec2::Y].map(|side| shift(cell + side).distance(shift(cell)));
        shift(cell).length() < SETTLED_SHIFT && strains[0].max(strains[1]) < SETTLED_STRAIN
    })
}

/// Moves and turns the flattened net so that the site is where it was, and upright.
fn align(net: &Net, site: &Site, flat: &mut Flattened) {
    let grid = &net.grid;
    let home = grid.origin + site.footing_offset / grid.step;
    let firm = || grid.nodes().filter(|&node| net.pose(node).point.is_some());
    // A net that goes right round a cup passes the site twice.
    let cost = |node: IVec2| {
        net.pose(node).position.distance(site.footing.position) / grid.step + 0.2 * node.as_dvec2().distance(home)
    };
    let Some(nearest) = firm().min_by(|&a, &b| cost(a).total_cmp(&cost(b))) else { return };
    let offset = net.pose(nearest).offset(&site.footing) / grid.step;
    let pivot = flat.places[grid.index(nearest)] + local_map(net, flat, nearest).inverse() * offset;

    // One face's tilt says little on a rough surface, so the nodes round the site vote.
    let spread = 0.1 * (grid.art[1] - grid.art[0]).max_element();
    let vote = |node: IVec2| {
        let pose = net.pose(node);
        let distance = flat.places[grid.index(node)].distance(pivot) / spread.max(2.0);
        let weight = (-distance * distance).exp() * pose.normal.dot(site.centre.normal).max(0.0).powi(2);
        let right = local_map(net, flat, node).inverse() * pose.turn(&site.centre);
        let up = local_map(net, flat, node).inverse() * pose.turn(&site.centre).perp();
        (right - up.perp()).normalize_or_zero() * weight
    };
    let turn = conjugate(firm().map(vote).sum::<DVec2>().normalize_or(DVec2::X));
    for (place, own) in flat.places.iter_mut().zip(&mut flat.turns) {
        *place = home + turn.rotate(*place - pivot);
        *own = turn.rotate(*own);
    }
}

/// From flat steps near a node to steps in its frame, fitted to its links.
fn local_map(net: &Net, flat: &Flattened, node: IVec2) -> DMat2 {
    const PRIOR: f64 = 0.05;
    let index = net.grid.index(node);
    let back = conjugate(flat.turns[index]);
    let outer = |a: DVec2, b: DVec2| DMat2::from_cols(a * b.x, a * b.y);
    let rigid = DMat2::from_cols(back, back.perp());
    let mut mixed = rigid * PRIOR;
    let mut squared = DMat2::IDENTITY * PRIOR;
    for side in SIDES {
        let link = net.link(node, side);
        if link.is_measured() {
            let step = flat.places[net.grid.index(node + side)] - flat.places[index];
            mixed += outer(link.vector, step);
            squared += outer(step, step);
        }
    }
    Some(mixed * squared.inverse()).filter(|&map| stretch(map) < 1.5).unwrap_or(rigid)
}

/// The pose at a node's place in the flattened net, if the surface is there.
fn resample(terrain: &Terrain, net: &Net, flat: &Flattened, node: IVec2) -> Option<Pose> {
    let grid = &net.grid;
    let wanted = node.as_dvec2();
    let distance = |sample: &IVec2| flat.places[grid.index(*sample)].distance_squared(wanted);
    let around =
        |centre: IVec2| (0..9).map(move |k| centre + IVec2::new(k % 3 - 1, k / 3 - 1)).filter(|&near| grid.has(near));
    let nearest_of =
        |samples: &mut dyn Iterator<Item = IVec2>| samples.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mut sample = node;
    while let Some(nearer) = nearest_of(&mut around(sample)).filter(|nearer| distance(nearer) < distance(&sample)) {
        sample = nearer;
    }
    let sample = nearest_of(&mut around(sample).filter(|&near| net.pose(near).point.is_some()))?;
    if distance(&sample) > 0.5 {
        return None;
    }
    let map = local_map(net, flat, sample);
    let glide = terrain.glide(net.pose(sample), map * (wanted - flat.places[grid.index(sample)]) * grid.step);
    let turn = (map.x_axis - map.y_axis.perp()).normalize_or(DVec2::X);
    glide.pose.point.map(|_| terrain.levelled(glide.pose.turned(turn)))
}
