//! Dividing the sites into connected cells, one round each node.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sites::Sites;
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh};

pub(super) struct Cells {
    /// The site that is each cell's node.
    pub roots: Vec<u32>,
    pub cell_of: Vec<u32>,
    /// The next site on the way to the node, which is its own parent.
    parent: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Border {
    /// The bits of about how far the two nodes are apart by way of it.
    pub length: u32,
    /// Two neighbouring sites in different cells, the lower cell first.
    pub sites: [u32; 2],
}

/// Counting normals as coordinates gives each side of a thin wall, and of a small hole, its own nodes.
const NORMAL_WEIGHT: f32 = 0.67;

struct Place {
    position: Vec3,
    normal: Vec3,
}

impl Place {
    fn distance_squared(&self, other: &Self) -> f32 {
        self.position.distance_squared(other.position) + self.normal.distance_squared(other.normal)
    }
}

/// Each site's neighbours.
struct Links {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Links {
    fn new(mesh: &Mesh, sites: &Sites) -> Self {
        const BLOCK: usize = 1 << 12;
        let mut links =
            Self { starts: Vec::with_capacity(sites.len() + 1), targets: Vec::with_capacity(sites.len() * 3) };
        let blocks: Vec<usize> = (0..mesh.faces.len()).step_by(BLOCK).collect();
        // A batch at a time, so that the pairs never all exist at once.
        for batch in blocks.chunks(32) {
            checkpoint();
            let pairs: Vec<Vec<(u32, u32)>> = (batch.par_iter())
                .map(|&first| {
                    let mut pairs = Vec::with_capacity(BLOCK * 3);
                    for face in first..(first + BLOCK).min(mesh.faces.len()) {
                        sites.links_from(mesh, FaceId(face as u32), &mut pairs);
                    }
                    pairs
                })
                .collect();
            for block in &pairs {
                for &(from, to) in block {
                    while links.starts.len() <= from as usize {
                        links.starts.push(links.targets.len() as u32);
                    }
                    links.targets.push(to);
                }
            }
        }
        links.starts.resize(sites.len() + 1, links.targets.len() as u32);
        links
    }

    fn of(&self, site: u32) -> &[u32] {
        &self.targets[self.starts[site as usize] as usize..self.starts[site as usize + 1] as usize]
    }
}

impl Cells {
    /// The cells, and the most direct border between each pair that touch.
    pub fn new(mesh: &Mesh, sites: &Sites, spacing: f64, most_sites: usize) -> (Self, Vec<Border>) {
        let place = |site: u32| {
            let position = mesh.offset(sites.point(mesh, site), mesh.centre()) / spacing;
            Place { position: position.as_vec3(), normal: mesh.normal(sites.face(site)).as_vec3() * NORMAL_WEIGHT }
        };
        let (links, places): (_, Vec<Place>) =
            rayon::join(|| Links::new(mesh, sites), || (0..sites.len() as u32).into_par_iter().map(place).collect());
        let cells = Self::grow(&links, &places, most_sites);
        let borders = cells.borders(&links, &places);
        (cells, borders)
    }

    /// Cells stay within fixed blocks of sites, so that any number of threads grows the same ones.
    fn grow(links: &Links, places: &[Place], most_sites: usize) -> Self {
        const BLOCK: usize = 1 << 18;
        let grow = |(block, places)| Self::grow_block(links, places, (block * BLOCK) as u32, most_sites);
        let mut all = Self {
            roots: Vec::new(),
            cell_of: Vec::with_capacity(places.len()),
            parent: Vec::with_capacity(places.len()),
        };
        for block in places.par_chunks(BLOCK).enumerate().map(grow).collect::<Vec<_>>() {
            let (sites, cells) = (all.parent.len() as u32, all.roots.len() as u32);
            all.roots.extend(block.roots.iter().map(|site| site + sites));
            all.cell_of.extend(block.cell_of.iter().map(|cell| cell + cells));
            all.parent.extend(block.parent.iter().map(|site| site + sites));
        }
        all
    }

    /// Each site still uncovered becomes a node, and takes the connected sites within a unit ball
    /// that are nearer to it than to their own node. The block's sites count from `first`.
    fn grow_block(links: &Links, places: &[Place], first: u32, most_sites: usize) -> Self {
        checkpoint();
        let mut parent = vec![u32::MAX; places.len()];
        let mut squared = vec![1.0_f32; places.len()];
        let (mut roots, mut flood) = (Vec::new(), Vec::new());
        for root in 0..places.len() as u32 {
            if parent[root as usize] != u32::MAX {
                continue;
            }
            (parent[root as usize], squared[root as usize]) = (root, 0.0);
            roots.push(root);
            flood.clear();
            flood.push(root);
            let mut next = 0;
            while let Some(&site) = flood.get(next).filter(|_| flood.len() < most_sites) {
                let neighbours = links.of(first + site).iter().map(|other| other.wrapping_sub(first));
                for other in neighbours.filter(|&other| (other as usize) < places.len()) {
                    let distance = places[other as usize].distance_squared(&places[root as usize]);
                    if distance < squared[other as usize] {
                        (parent[other as usize], squared[other as usize]) = (site, distance);
                        flood.push(other);
                    }
                }
                next += 1;
            }
        }

        // A later cell may cut sites off from their node, so membership follows the parents.
        let mut cell_of = vec![u32::MAX; places.len()];
        roots.iter().enumerate().for_each(|(cell, &root)| cell_of[root as usize] = cell as u32);
        for site in 0..places.len() as u32 {
            flood.clear();
            let mut top = site;
            while cell_of[top as usize] == u32::MAX {
                flood.push(top);
                top = parent[top as usize];
            }
            flood.iter().for_each(|&site| cell_of[site as usize] = cell_of[top as usize]);
        }
        Self { roots, cell_of, parent }
    }

    fn borders(&self, links: &Links, places: &[Place]) -> Vec<Border> {
        checkpoint();
        const BLOCK: u32 = 1 << 15;
        let (count, cell) = (places.len() as u32, |site: u32| self.cell_of[site as usize]);
        let from_node = |site: u32| {
            places[site as usize].position.distance(places[self.roots[cell(site) as usize] as usize].position)
        };
        let mut crossings: Vec<([u32; 2], Border)> = (0..count.div_ceil(BLOCK))
            .into_par_iter()
            .flat_map_iter(|block| {
                let mut best = FxHashMap::default();
                for site in block * BLOCK..count.min((block + 1) * BLOCK) {
                    for &other in links.of(site).iter().filter(|&&other| cell(site) < cell(other)) {
                        let offer =
                            Border { length: (from_node(site) + from_node(other)).to_bits(), sites: [site, other] };
                        let known = best.entry([cell(site), cell(other)]).or_insert(offer);
                        *known = offer.min(*known);
                    }
                }
                best
            })
            .collect();
        crossings.par_sort_unstable();
        crossings.dedup_by_key(|crossing| crossing.0);
        crossings.into_iter().map(|(_, border)| border).collect()
    }

    pub fn way_home(&self, site: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(site), |&site| Some(self.parent[site as usize]).filter(|&up| up != site))
    }
}
