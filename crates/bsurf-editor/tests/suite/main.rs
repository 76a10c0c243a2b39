//! The editor, driven by pointer and key events.

mod faults;
mod jobs;
mod layers;
mod parity;
mod precision;
mod random;
mod tools;
mod touch;
mod trust;

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use bsurf::{DVec3, Spline, SplineRef, TriangleMesh, shapes};
use bsurf_editor::headless::{Driver, Event, Key, Modifiers, Pos2};
use tempfile::TempDir;

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;

/// An editor that looks straight down on a mesh.
struct Desk {
    driver: Driver,
    folder: TempDir,
}

impl Deref for Desk {
    type Target = Driver;

    fn deref(&self) -> &Driver {
        &self.driver
    }
}

impl DerefMut for Desk {
    fn deref_mut(&mut self) -> &mut Driver {
        &mut self.driver
    }
}

impl Desk {
    fn on(mesh: TriangleMesh) -> Self {
        let folder = tempfile::tempdir().unwrap();
        bsurf_io::write_meshes(folder.path().join("mesh.obj"), &mesh.clone().surface().unwrap().into(), &[mesh])
            .unwrap();
        Self::with(folder, "mesh.obj")
    }

    /// On a file in its folder.
    fn with(folder: TempDir, name: &str) -> Self {
        let mut driver = Driver::open(Some(folder.path().join(name)), &folder.path().join("store"));
        // So that the panel need not be scrolled.
        driver.size.y = 1500.0;
        driver.key(NONE, Key::Num1);
        driver.key(NONE, Key::A);
        Self { driver, folder }
    }

    fn flat() -> Self {
        Self::on(shapes::plane(6))
    }

    /// A plate of 100 by 60 by 5, with its top at z = 0.
    fn plate() -> Self {
        let corner = |bits: u32| {
            DVec3::new(f64::from(bits & 1) * 100.0, f64::from(bits >> 1 & 1) * 60.0, f64::from(bits >> 2) * 5.0 - 5.0)
        };
        let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
        Self::on(TriangleMesh { positions: (0..8).map(corner).collect(), triangles })
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// As a keyboard sends it: each key, and then its letter.
    fn press_keys(&mut self, text: &str) {
        for letter in text.chars().map(String::from) {
            let key = |key, pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: NONE };
            let [down, up] = [true, false].map(|pressed| Key::from_name(&letter).map(|own| key(own, pressed)));
            self.send([down, Some(Event::Text(letter)), up].into_iter().flatten());
        }
    }

    fn write(&mut self, at: (f64, f64), text: &str) {
        self.press_keys("t");
        self.clicks(&[at]);
        self.press_keys(text);
        self.key(NONE, Key::Enter);
    }

    /// Into the last field of the row with this label.
    fn overtype(&mut self, label: &str, text: &str) {
        let fields = self.fields(label);
        self.type_at(fields[fields.len() - 1].1, text);
    }

    fn fields(&mut self, label: &str) -> Vec<(String, Pos2)> {
        self.beside(label)
            .into_iter()
            .filter(|(text, _)| text.starts_with(|own: char| own.is_numeric() || "#-−–".contains(own)))
            .collect()
    }

    /// The box to tick in the row with this label.
    fn tick(&mut self, label: &str) {
        let at = Pos2::new(self.size.x - 312.0 + 106.0, self.find_label(label).unwrap().y);
        self.click(at);
    }

    fn deselect(&mut self) {
        self.key(NONE, Key::S);
        self.key(NONE, Key::Escape);
    }

    fn export(&mut self, name: &str) -> PathBuf {
        self.key(CTRL, Key::E);
        self.save_as(name)
    }

    /// That of the part on the screen.
    fn shown_volume(&self) -> f64 {
        self.part().iter().map(|(volume, _)| volume).sum()
    }

    fn colors(&self) -> usize {
        self.part().iter().map(|(_, color)| color).collect::<std::collections::HashSet<_>>().len()
    }

    fn warns(&self, words: &str) -> bool {
        self.warnings().iter().any(|warning| warning.contains(words))
    }

    fn string(&self, shape: usize) -> &str {
        &self.drawing().shape(shape).unwrap().text().unwrap().string
    }

    fn type_at(&mut self, at: Pos2, text: &str) {
        self.click(at);
        self.key(CTRL, Key::A);
        self.type_text(text);
        self.key(NONE, Key::Enter);
    }

    fn shows(&mut self, words: &str) -> bool {
        self.texts().iter().any(|text| text.contains(words))
    }

    /// Answers the file dialog that is open with this name, in the folder of the mesh.
    fn save_as(&mut self, name: &str) -> PathBuf {
        self.wait(1.0);
        self.key(CTRL, Key::A);
        self.type_text(name);
        self.key(NONE, Key::Enter);
        self.file(name)
    }

    /// Saves the drawing, and goes on in another editor.
    fn reopen(&mut self) {
        self.key(CTRL, Key::S);
        let file = self.save_as("drawing.bsurf");
        self.driver = Driver::open(Some(file), &self.file("other store"));
        self.size.y = 1500.0;
        self.key(NONE, Key::Num1);
        self.key(NONE, Key::A);
    }

    /// The box round the curves on the screen, with their copies.
    fn bounds(&self) -> [DVec3; 2] {
        bsurf_io::display::bounds(self.outline())
    }

    fn outline(&self) -> Vec<DVec3> {
        let shapes = self.traced().drawing().shapes().enumerate();
        let splines =
            shapes.flat_map(|(shape, own)| (0..own.splines.len()).map(move |spline| SplineRef { shape, spline }));
        splines.flat_map(|at| self.traced().path(at).unwrap().positions(self.surface())).collect()
    }

    #[track_caller]
    fn assert_box(&self, low: (f64, f64), high: (f64, f64), tolerance: f64) {
        let found = self.bounds().map(DVec3::truncate);
        assert!(
            found[0].abs_diff_eq(low.into(), tolerance) && found[1].abs_diff_eq(high.into(), tolerance),
            "{found:?}"
        );
    }

    fn at(&self, (x, y): (f64, f64)) -> Pos2 {
        self.on_screen([x, y, 0.0])
    }

    fn clicks(&mut self, points: &[(f64, f64)]) {
        points.iter().for_each(|&point| self.pull(&[point]));
    }

    fn pull(&mut self, way: &[(f64, f64)]) {
        let way: Vec<Pos2> = way.iter().map(|&point| self.at(point)).collect();
        self.drag(&way);
    }

    fn line(&mut self, points: &[(f64, f64)]) {
        self.key(NONE, Key::B);
        self.clicks(points);
        self.key(NONE, Key::Enter);
    }

    fn rectangle(&mut self, from: (f64, f64), to: (f64, f64)) {
        self.key(NONE, Key::R);
        self.pull(&[from, (from.0.midpoint(to.0), from.1.midpoint(to.1)), to]);
    }

    /// With the pen in hand.
    fn drawing_on(mut self) -> Self {
        self.key(NONE, Key::B);
        self
    }

    fn spline(&self, shape: usize) -> &Spline {
        self.drawing().spline(SplineRef { shape, spline: 0 }).unwrap()
    }

    fn shapes(&self) -> usize {
        self.drawing().shapes().len()
    }

    #[track_caller]
    fn assert_at(&self, point: bsurf::SurfacePoint, wanted: (f64, f64)) {
        let found = self.surface().position(point).truncate();
        assert!(found.distance(wanted.into()) < 2e-3, "{found} is not at {wanted:?}");
    }

    #[track_caller]
    fn assert_anchors(&self, shape: usize, wanted: &[(f64, f64)]) {
        assert_eq!(self.spline(shape).anchors.len(), wanted.len());
        self.spline(shape)
            .anchors
            .iter()
            .zip(wanted)
            .for_each(|(anchor, &wanted)| self.assert_at(anchor.point, wanted));
    }
}

const PLATE_VOLUME: f64 = 100.0 * 60.0 * 5.0;

fn filled_area(desk: &Desk) -> f64 {
    let fills = desk.traced().fills(desk.surface()).unwrap();
    (0..desk.shapes()).map(|shape| fills.area(shape)).sum()
}

fn vase() -> Desk {
    let mut vase = shapes::vase(96);
    vase.positions.iter_mut().for_each(|own| *own = DVec3::new(own.x, own.z, -own.y));
    Desk::on(vase)
}

/// The unit square with a square hole from 0.4 to 0.6.
fn pierced() -> Desk {
    let mut mesh = shapes::plane(5);
    let is_in_hole = |corners: &[u32; 3]| {
        let middle = corners.iter().map(|&corner| mesh.positions[corner as usize]).sum::<DVec3>() / 3.0;
        (middle.truncate() - 0.5).abs().max_element() < 0.1
    };
    mesh.triangles = mesh.triangles.iter().copied().filter(|corners| !is_in_hole(corners)).collect();
    Desk::on(mesh)
}

fn anchor_positions(desk: &Desk) -> Vec<DVec3> {
    let splines = desk.drawing().shapes().flat_map(|shape| &shape.splines);
    splines.flat_map(|spline| &spline.anchors).map(|anchor| desk.surface().position(anchor.point)).collect()
}

/// Of a mesh's file, which must be watertight.
#[track_caller]
fn volume(file: &std::path::Path) -> f64 {
    let model = bsurf_io::Model::load(file).unwrap();
    assert!(model.surface().report().is_watertight());
    let mesh = bsurf_io::read_mesh(file).unwrap();
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| DVec3::from(mesh.positions[vertex as usize]));
    mesh.triangles.iter().map(corners).map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum()
}
