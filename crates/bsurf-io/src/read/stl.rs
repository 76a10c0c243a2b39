//! STL, binary and text.

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::text::{self, Words};
use bsurf::stored::checkpoint;

const HEADER: usize = 84;
const RECORD: usize = 50;

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let declared = bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count) as usize);
    // Binary headers often start with "solid" too, so the size decides first, then the content.
    if declared.is_none_or(|count| HEADER + count * RECORD != bytes.len()) && is_text(bytes) {
        return read_text(&text::decode(bytes));
    }
    let declared = declared.ok_or("the file is truncated: it is shorter than an STL header")?;
    let (records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    // Writers that stream leave the count at zero.
    let count = if declared == 0 && spare.is_empty() { records.len() } else { declared };
    let records = (records.get(..count))
        .ok_or_else(|| format!("the file is truncated: it declares {count} triangles but holds {}", records.len()))?;
    check_triangle_count(count)?;
    let mut mesh = Polygons::default();
    checkpoint();
    mesh.positions.reserve_exact(count * 3);
    for corner in records.iter().flat_map(|record| record[12..48].as_chunks::<4>().0.as_chunks::<3>().0) {
        mesh.positions.push(corner.map(|word| f64::from(f32::from_le_bytes(word))));
    }
    mesh.corners = (0..count as u32 * 3).collect();
    Ok(mesh)
}

fn is_text(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let mentions = |word: &[u8]| head.windows(word.len()).any(|part| part == word);
    mentions(b"outer loop") || (!head.contains(&0) && (mentions(b"solid") || mentions(b"facet")))
}

fn read_text(text: &[u8]) -> Parsed<Polygons> {
    super::check_text_size(text)?;
    let (mut words, mut mesh) = (Words::new(text), Polygons::default());
    let (mut count, mut whole) = (0, true);
    while let Some(word) = words.anywhere() {
        let is = |keyword: &[u8]| word.eq_ignore_ascii_case(keyword);
        whole = is(b"endfacet") || is(b"endsolid") || is(b"end");
        if is(b"vertex") {
            mesh.corners.push(mesh.positions.len() as u32);
            mesh.positions.push(words.position()?);
            count += 1;
        } else if (is(b"endloop") || is(b"endfacet")) && count > 0 {
            mesh.end_face(std::mem::take(&mut count));
        } else if is(b"solid") || is(b"endsolid") || is(b"end") {
            // The name may hold keywords, but a file with no line breaks has only this line.
            let line = words.rest().split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or_default();
            if line.len() < 200 || !line.windows(7).any(|part| part.eq_ignore_ascii_case(b"endloop")) {
                let name = words.name();
                if is(b"solid") {
                    mesh.details.objects.begin(mesh.corners.len() - count, name, Default::default());
                }
            }
        }
    }
    if count > 0 || (!whole && !mesh.corners.is_empty()) {
        return Err(words.fault("the file is truncated in the middle of a facet"));
    }
    Ok(mesh)
}
