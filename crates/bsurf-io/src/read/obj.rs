//! Wavefront OBJ.

use super::polygons::Polygons;
use crate::error::Parsed;
use crate::text::{self, Words, quoted};

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let text = text::decode(bytes);
    let mut words = Words::new(&text);
    let (mut mesh, mut uvs) = (Polygons::default(), Vec::new());
    while let Some(keyword) = words.anywhere() {
        match keyword {
            b"v" | b"V" => mesh.positions.push(words.position()?),
            b"vt" | b"VT" => {
                let (u, v) = (words.number_on_line()?, words.on_line());
                uvs.push([u as f32, v.map_or(Ok(0.0), |v| words.parse_number(Some(v)))? as f32]);
            }
            b"f" | b"F" | b"fo" => read_face(&mut words, &mut mesh, &uvs)?,
            _ => {}
        }
        words.skip_line();
    }
    // Faces may come before their vertices, so this cannot be checked line by line.
    match mesh.corners.iter().find(|&&index| index as usize >= mesh.positions.len()) {
        Some(index) => {
            Err(format!("a face uses vertex {}, out of range for {} vertices", index + 1, mesh.positions.len()))
        }
        None => Ok(mesh),
    }
}

fn read_face(words: &mut Words, mesh: &mut Polygons, uvs: &[[f32; 2]]) -> Parsed<()> {
    let mut count = 0;
    while let Some(corner) = words.on_line() {
        let mut fields = corner.split(|&byte| byte == b'/');
        let vertex = fields.next().and_then(|field| index(field, mesh.positions.len()));
        let vertex =
            vertex.ok_or_else(|| words.fault(format!("the vertex index {} is out of range", quoted(corner))))?;
        if let Some(&uv) = fields.next().and_then(|field| uvs.get(index(field, uvs.len())? as usize)) {
            mesh.set_uv(mesh.corners.len(), uv);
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
