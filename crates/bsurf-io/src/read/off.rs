//! Geomview OFF.

use super::polygons::Polygons;
use crate::error::Parsed;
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

    let mut mesh = Polygons::default();
    for _ in 0..vertex_count {
        mesh.positions.push([words.number()?, words.number_on_line()?, words.number_on_line()?]);
        words.skip_line();
    }
    for _ in 0..face_count {
        let count = words.whole()?;
        for _ in 0..count {
            mesh.corners.push(words.whole()?);
        }
        mesh.end_face(count as usize);
        words.skip_line();
    }
    Ok(mesh)
}
