//! Typing on the model. Each key is an edit of the drawing, and a run of them is one undo step.

use std::ops::Range;

use bsurf::{DVec3, Placement, Sizing, Text};
use bsurf_io::editing::index_at;
use bsurf_io::job::{self, Wrap};
use egui::{CursorIcon, Key, Modifiers, Pos2};

use super::frame::Frame;
use super::{Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::Overlay;
use crate::session::{Caret, Centre, Edit, Selection, Session, Step, Target, angle_between};

pub struct Typing {
    /// Where new text goes.
    place: Centre,
    /// The text as it was when this step began. `None` if there was none.
    before: Option<Text>,
    string: Vec<char>,
    /// The characters between the two are marked.
    index: usize,
    mark: usize,
    step: Step,
    /// The revision of the drawing that `before` is of.
    revision: Option<u64>,
    /// Whether the pointer is marking characters.
    is_marking: bool,
    /// Of new text, for its caret.
    letter_height: Option<f64>,
}

/// For new art at a place: upright on the model, by the quarter turn that is nearest to upright on the screen.
pub fn placing_at(session: &Session, at: Centre) -> Placement {
    let camera = &session.camera;
    let to_screen = angle_between(camera.top_on(at.normal), camera.axes().y_axis, at.normal);
    let mut placement = Placement::default();
    placement.centre = Some(at.position);
    placement.facing = Some(at.normal);
    placement.up = Some(camera.top_for(at.normal));
    placement.angle = (to_screen.to_degrees() / 90.0).round() * 90_f64.to_radians() + 0.0;
    placement
}

impl Typing {
    /// At the end of the selected text, or else for new text in the middle of the view.
    pub fn new(session: &Session) -> Self {
        let place = session.selected_text().and_then(|_| session.centre_of(&session.selected()));
        let mut typing = Self {
            place: place.unwrap_or_else(|| session.centre_of_view()),
            before: None,
            string: Vec::new(),
            index: usize::MAX,
            mark: usize::MAX,
            step: Step::default(),
            revision: None,
            is_marking: false,
            letter_height: None,
        };
        typing.catch_up(session);
        typing
    }

    /// Starts from the drawing again, if anything else has changed that.
    fn catch_up(&mut self, session: &Session) {
        if !session.history().is_open(self.step) && self.revision != Some(session.revision()) {
            self.before = session.selected_text().and_then(|shape| shape.text().cloned());
            self.string = self.before.iter().flat_map(|text| text.string.chars()).collect();
            self.index = self.index.min(self.string.len());
            self.mark = self.mark.min(self.string.len());
            self.step = Step::default();
            self.revision = Some(session.revision());
        }
    }

    fn marked(&self) -> Range<usize> {
        self.index.min(self.mark)..self.index.max(self.mark)
    }

    fn go_to(&mut self, index: usize, keeps_mark: bool) {
        self.index = index.min(self.string.len());
        self.mark = if keeps_mark { self.mark } else { self.index };
    }

    fn replace(&mut self, hand: &mut Hand, characters: Range<usize>, letters: &str) {
        let letters = letters.replace("\r\n", "\n");
        self.string.splice(characters.clone(), letters.chars());
        self.go_to(characters.start + letters.chars().count(), false);
        let mut text = self.before.clone().unwrap_or_else(|| hand.kit.text.clone());
        text.string = self.string.iter().collect();
        let edit = match (self.before.is_some(), text.string.trim().is_empty()) {
            (true, true) => Edit::new(|_, work| Ok(work.drawing.remove_shapes(&work.shapes)?)),
            (true, false) => retyping(text, Sizing::default()),
            (false, true) => Edit::new(|_, _| Ok(())),
            (false, false) => self.placing(hand, text),
        };
        hand.send(edit.in_step(self.step));
    }

    fn placing(&self, hand: &Hand, text: Text) -> Edit {
        let mut wrap = Wrap::default();
        wrap.role = Some(hand.kit.role);
        wrap.placement = placing_at(hand, self.place);
        wrap.placement.letter_height = Some(hand.kit.letter_height(hand));
        Edit::new(move |_, work| {
            let wrapped = wrap.run(&work.prepared.model, &mut work.drawing, &bsurf_io::typeset(&text)?)?;
            work.adopt(wrapped.shapes.clone())?;
            work.wrapped(wrapped);
            Ok(())
        })
    }

    fn line(&self, index: usize) -> Range<usize> {
        let start = self.string[..index].iter().rposition(|&own| own == '\n').map_or(0, |end| end + 1);
        start..self.string[index..].iter().position(|&own| own == '\n').map_or(self.string.len(), |end| index + end)
    }

    fn press_key(&mut self, hand: &mut Hand, key: Key, modifiers: Modifiers) {
        let (marked, line) = (self.marked(), self.line(self.index));
        let in_line = |other: Range<usize>| (other.start + self.index - line.start).min(other.end);
        let is_leaving_mark = !marked.is_empty() && !modifiers.shift;
        let index = match key {
            Key::Backspace | Key::Delete if !marked.is_empty() => return self.replace(hand, marked, ""),
            Key::Backspace => return self.replace(hand, self.index.saturating_sub(1)..self.index, ""),
            Key::Delete => return self.replace(hand, self.index..self.string.len().min(self.index + 1), ""),
            Key::A if modifiers.command => {
                self.mark = 0;
                return self.go_to(usize::MAX, true);
            }
            Key::ArrowLeft if is_leaving_mark => marked.start,
            Key::ArrowRight if is_leaving_mark => marked.end,
            Key::ArrowLeft => self.index.saturating_sub(1),
            Key::ArrowRight => self.index + 1,
            Key::ArrowUp if line.start > 0 => in_line(self.line(line.start - 1)),
            Key::ArrowDown if line.end < self.string.len() => in_line(self.line(line.end + 1)),
            Key::Home | Key::ArrowUp => line.start,
            Key::End | Key::ArrowDown => line.end,
            _ => return,
        };
        self.go_to(index, modifiers.shift);
    }

    fn index_under(session: &Session, at: Pos2) -> Option<usize> {
        let shape = session.selected_text()?;
        index_at(shape.text()?, shape.source()?.place(session.surface(), session.point_under(at)?)?).ok()
    }

    /// Puts the caret at the place of the text that is nearest to a point of the screen.
    pub fn point_at(&mut self, session: &Session, at: Pos2) {
        self.go_to(Self::index_under(session, at).unwrap_or(self.index), false);
    }

    fn press(&mut self, hand: &mut Hand, at: Pos2, modifiers: Modifiers) {
        let is_text = |&shape: &usize| hand.drawing().shape(shape).is_ok_and(|own| own.text().is_some());
        if Frame::of_selection(hand).is_some_and(|frame| frame.contains(at)) {
            self.go_to(Self::index_under(hand, at).unwrap_or(self.index), modifiers.shift);
            self.is_marking = true;
        } else if let Some(other) = hand.shape_under(at).filter(is_text) {
            hand.select(Selection::of([other]));
            hand.send(Command::Retype(Some(at)));
        } else if hand.selected_text().is_some() {
            hand.send(Command::Use(Kind::Select));
        } else if let Some(place) = self.place_under(hand, at) {
            self.place = place;
        }
    }

    fn place_under(&self, hand: &mut Hand, at: Pos2) -> Option<Centre> {
        hand.snapped_centre(at, &[Target::Centre], self.place.size).or_else(|| hand.centre_under(at, &self.place))
    }
}

/// Sets the selected text anew.
pub fn retyping(text: Text, sizing: Sizing) -> Edit {
    Edit::new(move |_, work| {
        let Some(&shape) = work.shapes.first() else { return Ok(()) };
        let wrapped = job::retype(&work.prepared.model, &mut work.drawing, shape, &text, sizing)?;
        work.wrapped(wrapped);
        Ok(())
    })
}

impl Tool for Typing {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        self.catch_up(hand);
        self.letter_height = Some(hand.kit.letter_height(hand));
        match input {
            Input::Type(letters) => self.replace(hand, self.marked(), &letters),
            Input::Caret(key, modifiers) => self.press_key(hand, key, modifiers),
            Input::Press { at, modifiers, .. } => self.press(hand, at, modifiers),
            Input::Move(at, _) if self.is_marking => {
                self.go_to(Self::index_under(hand, at).unwrap_or(self.index), true)
            }
            Input::Move(at, _) if hand.selected_text().is_none() => _ = self.place_under(hand, at),
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            Input::Release(_) | Input::Abort => self.is_marking = false,
            Input::Move(..) | Input::Leave => {}
        }
    }

    /// Before there is any text, the caret stands on its place.
    fn draw(&self, overlay: &mut Overlay) {
        let session = overlay.session;
        if session.selected_text().is_none() {
            let [right, up] = session.camera.upright_axes(self.place.normal);
            let angle = placing_at(session, self.place).angle;
            let height = self.letter_height.unwrap_or(0.25 * session.usual_size());
            let rise: DVec3 = (up * angle.cos() - right * angle.sin()) * height / 2.0;
            overlay.caret([self.place.position - rise, self.place.position + rise]);
            overlay.label(session.camera.project(self.place.position + rise), "Type here, or click another place");
        }
    }

    fn hint(&self, session: &Session) -> &'static str {
        match session.selected_text() {
            None => "Type, or first click where the text goes.",
            Some(_) => "Enter finishes, and Shift+Enter starts a new line.",
        }
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Text
    }

    fn is_under_way(&self, _: &Session) -> bool {
        true
    }

    fn takes_text(&self) -> bool {
        true
    }

    fn caret(&self, session: &Session) -> Option<Caret> {
        session.selected_text()?;
        Some(Caret { shape: session.selected()[0], index: self.index, mark: self.mark })
    }
}
