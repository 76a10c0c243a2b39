//! Binary PLY: a mesh, polylines as edges, or both.

use std::io::Write;

use bsurf::{DVec3, Surface, TriangleMesh};

use super::{Paint, Part};
use crate::display::MODEL_COLOR;

const COLOR: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";

/// Edges get no colours, as some readers take every property of an edge for a vertex index.
pub(crate) fn write(out: &mut impl Write, part: Option<&Part>, lines: &[Vec<DVec3>]) -> std::io::Result<()> {
    let own = part.map_or(&[][..], |part| &part.mesh.positions);
    let on_lines: usize = lines.iter().map(|line| line.len()).sum();
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", own.len() + on_lines)?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    if let Some(part) = part {
        let color = match part.paint {
            Paint::None => "",
            Paint::Sources(_) => "property int source\n",
            Paint::Whole(_) | Paint::Faces(_) => COLOR,
        };
        write!(out, "element face {}\nproperty list uchar int vertex_indices\n{color}", part.mesh.triangles.len())?;
    }
    if !lines.is_empty() {
        write!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2\n", on_lines - lines.len())?;
    }
    writeln!(out, "end_header")?;

    for position in own.iter().chain(lines.iter().flatten()) {
        out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
    }
    if let Some(part) = part {
        for (index, triangle) in part.mesh.triangles.iter().enumerate() {
            out.write_all(&[3])?;
            out.write_all(triangle.map(u32::to_le_bytes).as_flattened())?;
            match part.paint {
                Paint::None => {}
                Paint::Sources(sources) => {
                    out.write_all(&sources[index].map_or(-1, |face| face as i32).to_le_bytes())?
                }
                Paint::Whole(_) | Paint::Faces(_) => out.write_all(&part.color(index).unwrap_or(MODEL_COLOR).0[..3])?,
            }
        }
    }
    let mut first = own.len() as u32;
    for line in lines {
        for from in first..first + line.len() as u32 - 1 {
            out.write_all([from, from + 1].map(u32::to_le_bytes).as_flattened())?;
        }
        first += line.len() as u32;
    }
    Ok(())
}

/// A file that gives the same surface again, with the same face numbers.
pub(crate) fn exact_ply(surface: &Surface) -> Vec<u8> {
    let mesh = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.input_triangles().collect() };
    let mut bytes = Vec::new();
    write(&mut bytes, Some(&Part { name: String::new(), mesh: &mesh, paint: Paint::None }), &[])
        .expect("memory takes any bytes");
    bytes
}
