//! Stanford PLY: text or binary, with faces or triangle strips.

use std::path::Path;

use glam::Vec4;

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::look::{Attribute, Material, Texture};
use crate::text::{self, Words, as_index, quoted};

#[derive(Clone, Copy)]
enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    F32,
    F64,
}

/// Where each thing starts among a row's values, after the position.
const UV: usize = 3;
const NORMAL: usize = 5;
const COLOR: usize = 8;
const TEXTURE: usize = 12;

/// What a property means to us.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A slot of a row's values.
    Coordinate(usize),
    Corners,
    Strips,
    CornerUvs,
    Other,
}

struct Property {
    /// The type of a list's length.
    length: Option<Scalar>,
    value: Scalar,
    role: Role,
}

struct Element<'a> {
    name: &'a [u8],
    count: usize,
    properties: Vec<Property>,
}

pub(super) fn read(bytes: &[u8], folder: &Path) -> Parsed<Polygons> {
    let text = text::decode(bytes);
    let mut words = Words::new(&text);
    let mut textures = Vec::new();
    let (format, elements) = read_header(&mut words, &mut textures)?;
    let least = elements.iter().map(|element| element.count * element.properties.len()).sum::<usize>();
    if least > words.rest().len() {
        return Err("the file is truncated: it is too short for the counts in its header".into());
    }
    check_triangle_count(elements.iter().filter(|own| own.name == b"face").map(|own| own.count).sum())?;
    let mut mesh = Polygons::default();
    for name in textures {
        let texture = super::mtl::add_picture(folder, &name, &mut mesh.details).map(Texture::new);
        mesh.details.look.materials.push(Material { texture, ..Material::default() });
        mesh.details.look.material_of.set(0, Some(0));
    }
    let mut body = words.rest();
    body = body.strip_prefix(b"\r\n").or(body.get(1..)).unwrap_or_default();
    match format {
        b"ascii" => read_body(mesh, &elements, words),
        b"binary_little_endian" => read_body(mesh, &elements, Binary::<false>(body)),
        b"binary_big_endian" => read_body(mesh, &elements, Binary::<true>(body)),
        other => Err(format!("the PLY format {} is unknown", quoted(other))),
    }
}

fn read_header<'a>(words: &mut Words<'a>, textures: &mut Vec<String>) -> Parsed<(&'a [u8], Vec<Element<'a>>)> {
    if !words.anywhere().is_some_and(|word| word.eq_ignore_ascii_case(b"ply")) {
        return Err("the file does not start with \"ply\"".into());
    }
    let (mut format, mut elements) = (&b""[..], Vec::<Element>::new());
    loop {
        words.skip_line();
        match words.anywhere().ok_or("the file is truncated in its header")? {
            b"format" => format = words.on_line().unwrap_or_default(),
            b"comment" if words.on_line().is_some_and(|word| word.eq_ignore_ascii_case(b"TextureFile")) => {
                textures.push(words.name());
            }
            b"element" => {
                let name = words.on_line().unwrap_or_default();
                elements.push(Element { name, count: words.whole()? as usize, properties: Vec::new() });
            }
            b"property" => {
                let element = elements.last_mut().ok_or_else(|| words.fault("a property comes before any element"))?;
                let fields: Vec<&[u8]> = std::iter::from_fn(|| words.on_line()).collect();
                let scalar =
                    |name| scalar(name).ok_or_else(|| words.fault(format!("the type {} is unknown", quoted(name))));
                let (length, value, name) = match fields[..] {
                    [b"list", length, value, name, ..] => (Some(scalar(length)?), scalar(value)?, name),
                    [value, name, ..] => (None, scalar(value)?, name),
                    _ => return Err(words.fault("a property needs a type and a name")),
                };
                element.properties.push(Property { length, value, role: role(element.name, name, length.is_some()) });
            }
            b"end_header" => {
                words.skip_line();
                return Ok((format, elements));
            }
            _ => {}
        }
    }
}

fn scalar(name: &[u8]) -> Option<Scalar> {
    Some(match name {
        b"char" | b"int8" => Scalar::I8,
        b"uchar" | b"uint8" => Scalar::U8,
        b"short" | b"int16" => Scalar::I16,
        b"ushort" | b"uint16" => Scalar::U16,
        b"int" | b"int32" => Scalar::I32,
        b"uint" | b"uint32" => Scalar::U32,
        b"int64" | b"uint64" => Scalar::I64,
        b"float" | b"float32" => Scalar::F32,
        b"double" | b"float64" => Scalar::F64,
        _ => return None,
    })
}

fn role(element: &[u8], property: &[u8], list: bool) -> Role {
    match (element, &property.to_ascii_lowercase()[..], list) {
        (b"vertex", b"x", false) => Role::Coordinate(0),
        (b"vertex", b"y", false) => Role::Coordinate(1),
        (b"vertex", b"z", false) => Role::Coordinate(2),
        (b"vertex", b"s" | b"u" | b"texture_u", false) => Role::Coordinate(UV),
        (b"vertex", b"t" | b"v" | b"texture_v", false) => Role::Coordinate(UV + 1),
        (b"vertex", b"nx", false) => Role::Coordinate(NORMAL),
        (b"vertex", b"ny", false) => Role::Coordinate(NORMAL + 1),
        (b"vertex", b"nz", false) => Role::Coordinate(NORMAL + 2),
        (b"vertex" | b"face", b"red" | b"r" | b"diffuse_red", false) => Role::Coordinate(COLOR),
        (b"vertex" | b"face", b"green" | b"g" | b"diffuse_green", false) => Role::Coordinate(COLOR + 1),
        (b"vertex" | b"face", b"blue" | b"b" | b"diffuse_blue", false) => Role::Coordinate(COLOR + 2),
        (b"vertex" | b"face", b"alpha", false) => Role::Coordinate(COLOR + 3),
        (b"face", b"texnumber", false) => Role::Coordinate(TEXTURE),
        (b"face", b"vertex_indices" | b"vertex_index", true) => Role::Corners,
        (b"face", b"texcoord", true) => Role::CornerUvs,
        (b"tristrips", b"vertex_indices" | b"vertex_index", true) => Role::Strips,
        _ => Role::Other,
    }
}

/// The values after the header.
trait Body {
    fn next(&mut self, scalar: Scalar) -> Parsed<f64>;
    fn end_row(&mut self) {}
}

impl Body for Words<'_> {
    fn next(&mut self, _: Scalar) -> Parsed<f64> {
        self.number()
    }

    /// Some writers put more on a line than their header declares.
    fn end_row(&mut self) {
        self.skip_line();
    }
}

struct Binary<'a, const BIG_ENDIAN: bool>(&'a [u8]);

impl<const BIG_ENDIAN: bool> Body for Binary<'_, BIG_ENDIAN> {
    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Parsed<f64> {
        binary::<BIG_ENDIAN>(&mut self.0, scalar).ok_or_else(|| "the file is truncated: its data ends early".into())
    }
}

#[inline(always)]
fn binary<const BIG_ENDIAN: bool>(bytes: &mut &[u8], scalar: Scalar) -> Option<f64> {
    macro_rules! take {
        ($type:ty) => {{
            let (&first, rest) = bytes.split_first_chunk()?;
            *bytes = rest;
            (if BIG_ENDIAN { <$type>::from_be_bytes(first) } else { <$type>::from_le_bytes(first) }) as f64
        }};
    }
    Some(match scalar {
        Scalar::I8 => take!(i8),
        Scalar::U8 => take!(u8),
        Scalar::I16 => take!(i16),
        Scalar::U16 => take!(u16),
        Scalar::I32 => take!(i32),
        Scalar::U32 => take!(u32),
        Scalar::I64 => take!(i64),
        Scalar::F32 => take!(f32),
        Scalar::F64 => take!(f64),
    })
}

/// What the rows of an element hold beside positions and corners.
struct Extras {
    has_uv: bool,
    has_normal: bool,
    has_texture: bool,
    /// The value of a full channel, if there are colours.
    full: Option<f32>,
    has_opacity: bool,
}

impl Extras {
    fn new(element: &Element) -> Self {
        let kind = |slot| element.properties.iter().find(|own| own.role == Role::Coordinate(slot)).map(|own| own.value);
        let has = |slots: std::ops::Range<usize>| slots.into_iter().all(|slot| kind(slot).is_some());
        let full = kind(COLOR).filter(|_| has(COLOR..COLOR + 3)).map(|scalar| match scalar {
            Scalar::F32 | Scalar::F64 => 1.0,
            Scalar::U16 => 65535.0,
            _ => 255.0,
        });
        Self {
            has_uv: has(UV..NORMAL),
            has_normal: has(NORMAL..COLOR),
            has_texture: has(TEXTURE..TEXTURE + 1),
            full,
            has_opacity: has(COLOR + 3..TEXTURE),
        }
    }

    fn are_any(&self) -> bool {
        self.has_uv || self.has_normal || self.has_texture || self.full.is_some()
    }

    /// A face has a first corner.
    fn add(&self, mesh: &mut Polygons, row: &[f64], first_corner: Option<usize>) {
        let vector = |first: usize, count: usize| {
            Vec4::from(std::array::from_fn(|axis| if axis < count { row[first + axis] as f32 } else { 0.0 }))
        };
        let color = self.full.map(|full| vector(COLOR, 4) / full);
        let color = color.map(|color| if self.has_opacity { color } else { color.with_w(1.0) });
        let look = &mut mesh.details.look;
        match (first_corner, color) {
            (Some(first), _) if self.has_texture => {
                look.material_of.set(first, Some(row[TEXTURE] as usize).filter(|&own| own < look.materials.len()));
            }
            (Some(first), Some(color)) if look.pictures.is_empty() => {
                mesh.raw_face_colors.push((first as u32..mesh.corners.len() as u32, color));
            }
            (Some(_), _) => {}
            (None, _) => {
                look.channels[Attribute::Uv].values.extend(self.has_uv.then(|| vector(UV, 2)));
                look.channels[Attribute::Normal].values.extend(self.has_normal.then(|| vector(NORMAL, 3)));
                look.channels[Attribute::Color].values.extend(color);
            }
        }
    }
}

fn read_body(mut mesh: Polygons, elements: &[Element], mut body: impl Body) -> Parsed<Polygons> {
    let mut list = Vec::new();
    let mut row = [0.0; TEXTURE + 1];
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let has = |slot| element.properties.iter().any(|property| property.role == Role::Coordinate(slot));
        let is_vertex = element.name == b"vertex";
        if is_vertex && !(0..3).all(has) {
            return Err("the vertices lack an x, y or z property".into());
        }
        let mut extras = Extras::new(element);
        // The colours of vertices say more than those of faces.
        extras.full = extras.full.filter(|_| mesh.channel(Attribute::Color).values.is_empty());
        let extras = Some(extras).filter(Extras::are_any);
        for _ in 0..element.count {
            let first_corner = mesh.corners.len();
            for property in &element.properties {
                let Some(length) = property.length else {
                    let value = body.next(property.value)?;
                    if let Role::Coordinate(slot) = property.role {
                        row[slot] = value;
                    }
                    continue;
                };
                list.clear();
                for _ in 0..as_index(body.next(length)?)? {
                    list.push(body.next(property.value)?);
                }
                add_list(&mut mesh, property.role, &list, first_corner)?;
            }
            body.end_row();
            mesh.positions.extend(is_vertex.then_some([row[0], row[1], row[2]]));
            if let Some(extras) = &extras {
                extras.add(&mut mesh, &row, (!is_vertex).then_some(first_corner));
            }
        }
    }
    mesh.settle_colors();
    for attribute in [Attribute::Uv, Attribute::Normal, Attribute::Color] {
        mesh.index_by_vertex(attribute);
    }
    Ok(mesh)
}

#[inline]
fn add_list(mesh: &mut Polygons, role: Role, list: &[f64], first_corner: usize) -> Parsed<()> {
    match role {
        Role::Corners => {
            for &index in list {
                mesh.corners.push(as_index(index)?);
            }
            mesh.end_face(list.len());
        }
        Role::Strips => {
            for (step, corners) in list.split(|&index| index < 0.0).flat_map(|strip| strip.windows(3).enumerate()) {
                for slot in if step % 2 == 0 { [0, 1, 2] } else { [2, 1, 0] } {
                    mesh.corners.push(as_index(corners[slot])?);
                }
                mesh.end_face(3);
            }
        }
        Role::CornerUvs => {
            let channel = mesh.channel(Attribute::Uv);
            for (slot, &[u, v]) in list.as_chunks().0.iter().enumerate() {
                let index = channel.add(Vec4::new(u as f32, v as f32, 0.0, 0.0));
                channel.set(first_corner + slot, index);
            }
        }
        Role::Coordinate(_) | Role::Other => {}
    }
    Ok(())
}
