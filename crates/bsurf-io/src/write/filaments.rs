//! Merging colours down to the filaments that a printer has.

use bsurf::Color;
use glam::DVec3;

/// The most that slicers' paint can tell apart, with the body's.
pub const MAX_FILAMENTS: usize = 15;

/// A filament for each colour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filaments {
    clusters: Vec<Cluster>,
    /// The number of the first, as those before it are the body's.
    first: usize,
}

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
    /// From each colour with its area, in the order that filaments are to have. There are at most
    /// `count`, with the body's, which are `taken`.
    pub fn new(colors: impl IntoIterator<Item = (Color, f64)>, taken: usize, count: usize) -> Self {
        /// More colours than this are first merged with their near equals, which keeps it quick.
        const MANY: usize = 256;
        let mut clusters: Vec<Cluster> = Vec::new();
        let mut totals = std::collections::BTreeMap::new();
        for (order, (color, area)) in colors.into_iter().enumerate() {
            totals.entry(color.0).or_insert((order, 0.0_f64)).1 += area;
        }
        let mut totals: Vec<_> = totals.into_iter().collect();
        totals.sort_by_key(|&(_, (order, _))| order);
        for (color, area) in totals.into_iter().map(|(color, (_, area))| (Color(color), area)) {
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
        while clusters.len() > count.saturating_sub(taken).max(1) {
            let pairs = (0..clusters.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let cost = |&(first, second): &(usize, usize)| clusters[first].cost(&clusters[second]);
            let (first, second) = pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are two or more");
            let merged = clusters.remove(second);
            clusters[first].absorb(merged);
        }
        Self { clusters, first: taken + 1 }
    }

    /// Counting from 1.
    pub fn of(&self, color: Color) -> usize {
        self.clusters.iter().position(|cluster| cluster.colors.contains(&color)).map_or(1, |index| self.first + index)
    }

    /// The number of each filament, and the colour to load.
    pub fn colors(&self) -> impl Iterator<Item = (usize, Color)> {
        let color = |own: &Cluster| Color(own.mean().round().extend(255.0).to_array().map(|channel| channel as u8));
        (self.first..).zip(self.clusters.iter().map(color))
    }

    /// How many colours they stand for.
    pub fn color_count(&self) -> usize {
        self.clusters.iter().map(|cluster| cluster.colors.len()).sum()
    }
}
