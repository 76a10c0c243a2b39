//! Meshes as other programs really write them.

use bsurf::DVec3;
use bsurf_io::Model;
use serde_json::json;

use crate::load;
use crate::models::{PART, box_as_obj, data_uri, gradient, textured_square};
use crate::textures::color_at;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const INSIDE: [f64; 3] = [0.2, 0.2, 0.0];

#[test]
fn joints_place_a_skinned_mesh_and_its_own_node_does_not() {
    let mut file = textured_square(1.0);
    let weights = [[0.5_f32, 0.5, 0.0, 0.0]; 4].concat();
    let halved = glam::Mat4::from_scale(glam::Vec3::splat(0.5)).to_cols_array();
    let floats = weights.into_iter().chain(halved).chain(halved).flat_map(f32::to_le_bytes);
    let bytes: Vec<u8> = floats.chain([[0, 1, 0, 0]; 4].concat()).collect();
    let mut add = |list: &str, item| file[list].as_array_mut().unwrap().push(item);
    add("buffers", json!({"uri": data_uri(&bytes)}));
    add("bufferViews", json!({"buffer": 1, "byteLength": bytes.len()}));
    add("accessors", json!({"bufferView": 2, "componentType": 5126, "count": 4, "type": "VEC4"}));
    add("accessors", json!({"bufferView": 2, "byteOffset": 64, "componentType": 5126, "count": 2, "type": "MAT4"}));
    add("accessors", json!({"bufferView": 2, "byteOffset": 192, "componentType": 5121, "count": 4, "type": "VEC4"}));
    file["meshes"][0]["primitives"][0]["attributes"] = json!({"POSITION": 0, "WEIGHTS_0": 3, "JOINTS_0": 5});
    file["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": 4}]);
    file["nodes"] = json!([
        {"mesh": 0, "skin": 0, "scale": [0.01, 0.01, 0.01]},
        {"scale": [6, 6, 6], "children": [2]},
        {"translation": [0, 0, 1]},
    ]);
    let bounds = load("skinned.gltf", file.to_string()).unwrap().surface().bounds();
    assert_eq!(bounds, [DVec3::new(0.0, 0.0, 3.0), DVec3::splat(3.0)]);
}

#[test]
fn a_hidden_node_hides_its_children() {
    let mut file = textured_square(1.0);
    let hidden = json!({"KHR_node_visibility": {"visible": false}});
    file["nodes"] =
        json!([{"mesh": 0}, {"extensions": hidden, "children": [2]}, {"mesh": 0, "translation": [0, 0, 1]}]);
    assert_eq!(load("hidden.gltf", file.to_string()).unwrap().objects().len(), 1);
}

#[test]
fn a_texture_whose_coordinates_are_not_kept_is_named_and_not_written() {
    let mut file = textured_square(1.0);
    file["materials"][0]["occlusionTexture"] = json!({"index": 0, "texCoord": 2});
    let model = load("in.gltf", file.to_string()).unwrap();
    let mesh = bsurf::TriangleMesh {
        positions: model.surface().vertices().collect(),
        triangles: model.surface().triangles().collect(),
    };
    let folder = tempfile::tempdir().unwrap();
    let written = bsurf_io::write_colored(folder.path().join("out.glb"), &model, &[(None, &mesh)]).unwrap();
    assert!(written.warnings[0].contains("third set"));
    assert!(!String::from_utf8_lossy(&std::fs::read(&written.files[0]).unwrap()).contains("occlusion"));
}

#[test]
fn a_file_has_one_range_of_colours() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
               property float red\nproperty float green\nproperty float blue\nelement face 1\n\
               property list uchar int vertex_indices\nend_header\n0 0 0 200 100 50\n1 0 0 200 100 50\n0 1 0 200 100 50\n3 0 1 2\n";
    let files = [
        ("dark.obj", "v 0 0 0 1 1 0\nv 1 0 0 1 1 0\nv 0 1 0 1 1 0\nv 9 9 9 200 0 0\nf 1 2 3\n".into(), [1, 1, 0]),
        ("dark.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2 1 1 0\n3 1 3 2 200 0 0\n".into(), [1, 1, 0]),
        ("floats.ply", ply.into(), [200, 100, 50]),
        ("zbrush.obj", format!("{TRIANGLE}#MRGB ff102030ff102030\n#MRGB ff102030\nf 1 2 3\n"), [16, 32, 48]),
    ];
    for (name, text, color) in files {
        assert_eq!(color_at(&load(name, text).unwrap(), INSIDE), color, "{name}");
    }
}

#[test]
fn materials_are_read_in_their_short_forms_and_files_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("maps")).unwrap();
    std::fs::write(folder.path().join("maps/wood.png"), gradient(2)).unwrap();
    std::fs::write(folder.path().join("box.obj"), format!("mtllib BOX.MTL\nusemtl m\n{}", box_as_obj(PART))).unwrap();
    let with = |lines: &str| {
        std::fs::write(folder.path().join("box.mtl"), format!("newmtl m\n{lines}\n")).unwrap();
        Model::load(folder.path().join("box.obj")).unwrap()
    };
    assert_eq!(color_at(&with("Kd 0.2"), INSIDE), [51; 3]);
    assert_eq!(color_at(&with("Kd 1.5 0.2 0.2\nd 2"), INSIDE), [255, 51, 51]);
    assert_eq!(with("map_Kd Maps\\Wood.PNG").unread(), [""; 0]);

    let model = with("Kd 1 0 0\nTr 0.25");
    let traced = crate::meaning::marked(&model, [10.0, 0.0, 10.0], 4.0);
    crate::meaning::emboss_to(&folder.path().join("out.glb"), &model, &traced, 1.0);
    assert!(
        String::from_utf8_lossy(&std::fs::read(folder.path().join("out.glb")).unwrap()).contains("[1.0,0.0,0.0,0.75]")
    );
}
