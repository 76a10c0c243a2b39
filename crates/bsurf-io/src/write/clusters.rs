//! Merging colours down to a number.

use bsurf::Color;
use glam::DVec3;

#[derive(Clone, Debug)]
pub(super) struct Cluster {
    pub colors: Vec<Color>,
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

    pub fn color(&self) -> Color {
        Color(self.mean().round().extend(255.0).to_array().map(|channel| channel as u8))
    }

    /// What merging would add to the squared error, by Ward's rule.
    fn cost(&self, other: &Self) -> f64 {
        squared_length(self.mean() - other.mean()) * self.area * other.area / (self.area + other.area)
    }
}

fn channels(color: Color) -> DVec3 {
    DVec3::from([0, 1, 2].map(|channel| f64::from(color.0[channel])))
}

/// Green counts most, as it does to the eye.
fn squared_length(difference: DVec3) -> f64 {
    (difference * difference).dot(DVec3::new(3.0, 4.0, 2.0))
}

pub(super) fn difference(first: Color, second: Color) -> f64 {
    squared_length(channels(first) - channels(second))
}

/// At most `count`, from each colour with its area, in the order that they first come.
pub(super) fn clusters(colors: impl IntoIterator<Item = (Color, f64)>, count: usize) -> Vec<Cluster> {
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
        let own = Cluster { colors: vec![color], sum: channels(color) * area, area };
        let nearest = (0..clusters.len()).min_by(|&a, &b| clusters[a].cost(&own).total_cmp(&clusters[b].cost(&own)));
        match nearest.filter(|_| clusters.len() >= MANY) {
            Some(index) => clusters[index].absorb(own),
            None => clusters.push(own),
        }
    }
    while clusters.len() > count.max(1) {
        let pairs = (0..clusters.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let cost = |&(first, second): &(usize, usize)| clusters[first].cost(&clusters[second]);
        let (first, second) = pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are two or more");
        let merged = clusters.remove(second);
        clusters[first].absorb(merged);
    }
    clusters
}
