//! Textures, materials and vertex colours: kept, shown and baked.

use bsurf::{DVec2, DVec3, Sources, Traced, TriangleMesh};
use bsurf_io::display::Solid;
use bsurf_io::{Baking, Content, ExportOptions, Model};
use glam::{Mat3, Vec3};

use crate::meaning::{emboss_to, marked};
use crate::models;
use crate::{assert_fails, load};

/// As the editor would show it, before the light.
pub fn color_at(model: &Model, position: [f64; 3]) -> [u8; 3] {
    let surface = model.surface();
    let (face, weights) = surface.locate(surface.nearest(position));
    let mesh = TriangleMesh {
        positions: surface.vertices().collect(),
        triangles: vec![surface.input_triangles().nth(face).unwrap()],
    };
    let solid = Solid { mesh: &mesh, color: None, relief: &[], sources: &Sources::by_nearness(surface, &mesh) };
    let mut found = None;
    solid.facets(model, 0, |facet| {
        let own = Mat3::from_cols(facet.corners[0], facet.corners[1], facet.corners[2]).inverse()
            * DVec3::from(weights).as_vec3();
        let mut color: Vec3 = (0..3).map(|slot| facet.colors[slot].truncate() * own[slot] * 255.0).sum();
        if let Some((picture, _)) = facet.texture {
            let place: glam::Vec2 = (0..3).map(|slot| facet.places[slot] * own[slot]).sum();
            let texel = image::imageops::sample_bilinear(picture.texels().unwrap(), place.x, 1.0 - place.y).unwrap();
            color *= Vec3::new(texel[0].into(), texel[1].into(), texel[2].into()) / 255.0;
        }
        found = found.or((own.min_element() > -1e-4).then(|| color.round().as_u8vec3().into()));
    });
    found.unwrap()
}

#[track_caller]
fn assert_like(found: [u8; 3], due: [f64; 3]) {
    assert!(DVec3::from(found.map(f64::from)).abs_diff_eq(DVec3::from(due) * 255.0, 3.0), "{found:?} for {due:?}");
}

#[test]
fn a_texture_stays_in_its_place_in_every_format_that_has_one() {
    let folder = tempfile::tempdir().unwrap();
    let model = load("a.gltf", models::textured_square(16.0).to_string()).unwrap();
    let traced = marked(&model, [0.5, 0.5, 0.0], 0.3);
    for name in ["out.glb", "out.obj", "out.3mf", "out.ply"] {
        let warnings = emboss_to(&folder.path().join(name), &model, &traced, -0.05);
        assert!(warnings.iter().all(|own| own.contains("states no unit")), "{warnings:?}");
        let again = Model::load(folder.path().join(name)).unwrap();
        for [x, y] in [[0.1, 0.2], [0.7, 0.4], [0.5, 0.9]] {
            assert_like(
                color_at(&again, if name == "out.3mf" { [1e3 * x, 0.0, 1e3 * y] } else { [x, y, 0.0] }),
                [x, y, 0.0],
            );
        }
    }
    let warnings = emboss_to(&folder.path().join("out.stl"), &model, &traced, -0.05);
    assert_eq!(warnings.iter().filter(|own| own.contains("texture")).count(), 1, "{warnings:?}");

    let floor = Model::load(folder.path().join("out.glb")).unwrap();
    let model = load("a.gltf", models::textured_square(16.0).to_string()).unwrap();
    let [lower, upper] =
        [(&floor, -0.05), (&model, 0.0)].map(|(own, z)| own.uv(own.surface().nearest([0.45, 0.6, z])).unwrap());
    assert!(lower.distance(upper) < 1e-6);
}

#[test]
fn an_obj_keeps_its_names_materials_normals_and_vertex_colours() {
    let folder = tempfile::tempdir().unwrap();
    models::write_seamed(folder.path());
    let model = Model::load(folder.path().join("plate.obj")).unwrap();
    let other = tempfile::tempdir().unwrap();
    assert_eq!(emboss_to(&other.path().join("out.obj"), &model, &marked(&model, [1.0, 0.5, 0.0], 0.4), 0.1), [""; 0]);
    let text =
        ["out.obj", "out.materials.mtl"].map(|name| std::fs::read_to_string(other.path().join(name)).unwrap()).concat();
    assert!(
        ["\no Plate\n", "\nusemtl glaze\n", "\nNs 42\n", "\nvn 0 0 1\n", "\nvn 1 0 0\n"]
            .iter()
            .all(|line| text.replace("-0 ", "0 ").replace("-0\n", "0\n").contains(line)),
        "{text}"
    );
    assert_like(color_at(&Model::load(other.path().join("out.obj")).unwrap(), [1.5, 0.5, 0.0]), [0.75, 0.75, 0.0]);

    std::fs::remove_file(folder.path().join("my glaze.png")).unwrap();
    let model = Model::load(folder.path().join("plate.obj")).unwrap();
    assert!(
        emboss_to(&other.path().join("out.glb"), &model, &marked(&model, [1.0, 0.5, 0.0], 0.4), 0.1)[0]
            .contains("my glaze.png")
    );

    let model = load("a.obj", "v 0 0 0 0 0 1\nv 1 0 0 1 0 1\nv 1 1 0 1 1 1\nv 0 1 0 0 1 1\nf 1 2 3 4\n").unwrap();
    for name in ["a.obj", "a.ply", "a.glb", "a.3mf"] {
        emboss_to(&other.path().join(name), &model, &marked(&model, [0.5, 0.5, 0.0], 0.3), 0.1);
        assert_like(color_at(&Model::load(other.path().join(name)).unwrap(), [0.3, 0.6, 0.0]), [0.3, 0.6, 1.0]);
    }
}

#[test]
fn a_picture_shows_the_texture() {
    let model = load("a.gltf", models::textured_square(1.0).to_string()).unwrap();
    let mut options = ExportOptions::default();
    options.pixels = Some([100, 100]);
    options.view = Some(DVec3::Z);
    let picture = image::load_from_memory(&bsurf_io::render_png(&model, Content::Paths(&[]), &options).unwrap())
        .unwrap()
        .into_rgb8();
    let [lower_right, upper_left] = [picture[(88, 88)], picture[(12, 12)]];
    assert!(lower_right[0] > 170 && lower_right[1] < 60 && upper_left[0] < 60 && upper_left[1] > 170);
}

#[test]
fn the_texture_space_svg_follows_transforms_and_repeats() {
    let folder = tempfile::tempdir().unwrap();
    let covered = |file: serde_json::Value| {
        let (model, path) = (load("a.gltf", file.to_string()).unwrap(), folder.path().join("uv.svg"));
        bsurf_io::export(
            &path,
            &model,
            Content::Drawing(&marked(&model, [0.5, 0.5, 0.0], 0.25)),
            &ExportOptions::default(),
        )
        .unwrap();
        let tree =
            resvg::usvg::Tree::from_data(&std::fs::read(path).unwrap(), &Default::default(), &Default::default())
                .unwrap();
        let mut pixels = resvg::tiny_skia::Pixmap::new(1024, 1024).unwrap();
        resvg::render(&tree, Default::default(), &mut pixels.as_mut());
        let is_ink = |x, y| pixels.pixel(x, y).unwrap().alpha() > 127;
        (pixels.pixels().iter().filter(|own| own.alpha() > 127).count(), is_ink(512, 512), is_ink(5, 1020))
    };
    assert_eq!(covered(models::textured_square(16.0)), (256 * 256, true, false));
    let mut shifted = models::textured_square(1.0);
    shifted["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]["KHR_texture_transform"]["offset"] =
        [2.5, -0.5].into();
    assert_eq!(covered(shifted), (256 * 256, false, true));
}

#[test]
fn a_baked_drawing_matches_the_drawn_one_within_two_texels_across_a_seam() {
    let folder = tempfile::tempdir().unwrap();
    models::write_seamed(folder.path());
    let model = Model::load(folder.path().join("plate.obj")).unwrap();
    let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4" fill="#00f"/></svg>"##;
    let mut placement = bsurf::Placement::default();
    placement.centre = Some([1.05, 0.5, 0.0].into());
    placement.size = Some(0.6);
    let traced = Traced::new(
        model.surface(),
        &bsurf_io::parse_svg(svg, "disc").unwrap().art.place(model.surface(), placement).unwrap().drawing,
    );
    for name in ["baked.glb", "baked.obj"] {
        assert_eq!(
            bsurf_io::bake(folder.path().join(name), &model, &traced, Baking::default()).unwrap().warnings,
            [""; 0]
        );
        let baked = Model::load(folder.path().join(name)).unwrap();
        let texel = 1.0 / (0.4 * 512.0);
        for turn in (0..90).map(|step| DVec2::from_angle(f64::from(step) * 0.07)) {
            let blue = |radius: f64| color_at(&baked, (DVec2::new(1.05, 0.5) + turn * radius).extend(0.0).into())[2];
            assert_eq!([blue(0.3 - 2.0 * texel), blue(0.3 + 2.0 * texel)], [255, 0]);
        }
        assert_eq!([1.0 - 1e-6, 1.0 + 1e-6].map(|x| color_at(&baked, [x, 0.4, 0.0])), [[0, 0, 255]; 2]);
        assert_like(color_at(&baked, [0.25, 0.5, 0.0]), [0.15, 0.25, 0.0]);
    }

    let mut options = Baking::default();
    options.layer = true;
    bsurf_io::bake(folder.path().join("layer.png"), &model, &traced, options).unwrap();
    let layer = image::open(folder.path().join("layer.png")).unwrap().into_rgba8();
    // The seam is at column 230.4.
    assert_eq!([layer[(234, 384)].0, layer[(250, 384)].0, layer[(60, 384)].0], [[0, 0, 255, 255], [0; 4], [0; 4]]);
    assert!(layer.pixels().filter(|own| (30..220).contains(&own[3])).count() > 150);
    assert_fails(bsurf_io::bake(folder.path().join("my glaze.png"), &model, &traced, options), &["part of the input"]);
}

#[test]
fn the_line_width_is_that_of_painted_strokes_too() {
    let folder = tempfile::tempdir().unwrap();
    let model = load("a.obj", models::box_as_obj(models::PART)).unwrap();
    let mut drawing = marked(&model, [10.0, 10.0, 20.0], 8.0).drawing().clone();
    drawing.shape_mut(0).unwrap().style.stroke = Some(bsurf::Stroke::new(bsurf::Color([255, 0, 0, 255]), 0.1));
    let mut options = ExportOptions::default();
    options.line_width = Some(2.0);
    for name in ["a.glb", "a.3mf"] {
        bsurf_io::export(
            folder.path().join(name),
            &model,
            Content::Drawing(&Traced::new(model.surface(), &drawing)),
            &options,
        )
        .unwrap();
        let painted = Model::load(folder.path().join(name)).unwrap();
        assert_eq!([14.9, 13.1, 12.9].map(|x| color_at(&painted, [x, 10.3, 20.0])), [[255, 0, 0], [255, 0, 0], [0; 3]]);
    }
}
