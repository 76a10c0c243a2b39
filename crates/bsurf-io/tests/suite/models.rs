//! Small models with objects, units, materials and slicers' additions.

use std::io::{Cursor, Write};
use std::path::Path;

use base64::Engine;
use serde_json::{Value, json};

const CUBE: [[usize; 3]; 12] = [
    [0, 2, 1],
    [1, 2, 3],
    [4, 5, 6],
    [5, 7, 6],
    [0, 1, 5],
    [0, 5, 4],
    [2, 6, 7],
    [2, 7, 3],
    [0, 4, 6],
    [0, 6, 2],
    [1, 3, 7],
    [1, 7, 5],
];

fn corners([low, high]: [[f64; 3]; 2]) -> [[f64; 3]; 8] {
    std::array::from_fn(|corner| std::array::from_fn(|axis| [low, high][corner >> axis & 1][axis]))
}

/// The `<mesh>` of some boxes. `extra` gives each triangle's further attributes.
pub fn boxes(all: &[[[f64; 3]; 2]], extra: impl Fn(usize) -> &'static str) -> String {
    let vertex = |[x, y, z]: [f64; 3]| format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
    let vertices: String = all.iter().flat_map(|&own| corners(own)).map(vertex).collect();
    let triangle = |index: usize| {
        let [a, b, c] = CUBE[index % 12].map(|corner| corner + index / 12 * 8);
        format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}" {}/>"#, extra(index))
    };
    let triangles: String = (0..12 * all.len()).map(triangle).collect();
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

pub fn box_as_obj(bounds: [[f64; 3]; 2]) -> String {
    let vertices = corners(bounds).map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat();
    vertices + &CUBE.map(|[a, b, c]| format!("f -{} -{} -{}\n", 8 - a, 8 - b, 8 - c)).concat()
}

pub type Parts = Vec<(&'static str, Vec<u8>)>;

pub fn model(attributes: &str, resources: &str, items: &[u32]) -> (&'static str, Vec<u8>) {
    let build: String = items.iter().map(|id| format!(r#"<item objectid="{id}"/>"#)).collect();
    (
        "3D/3dmodel.model",
        format!("<model {attributes}><resources>{resources}</resources><build>{build}</build></model>").into(),
    )
}

pub fn zipped(parts: &Parts) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(*name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub const PART: [[f64; 3]; 2] = [[0.0; 3], [20.0; 3]];
const HOLE: [[f64; 3]; 2] = [[8.0, 8.0, -5.0], [12.0, 12.0, 5.0]];

/// On the top, the quarter of a triangle at the origin's corner has filament 2, and its middle filament 3.
fn paint(triangle: usize) -> &'static str {
    ["", r#"slic3rpe:custom_supports="4""#, r#"slic3rpe:mmu_segmentation="8000C3""#].get(triangle).unwrap_or(&"")
}

pub fn prusa_project() -> Parts {
    let config = r#"<config><object id="1"><metadata type="object" key="name" value="Knob"/><metadata type="object" key="fill_density" value="40%"/>
<volume firstid="0" lastid="11"><metadata type="volume" key="volume_type" value="ModelPart"/></volume>
<volume firstid="12" lastid="23"><metadata type="volume" key="volume_type" value="NegativeVolume"/><metadata type="volume" key="name" value="Shaft &amp; key"/></volume>
</object></config>"#;
    vec![
        model("", &format!(r#"<object id="1">{}</object>"#, boxes(&[PART, HOLE], paint)), &[1]),
        ("Metadata/Slic3r_PE_model.config", config.into()),
        ("Metadata/Slic3r_PE.config", "; filament_colour = #FFFFFF;#FF0000;#0000FF\n".into()),
    ]
}

pub fn bambu_project() -> Parts {
    let config = r#"<config><object id="3"><metadata key="name" value="Knob"/><metadata key="extruder" value="2"/>
<part id="1" subtype="normal_part"/><part id="2" subtype="support_blocker"><metadata key="name" value="Shaft &amp; key"/></part></object>
<plate><metadata key="plater_id" value="1"/><model_instance><metadata key="object_id" value="3"/></model_instance></plate></config>"#;
    let components =
        [1, 2].map(|id| format!(r#"<component p:path="/3D/Objects/A&amp;B.model" objectid="{id}"/>"#)).concat();
    let meshes =
        [(1, PART), (2, HOLE)].map(|(id, own)| format!(r#"<object id="{id}">{}</object>"#, boxes(&[own], |_| "")));
    vec![
        model("", &format!(r#"<object id="3"><components>{components}</components></object>"#), &[3]),
        ("3D/Objects/A&B.model", model("", &meshes.concat(), &[]).1),
        ("Metadata/model_settings.config", config.into()),
        ("Metadata/project_settings.config", r##"{"filament_colour": ["#FFFFFF", "#00FF00"]}"##.into()),
    ]
}

/// Two boxes of 20 by 20 by 10, one on the other.
pub fn stacked() -> Parts {
    let colors = r##"<basematerials id="9"><base name="red" displaycolor="#FF0000"/><base name="blue" displaycolor="#0000FF"/></basematerials>"##;
    let object = |id: u32, name: &str, low: f64| {
        let mesh = boxes(&[[[0.0, 0.0, low], [20.0, 20.0, low + 10.0]]], |_| "");
        format!(r#"<object id="{id}" name="{name}" pid="9" pindex="{}">{mesh}</object>"#, id - 1)
    };
    vec![model("", &[colors.into(), object(1, "Base", 0.0), object(2, "Top", 10.0)].concat(), &[1, 2])]
}

/// Red grows to the right, and green upwards.
pub fn gradient(side: u32) -> Vec<u8> {
    let level = |texel: u32| ((f64::from(texel) + 0.5) * 255.0 / f64::from(side)).round() as u8;
    let mut bytes = Cursor::new(Vec::new());
    let texels = image::RgbImage::from_fn(side, side, |x, y| image::Rgb([level(x), level(side - 1 - y), 0]));
    texels.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

pub const SQUARE: [f32; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0];

/// A unit square that shows the gradient once, by coordinates that run to `1 / scale`.
pub fn textured_square(scale: f32) -> Value {
    let uvs = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0].map(|own: f32| own / scale);
    let bytes: Vec<u8> = SQUARE.into_iter().chain(uvs).flat_map(f32::to_le_bytes).chain([0, 1, 2, 0, 2, 3]).collect();
    let moved = json!({"KHR_texture_transform": {"scale": [scale, scale]}});
    json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0, "name": "Tile"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC2"},
            {"bufferView": 1, "componentType": 5121, "count": 6, "type": "SCALAR"}],
        "bufferViews": [{"buffer": 0, "byteLength": 80}, {"buffer": 0, "byteOffset": 80, "byteLength": 6}],
        "buffers": [{"byteLength": 86, "uri": data_uri(&bytes)}],
        "images": [{"uri": data_uri(&gradient(16))}], "textures": [{"source": 0}],
        "materials": [{"name": "glaze", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": moved}}}],
    })
}

/// The same, with its positions compressed by meshopt.
pub fn packed_square() -> Value {
    let mut packed = vec![0; 1024];
    let length = optimesh::vertexcodec::encode_vertex_buffer(&mut packed, bytemuck::cast_slice(&SQUARE), 4, 12);
    let mut file = textured_square(1.0);
    let meshopt = json!({"buffer": 1, "byteLength": length, "byteStride": 12, "count": 4, "mode": "ATTRIBUTES"});
    file["buffers"].as_array_mut().unwrap().push(json!({"uri": data_uri(&packed[..length])}));
    file["bufferViews"].as_array_mut().unwrap().push(json!({"extensions": {"EXT_meshopt_compression": meshopt}}));
    file["accessors"][0]["bufferView"] = 2.into();
    file["extensionsRequired"] = json!(["EXT_meshopt_compression"]);
    file
}

/// A plate of 2 by 1. Its left half has the lower left quarter of the texture, and its right half the upper right one.
pub const SEAMED: &str = "mtllib my plate.mtl\no Plate\nv 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\nvn 0 0 1
vt .05 .05\nvt .45 .05\nvt .45 .45\nvt .05 .45\nvt .55 .55\nvt .95 .55\nvt .95 .95\nvt .55 .95
usemtl glaze\nf 1/1/1 2/2/1 5/3/1 4/4/1\nf 2/5/1 3/6/1 6/7/1 5/8/1\n";
pub const LIBRARY: &str = "newmtl glaze\nNs 42\nmap_Kd -s 1 1 1 C:\\scans\\my glaze.png\n";

pub fn write_seamed(folder: &Path) {
    std::fs::write(folder.join("plate.obj"), SEAMED).unwrap();
    std::fs::write(folder.join("my plate.mtl"), LIBRARY).unwrap();
    std::fs::write(folder.join("my glaze.png"), gradient(512)).unwrap();
}
