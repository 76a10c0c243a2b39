//! `bsurf bench`

mod check;
mod table;
mod trial;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bsurf::stored::{counted_stage, step};
use bsurf::{Surface, shapes};
use bsurf_io::{MESH_EXTENSIONS, Model};
use rayon::prelude::*;

use crate::flags::has_extension;
use crate::report::Report;
use table::Table;
use trial::{Kind, Trial, Variant};

/// Trace random curves, check each, and print the times
///
/// This is the trial of the b/Surf paper: control points are where random parallel rays meet the
/// mesh, and each curve is traced by both schemes, uniformly and adaptively.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf bench samples --curves 100 --seed 7")]
pub struct Bench {
    /// Meshes, or folders to search for them [default: built-in surfaces]
    #[arg(value_name = "MESH | FOLDER")]
    inputs: Vec<PathBuf>,
    /// Control polygons on each mesh
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    curves: u32,
    /// The seed of the random rays
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The kinds of curve to trace
    #[arg(long, value_enum, value_delimiter = ',', default_value = "bezier")]
    kinds: Vec<Kind>,
}

impl Bench {
    pub fn run(self, report: &mut Report) -> Result<()> {
        let mut files = Vec::new();
        self.inputs.iter().try_for_each(|input| find_meshes(input, &mut files))?;
        ensure!(self.inputs.is_empty() || !files.is_empty(), "there are no mesh files in those folders");
        let variants: Vec<Variant> = self.kinds.iter().flat_map(|kind| kind.variants()).collect();
        let mut table = Table::new(&variants);
        let built_in = [
            ("sphere", shapes::sphere(5)),
            ("torus", shapes::torus(100)),
            ("cylinder", shapes::cylinder(128)),
            ("vase", shapes::vase(160)),
            ("plane", shapes::plane(64)),
        ];
        let run_on = |name: &str, surface: &Surface, table: &mut Table| {
            surface.prepare_for_paths();
            counted_stage("Tracing", self.curves as usize);
            let trial = |index| {
                let trial = Trial::new(surface, self.seed, index);
                step();
                variants.iter().map(|&variant| trial.run(variant)).collect()
            };
            table.add(name, (0..self.curves).into_par_iter().map(trial).collect());
        };
        for (name, mesh) in built_in.into_iter().filter(|_| files.is_empty()) {
            run_on(name, &mesh.surface()?, &mut table);
        }
        for file in &files {
            match Model::load(file) {
                Ok(model) => run_on(&file.display().to_string(), model.surface(), &mut table),
                Err(error) => table.failures.push(error.to_string()),
            }
        }
        report.figures(serde_json::json!({ "table": table.to_string(), "failures": table.failures }));
        report.print(&table)?;
        ensure!(table.failures.is_empty(), "{} failures", table.failures.len());
        Ok(())
    }
}

fn find_meshes(input: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !input.is_dir() {
        files.push(input.into());
        return Ok(());
    }
    let entries = input
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = entries.with_context(|| input.display().to_string())?;
    entries.sort();
    // A link to a folder could lead round in a circle.
    let is_wanted = |path: &&PathBuf| {
        if path.is_dir() { !path.is_symlink() } else { MESH_EXTENSIONS.iter().any(|known| has_extension(path, known)) }
    };
    entries.iter().filter(is_wanted).try_for_each(|entry| find_meshes(entry, files))
}
