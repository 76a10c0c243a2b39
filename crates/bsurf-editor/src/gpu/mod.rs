//! Drawing the scene into a texture that the window then shows.

mod pipelines;
mod textures;
mod uploads;

use std::sync::Arc;

use bsurf_io::display::needs_hairline;
use egui::TextureId;
use egui_wgpu::RenderState;
use egui_wgpu::wgpu::{self, util::DeviceExt};
use glam::{DMat4, DVec3};

use crate::overlay::ACCENT;
use crate::scene::{Camera, Curves, Fills, Solid};
use crate::session::Session;
use pipelines::{Pen, Pipelines, Targets};
use textures::Textures;
use uploads::{Upload, Uploads, upload, upload_as};

/// The thinnest lines, as radii in points.
const HAIRLINE: f32 = 0.2;
const OUTLINE: f32 = 0.6;
const HIGHLIGHT: f32 = 0.8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct View {
    to_samples: [f32; 16],
    turn: [f32; 16],
    size: [f32; 2],
    scale: f32,
    samples_a_point: f32,
    lens: [f32; 4],
}

struct Draw {
    pipeline: wgpu::RenderPipeline,
    vertices: Upload,
    indices: Option<Upload>,
    pen: Pen,
    /// The vertices' colours and places, and the texture.
    skin: Option<(Upload, wgpu::BindGroup)>,
}

/// What the textures hold, to tell which of them are out of date.
struct Drawn {
    mesh: (Camera, Arc<Solid>, bool, [u32; 2]),
    paint: (Arc<Curves>, Arc<Fills>, (Option<usize>, bool)),
}

pub struct Renderer {
    gpu: RenderState,
    pipelines: Pipelines,
    targets: Targets,
    texture_id: TextureId,
    view: wgpu::Buffer,
    uploads: Uploads,
    textures: Textures,
    drawn: Option<Drawn>,
}

impl Renderer {
    pub fn new(gpu: RenderState) -> Self {
        let device = &gpu.device;
        let pipelines = Pipelines::new(device);
        let targets = Targets::new(device, &pipelines, [1, 1]);
        let texture_id =
            gpu.renderer.write().register_native_texture(device, &targets.picture, wgpu::FilterMode::Linear);
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size_of::<View>() as u64,
            usage,
            mapped_at_creation: false,
        });
        Self {
            pipelines,
            targets,
            texture_id,
            view: buffer,
            uploads: Uploads::default(),
            textures: Textures::default(),
            drawn: None,
            gpu,
        }
    }

    pub fn texture_id(&self) -> TextureId {
        self.texture_id
    }

    pub fn render(&mut self, session: &Session, pixels_a_point: f32) {
        let wireframe = session.showing.wireframe;
        let (device, camera) = (self.gpu.device.clone(), session.camera);
        // Two samples each way smooth the edges. A dense screen has that many pixels anyway.
        let wanted = if pixels_a_point < 1.6 { 2.0 * pixels_a_point } else { pixels_a_point };
        let samples_a_point =
            wanted.min(device.limits().max_texture_dimension_2d as f32 / camera.rect.size().max_elem());
        let size = [camera.rect.width(), camera.rect.height()].map(|side| ((side * samples_a_point) as u32).max(1));
        if size != self.targets.size {
            self.targets = Targets::new(&device, &self.pipelines, size);
            self.gpu.renderer.write().update_egui_texture_from_wgpu_texture(
                &device,
                &self.targets.picture,
                wgpu::FilterMode::Linear,
                self.texture_id,
            );
        }
        let solid = session.solid();
        let now = Drawn {
            mesh: (camera, solid.clone(), wireframe, size),
            paint: (session.curves().clone(), session.fills().clone(), (highlighted(session), session.is_sketching)),
        };
        let before = self.drawn.take();
        let same_mesh = before.as_ref().is_some_and(|Drawn { mesh, .. }| {
            (mesh.0, mesh.2, mesh.3) == (camera, wireframe, size) && Arc::ptr_eq(&mesh.1, solid)
        });
        let same_paint = before.is_some_and(|Drawn { paint, .. }| {
            Arc::ptr_eq(&paint.0, &now.paint.0) && Arc::ptr_eq(&paint.1, &now.paint.1) && paint.2 == now.paint.2
        });
        self.drawn = Some(now);
        if same_mesh && same_paint {
            return;
        }

        let mut encoder = device.create_command_encoder(&Default::default());
        if !same_mesh {
            self.gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&view(session, size, samples_a_point)));
            let draws = self.mesh_draws(solid, wireframe);
            self.pass(&mut encoder, &draws, true);
        }
        let draws = self.paint_draws(session);
        self.pass(&mut encoder, &draws, false);
        self.gpu.queue.submit([encoder.finish()]);
        self.uploads.sweep();
        self.textures.sweep();
    }

    fn mesh_draws(&mut self, solid: &Arc<Solid>, wireframe: bool) -> Vec<Draw> {
        let (device, mut draws) = (&self.gpu.device, Vec::new());
        for (pipeline, is_wire) in
            [(&self.pipelines.mesh, false), (&self.pipelines.wire, true)].into_iter().take(1 + usize::from(wireframe))
        {
            for (index, chunk) in solid.0.iter().enumerate() {
                let edges = || chunk.triangles.iter().flat_map(|&[a, b, c]| [a, b, b, c, c, a]).collect::<Vec<u32>>();
                let index_buffer = |indices: &[u32]| upload_as(device, indices, wgpu::BufferUsages::INDEX);
                let make_indices =
                    || if is_wire { index_buffer(&edges()) } else { index_buffer(chunk.triangles.as_flattened()) };
                let indices = self.uploads.get(solid, 4 * index + 1 + usize::from(is_wire), make_indices).pop();
                let vertices = self.uploads.get(solid, 4 * index, || upload(device, &chunk.vertices)).pop();
                let skin =
                    self.uploads.get(solid, 4 * index + 3, || upload(device, &chunk.skin)).pop().filter(|_| !is_wire);
                let skin =
                    skin.map(|skin| (skin, self.textures.get(&self.gpu, &self.pipelines, chunk.texture.as_ref())));
                draws.extend(vertices.map(|vertices| Draw {
                    pipeline: if skin.is_some() { &self.pipelines.skin } else { pipeline }.clone(),
                    skin,
                    vertices,
                    indices,
                    pen: Pen::new(chunk.color, [0.0; 2]),
                }));
            }
        }
        draws
    }

    fn paint_draws(&mut self, session: &Session) -> Vec<Draw> {
        let (device, pipelines, mut draws) = (&self.gpu.device, &self.pipelines, Vec::new());
        let (curves, fills) = (session.curves(), session.fills());
        let mut add = |pipeline: &wgpu::RenderPipeline, buffers: Vec<Upload>, color, radii| {
            draws.extend(buffers.into_iter().map(|vertices| Draw {
                pipeline: pipeline.clone(),
                vertices,
                indices: None,
                pen: Pen::new(color, radii),
                skin: None,
            }));
        };
        let shapes = curves.drawing().shapes().zip(&curves.strokes).enumerate();
        for (_, (shape, strokes)) in shapes.filter(|&(index, _)| session.is_painted(index)) {
            // Fills may come later than curves. Until then there is an outline.
            let coats = fills.of(strokes);
            let is_filled = coats.is_some();
            let styled = shape.style.stroke.filter(|stroke| is_filled && !stroke.is_plain());
            let colors = [shape.style.fill.map(|fill| fill.color), styled.map(|stroke| stroke.color)];
            for (coat, color) in colors.into_iter().enumerate() {
                if let (Some(color), Some(coats)) = (color, coats) {
                    let buffers = self.uploads.get(coats, coat, || upload(device, &coats[coat]));
                    add(&pipelines.fill, buffers, color.0, [0.0; 2]);
                }
            }
            let (color, radii) = match (shape.style.stroke, shape.style.fill) {
                (Some(stroke), _) if styled.is_some() && needs_hairline(&stroke) => (stroke.color.0, [0.0, HAIRLINE]),
                (Some(_), _) if styled.is_some() => continue,
                (Some(stroke), _) => (
                    stroke.color.0,
                    [
                        (stroke.width / 2.0 / session.surface().size()) as f32,
                        if shape.style.fill.is_some() { HAIRLINE } else { OUTLINE },
                    ],
                ),
                (None, Some(_)) if is_filled => continue,
                (None, fill) => (fill.map_or([40, 40, 40, 255], |fill| fill.color.0), [0.0, OUTLINE]),
            };
            add(&pipelines.stroke, self.uploads.get(strokes, 0, || upload(device, &strokes.dashes)), color, radii);
        }
        if let Some(strokes) = highlighted(session).and_then(|shape| curves.strokes.get(shape)) {
            add(
                &pipelines.stroke,
                self.uploads.get(strokes, 0, || upload(device, &strokes.dashes)),
                ACCENT.to_array(),
                [0.0, HIGHLIGHT],
            );
        }
        draws
    }

    /// The view, and a pen for each draw.
    fn uniforms(&self, draws: &[Draw]) -> wgpu::BindGroup {
        // One more keeps the buffer from being empty.
        let pens: Vec<Pen> = draws.iter().map(|draw| draw.pen).chain([Pen::new([0; 4], [0.0; 2])]).collect();
        let buffer = &self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(&pens),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let pen = wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(size_of::<Pen>() as u64) };
        let entries = [
            wgpu::BindGroupEntry { binding: 0, resource: self.view.as_entire_binding() },
            wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Buffer(pen) },
        ];
        let layout = &self.pipelines.view_layout;
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// Draws the mesh into its buffers, or else lights those and paints them into the picture.
    fn pass(&self, encoder: &mut wgpu::CommandEncoder, draws: &[Draw], is_mesh: bool) {
        let targets = &self.targets;
        let attach = |view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })
        };
        let colors = if is_mesh {
            vec![attach(&targets.normals), attach(&targets.colors), attach(&targets.depths)]
        } else {
            vec![attach(&targets.picture)]
        };
        let depth = wgpu::RenderPassDepthStencilAttachment {
            view: &targets.depth_buffer,
            depth_ops: Some(Default::default()),
            stencil_ops: None,
        };
        let uniforms = self.uniforms(draws);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors,
            depth_stencil_attachment: is_mesh.then_some(depth),
            ..Default::default()
        });
        pass.set_bind_group(0, &uniforms, &[0]);
        if !is_mesh {
            pass.set_bind_group(1, &targets.surface, &[]);
            pass.set_pipeline(&self.pipelines.base);
            pass.draw(0..3, 0..1);
        }
        for (index, Draw { pipeline, vertices: (vertices, count), indices, skin, .. }) in draws.iter().enumerate() {
            pass.set_pipeline(pipeline);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.set_bind_group(0, &uniforms, &[(index * size_of::<Pen>()) as u32]);
            if let Some(((skin, _), texture)) = skin {
                pass.set_vertex_buffer(1, skin.slice(..));
                pass.set_bind_group(1, texture, &[]);
            }
            match indices {
                Some((indices, count)) => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed(0..*count, 0, 0..1);
                }
                None if *pipeline == self.pipelines.stroke => pass.draw(0..4, 0..*count),
                None => pass.draw(0..3 * count, 0..1),
            }
        }
    }
}

fn highlighted(session: &Session) -> Option<usize> {
    session.pointing.hovered.filter(|shape| !session.selection().shapes.contains(shape))
}

fn view(session: &Session, size: [u32; 2], samples_a_point: f32) -> View {
    let (camera, surface) = (&session.camera, session.surface());
    let (turn, scale) =
        (DMat4::from_mat3(camera.axes().transpose()), surface.size() / camera.scale * f64::from(samples_a_point));
    let [low, high] = surface.bounds();
    let centre = (camera.axes().transpose() * (low.midpoint(high) - camera.target) / surface.size()).with_z(0.0);
    let middle = DVec3::new(size[0].into(), size[1].into(), 0.0) / 2.0;
    let to_samples = DMat4::from_translation(middle)
        * DMat4::from_scale(DVec3::new(scale, -scale, scale))
        * DMat4::from_translation(centre)
        * turn;
    View {
        to_samples: to_samples.as_mat4().to_cols_array(),
        turn: turn.as_mat4().to_cols_array(),
        size: size.map(|side| side as f32),
        scale: scale as f32,
        samples_a_point,
        lens: [(camera.eye_distance() * scale).recip() as f32, 0.0, 0.0, 0.0],
    }
}
