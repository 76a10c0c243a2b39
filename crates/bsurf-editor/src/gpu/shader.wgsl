// The mesh is drawn into a buffer of normals and depths only when the camera moves. Light and
// paint are put on from that buffer, so a drag costs the same on any mesh.

struct View {
    // From the scene to samples: x to the right, y down, z towards the viewer.
    to_samples: mat4x4<f32>,
    // From the scene to the viewer's axes, with y up.
    turn: mat4x4<f32>,
    size: vec2<f32>,
    // Samples in one unit of the scene.
    scale: f32,
    samples_a_point: f32,
    // In x: one over the eye's distance in samples, which is zero for a parallel projection.
    lens: vec4<f32>,
}

// The colour of one draw call, its radius in the scene, and its least radius in points.
struct Pen {
    color: vec4<f32>,
    radii: vec4<f32>,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> pen: Pen;
@group(1) @binding(0) var normals: texture_2d<f32>;
@group(1) @binding(1) var colors: texture_2d<f32>;
@group(1) @binding(2) var depths: texture_2d<u32>;
@group(1) @binding(3) var picture: texture_2d<f32>;
@group(1) @binding(4) var picture_sampler: sampler;

// Paint this many samples behind the visible surface is on it.
const DEPTH_SLACK = 1.5;

fn magnification(position: vec3<f32>) -> f32 {
    return 1.0 / (1.0 - (view.to_samples * vec4(position, 1.0)).z * view.lens.x);
}

// Depth is magnified too, which keeps triangles flat, so that it is linear across the screen.
fn to_samples(position: vec3<f32>) -> vec3<f32> {
    let middle = vec3(view.size / 2.0, 0.0);
    return middle + ((view.to_samples * vec4(position, 1.0)).xyz - middle) * magnification(position);
}

fn to_clip(at: vec3<f32>) -> vec4<f32> {
    return vec4(at.x / view.size.x * 2.0 - 1.0, 1.0 - at.y / view.size.y * 2.0, 0.5 + 0.25 * at.z / view.scale, 1.0);
}

fn depth_at(at: vec2<f32>) -> f32 {
    let stored = bitcast<f32>(textureLoad(depths, vec2<i32>(clamp(at, vec2(0.0), view.size - 1.0)), 0).x);
    return (stored - 0.5) * 4.0 * view.scale;
}

fn normal_at(at: vec2<f32>) -> vec3<f32> {
    return normalize(textureLoad(normals, vec2<i32>(at), 0).xyz * 2.0 - 1.0);
}

fn lit(color: vec3<f32>, at: vec2<f32>) -> vec3<f32> {
    let outward = normal_at(at);
    let normal = select(outward, -outward, outward.z < -0.2);
    let key = vec3(-0.48, 0.62, 0.62);
    let light = 0.2 + 0.05 * normal.y + 0.72 * max(dot(normal, key), 0.0) + 0.24 * max(dot(normal, vec3(0.75, -0.1, 0.65)), 0.0);
    let gloss = 0.07 * pow(max(dot(normal, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0), 40.0);
    return sqrt(color * color * light + gloss);
}

struct MeshOut {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) color: vec4<f32>,
}

struct Targets {
    @location(0) normal: vec4<f32>,
    @location(1) color: vec4<f32>,
    // WebGL can neither read a depth buffer like this nor always draw to floats, so these are a float's bits.
    @location(2) depth: u32,
}

@vertex
fn mesh_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> MeshOut {
    return MeshOut(to_clip(to_samples(position)), (view.turn * normal).xyz, pen.color);
}

@fragment
fn mesh_fragment(in: MeshOut) -> Targets {
    return Targets(vec4(normalize(in.normal + vec3(0.0, 0.0, 1e-6)) * 0.5 + 0.5, 1.0), in.color, bitcast<u32>(in.clip.z));
}

struct SkinOut {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) color: vec4<f32>,
    @location(2) place: vec2<f32>,
}

@vertex
fn skin_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) place: vec2<f32>,
    @location(3) color: vec4<f32>,
) -> SkinOut {
    return SkinOut(to_clip(to_samples(position)) / magnification(position), (view.turn * normal).xyz, color, place);
}

@fragment
fn skin_fragment(in: SkinOut) -> Targets {
    let color = in.color.rgb * textureSample(picture, picture_sampler, in.place).rgb;
    return Targets(vec4(normalize(in.normal + vec3(0.0, 0.0, 1e-6)) * 0.5 + 0.5, 1.0), vec4(color, 1.0), bitcast<u32>(in.clip.z));
}

@vertex
fn wire_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> MeshOut {
    let lifted = to_samples(position) + vec3(0.0, 0.0, DEPTH_SLACK);
    return MeshOut(to_clip(lifted), (view.turn * normal).xyz, vec4(pen.color.rgb * 0.3, 1.0));
}

@vertex
fn base_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn base_fragment(@builtin(position) at: vec4<f32>) -> @location(0) vec4<f32> {
    let color = textureLoad(colors, vec2<i32>(at.xy), 0);
    if color.a == 0.0 {
        return vec4(mix(vec3(0.27, 0.29, 0.33), vec3(0.16, 0.17, 0.2), at.y / view.size.y), 1.0);
    }
    // A dark line under each step in depth tells parallel faces of a part from each other.
    let reach = ceil(view.samples_a_point);
    let across = depth_at(at.xy - vec2(reach, 0.0)) + depth_at(at.xy + vec2(reach, 0.0));
    let down = depth_at(at.xy - vec2(0.0, reach)) + depth_at(at.xy + vec2(0.0, reach));
    let step = (max(across, down) - 2.0 * depth_at(at.xy)) / reach;
    return vec4(lit(color.rgb, at.xy) * (1.0 - 0.45 * smoothstep(0.4, 4.0, step)), 1.0);
}

struct FillOut {
    @builtin(position) clip: vec4<f32>,
    @location(0) depth: f32,
    @location(1) color: vec4<f32>,
}

@vertex
fn fill_vertex(@location(0) position: vec3<f32>) -> FillOut {
    let at = to_samples(position);
    return FillOut(to_clip(at), at.z, pen.color);
}

@fragment
fn fill_fragment(in: FillOut) -> @location(0) vec4<f32> {
    if in.depth < depth_at(in.clip.xy) - 2.0 * DEPTH_SLACK {
        discard;
    }
    return vec4(lit(in.color.rgb, in.clip.xy), in.color.a);
}

struct StrokeOut {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) start: vec4<f32>,
    @location(1) @interpolate(flat) end: vec3<f32>,
    @location(2) @interpolate(flat) normal: vec3<f32>,
    @location(3) @interpolate(flat) color: vec4<f32>,
}

// A quad round one dash.
@vertex
fn stroke_vertex(
    @builtin(vertex_index) corner: u32,
    @location(0) first: vec3<f32>,
    @location(1) second: vec3<f32>,
    @location(2) normal: vec4<f32>,
) -> StrokeOut {
    let start = to_samples(first);
    let end = to_samples(second);
    let radius = max(pen.radii.x * view.scale * magnification(first), pen.radii.y * view.samples_a_point);
    let along = normalize(end.xy - start.xy + vec2(1e-6, 0.0)) * (radius + 1.0);
    let tip = select(start.xy - along, end.xy + along, corner >= 2u);
    let at = tip + vec2(-along.y, along.x) * (f32(corner & 1u) * 2.0 - 1.0);
    return StrokeOut(to_clip(vec3(at, 0.0)), vec4(start, radius), end, (view.turn * normal).xyz, pen.color);
}

// Paints the visible surface that is near the dash in space, so there is no depth to fight over.
@fragment
fn stroke_fragment(in: StrokeOut) -> @location(0) vec4<f32> {
    let offset = vec3(in.clip.xy, depth_at(in.clip.xy)) - in.start.xyz;
    let along = in.end - in.start.xyz;
    let miss = offset - along * clamp(dot(offset, along) / max(dot(along, along), 1e-9), 0.0, 1.0);
    let distance = length(vec3(miss.xy, max(abs(miss.z) - DEPTH_SLACK, 0.0)));
    // The far side of a thin wall is near too, but faces the other way.
    if distance > in.start.w + 0.5 || dot(normal_at(in.clip.xy), in.normal) < -0.5 {
        discard;
    }
    return vec4(lit(in.color.rgb, in.clip.xy), in.color.a * min(in.start.w + 0.5 - distance, 1.0));
}
