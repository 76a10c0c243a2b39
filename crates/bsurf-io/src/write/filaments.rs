//! Merging colours down to the filaments that a printer has.

use bsurf::Color;
use glam::DVec3;

/// The most that slicers' paint can tell apart, with the body's.
pub const MAX_FILAMENTS: usize = 15;

/// A filament for each colour. The first is the body's, and has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filaments(Vec<Cluster>);

#[derive(Clone, Debug)]
struct Cluster {
    colors: Vec<Color>,
    /// The sums of the colours times their areas, and of the areas.
    sum: DVec3,
    area: f64,
}

impl Cluster {
    fn absorb(&mut self, other: Self) {
        self.colors.extend(other.colors);
        self.sum += other.sum;
        self.area += other.area;
    }

    fn mean(&self) -> DVec3 {
        self.sum / self.area
    }

    /// What merging would add to the squared error, by Ward's rule, with green counting most as it does to the eye.
    fn cost(&self, other: &Self) -> f64 {
        let difference = self.mean() - other.mean();
        (difference * difference).dot(DVec3::new(3.0, 4.0, 2.0)) * self.area * other.area / (self.area + other.area)
    }
}

impl Filaments {
    /// From each colour with its area, in the order that filaments are to have. There are at most `count`.
    pub fn new(colors: impl IntoIterator<Item = (Color, f64)>, count: usize) -> Self {
        /// More colours than this are first merged with their near equals, which keeps it quick.
        const MANY: usize = 256;
        let mut clusters: Vec<Cluster> = Vec::new();
        for (color, area) in colors {
            let area = area.max(f64::MIN_POSITIVE.sqrt());
            let own = Cluster {
                colors: vec![color],
                sum: DVec3::from([0, 1, 2].map(|channel| f64::from(color.0[channel]))) * area,
                area,
            };
            let nearest =
                (0..clusters.len()).min_by(|&a, &b| clusters[a].cost(&own).total_cmp(&clusters[b].cost(&own)));
            match nearest.filter(|_| clusters.len() >= MANY) {
                Some(index) => clusters[index].absorb(own),
                None => clusters.push(own),
            }
        }
        while clusters.len() >= count.max(2) {
            let pairs = (0..clusters.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let cost = |&(first, second): &(usize, usize)| clusters[first].cost(&clusters[second]);
            let (first, second) = pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are two or more");
            let merged = clusters.remove(second);
            clusters[first].absorb(merged);
        }
        Self(clusters)
    }

    /// Counting from 1.
    pub fn of(&self, color: Option<Color>) -> usize {
        color
            .and_then(|color| self.0.iter().position(|cluster| cluster.colors.contains(&color)))
            .map_or(1, |index| index + 2)
    }

    /// The colour to load as each filament after the first, and how many it stands for.
    pub fn colors(&self) -> impl Iterator<Item = (Color, usize)> {
        self.0.iter().map(|cluster| {
            (Color(cluster.mean().round().extend(255.0).to_array().map(|channel| channel as u8)), cluster.colors.len())
        })
    }
}
