//! GPU copies of the scene's buffers, each made once and kept while it is in use.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use egui_wgpu::wgpu::{self, util::DeviceExt};

/// Far below the least limit on a buffer of any adapter.
const MOST_BYTES: usize = 64 << 20;

/// A buffer and the number of items in it.
pub type Upload = (wgpu::Buffer, u32);

pub fn upload<T: bytemuck::Pod>(device: &wgpu::Device, items: &[T]) -> Vec<Upload> {
    upload_as(device, items, wgpu::BufferUsages::VERTEX)
}

pub fn upload_as<T: bytemuck::Pod>(device: &wgpu::Device, items: &[T], usage: wgpu::BufferUsages) -> Vec<Upload> {
    let buffer = |part: &[T]| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(part),
            usage,
        })
    };
    items.chunks(MOST_BYTES / size_of::<T>()).map(|part| (buffer(part), part.len() as u32)).collect()
}

/// Holding the owner keeps its address from coming to mean something else.
type Entry = (Arc<dyn Any>, Vec<Upload>);

#[derive(Default)]
pub struct Uploads {
    entries: HashMap<(usize, usize), Entry>,
}

impl Uploads {
    /// The buffers of one `part` of `owner`, made now if they are new.
    pub fn get<T: Any>(&mut self, owner: &Arc<T>, part: usize, make: impl FnOnce() -> Vec<Upload>) -> Vec<Upload> {
        self.entries.entry((Arc::as_ptr(owner).addr(), part)).or_insert_with(|| (owner.clone(), make())).1.clone()
    }

    /// Frees the buffers whose owners nothing else holds.
    pub fn sweep(&mut self) {
        let mut held: HashMap<usize, usize> = HashMap::new();
        self.entries.keys().for_each(|key| *held.entry(key.0).or_default() += 1);
        let dead: Vec<_> = self
            .entries
            .iter()
            .filter(|(key, entry)| Arc::strong_count(&entry.0) == held[&key.0])
            .map(|entry| *entry.0)
            .collect();
        dead.iter().for_each(|key| _ = self.entries.remove(key));
    }
}
