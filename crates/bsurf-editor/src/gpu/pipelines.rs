//! The render pipelines, and the textures that they draw into.

use egui_wgpu::wgpu::{self, PrimitiveTopology, TextureFormat, VertexStepMode, vertex_attr_array};

const COLOR: TextureFormat = TextureFormat::Rgba8Unorm;
const NORMAL: TextureFormat = TextureFormat::Rgb10a2Unorm;
const DEPTH_BITS: TextureFormat = TextureFormat::R32Uint;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// The colour and radii of one draw call, padded to the step between uniforms.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Pen {
    color: [f32; 4],
    radii: [f32; 4],
    padding: [[f32; 4]; 14],
}

impl Pen {
    /// The radii are in the scene, and at least in points of the screen.
    pub fn new(color: [u8; 4], [in_scene, least]: [f32; 2]) -> Self {
        let color = color.map(|channel| f32::from(channel) / 255.0);
        Self { color, radii: [in_scene, least, 0.0, 0.0], padding: Default::default() }
    }
}

pub struct Pipelines {
    pub view_layout: wgpu::BindGroupLayout,
    surface_layout: wgpu::BindGroupLayout,
    pub skin_layout: wgpu::BindGroupLayout,
    pub skin: wgpu::RenderPipeline,
    pub mesh: wgpu::RenderPipeline,
    pub wire: wgpu::RenderPipeline,
    pub base: wgpu::RenderPipeline,
    pub fill: wgpu::RenderPipeline,
    pub stroke: wgpu::RenderPipeline,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let module = device.create_shader_module(wgpu::include_wgsl!("shader.wgsl"));
        let bindings = |first: u32, types: &[wgpu::BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty,
                count: None,
            };
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &(first..).zip(types).map(entry).collect::<Vec<_>>(),
            })
        };
        let uniform = |has_dynamic_offset| wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let view_layout = bindings(0, &[uniform(false), uniform(true)]);
        let texture = |sample_type| wgpu::BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let floats = |filterable| texture(wgpu::TextureSampleType::Float { filterable });
        let surface_layout = bindings(0, &[floats(false), floats(false), texture(wgpu::TextureSampleType::Uint)]);
        let skin_layout = bindings(3, &[floats(true), wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)]);

        let pipeline = |[vertex, fragment]: [&str; 2], topology, buffers: &[Option<wgpu::VertexBufferLayout>]| {
            let is_skin = fragment == "skin_fragment";
            let is_mesh = is_skin || fragment == "mesh_fragment";
            let layouts = [Some(&view_layout), Some(if is_skin { &skin_layout } else { &surface_layout })];
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &layouts[..if is_mesh && !is_skin { 1 } else { 2 }],
                ..Default::default()
            });
            let painted = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..COLOR.into() };
            let targets: Vec<_> = if is_mesh {
                [NORMAL, COLOR, DEPTH_BITS].map(|own| Some(own.into())).into()
            } else {
                vec![Some(painted)]
            };
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(vertex),
                    buffers,
                    compilation_options: Default::default(),
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    targets: &targets,
                    compilation_options: Default::default(),
                }),
                primitive: wgpu::PrimitiveState { topology, ..Default::default() },
                depth_stencil: is_mesh.then(|| wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(topology == PrimitiveTopology::TriangleList),
                    depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            })
        };
        let buffer = |array_stride, step_mode, attributes| {
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        };
        let vertices = buffer(16, VertexStepMode::Vertex, &const { vertex_attr_array![0 => Float32x3, 1 => Snorm8x4] });
        let corners = buffer(12, VertexStepMode::Vertex, &const { vertex_attr_array![0 => Float32x3] });
        let dashes = buffer(
            28,
            VertexStepMode::Instance,
            &const { vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Snorm8x4] },
        );
        let skin = buffer(12, VertexStepMode::Vertex, &const { vertex_attr_array![2 => Float32x2, 3 => Unorm8x4] });
        Self {
            skin: pipeline(
                ["skin_vertex", "skin_fragment"],
                PrimitiveTopology::TriangleList,
                &[vertices.clone(), skin],
            ),
            mesh: pipeline(
                ["mesh_vertex", "mesh_fragment"],
                PrimitiveTopology::TriangleList,
                std::slice::from_ref(&vertices),
            ),
            wire: pipeline(["wire_vertex", "mesh_fragment"], PrimitiveTopology::LineList, &[vertices]),
            base: pipeline(["base_vertex", "base_fragment"], PrimitiveTopology::TriangleList, &[]),
            fill: pipeline(["fill_vertex", "fill_fragment"], PrimitiveTopology::TriangleList, &[corners]),
            stroke: pipeline(["stroke_vertex", "stroke_fragment"], PrimitiveTopology::TriangleStrip, &[dashes]),
            view_layout,
            surface_layout,
            skin_layout,
        }
    }
}

pub struct Targets {
    pub size: [u32; 2],
    pub normals: wgpu::TextureView,
    pub colors: wgpu::TextureView,
    pub depths: wgpu::TextureView,
    pub depth_buffer: wgpu::TextureView,
    pub picture: wgpu::TextureView,
    /// The first three, for painting from.
    pub surface: wgpu::BindGroup,
}

impl Targets {
    pub fn new(device: &wgpu::Device, pipelines: &Pipelines, size: [u32; 2]) -> Self {
        let [normals, colors, depths, depth_buffer, picture] =
            [NORMAL, COLOR, DEPTH_BITS, DEPTH, COLOR].map(|format| {
                let descriptor = wgpu::TextureDescriptor {
                    label: None,
                    size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                    mip_level_count: 1,
                    sample_count: 1,
                    dimension: wgpu::TextureDimension::D2,
                    format,
                    usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
                    view_formats: &[],
                };
                device.create_texture(&descriptor).create_view(&Default::default())
            });
        let entry =
            |(binding, view)| wgpu::BindGroupEntry { binding, resource: wgpu::BindingResource::TextureView(view) };
        let entries = [(0, &normals), (1, &colors), (2, &depths)].map(entry);
        let surface = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipelines.surface_layout,
            entries: &entries,
        });
        Self { size, normals, colors, depths, depth_buffer, picture, surface }
    }
}
