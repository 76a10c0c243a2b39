//! The Laplacian of a grid, factored as a band.
//!
//! On a net's few hundred nodes a general sparse Cholesky takes several times as long, most of it in finding
//! an order that a grid has already.

use std::ops::{Mul, Sub};

pub(crate) struct Laplacian {
    /// How far apart the numbers of joined nodes are at most.
    band: usize,
    /// Row `i` of the Cholesky factor, from column `i - band` to the diagonal, which is inverted.
    rows: Vec<f64>,
}

impl Laplacian {
    /// `edges` join the nodes into one graph. The `pinned` node is held at zero by a spring.
    pub fn new(count: usize, band: usize, edges: impl Iterator<Item = ([usize; 2], f64)>, pinned: usize) -> Self {
        let width = band + 1;
        let mut rows = vec![0.0; count * width];
        rows[pinned * width + band] = 1.0;
        for ([a, b], weight) in edges {
            rows[a * width + band] += weight;
            rows[b * width + band] += weight;
            rows[a.max(b) * width + band - a.abs_diff(b)] -= weight;
        }
        for row in 0..count {
            let (earlier, own) = rows[..(row + 1) * width].split_at_mut(row * width);
            for place in band.saturating_sub(row)..band {
                let other = &earlier[(row + place - band) * width..][..width];
                own[place] = (own[place] - dot(&own[..place], &other[band - place..band])) * other[band];
            }
            own[band] = (own[band] - dot(&own[..band], &own[..band])).sqrt().recip();
        }
        Self { band, rows }
    }

    /// Replaces the right-hand side with the solution.
    pub fn solve<V: Copy + Sub<Output = V> + Mul<f64, Output = V>>(&self, values: &mut [V]) {
        let band = self.band;
        let rows = self.rows.chunks_exact(band + 1).enumerate();
        for (row, factors) in rows.clone() {
            let first = row.saturating_sub(band);
            let known = values[first..row].iter().zip(&factors[band - (row - first)..]);
            values[row] = known.fold(values[row], |rest, (&value, &factor)| rest - value * factor) * factors[band];
        }
        for (row, factors) in rows.rev() {
            let first = row.saturating_sub(band);
            let solved = values[row] * factors[band];
            values[row] = solved;
            for (value, &factor) in values[first..row].iter_mut().zip(&factors[band - (row - first)..]) {
                *value = *value - solved * factor;
            }
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
