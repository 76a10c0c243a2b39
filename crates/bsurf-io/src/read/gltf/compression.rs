//! meshopt and Draco, by their crates.

use bytemuck::cast_slice_mut;
use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use optimesh::{indexcodec, vertexcodec, vertexfilter};

use super::schema::Meshopt;
use crate::error::Parsed;

/// A little over what the format can reach.
const MOST_COMPRESSION: usize = 1100;

pub fn decode_meshopt(bytes: &[u8], view: &Meshopt) -> Parsed<Vec<u8>> {
    let (count, stride) = (view.count as usize, view.byte_stride as usize);
    let length = count.saturating_mul(stride);
    if length > (bytes.len() + 64).saturating_mul(MOST_COMPRESSION) {
        return Err("the file is truncated: its meshopt data is too short for its counts".into());
    }
    bsurf::stored::check_memory(length, 2)?;
    // Words, so that it is aligned for every filter.
    let mut words = vec![0_u32; length.div_ceil(4)];
    let is_whole = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => {
            vertexcodec::decode_vertex_buffer(cast_slice_mut(&mut words), count, stride, bytes).is_ok()
        }
        ("TRIANGLES", 2) if count % 3 == 0 => {
            indexcodec::decode_index_buffer::<u16>(&mut cast_slice_mut(&mut words)[..count], bytes).is_ok()
        }
        ("TRIANGLES", 4) if count % 3 == 0 => indexcodec::decode_index_buffer(&mut words, bytes).is_ok(),
        ("INDICES", 2) => {
            indexcodec::decode_index_sequence::<u16>(&mut cast_slice_mut(&mut words)[..count], bytes).is_ok()
        }
        ("INDICES", 4) => indexcodec::decode_index_sequence(&mut words, bytes).is_ok(),
        _ => false,
    };
    if !is_whole {
        return Err("its meshopt data is damaged".into());
    }
    match (view.filter.as_deref().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => vertexfilter::decode_filter_oct16(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => vertexfilter::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => vertexfilter::decode_filter_exp(&mut words),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(cast_slice_mut(&mut words)),
        ("COLOR", 8) => vertexfilter::decode_filter_color16(cast_slice_mut(&mut words)),
        (other, _) => return Err(format!("the meshopt filter {other:?} is unknown, or not for {stride} bytes")),
    }
    Ok(bytemuck::cast_slice(&words)[..length].to_vec())
}

pub struct Draco(draco_core::Mesh);

impl Draco {
    /// `triangles` is what the file declares, which has been checked against the limits.
    pub fn decode(bytes: &[u8], triangles: usize) -> Parsed<Self> {
        let most = 2 * triangles as u64 + 64;
        let limits =
            DecodeLimits::default().with_max_faces(most).with_max_points(3 * most).with_max_decoded_bytes(1024 * most);
        let mut mesh = draco_core::Mesh::new();
        let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh);
        decoded.map_err(|cause| format!("its Draco data is damaged: {cause}"))?;
        Ok(Self(mesh))
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.0.faces().iter().map(|face| face.map(|point| point.0)).collect()
    }

    /// `one` is the stored value that means one.
    pub fn values<const N: usize>(&self, id: usize, one: f64) -> Parsed<Vec<[f64; N]>> {
        let attribute = self.0.attribute_by_unique_id(id as u32).ok_or("its Draco data lacks an attribute")?;
        let values = attribute.read_f32s(self.0.num_points(), N);
        Ok(values.as_chunks().0.iter().map(|row: &[f32; N]| row.map(|own| f64::from(own) / one)).collect())
    }
}
