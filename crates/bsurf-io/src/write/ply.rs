//! Binary PLY: a mesh, polylines as edges, or both.

use std::io::Write;
use std::path::Path;

use bsurf::{DVec3, Surface, TriangleMesh};
use glam::{Vec3, Vec4};

use super::volume::{Coat, Volume};
use super::{Paint, Part, save_picture};
use crate::display::MODEL_COLOR;
use crate::look::{Attribute, Material, to_color, to_floats};
use crate::{Model, Result, file};

const COLOR: &str = "property uchar red\nproperty uchar green\nproperty uchar blue";

/// What goes into the file beside positions and corners.
#[derive(Default)]
struct Layout<'a> {
    materials: &'a [Material],
    /// Each picture with the name of its file.
    pictures: Vec<(usize, String)>,
    normals: Option<Vec<Vec4>>,
    colors: Option<Vec<Vec4>>,
}

pub(super) fn write(path: &Path, model: &Model, volume: Option<&Volume>) -> Result<()> {
    let nothing = Volume::default();
    let volume = volume.unwrap_or(&nothing);
    let mut layout = Layout {
        materials: &model.details.look.materials,
        pictures: Vec::new(),
        normals: volume.by_vertex(Attribute::Normal, Vec4::Z),
        colors: volume.by_vertex(Attribute::Color, to_floats(MODEL_COLOR)),
    };
    let triangles = 0..volume.mesh.triangles.len();
    let used: std::collections::BTreeSet<usize> =
        triangles.filter_map(|own| layout.picture(volume.coat(own))).collect();
    for picture in used {
        layout.pictures.extend(save_picture(path, model, picture)?.map(|name| (picture, name)));
    }
    file::write(path, |out| layout.write(out, Some(volume), &[]))
}

/// Edges get no colours, as some readers take every property of an edge for a vertex index.
pub(crate) fn with_lines(out: &mut impl Write, part: Option<&Part>, lines: &[Vec<DVec3>]) -> std::io::Result<()> {
    Layout::default().write(out, part.map(Volume::plain).as_ref(), lines)
}

/// A file that gives the same surface again, with the same face numbers.
pub(crate) fn exact_ply(surface: &Surface) -> Vec<u8> {
    let mesh = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.input_triangles().collect() };
    let mut bytes = Vec::new();
    let part = Part { name: String::new(), mesh: &mesh, paint: Paint::None, sources: None, piece: 0 };
    with_lines(&mut bytes, Some(&part), &[]).expect("memory takes any bytes");
    bytes
}

impl Layout<'_> {
    fn picture(&self, coat: Coat) -> Option<usize> {
        let Coat::Material(index) = coat else { return None };
        Some(self.materials[index].texture?.picture)
    }

    fn color(&self, coat: Coat) -> Option<[u8; 4]> {
        match coat {
            Coat::Bare => None,
            Coat::Own(color) => Some(color),
            Coat::Material(index) => Some(to_color(self.materials[index].color?).0),
        }
    }

    fn write(&self, out: &mut impl Write, volume: Option<&Volume>, lines: &[Vec<DVec3>]) -> std::io::Result<()> {
        let own = volume.map_or(&[][..], |volume| &volume.mesh.positions);
        let on_lines: usize = lines.iter().map(|line| line.len()).sum();
        let is_colored =
            |volume: &Volume| (0..volume.mesh.triangles.len()).any(|own| self.color(volume.coat(own)).is_some());
        let has_face_colors = volume.is_some_and(is_colored);
        writeln!(out, "ply\nformat binary_little_endian 1.0")?;
        self.pictures.iter().try_for_each(|(_, name)| writeln!(out, "comment TextureFile {name}"))?;
        writeln!(
            out,
            "element vertex {}\nproperty double x\nproperty double y\nproperty double z",
            own.len() + on_lines
        )?;
        let faces = volume
            .map(|own| format!("element face {}\nproperty list uchar int vertex_indices", own.mesh.triangles.len()));
        let edges = format!("element edge {}\nproperty int vertex1\nproperty int vertex2", on_lines - lines.len());
        let header = [
            (self.normals.is_some(), "property float nx\nproperty float ny\nproperty float nz"),
            (self.colors.is_some(), COLOR),
            (faces.is_some(), faces.as_deref().unwrap_or_default()),
            (has_face_colors, COLOR),
            (volume.is_some_and(has_uvs), "property list uchar float texcoord"),
            (self.pictures.len() > 1, "property int texnumber"),
            (volume.is_some_and(|own| !own.sources.is_empty()), "property int source"),
            (!lines.is_empty(), &edges),
            (true, "end_header"),
        ];
        header.into_iter().filter(|&(has, _)| has).try_for_each(|(_, line)| writeln!(out, "{line}"))?;

        for (index, position) in own.iter().chain(lines.iter().flatten()).enumerate() {
            out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
            if let Some(normals) = &self.normals {
                out.write_all(
                    normals[index].truncate().normalize_or(Vec3::Z).to_array().map(f32::to_le_bytes).as_flattened(),
                )?;
            }
            if let Some(colors) = &self.colors {
                out.write_all(&to_color(colors[index]).0[..3])?;
            }
        }
        if let Some(volume) = volume {
            (0..volume.mesh.triangles.len())
                .try_for_each(|index| self.write_face(out, volume, index, has_face_colors))?;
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

    fn write_face(&self, out: &mut impl Write, volume: &Volume, index: usize, has_color: bool) -> std::io::Result<()> {
        out.write_all(&[3])?;
        out.write_all(volume.mesh.triangles[index].map(u32::to_le_bytes).as_flattened())?;
        if has_color {
            out.write_all(&self.color(volume.coat(index)).unwrap_or(MODEL_COLOR.0)[..3])?;
        }
        if has_uvs(volume) {
            out.write_all(&[6])?;
            for uv in volume.channels[Attribute::Uv].corners_of(index).unwrap_or_default() {
                out.write_all([uv.x, uv.y].map(f32::to_le_bytes).as_flattened())?;
            }
        }
        if self.pictures.len() > 1 {
            let number =
                self.pictures.iter().position(|(picture, _)| Some(*picture) == self.picture(volume.coat(index)));
            out.write_all(&(number.unwrap_or(0) as i32).to_le_bytes())?;
        }
        match volume.sources.get(index) {
            Some(source) => out.write_all(&source.map_or(-1, |face| face as i32).to_le_bytes()),
            None => Ok(()),
        }
    }
}

fn has_uvs(volume: &Volume) -> bool {
    !volume.channels[Attribute::Uv].values.is_empty()
}
