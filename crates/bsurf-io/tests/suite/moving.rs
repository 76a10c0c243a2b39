//! Drawings whose model has changed since they were saved.

use std::path::PathBuf;

use bsurf::{DVec3, Drawing, Sizing, Text, TriangleMesh, shapes};
use bsurf_io::job::{self, Open, Opened};
use bsurf_io::{Model, save_drawing, text_art, write_meshes};
use glam::{DAffine3, DQuat};

use crate::{assert_fails, codes, extent, plate, wrap_at};

struct Folder {
    folder: tempfile::TempDir,
    /// The positions of the anchors, as they were saved.
    anchors: Vec<DVec3>,
}

fn anchors(model: &Model, drawing: &Drawing) -> Vec<DVec3> {
    let all = drawing.shapes().flat_map(|shape| &shape.splines).flat_map(|spline| &spline.anchors);
    all.map(|anchor| model.surface().position(anchor.point)).collect()
}

fn moved(mut mesh: TriangleMesh, motion: DAffine3) -> TriangleMesh {
    mesh.positions.iter_mut().for_each(|position| *position = motion.transform_point3(*position));
    mesh
}

impl Folder {
    /// With "HE" on the plate.
    fn new() -> Self {
        let mut own = Self { folder: tempfile::tempdir().unwrap(), anchors: Vec::new() };
        own.replace_mesh(plate());
        let (model, mut drawing) = (Model::load(own.path("part.stl")).unwrap(), Drawing::default());
        let mut wrap = wrap_at(20.0, 5.0);
        wrap.placement.letter_height = Some(10.0);
        wrap.run(&model, &mut drawing, &text_art("HE", None).unwrap()).unwrap();
        save_drawing(own.path("d.bsurf"), &model, &drawing).unwrap();
        own.anchors = anchors(&model, &drawing);
        own
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn replace_mesh(&self, mesh: TriangleMesh) {
        write_meshes(self.path("part.stl"), &mesh.clone().surface().unwrap().into(), &[mesh]).unwrap();
    }

    /// As earlier versions wrote it.
    fn remove_landmarks(&self) {
        let mut stored: serde_json::Value =
            serde_json::from_slice(&std::fs::read(self.path("d.bsurf")).unwrap()).unwrap();
        assert!(stored.as_object_mut().unwrap().remove("landmarks").is_some());
        std::fs::write(self.path("d.bsurf"), stored.to_string()).unwrap();
    }

    #[track_caller]
    fn assert_moved(&self, Opened { model, drawing, .. }: &Opened, motion: DAffine3) {
        let found = anchors(model, drawing);
        assert_eq!(found.len(), self.anchors.len());
        for (old, new) in self.anchors.iter().zip(found) {
            assert!(motion.transform_point3(*old).distance(new) < 1e-4 * model.surface().size(), "{old} went to {new}");
        }
    }
}

#[test]
fn art_goes_with_a_model_that_was_moved_turned_or_scaled_and_stays_text() {
    let turn = DQuat::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 2.0);
    let motions = [
        DAffine3::from_translation(DVec3::new(3.0, 0.0, 0.0)),
        DAffine3::from_scale(DVec3::splat(25.4)),
        DAffine3::from_scale_rotation_translation(DVec3::splat(0.5), turn, DVec3::new(100.0, -7.0, 2.0)),
    ];
    for (motion, is_old) in motions.into_iter().flat_map(|motion| [(motion, false), (motion, true)]) {
        let folder = Folder::new();
        if is_old {
            folder.remove_landmarks();
        }
        folder.replace_mesh(moved(plate(), motion));
        let mut opened = Open::default().run(folder.path("d.bsurf")).unwrap();
        assert_eq!(codes(&opened.warnings), ["model-moved"]);
        folder.assert_moved(&opened, motion);
        job::retype(&opened.model, &mut opened.drawing, 0, &Text::new("HE"), Sizing::default()).unwrap();
        folder.assert_moved(&opened, motion);
    }
}

#[test]
fn art_stays_where_it_is_on_a_part_that_was_made_longer_or_renumbered() {
    let mut renumbered = plate();
    renumbered.triangles.rotate_left(2);
    for mesh in [moved(plate(), DAffine3::from_scale(DVec3::new(1.5, 1.0, 1.0))), renumbered] {
        let folder = Folder::new();
        folder.replace_mesh(mesh);
        let opened = Open::default().run(folder.path("d.bsurf")).unwrap();
        assert_eq!(codes(&opened.warnings), ["mesh-changed"]);
        folder.assert_moved(&opened, DAffine3::IDENTITY);
    }
}

#[test]
fn another_model_is_refused_unless_the_art_is_to_be_reattached() {
    let folder = Folder::new();
    folder.replace_mesh(shapes::sphere(3));
    let mut options = Open::default();
    assert_fails(options.run(folder.path("d.bsurf")), &["d.bsurf", "would be lost", "--reattach"]);
    options.reattach = true;
    assert_eq!(codes(&options.run(folder.path("d.bsurf")).unwrap().warnings), ["mesh-changed"]);
}

#[test]
fn a_drawings_own_mesh_is_not_overwritten_while_another_stands_in() {
    let folder = Folder::new();
    std::fs::copy(folder.path("part.stl"), folder.path("copy.stl")).unwrap();
    let mut options = Open::default();
    options.mesh = Some(folder.path("copy.stl"));
    let model = options.run(folder.path("d.bsurf")).unwrap().model;
    assert_fails(write_meshes(folder.path("part.stl"), &model, &[plate()]), &["the drawing's own mesh"]);
}

#[test]
fn a_size_scales_the_model_with_its_art_and_is_stored() {
    let (folder, half) = (Folder::new(), DAffine3::from_scale(DVec3::splat(0.5)));
    let mut options = Open::default();
    options.model_size = Some(60.0);
    let sized = options.run(folder.path("d.bsurf")).unwrap();
    folder.assert_moved(&sized, half);
    for (name, save) in [("a.bsurf", save_drawing as fn(_, _, _) -> _), ("b.bsurf", bsurf_io::save_drawing_with_mesh)] {
        save(folder.path(name), &sized.model, &sized.drawing).unwrap();
        let again = Open::default().run(folder.path(name)).unwrap();
        assert_eq!(
            (&again.drawing, again.model.given_size(), codes(&again.warnings)),
            (&sized.drawing, Some(60.0), vec![])
        );
    }
    let larger = job::resize(&sized.model, &sized.drawing, 240.0).unwrap();
    let [low, high] = extent(&larger.model, &larger.drawing, 0);
    assert!((high.y - low.y - 20.0).abs() < 1e-6);
    save_drawing(folder.path("c.bsurf"), &larger.model, &larger.drawing).unwrap();
    let again = Open::default().run(folder.path("c.bsurf")).unwrap();
    assert_eq!(again.warnings, []);
    folder.assert_moved(&again, DAffine3::from_scale(DVec3::splat(2.0)));
}
