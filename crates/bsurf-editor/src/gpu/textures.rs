//! GPU copies of a model's textures.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Weak};

use bsurf_io::display::{Picture, Wrap};
use egui_wgpu::RenderState;
use egui_wgpu::wgpu::{self, util::DeviceExt};

use super::pipelines::Pipelines;

/// Larger levels are left out, to spare the adapter's memory.
const LARGEST_SIDE: u32 = 8192;

/// A picture's address, and what lies past its sides.
type Key = Option<(usize, [Wrap; 2])>;

/// The weak pointer keeps the address from coming to mean something else.
#[derive(Default)]
pub struct Textures(HashMap<Key, (Option<Weak<Picture>>, wgpu::BindGroup)>);

impl Textures {
    /// White stands in for none.
    pub fn get(
        &mut self,
        gpu: &RenderState,
        pipelines: &Pipelines,
        texture: Option<&(Arc<Picture>, [Wrap; 2])>,
    ) -> wgpu::BindGroup {
        let key = texture.map(|(picture, wrap)| (Arc::as_ptr(picture).addr(), *wrap));
        let make = || (texture.map(|(picture, _)| Arc::downgrade(picture)), bind(gpu, pipelines, texture));
        self.0.entry(key).or_insert_with(make).1.clone()
    }

    pub fn sweep(&mut self) {
        self.0.retain(|_, (picture, _)| picture.as_ref().is_none_or(|own| own.strong_count() > 0));
    }
}

fn bind(gpu: &RenderState, pipelines: &Pipelines, texture: Option<&(Arc<Picture>, [Wrap; 2])>) -> wgpu::BindGroup {
    let texels = texture.and_then(|(picture, _)| picture.texels().ok());
    let first =
        texels.map_or(([1, 1], Cow::from(&[255; 4][..])), |own| ([own.width(), own.height()], own.as_raw().into()));
    let largest = gpu.device.limits().max_texture_dimension_2d.min(LARGEST_SIDE);
    let levels: Vec<Level> =
        std::iter::successors(Some(first), halved).filter(|(size, _)| size[0].max(size[1]) <= largest).collect();
    let [width, height] = levels[0].0;
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes = levels.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().concat();
    let view = gpu
        .device
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &bytes)
        .create_view(&Default::default());
    let [address_mode_u, address_mode_v] =
        texture.map_or([Wrap::Repeat; 2], |&(_, wrap)| wrap).map(|wrap| match wrap {
            Wrap::Repeat => wgpu::AddressMode::Repeat,
            Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
            Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        });
    let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    });
    let resources = [wgpu::BindingResource::TextureView(&view), wgpu::BindingResource::Sampler(&sampler)];
    let entries: Vec<_> =
        (3..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipelines.skin_layout,
        entries: &entries,
    })
}

type Level<'a> = ([u32; 2], Cow<'a, [u8]>);

fn halved<'a>((size, bytes): &Level<'a>) -> Option<Level<'a>> {
    let half = Some(size.map(|side| (side / 2).max(1))).filter(|half| half != size)?;
    let mut smaller = Vec::with_capacity(4 * half[0] as usize * half[1] as usize);
    for (y, x) in (0..half[1]).flat_map(|y| (0..half[0]).map(move |x| (y, x))) {
        let starts = [0, 1, 2, 3].map(|cell| {
            4 * ((2 * y + cell / 2).min(size[1] - 1) as usize * size[0] as usize
                + (2 * x + cell % 2).min(size[0] - 1) as usize)
        });
        smaller
            .extend((0..4).map(|channel| {
                ((starts.iter().map(|own| u16::from(bytes[own + channel])).sum::<u16>() + 2) / 4) as u8
            }));
    }
    Some((half, smaller.into()))
}
