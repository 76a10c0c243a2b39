//! The relaxed map: grow a net, flatten it, move its nodes to where the grid now falls, and repeat.

use glam::{DMat2, DVec2, IVec2};

use super::bridge::Terrain;
use super::grow::Growth;
use super::net::{Footing, Grid, Net, SIDES, stretch};
use super::pose::{Pose, conjugate};
use super::relax::{Flattened, flatten};
use super::site::Site;

const MOST_PASSES: usize = 6;
/// The net is final once no node under the art has to move by more than this many cells.
const SETTLED: f64 = 0.5;
/// A cell that is stretched by more than this carries no art.
pub(crate) const TOO_STRETCHED: f64 = 3.0;
/// Keeps grid lines off the edges of symmetric parts, where a walk could take either side.
const PHASE: DVec2 = DVec2::new(0.381_966, 0.414_214);

/// A net that covers `bounds`, whose origin is at the site.
pub(crate) fn drape(terrain: &Terrain, site: &Site, bounds: [DVec2; 2]) -> Net {
    let seed = site.footing_offset;
    let bounds = [bounds[0].min(seed), bounds[1].max(seed)];
    let grid = Grid::new(bounds, Grid::step_for(bounds), PHASE);
    let whole = settle(terrain, site, grid, false);
    if !grid.cells().any(|cell| grid.share_under_art(cell) > 0.0 && is_spoilt(&whole, cell)) {
        return whole;
    }
    // Some feature cannot be covered, so try leaving it out.
    let strict = settle(&terrain.bridging_texture(), site, grid, true);
    if worth(&strict) > worth(&whole) { strict } else { whole }
}

pub(crate) fn is_spoilt(net: &Net, cell: IVec2) -> bool {
    net.sides(cell).iter().any(|link| link.footing == Footing::Torn) || stretch(net.mean_jacobian(cell)) > TOO_STRETCHED
}

/// The cells of the art that are carried, each counting for less the more it is stretched.
fn worth(net: &Net) -> f64 {
    let is_carried = |&cell: &IVec2| net.sides(cell).iter().any(|link| link.is_measured()) && !is_spoilt(net, cell);
    let value = |cell| net.grid.share_under_art(cell) / (1.0 + (stretch(net.mean_jacobian(cell)) / 0.4).powi(2));
    net.grid.cells().filter(is_carried).map(value).sum()
}

fn settle(terrain: &Terrain, site: &Site, grid: Grid, is_strict: bool) -> Net {
    let grow = |poses: Vec<Option<Pose>>| {
        let is_empty = poses.iter().all(Option::is_none);
        let mut growth = Growth::new(terrain, grid, poses, is_strict);
        if is_empty {
            growth.seed(&site.footing, grid.origin + site.footing_offset / grid.step);
        }
        Net::measure(terrain, grid, growth.finish(), is_strict)
    };
    let mut net = grow(vec![None; grid.len()]);
    for _ in 0..MOST_PASSES {
        if net.is_exact() {
            break;
        }
        debug(&net); //DEBUG
        let mut flat = flatten(&net);
        align(&net, site, &mut flat);
        let counts = |&node: &IVec2| grid.share_under_art(node) > 0.0 && net.pose(node).point.is_some();
        let moves = grid.nodes().filter(counts).map(|node| flat.places[grid.index(node)].distance(node.as_dvec2()));
        let furthest = moves.fold(0.0, f64::max);
        if std::env::var("BD").is_ok() {
            eprintln!("strict {is_strict} furthest {furthest}");
        } //DEBUG
        net = grow(grid.nodes().map(|node| resample(terrain, &net, &flat, node)).collect());
        if furthest < SETTLED {
            break;
        }
    }
    debug(&net); //DEBUG
    net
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
    if distance(&sample) > 1.0 {
        return None;
    }
    let map = local_map(net, flat, sample);
    let glide = terrain.glide(net.pose(sample), map * (wanted - flat.places[grid.index(sample)]) * grid.step);
    let turn = (map.x_axis - map.y_axis.perp()).normalize_or(DVec2::X);
    glide.pose.point.map(|_| glide.pose.turned(turn))
}

//DEBUGFN
fn debug(net: &Net) {
    if std::env::var("BD").as_deref() != Ok("2") {
        return;
    }
    for y in (0..net.grid.size.y - 1).rev() {
        let row: String = (0..net.grid.size.x - 1)
            .map(|x| {
                let c = IVec2::new(x, y);
                let s = net.sides(c);
                let st = stretch(net.mean_jacobian(c));
                if s.iter().any(|l| l.footing == Footing::Torn) {
                    'T'
                } else if st.is_infinite() {
                    'F'
                } else if net.pose(c).point.is_none() {
                    ' '
                } else if s.iter().any(|l| l.footing == Footing::Bridged) {
                    'b'
                } else if st > 0.95 {
                    '#'
                } else if st < 0.05 {
                    '.'
                } else {
                    char::from(b'0' + (st * 10.0).round() as u8)
                }
            })
            .collect();
        eprintln!("|{row}|");
    }
    eprintln!("worth {}", worth(net));
}
