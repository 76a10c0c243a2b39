//! The editor without a window or a GPU, driven by the events that a window would send.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bsurf::{AnchorRef, DVec3, Drawing, Surface};
use egui::epaint::ClippedShape;
use egui::{Context, RawInput, Rect, vec2};
pub use egui::{Event, Key, Modifiers, PointerButton, Pos2, TouchDeviceId, TouchId, TouchPhase};

use crate::editor::Editor;
use crate::files::Source;
use crate::platform::Store;
use crate::session::Session;

pub struct Driver {
    context: Context,
    editor: Editor,
    time: f64,
    /// Of the window, in points.
    pub size: egui::Vec2,
    pub modifiers: Modifiers,
}

impl Driver {
    /// Opens a file, or the sample. `store` is the folder for recent files and recovery.
    pub fn open(file: Option<PathBuf>, store: &Path) -> Self {
        let context = Context::default();
        let mut editor = Editor::new(&context, Store::new(store.into()));
        editor.files.load(&context, file.map_or(Source::Sample, Source::File));
        let mut driver = Self { context, editor, time: 0.0, size: vec2(1280.0, 820.0), modifiers: Modifiers::NONE };
        driver.send([]);
        driver
    }

    fn session(&self) -> &Session {
        self.editor.session().expect("a model is open")
    }

    /// Runs one frame.
    pub fn frame(&mut self, events: impl IntoIterator<Item = Event>) -> Vec<ClippedShape> {
        self.time += 1e-5;
        let events = std::iter::once(Event::ModifiersChanged(self.modifiers)).chain(events).collect();
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, self.size)),
            time: Some(self.time),
            events,
            ..Default::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.editor.ui(ui, None));
        output.textures_delta.clear();
        output.shapes
    }

    /// Runs frames until the events have had all their effects.
    pub fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        self.frame(events);
        let mut idle = 0;
        while idle < 3 {
            idle = if self.editor.is_working() { 0 } else { idle + 1 };
            std::thread::sleep(Duration::from_micros(if idle == 0 { 500 } else { 0 }));
            self.frame([]);
        }
    }

    /// Moves the pointer. Returns the time of the window's frame, and the time until a frame had the new
    /// place: as curves that are ready to draw, or as a sketch.
    pub fn timed_move(&mut self, to: Pos2) -> [Duration; 2] {
        let started = Instant::now();
        let shapes = self.frame([Event::PointerMoved(to)]);
        self.context.tessellate(shapes, 1.0);
        let frame = started.elapsed();
        while !self.shows_sketch() && self.session().is_tracing() {
            std::thread::sleep(Duration::from_micros(50));
            let session = &mut self.editor.open.as_mut().expect("a model is open").session;
            session.poll();
            if session.is_lagging() && session.selection().anchors.is_empty() {
                let shapes = self.frame([]);
                self.context.tessellate(shapes, 1.0);
            }
        }
        [frame, started.elapsed()]
    }

    pub fn shows_sketch(&self) -> bool {
        self.session().is_sketching
    }

    /// Lets animations end.
    pub fn wait(&mut self, seconds: f64) {
        for _ in 0..10 {
            self.time += seconds / 10.0;
            self.frame([]);
        }
    }

    pub fn move_to(&mut self, to: Pos2) {
        self.send([Event::PointerMoved(to)]);
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        self.send([
            Event::PointerMoved(pos),
            Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: self.modifiers },
        ]);
    }

    /// Presses at the first point, passes through the others, and lets go at the last.
    pub fn drag(&mut self, way: &[Pos2]) {
        self.time += 1.0;
        self.move_to(way[0]);
        self.button(way[0], true);
        way[1..].iter().for_each(|&at| self.move_to(at));
        self.button(way[way.len() - 1], false);
    }

    pub fn click(&mut self, at: Pos2) {
        self.drag(&[at]);
    }

    pub fn double_click(&mut self, at: Pos2) {
        self.click(at);
        self.button(at, true);
        self.button(at, false);
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.send([true, false].map(|pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        }));
    }

    pub fn type_text(&mut self, text: &str) {
        self.send([Event::Text(text.into())]);
    }

    pub fn paste(&mut self, text: &str) {
        self.send([Event::Paste(text.into())]);
    }

    /// Clicks the text that is last drawn with this label.
    pub fn click_label(&mut self, label: &str) {
        let at = self.find_label(label).unwrap_or_else(|| panic!("nothing shows {label:?} among {:?}", self.texts()));
        self.click(at);
    }

    /// The texts of the controls that are beside a label, and where those are.
    pub fn beside(&mut self, label: &str) -> Vec<(String, Pos2)> {
        let at = self.find_label(label).unwrap_or_else(|| panic!("nothing shows {label:?} among {:?}", self.texts()));
        let all = crate::panels::labels(&self.frame([])).into_iter().map(|(text, middle)| (text, Pos2::from(middle)));
        all.filter(|(_, middle)| middle.x > at.x && (middle.y - at.y).abs() < 6.0).collect()
    }

    pub fn find_label(&mut self, label: &str) -> Option<Pos2> {
        self.labels(label).pop()
    }

    fn labels(&mut self, label: &str) -> Vec<Pos2> {
        let all = crate::panels::labels(&self.frame([]));
        all.into_iter().filter(|(text, _)| text == label).map(|(_, middle)| middle.into()).collect()
    }

    /// All the text that shows.
    pub fn texts(&mut self) -> Vec<String> {
        crate::panels::labels(&self.frame([])).into_iter().map(|(text, _)| text).collect()
    }

    /// As when a file is dropped on the window.
    pub fn drop_file(&mut self, path: PathBuf) {
        let outcome = self.editor.files.take_dropped(&self.context, &[path]);
        outcome.into_iter().for_each(|outcome| self.editor.take(&self.context, outcome));
        self.send([]);
    }

    /// The ends of the caret on the surface.
    pub fn caret(&self) -> Option<[DVec3; 2]> {
        self.session().caret.marks.ends
    }

    /// The drawing on the screen, with the copies of its symmetries.
    pub fn traced(&self) -> &bsurf::Traced {
        &self.session().curves().traced
    }

    /// The part of the window that the picture fills.
    pub fn picture_rect(&self) -> Rect {
        self.session().camera.rect
    }

    pub fn surface(&self) -> &Surface {
        self.session().surface()
    }

    pub fn drawing(&self) -> &Drawing {
        self.session().drawing()
    }

    /// The drawing on the screen, with any glimpse.
    pub fn shown(&self) -> &Drawing {
        self.session().curves().drawing()
    }

    pub fn selection(&self) -> (Vec<usize>, Vec<AnchorRef>) {
        (self.session().selected(), self.session().selection().anchors.iter().copied().collect())
    }

    pub fn messages(&self) -> &[String] {
        &self.editor.messages
    }

    /// The volume and the colour of each stretch of the part on the screen. Empty if the bare model shows.
    pub fn part(&self) -> Vec<(f64, [u8; 4])> {
        let scale = self.surface().size().powi(3);
        let chunks = self.session().part().iter().flat_map(|part| &part.solid.0).collect::<Vec<_>>();
        chunks.into_iter().map(|chunk| (chunk.volume() * scale, chunk.color)).collect()
    }

    pub fn undo_steps(&self) -> usize {
        self.session().history().undo_steps()
    }

    /// The list of what would spoil the print.
    pub fn warnings(&self) -> Vec<String> {
        self.session().notices().into_iter().map(|notice| notice.message).collect()
    }

    /// Whether a shape is drawn over the part or the model.
    pub fn is_painted(&self, shape: usize) -> bool {
        self.session().is_painted(shape)
    }

    pub fn on_screen(&self, position: impl Into<DVec3>) -> Pos2 {
        self.session().camera.project(position.into())
    }

    pub fn position_under(&self, at: Pos2) -> Option<DVec3> {
        self.session().point_under(at).map(|point| self.surface().position(point))
    }
}
