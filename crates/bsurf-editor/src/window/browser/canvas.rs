//! Painting egui's output on an offscreen canvas, with WebGPU or else WebGL2.

use egui_wgpu::{RenderState, ScreenDescriptor, WgpuConfiguration};
use wasm_bindgen::prelude::*;
use wgpu::rwh;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host, js_name = loseGpu)]
    fn lose_gpu(cause: &str);
}

pub struct Canvas {
    pub gpu: RenderState,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
}

/// WebGL asks for a display, of which the web has one.
#[derive(Debug)]
struct Display;

impl rwh::HasDisplayHandle for Display {
    fn display_handle(&self) -> Result<rwh::DisplayHandle<'_>, rwh::HandleError> {
        Ok(rwh::DisplayHandle::web())
    }
}

impl Canvas {
    pub async fn new(canvas: web_sys::OffscreenCanvas) -> Result<Self, String> {
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle(Box::new(Display));
        let instance = wgpu::util::new_instance_with_webgpu_detection(descriptor).await;
        let surface =
            instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas)).map_err(|cause| cause.to_string())?;
        let gpu = RenderState::create(&WgpuConfiguration::default(), &instance, Some(&surface), Default::default())
            .await
            .map_err(|cause| cause.to_string())?;
        gpu.device.set_device_lost_callback(|_, cause| lose_gpu(&cause));
        let usual = surface.get_default_config(&gpu.adapter, 0, 0).ok_or("the GPU cannot draw on a canvas")?;
        let configuration = wgpu::SurfaceConfiguration { format: gpu.target_format, ..usual };
        Ok(Self { gpu, surface, configuration })
    }

    pub fn largest_side(&self) -> usize {
        self.gpu.device.limits().max_texture_dimension_2d as usize
    }

    pub fn paint(
        &mut self,
        primitives: &[egui::ClippedPrimitive],
        textures: &mut egui::TexturesDelta,
        size_in_pixels: [u32; 2],
        pixels_per_point: f32,
    ) {
        let RenderState { device, queue, renderer, .. } = &self.gpu;
        if size_in_pixels != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size_in_pixels;
            self.surface.configure(device, &self.configuration);
        }
        let mut renderer = renderer.write();
        for (id, changes) in textures.set.drain() {
            changes.iter().for_each(|change| renderer.update_texture(device, queue, id, change));
        }
        if let wgpu::CurrentSurfaceTexture::Success(frame) | wgpu::CurrentSurfaceTexture::Suboptimal(frame) =
            self.surface.get_current_texture()
        {
            let screen = ScreenDescriptor { size_in_pixels, pixels_per_point };
            let mut encoder = device.create_command_encoder(&Default::default());
            let uploads = renderer.update_buffers(device, queue, &mut encoder, primitives, &screen);
            let attachment = wgpu::RenderPassColorAttachment {
                view: &frame.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store },
            };
            let descriptor =
                wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
            renderer.render(&mut encoder.begin_render_pass(&descriptor).forget_lifetime(), primitives, &screen);
            queue.submit(uploads.into_iter().chain([encoder.finish()]));
            queue.present(frame);
        }
        textures.free.drain().for_each(|id| renderer.free_texture(&id));
    }
}
