//! Stanford PLY: text or binary, with faces or triangle strips.

use super::polygons::Polygons;
use crate::error::Parsed;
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

/// What a property means to us.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A slot of x, y, z, u, v.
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

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let text = text::decode(bytes);
    let mut words = Words::new(&text);
    let (format, elements) = read_header(&mut words)?;
    let least = elements.iter().map(|element| element.count * element.properties.len()).sum::<usize>();
    if least > words.rest().len() {
        return Err("the file is truncated: it is too short for the counts in its header".into());
    }
    let mut body = words.rest();
    body = body.strip_prefix(b"\r\n").or(body.get(1..)).unwrap_or_default();
    match format {
        b"ascii" => read_body(&elements, words),
        b"binary_little_endian" => read_body(&elements, Binary::<false>(body)),
        b"binary_big_endian" => read_body(&elements, Binary::<true>(body)),
        other => Err(format!("the PLY format {} is unknown", quoted(other))),
    }
}

fn read_header<'a>(words: &mut Words<'a>) -> Parsed<(&'a [u8], Vec<Element<'a>>)> {
    if !words.anywhere().is_some_and(|word| word.eq_ignore_ascii_case(b"ply")) {
        return Err("the file does not start with \"ply\"".into());
    }
    let (mut format, mut elements) = (&b""[..], Vec::<Element>::new());
    loop {
        words.skip_line();
        match words.anywhere().ok_or("the file is truncated in its header")? {
            b"format" => format = words.on_line().unwrap_or_default(),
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
        (b"vertex", b"s" | b"u" | b"texture_u", false) => Role::Coordinate(3),
        (b"vertex", b"t" | b"v" | b"texture_v", false) => Role::Coordinate(4),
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

fn read_body(elements: &[Element], mut body: impl Body) -> Parsed<Polygons> {
    let (mut mesh, mut vertex_uvs, mut list) = (Polygons::default(), Vec::new(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let has = |slot| element.properties.iter().any(|property| property.role == Role::Coordinate(slot));
        let (is_vertex, has_uv) = (element.name == b"vertex", has(3) && has(4));
        if is_vertex && !(0..3).all(has) {
            return Err("the vertices lack an x, y or z property".into());
        }
        for _ in 0..element.count {
            let (mut coordinates, first_corner) = ([0.0; 5], mesh.corners.len());
            for property in &element.properties {
                let Some(length) = property.length else {
                    let value = body.next(property.value)?;
                    if let Role::Coordinate(slot) = property.role {
                        coordinates[slot] = value;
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
            let [x, y, z, u, v] = coordinates;
            mesh.positions.extend(is_vertex.then_some([x, y, z]));
            vertex_uvs.extend(has_uv.then_some([u as f32, v as f32]));
        }
    }
    if mesh.uvs.is_empty() && !vertex_uvs.is_empty() {
        mesh.uvs =
            mesh.corners.iter().map(|&index| *vertex_uvs.get(index as usize).unwrap_or(&[f32::NAN; 2])).collect();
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
            for (slot, uv) in list.as_chunks().0.iter().enumerate() {
                mesh.set_uv(first_corner + slot, uv.map(|x| x as f32));
            }
        }
        Role::Coordinate(_) | Role::Other => {}
    }
    Ok(())
}
