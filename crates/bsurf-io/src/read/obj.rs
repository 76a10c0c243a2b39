//! Wavefront OBJ.

use std::path::Path;

use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::mtl;
use super::polygons::Polygons;
use crate::error::Parsed;
use crate::look::{Attribute, Material, to_floats};
use crate::objects::Objects;
use crate::text::{self, Words, quoted};

/// Objects or groups. A name that comes again goes on with the same one.
#[derive(Default)]
struct Named {
    objects: Objects,
    numbers: FxHashMap<String, usize>,
}

impl Named {
    fn enter(&mut self, corner: usize, name: String) {
        if corner > 0 && self.objects.list.is_empty() {
            self.objects.begin(0, "", Default::default());
        }
        match self.numbers.get(&name) {
            Some(&number) => self.objects.of.set(corner, Some(number)),
            None => _ = self.numbers.insert(name.clone(), self.objects.begin(corner, name, Default::default())),
        }
    }
}

pub(super) fn read(bytes: &[u8], folder: &Path) -> Parsed<Polygons> {
    let text = text::decode(bytes);
    super::check_text_size(&text)?;
    let mut words = Words::new(&text);
    let mut mesh = Polygons::default();
    let [mut objects, mut groups] = [Named::default(), Named::default()];
    let mut materials: FxHashMap<String, usize> = FxHashMap::default();
    let mut libraries = Vec::new();
    while let Some(keyword) = words.anywhere() {
        match keyword {
            b"v" | b"V" => read_vertex(&mut words, &mut mesh)?,
            b"vt" | b"VT" => {
                let (u, v) = (words.number_on_line()?, words.on_line());
                let v = v.map_or(Ok(0.0), |v| words.parse_number(Some(v)))?;
                mesh.channel(Attribute::Uv).add(Vec4::new(u as f32, v as f32, 0.0, 0.0));
            }
            b"vn" | b"VN" => {
                mesh.channel(Attribute::Normal).add(words.three_more().unwrap_or(Vec3::NAN).extend(0.0));
            }
            b"f" | b"F" | b"fo" => read_face(&mut words, &mut mesh)?,
            b"o" | b"O" => objects.enter(mesh.corners.len(), words.name()),
            b"g" | b"G" => groups.enter(mesh.corners.len(), words.name()),
            b"mtllib" => libraries.push(words.name()),
            b"usemtl" => {
                let look = &mut mesh.details.look;
                let number = *materials.entry(words.name()).or_insert_with_key(|name| {
                    look.materials.push(Material { name: Some(name.clone()), ..Material::default() });
                    look.materials.len() - 1
                });
                look.material_of.set(mesh.corners.len(), Some(number));
            }
            _ => {}
        }
        words.skip_line();
    }
    // Faces may come before their vertices, so this cannot be checked line by line.
    if let Some(index) = mesh.corners.iter().find(|&&index| index as usize >= mesh.positions.len()) {
        return Err(format!("a face uses vertex {}, out of range for {} vertices", index + 1, mesh.positions.len()));
    }
    if !mesh.channel(Attribute::Color).values.is_empty() {
        mesh.settle_colors();
        // Vertices with no colour are white, in either range.
        let colors = &mut mesh.channel(Attribute::Color).values;
        colors.iter_mut().filter(|color| color.is_nan()).for_each(|color| *color = Vec4::ONE);
    } else {
        read_polypaint(&text, &mut mesh);
    }
    mesh.index_by_vertex(Attribute::Color);
    groups.objects.are_groups = true;
    mesh.details.objects = if objects.numbers.is_empty() { groups.objects } else { objects.objects };
    if !materials.is_empty() {
        mtl::read(&libraries, folder, &materials, &mut mesh.details);
    }
    Ok(mesh)
}

fn read_vertex(words: &mut Words, mesh: &mut Polygons) -> Parsed<()> {
    mesh.positions.push(words.position()?);
    if let Some(color) = words.three_more() {
        let earlier = mesh.positions.len() - 1;
        let colors = &mut mesh.channel(Attribute::Color).values;
        colors.resize(earlier, Vec4::NAN);
        colors.push(color.extend(1.0));
    }
    Ok(())
}

/// ZBrush puts the colours of vertices in comments, each as a mask and three channels in hexadecimal.
fn read_polypaint(text: &[u8], mesh: &mut Polygons) {
    const MARK: &[u8] = b"#MRGB ";
    let line = |at: usize| text[at + MARK.len()..].split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let color = |digits: &[u8]| {
        let [_, red, green, blue] = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
        Some(to_floats(bsurf::Color([red, green, blue, 255])))
    };
    let colors: Vec<Vec4> =
        memchr::memmem::find_iter(text, MARK).flat_map(|at| line(at).chunks_exact(8).map_while(color)).collect();
    if colors.len() == mesh.positions.len() {
        mesh.channel(Attribute::Color).values = colors;
    } else if !colors.is_empty() {
        mesh.details.skip("ZBrush's colours, which are not one for each vertex");
    }
}

fn read_face(words: &mut Words, mesh: &mut Polygons) -> Parsed<()> {
    let mut count = 0;
    while let Some(corner) = words.on_line() {
        let mut fields = corner.split(|&byte| byte == b'/');
        let vertex = fields.next().and_then(|field| index(field, mesh.positions.len()));
        let vertex =
            vertex.ok_or_else(|| words.fault(format!("the vertex index {} is out of range", quoted(corner))))?;
        for (field, attribute) in fields.zip([Attribute::Uv, Attribute::Normal]) {
            let channel = &mut mesh.details.look.channels[attribute];
            if let Some(value) = index(field, channel.values.len()) {
                channel.set(mesh.corners.len(), value);
            }
        }
        mesh.corners.push(vertex);
        count += 1;
    }
    if count < 3 && words.rest().is_empty() {
        return Err(words.fault("the file is truncated in the middle of a face"));
    }
    mesh.end_face(count);
    Ok(())
}

/// Indices count from one, or back from the latest of `count` items.
fn index(field: &[u8], count: usize) -> Option<u32> {
    let value: i64 = str::from_utf8(field).ok()?.parse().ok()?;
    u32::try_from(if value < 0 { count as i64 + value } else { value - 1 }).ok().filter(|&index| index < u32::MAX)
}
