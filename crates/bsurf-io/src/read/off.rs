//! Geomview OFF.

use glam::{Vec3, Vec4};

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::look::Attribute;
use crate::text::{self, Words};

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let text = text::decode(bytes);
    let mut words = Words::new(&text);
    // The keyword is optional, has prefixes such as C and N, and may run into the first count.
    let first = words.anywhere().ok_or("the file is empty")?;
    let keyword_end = first.windows(3).position(|part| part.eq_ignore_ascii_case(b"OFF")).map_or(0, |at| at + 3);
    if words.rest().trim_ascii_start().starts_with(b"BINARY") {
        return Err("binary OFF is not supported; save the mesh as text".into());
    }
    let vertex_count = match &first[keyword_end..] {
        [] => words.whole()?,
        count => text::as_index(words.parse_number(Some(count))?)?,
    };
    let face_count = words.whole()?;
    words.skip_line();
    if (vertex_count as usize + face_count as usize) * 2 > text.len() {
        return Err(format!(
            "the file is truncated: it is too short for {vertex_count} vertices and {face_count} faces"
        ));
    }

    check_triangle_count(face_count as usize)?;

    let prefix = first[..keyword_end.saturating_sub(3)].to_ascii_uppercase();
    let mut mesh = Polygons::default();
    for _ in 0..vertex_count {
        mesh.positions.push([words.number()?, words.number_on_line()?, words.number_on_line()?]);
        read_extras(&mut words, &prefix, &mut mesh);
        words.skip_line();
    }
    for _ in 0..face_count {
        let count = words.whole()?;
        for _ in 0..count {
            mesh.corners.push(words.whole()?);
        }
        mesh.end_face(count as usize);
        let end = mesh.corners.len() as u32;
        let color = words.three_more().filter(|_| !prefix.contains(&b'C'));
        mesh.raw_face_colors.extend(color.map(|color| (end - count..end, color.extend(1.0))));
        words.skip_line();
    }
    mesh.settle_colors();
    for attribute in [Attribute::Normal, Attribute::Color, Attribute::Uv] {
        mesh.index_by_vertex(attribute);
    }
    Ok(mesh)
}

/// What the keyword's prefix says that a vertex has beyond its position.
fn read_extras(words: &mut Words, prefix: &[u8], mesh: &mut Polygons) {
    if prefix.contains(&b'N') {
        mesh.channel(Attribute::Normal).add(words.three_more().unwrap_or(Vec3::NAN).extend(0.0));
    }
    if prefix.contains(&b'C') {
        mesh.channel(Attribute::Color).add(words.three_more().map_or(Vec4::NAN, |color| color.extend(1.0)));
    }
    if prefix.starts_with(b"ST") {
        let rest: Vec<f32> = std::iter::from_fn(|| fast_float2::parse(words.on_line()?).ok()).collect();
        mesh.channel(Attribute::Uv).add(rest.last_chunk().map_or(Vec4::NAN, |&[u, v]| Vec4::new(u, v, 0.0, 0.0)));
    }
}
