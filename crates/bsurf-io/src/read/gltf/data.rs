//! From buffers to numbers.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use base64::Engine;

use super::compression::decode_meshopt;
use super::schema::{Accessor, Root, item};
use crate::error::Parsed;

/// An accessor with no data of its own may have this many rows for each that it lists.
const MOST_SPARSENESS: usize = 1000;

pub struct Data<'a> {
    pub root: &'a Root,
    /// A buffer that fails to load only matters if it is used.
    buffers: Vec<Parsed<Cow<'a, [u8]>>>,
    /// For each view, if it is compressed.
    decoded: Vec<OnceCell<Parsed<Vec<u8>>>>,
}

/// The bytes of a `data:` address, or else the file that it names.
pub fn resolve(uri: &str, folder: &Path) -> Result<Parsed<Vec<u8>>, PathBuf> {
    let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once("base64,")) else {
        return Err(folder.join(&*percent_encoding::percent_decode_str(uri).decode_utf8_lossy()));
    };
    let decoded = base64::engine::general_purpose::STANDARD.decode(data);
    Ok(decoded.map_err(|cause| format!("a buffer is not valid base64: {cause}")))
}

/// The size of a component, its greatest value, and how to read it.
type Component = (usize, f64, fn(&[u8]) -> f64);

fn component(code: u32) -> Parsed<Component> {
    Ok(match code {
        5120 => (1, 127.0, |b| f64::from(b[0] as i8)),
        5121 => (1, 255.0, |b| f64::from(b[0])),
        5122 => (2, 32767.0, |b| f64::from(i16::from_le_bytes([b[0], b[1]]))),
        5123 => (2, 65535.0, |b| f64::from(u16::from_le_bytes([b[0], b[1]]))),
        5125 => (4, 1.0, |b| f64::from(u32::from_le_bytes([b[0], b[1], b[2], b[3]]))),
        5126 => (4, 1.0, |b| f64::from(f32::from_le_bytes([b[0], b[1], b[2], b[3]]))),
        other => return Err(format!("the component type {other} is unknown")),
    })
}

impl Accessor {
    /// The stored value that means one.
    pub fn one(&self) -> Parsed<f64> {
        Ok(if self.normalized { component(self.component_type)?.1 } else { 1.0 })
    }
}

impl<'a> Data<'a> {
    pub fn new(root: &'a Root, embedded: &'a [u8], folder: &Path, companions: &mut Vec<PathBuf>) -> Self {
        let mut load = |uri: &str| {
            resolve(uri, folder).unwrap_or_else(|path| {
                let path = crate::file::in_any_case(&path)
                    .ok_or_else(|| format!("its buffer {} is missing", path.display()))?;
                companions.push(path.clone());
                crate::file::bytes(&path).map_err(|cause| format!("its buffer {}: {cause}", path.display()))
            })
        };
        let uris = root.buffers.iter().map(|buffer| buffer.uri.as_deref());
        let buffers = uris.map(|uri| uri.map_or(Ok(embedded.into()), |uri| load(uri).map(Cow::from))).collect();
        Self { root, buffers, decoded: vec![OnceCell::new(); root.buffer_views.len()] }
    }

    fn bytes(&self, buffer: usize, offset: u32, length: u32) -> Parsed<&[u8]> {
        let buffer = item(&self.buffers, buffer, "buffer")?.as_ref()?;
        let bytes = buffer.get(offset as usize..).and_then(|rest| rest.get(..length as usize));
        bytes.ok_or_else(|| "the file is truncated: a buffer is too short".into())
    }

    pub fn view(&self, index: usize) -> Parsed<&[u8]> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let Some(packed) = &view.extensions.meshopt else {
            return self.bytes(view.buffer, view.byte_offset, view.byte_length);
        };
        let decode = || decode_meshopt(self.bytes(packed.buffer, packed.byte_offset, packed.byte_length)?, packed);
        Ok(self.decoded[index].get_or_init(decode).as_ref()?)
    }

    pub fn accessor(&self, index: usize) -> Parsed<&Accessor> {
        item(&self.root.accessors, index, "accessor")
    }

    pub fn values<const N: usize>(&self, index: usize) -> Parsed<Vec<[f64; N]>> {
        let accessor = self.accessor(index)?;
        let mut changes = Vec::new();
        if let Some(sparse) = &accessor.sparse {
            let places = self.rows::<1>(&sparse.indices, &sparse.indices, sparse.count)?;
            changes.extend(places.into_iter().zip(self.rows(&sparse.values, accessor, sparse.count)?));
        }
        let mut values = match accessor.buffer_view {
            None if accessor.count as usize <= MOST_SPARSENESS * (1 + changes.len()) => {
                vec![[0.0; N]; accessor.count as usize]
            }
            _ => self.rows(accessor, accessor, accessor.count)?,
        };
        for ([place], value) in changes {
            *values.get_mut(place as usize).ok_or("a sparse index is out of range")? = value;
        }
        Ok(values)
    }

    /// `count` rows stored where `place` says, of the type that `kind` says.
    fn rows<const N: usize>(&self, place: &Accessor, kind: &Accessor, count: u32) -> Parsed<Vec<[f64; N]>> {
        let count = count as usize;
        let view = place.buffer_view.ok_or("an accessor has no data")?;
        let (size, _, decode) = component(kind.component_type)?;
        let data = self.view(view)?;
        let stride = self.root.buffer_views[view].byte_stride.map_or(0, usize::from).max(size * N);
        let data = (data.get(place.byte_offset as usize..))
            .filter(|data| count == 0 || (count - 1).saturating_mul(stride).saturating_add(size * N) <= data.len())
            .ok_or_else(|| format!("the file is truncated: a buffer is too short for {count} items"))?;
        let one = kind.one()?;
        Ok((0..count)
            .map(|row| std::array::from_fn(|column| decode(&data[row * stride + column * size..]) / one))
            .collect())
    }
}
