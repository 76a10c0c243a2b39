//! The trial's results, laid out as Table 1 of the paper.

use super::trial::{Outcome, Variant};

const MOST_FAILURES_SHOWN: usize = 50;

struct Row {
    name: &'static str,
    seconds: Vec<f64>,
    spans: usize,
    invalid: usize,
}

pub struct Table {
    rows: Vec<Row>,
    meshes: usize,
    pub failures: Vec<String>,
}

impl Table {
    pub fn new(variants: &[Variant]) -> Self {
        let rows = variants
            .iter()
            .map(|variant| Row { name: variant.name, seconds: Vec::new(), spans: 0, invalid: 0 })
            .collect();
        Self { rows, meshes: 0, failures: Vec::new() }
    }

    /// Adds a mesh's outcomes: for each polygon, one for each variant.
    pub fn add(&mut self, mesh: &str, polygons: Vec<Vec<Outcome>>) {
        self.meshes += 1;
        for (index, outcomes) in polygons.into_iter().enumerate() {
            for (row, outcome) in self.rows.iter_mut().zip(outcomes) {
                row.seconds.push(outcome.seconds);
                row.spans += outcome.spans;
                row.invalid += usize::from(outcome.fault.is_some());
                self.failures
                    .extend(outcome.fault.map(|fault| format!("{mesh}, curve {index}, {}: {fault}", row.name)));
            }
        }
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(
            out,
            "algorithm        trials  invalid   < 1 ms   < 0.1 s   90% (ms)   99% (ms)   worst (ms)   mean a span (ms)"
        )?;
        for row in self.rows.iter().filter(|row| !row.seconds.is_empty()) {
            let mut times = row.seconds.clone();
            times.sort_by(f64::total_cmp);
            let [quick, interactive] = [1e-3, 0.1]
                .map(|limit| 100.0 * times.partition_point(|&time| time < limit) as f64 / times.len() as f64);
            let [most, nearly_all, worst] =
                [0.9, 0.99, 1.0].map(|share| 1e3 * times[((times.len() - 1) as f64 * share).round() as usize]);
            let span = 1e3 * times.iter().sum::<f64>() / row.spans as f64;
            let (name, count, invalid) = (row.name, times.len(), row.invalid);
            writeln!(
                out,
                "{name:14} {count:8} {invalid:8} {quick:7.1}% {interactive:8.1}% {most:10.2} {nearly_all:10.2} {worst:12.2} {span:18.3}"
            )?;
        }
        self.failures.iter().take(MOST_FAILURES_SHOWN).try_for_each(|failure| writeln!(out, "{failure}"))?;
        let curves: usize = self.rows.iter().map(|row| row.seconds.len()).sum();
        write!(out, "{curves} curves on {} meshes, {} failures", self.meshes, self.failures.len())
    }
}
