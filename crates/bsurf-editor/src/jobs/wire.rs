//! A reply as bytes: blocks that each follow their length. The first is JSON, and the rest are buffers or files.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Code, DVec3, Warning};
use bsurf_io::display::Wrap;
use bsurf_io::editing::{files, pictures};
use bsurf_io::{Model, drawing_from_text, drawing_to_text};
use bytemuck::{cast_slice, pod_read_unaligned};
use serde::{Deserialize, Serialize};

use super::{Derived, Part, Reply, Wrote};
use crate::platform::OUTPUTS;
use crate::scene::{Chunk, Solid};

const WRAPS: [Wrap; 3] = [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp];

#[derive(Serialize, Deserialize)]
enum Head {
    /// Three blocks follow for each chunk.
    Part {
        chunks: Vec<ChunkHead>,
        pieces: Vec<Option<DVec3>>,
        joints: super::part::Joints,
        warnings: Vec<PlainWarning>,
    },
    /// A block follows for each file.
    Wrote {
        wrote: Wrote,
        files: Vec<PathBuf>,
    },
    Derived {
        drawing: String,
        shapes: Vec<usize>,
        warnings: Vec<PlainWarning>,
    },
    Failure(String),
}

#[derive(Serialize, Deserialize)]
struct ChunkHead {
    color: [u8; 4],
    mesh: usize,
    /// Indices into the model's pictures, and into `WRAPS`.
    texture: Option<(usize, [usize; 2])>,
}

#[derive(Serialize, Deserialize)]
struct PlainWarning {
    code: String,
    message: String,
    shape: Option<usize>,
    place: Option<DVec3>,
}

fn plain(warnings: Vec<Warning>) -> Vec<PlainWarning> {
    let plain = |Warning { code, message, shape, place, .. }| {
        let place = place.filter(|own: &DVec3| own.is_finite());
        PlainWarning { code: code.name().into(), message, shape, place }
    };
    warnings.into_iter().map(plain).collect()
}

fn typed(warnings: Vec<PlainWarning>) -> Vec<Warning> {
    let typed = |PlainWarning { code, message, shape, place }| {
        let mut warning = Warning::new(*Code::ALL.iter().find(|own| own.name() == code)?, message);
        warning.shape = shape;
        warning.place = place;
        Some(warning)
    };
    warnings.into_iter().filter_map(typed).collect()
}

fn joined<'a>(head: &Head, blocks: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut add = |block: &[u8]| {
        bytes.extend(block.len().to_le_bytes());
        bytes.extend_from_slice(block);
    };
    add(&serde_json::to_vec(head).expect("its paths came from strings"));
    blocks.into_iter().for_each(add);
    bytes
}

pub fn pack_failure(cause: &str) -> Vec<u8> {
    joined(&Head::Failure(cause.into()), [])
}

/// Takes the files that were written along.
pub fn pack(reply: Reply, model: &Model) -> bsurf::Result<Vec<u8>> {
    Ok(match reply {
        Reply::Part(Part { solid, pieces, joints, warnings, .. }) => {
            let head = |chunk: &Chunk| {
                let texture = chunk.texture.as_ref().and_then(|(picture, wraps)| {
                    let index = pictures(model).iter().position(|own| Arc::ptr_eq(own, picture))?;
                    Some((index, wraps.map(|wrap| WRAPS.iter().position(|&own| own == wrap).unwrap_or(0))))
                });
                ChunkHead { color: chunk.color, mesh: chunk.mesh, texture }
            };
            let blocks = solid
                .0
                .iter()
                .flat_map(|own| [cast_slice(&own.vertices), cast_slice(&own.triangles), cast_slice(&own.skin)]);
            joined(
                &Head::Part { chunks: solid.0.iter().map(head).collect(), pieces, joints, warnings: plain(warnings) },
                blocks,
            )
        }
        Reply::Wrote(wrote) => {
            let (files, contents): (Vec<_>, Vec<_>) =
                files().extract_if(.., |path, _| path.starts_with(OUTPUTS)).unzip();
            joined(&Head::Wrote { wrote, files }, contents.iter().map(|own| &own[..]))
        }
        Reply::Derived(derived) => {
            let drawing = drawing_to_text(model.surface(), &derived.drawing)?;
            joined(&Head::Derived { drawing, shapes: derived.shapes, warnings: plain(derived.warnings) }, [])
        }
    })
}

/// Puts the files that were written where they were in the other worker.
pub fn unpack(mut bytes: &[u8], model: &Model) -> Result<Reply, String> {
    let mut next = || {
        let (length, rest) = bytes.split_first_chunk().expect("the head counts the blocks");
        let (block, rest) = rest.split_at(usize::from_le_bytes(*length));
        bytes = rest;
        block
    };
    Ok(match serde_json::from_slice(next()).map_err(|cause| cause.to_string())? {
        Head::Failure(cause) => return Err(cause),
        Head::Part { chunks, pieces, joints, warnings } => {
            let chunk = |ChunkHead { color, mesh, texture }| Chunk {
                vertices: items(next()),
                triangles: items(next()),
                skin: items(next()),
                texture: texture.map(|(index, wraps)| (pictures(model)[index].clone(), wraps.map(|own| WRAPS[own]))),
                color,
                mesh,
            };
            let solid = Solid(chunks.into_iter().map(chunk).collect()).into();
            Reply::Part(Part { solid, pieces, joints, warnings: typed(warnings), apart: Default::default() })
        }
        Head::Wrote { wrote, files: paths } => {
            files().extend(paths.into_iter().map(|path| (path, Arc::new(next().to_vec()))));
            Reply::Wrote(wrote)
        }
        Head::Derived { drawing, shapes, warnings } => {
            let drawing = drawing_from_text(model.surface(), &drawing).map_err(|cause| cause.to_string())?;
            Reply::Derived(Derived { drawing, shapes, warnings: typed(warnings) }.into())
        }
    })
}

fn items<T: bytemuck::Pod>(block: &[u8]) -> Vec<T> {
    block.chunks_exact(size_of::<T>()).map(pod_read_unaligned).collect()
}
