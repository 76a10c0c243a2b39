//! One rectangle, 2 by 3, in every format.

use std::io::Write;

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 3.0, 0.0], [0.0, 3.0, 0.0]];
const POINTS: &str = "0 0 0\n2 0 0\n2 3 0\n0 3 0\n";

pub const OBJ: &str =
    "# a rectangle\nv 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 \\\n -2/3 -1/-1\n";

pub fn texts() -> [(&'static str, String); 5] {
    let facet = |corners: [usize; 3]| {
        let vertices: String =
            corners.map(|corner| format!("vertex {} {} 0\n", CORNERS[corner][0], CORNERS[corner][1])).concat();
        format!("facet normal 0 0 1\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    let buffer = format!(
        "data:application/octet-stream;base64,{}",
        base64::Engine::encode(&base64::engine::general_purpose::STANDARD, floats())
    );
    [
        ("a.obj", OBJ.into()),
        ("a.OFF", format!("OFF\n# counts\n4 1 0\n{POINTS}4 0 1 2 3 255 0 0\n")),
        ("a.Ply", format!("{}{POINTS}4 0 1 2 3\n", ply_header("ascii", "face", "uchar"))),
        ("a.stl", format!("solid vertex part\n{}{}endsolid vertex part\n", facet([0, 1, 2]), facet([0, 2, 3]))),
        ("a.gltf", gltf(&format!(r#""uri": "{buffer}","#))),
    ]
}

pub fn binaries() -> [(&'static str, Vec<u8>); 5] {
    let mut stl = [format!("{:80}", "solid, though binary").as_bytes(), &2_u32.to_le_bytes()].concat();
    for corners in [[0, 1, 2], [0, 2, 3]] {
        stl.extend(
            [0; 12]
                .into_iter()
                .chain(corners.into_iter().flat_map(|corner: usize| CORNERS[corner]).flat_map(f32::to_le_bytes))
                .chain([0; 2]),
        );
    }
    let big: Vec<u8> = CORNERS
        .as_flattened()
        .iter()
        .flat_map(|x| x.to_be_bytes())
        .chain([4])
        .chain((0..4).flat_map(i32::to_be_bytes))
        .collect();
    let strips: Vec<u8> = [5, 0, 1, 3, 2, -1].into_iter().flat_map(i32::to_le_bytes).collect();
    let json = format!("{:1024}", gltf(""));
    let word = |value: usize| (value as u32).to_le_bytes();
    let glb = [b"glTF", &word(2), &word(1100), &word(1024), b"JSON", json.as_bytes(), &word(48), b"BIN\0", &floats()]
        .concat();
    [
        ("b.STL", stl),
        ("big.ply", [ply_header("binary_big_endian", "face", "uchar").into_bytes(), big].concat()),
        (
            "strips.ply",
            [ply_header("binary_little_endian", "tristrips", "int").into_bytes(), floats(), strips].concat(),
        ),
        ("b.glb", glb),
        (
            "b.3mf",
            threemf(r#"<component p:path="/3D/Objects/part.model" objectid="1" transform="2 0 0 0 3 0 0 0 1 5 5 5"/>"#),
        ),
    ]
}

fn floats() -> Vec<u8> {
    CORNERS.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn ply_header(format: &str, element: &str, length: &str) -> String {
    let vertex = "element vertex 4\nproperty float x\nproperty float y\nproperty float z";
    format!(
        "ply\nformat {format} 1.0\ncomment a rectangle\n{vertex}\nelement {element} 1\nproperty list {length} int vertex_indices\nend_header\n"
    )
}

/// A fan under two nodes, whose scales undo each other.
fn gltf(uri: &str) -> String {
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}],
"nodes": [{{"scale": [4, 4, 4], "children": [1]}}, {{"mesh": 0, "matrix": [0.25,0,0,0, 0,0,0.25,0, 0,0.25,0,0, 1,1,1,1]}}],
"meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "mode": 6}}]}}],
"accessors": [{{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}}],
"bufferViews": [{{"buffer": 0, "byteLength": 48}}], "buffers": [{{{uri} "byteLength": 48}}]}}"#
    )
}

/// A unit square in a part of its own, and an object with these components.
pub fn threemf(components: &str) -> Vec<u8> {
    let vertices =
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| format!(r#"<vertex x="{x}" y="{y}" z="0"/>"#)).concat();
    let triangles = r#"<triangle v1="0" v2="1" v3="2"/><triangle v1="0" v2="2" v3="3"/>"#;
    let parts = [
        (
            "3D/3dmodel.model",
            format!(
                r#"<model unit="inch"><resources><object id="2"><components>{components}</components></object></resources><build><item objectid="2"/></build></model>"#
            ),
        ),
        (
            "3D/Objects/part.model",
            format!(
                r#"<model><resources><object id="1"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object></resources></model>"#
            ),
        ),
    ];
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
