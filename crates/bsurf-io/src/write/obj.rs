//! OBJ, with a material file beside it if there are colours.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use bsurf::Color;

use super::Part;
use crate::display::MODEL_COLOR;
use crate::{Result, file};

fn material(color: Color) -> String {
    format!("color-{}", color.to_string().trim_start_matches('#'))
}

pub(super) fn write(path: &Path, parts: &[Part]) -> Result<()> {
    let colors: BTreeSet<[u8; 4]> = parts.iter().flat_map(Part::areas).map(|(color, _)| color.0).collect();
    // Its name has no spaces, at which readers split, and is not that of a model's own.
    let stem = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(|own: char| own.is_whitespace() || own == '#', "_");
    let library = format!("{stem}.colors.mtl");
    if !colors.is_empty() {
        file::write(&path.with_file_name(&library), |out| {
            for color in colors.iter().copied().chain([MODEL_COLOR.0]).map(Color) {
                let [red, green, blue, _] = color.0.map(|channel| f32::from(channel) / 255.0);
                writeln!(out, "newmtl {}\nKd {red} {green} {blue}", material(color))?;
            }
            Ok(())
        })?;
    }
    file::write(path, |out| {
        if !colors.is_empty() {
            writeln!(out, "mtllib {library}")?;
        }
        let mut first = 1;
        for part @ Part { name, mesh, .. } in parts {
            writeln!(out, "o {name}")?;
            mesh.positions.iter().try_for_each(|p| writeln!(out, "v {:?} {:?} {:?}", p.x, p.y, p.z))?;
            let mut order: Vec<usize> = (0..mesh.triangles.len()).collect();
            order.sort_by_key(|&index| part.color(index).map(|color| color.0));
            for run in order.chunk_by(|&a, &b| part.color(a) == part.color(b)) {
                if !colors.is_empty() {
                    writeln!(out, "usemtl {}", material(part.color(run[0]).unwrap_or(MODEL_COLOR)))?;
                }
                for [a, b, c] in run.iter().map(|&index| mesh.triangles[index]) {
                    writeln!(out, "f {} {} {}", first + a, first + b, first + c)?;
                }
            }
            first += mesh.positions.len() as u32;
        }
        Ok(())
    })
}
