//! Dividing the sites into connected cells, one round each node.

use glam::Vec3;
use rayon::prelude::*;

use super::sites::Sites;
use crate::mesh::{FaceId, Mesh};

pub(super) struct Cells {
    /// The site that is each cell's node.
    pub roots: Vec<u32>,
    pub cell_of: Vec<u32>,
    /// The next site on the way to the node, which is its own parent.
    parent: Vec<u32>,
}

/// Two neighbouring sites in different cells, the lower cell first.
pub(super) type Border = [u32; 2];

/// Each site's neighbours.
struct Links {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Links {
    fn new(mesh: &Mesh, sites: &Sites) -> Self {
        const BLOCK: usize = 1 << 12;
        let mut links = Self { starts: Vec::with_capacity(sites.len() + 1), targets: Vec::with_capacity(sites.len() * 3) };
        let blocks: Vec<usize> = (0..mesh.faces.len()).step_by(BLOCK).collect();
        // A batch at a time, so that the pairs never all exist at once.
        for batch in blocks.chunks(32) {
            let pairs: Vec<Vec<(u32, u32)>> = (batch.par_iter())
                .map(|&first| {
                    let mut pairs = Vec::with_capacity(BLOCK * 3);
                    for face in first..(first + BLOCK).min(mesh.faces.len()) {
                        sites.links_from(mesh, FaceId(face as u32), &mut pairs);
                    }
                    pairs
                })
                .collect();
            for &(from, to) in pairs.iter().flatten() {
                links.starts.resize(from as usize + 1, links.targets.len() as u32);
                links.targets.push(to);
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
    pub fn new(mesh: &Mesh, sites: &Sites, spacing: f64) -> (Self, Vec<Border>) {
        let links = Links::new(mesh, sites);
        let positions: Vec<Vec3> = (0..sites.len() as u32)
            .into_par_iter()
            .map(|site| (mesh.offset(sites.point(mesh, site), mesh.centre()) / spacing).as_vec3())
            .collect();
        let cells = Self::grow(&links, &positions);
        let borders = cells.borders(&links, &positions);
        (cells, borders)
    }

    /// Each site still uncovered becomes a node, and takes the connected sites within a unit ball
    /// that are nearer to it than to their own node.
    fn grow(links: &Links, positions: &[Vec3]) -> Self {
        let mut parent = vec![u32::MAX; positions.len()];
        let mut squared = vec![1.0_f32; positions.len()];
        let (mut roots, mut flood) = (Vec::new(), Vec::new());
        for root in 0..positions.len() as u32 {
            if parent[root as usize] != u32::MAX {
                continue;
            }
            (parent[root as usize], squared[root as usize]) = (root, 0.0);
            roots.push(root);
            flood.clear();
            flood.push(root);
            let mut next = 0;
            while let Some(&site) = flood.get(next) {
                for &other in links.of(site) {
                    let distance = positions[other as usize].distance_squared(positions[root as usize]);
                    if distance < squared[other as usize] {
                        (parent[other as usize], squared[other as usize]) = (site, distance);
                        flood.push(other);
                    }
                }
                next += 1;
            }
        }

        // A later cell may cut sites off from their node, so membership follows the parents.
        let mut cell_of = vec![u32::MAX; positions.len()];
        roots.iter().enumerate().for_each(|(cell, &root)| cell_of[root as usize] = cell as u32);
        for site in 0..positions.len() as u32 {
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

    fn borders(&self, links: &Links, positions: &[Vec3]) -> Vec<Border> {
        let cell = |site: u32| self.cell_of[site as usize];
        let from_node = |site: u32| positions[site as usize].distance(positions[self.roots[cell(site) as usize] as usize]);
        let mut crossings: Vec<([u32; 2], u32, Border)> = (0..positions.len() as u32)
            .into_par_iter()
            .flat_map_iter(|site| {
                let beyond = links.of(site).iter().filter(move |&&other| cell(site) < cell(other));
                beyond.map(move |&other| ([cell(site), cell(other)], (from_node(site) + from_node(other)).to_bits(), [site, other]))
            })
            .collect();
        crossings.par_sort_unstable();
        crossings.dedup_by_key(|crossing| crossing.0);
        crossings.into_iter().map(|crossing| crossing.2).collect()
    }

    pub fn way_home(&self, site: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(site), |&site| Some(self.parent[site as usize]).filter(|&up| up != site))
    }
}
