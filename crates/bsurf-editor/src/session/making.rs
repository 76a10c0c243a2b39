//! The part that is shown, and the long jobs that take turns with it.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use bsurf::{Drawing, Progress, Role, Shape, ShapeId};
use bsurf_io::{Model, Row};
use egui::Context;

use super::{Edit, Selection, Session, Step};
use crate::jobs::{self, Derivation, Derived, Format, Output, Part, Reply, Request, Runner, Task, Write, Wrote};
use crate::scene::{Curves, Prepared, Solid, is_same_outline};

/// All that a part follows from.
#[derive(Clone)]
struct Order {
    model: Arc<Model>,
    drawing: Drawing,
    format: Format,
    row: Option<Row>,
}

/// Rows whose cells stand for the `{Column}`s in texts.
pub struct Table {
    pub rows: Vec<Row>,
    pub shown: usize,
}

impl Order {
    fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model)
            && self.drawing.is_same(&other.drawing)
            && self.format == other.format
            && self.row == other.row
    }

    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.drawing.shapes().filter(|shape| jobs::changes_the_part(&self.model, &self.drawing, shape))
    }
}

enum Running {
    Part(Box<Order>),
    Write,
    Derive(Step),
}

pub(super) struct Making {
    runner: Runner,
    running: Option<Running>,
    /// A file that waits for the part that is being made, to be written from that.
    waiting: Option<Write>,
    /// The last part that was asked for, whatever came of that.
    asked: Option<Order>,
    made: Option<(Order, Result<Part, String>)>,
    /// The shapes that the part stands for, unless one of them has moved since and it is not shown.
    in_part: Option<HashSet<ShapeId>>,
    /// `None` until the user chooses one.
    format: Option<Format>,
    table: Option<Table>,
    wrote: Vec<Wrote>,
}

impl Making {
    pub fn new(context: &Context) -> Self {
        let runner = jobs::runner(context);
        Self {
            runner,
            running: None,
            waiting: None,
            asked: None,
            made: None,
            in_part: None,
            format: None,
            table: None,
            wrote: Vec::new(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    /// Whether later commands must wait.
    pub fn is_holding_up(&self) -> bool {
        self.waiting.is_some() || matches!(self.running, Some(Running::Write | Running::Derive(_)))
    }

    pub fn is_deriving(&self, step: Step) -> bool {
        matches!(self.running, Some(Running::Derive(own)) if own == step)
    }

    pub fn progress(&self) -> Option<(&'static str, Progress)> {
        let name = match self.running.as_ref()? {
            Running::Part(_) => "Making the part",
            Running::Write => "Writing the file",
            Running::Derive(_) => "Reshaping",
        };
        Some((name, self.runner.progress()?))
    }

    pub fn cancel(&mut self) {
        self.runner.cancel();
        self.running = None;
        self.waiting = None;
    }

    /// A part that is out of date is still shown, until any shape in it has moved or gone.
    pub fn compare(&mut self, prepared: &Prepared, curves: &Curves) {
        let made =
            self.made.as_ref().filter(|(order, part)| part.is_ok() && Arc::ptr_eq(&order.model, &prepared.model));
        self.in_part = made.and_then(|(order, _)| {
            let mut now = curves.drawing().shapes();
            order.shapes().map(|old| now.find(|new| is_same_outline(old, new)).map(Shape::id)).collect()
        });
    }
}

impl Session {
    pub fn format(&self) -> Format {
        self.making.format.unwrap_or_else(|| Format::suiting(self.model(), self.drawing()))
    }

    pub fn set_format(&mut self, format: Format) {
        self.making.format = Some(format);
    }

    fn order(&self) -> Order {
        Order {
            model: self.model().clone(),
            drawing: self.drawing().clone(),
            format: self.format(),
            row: self.shown_row(),
        }
    }

    pub fn table(&self) -> Option<&Table> {
        self.making.table.as_ref()
    }

    fn shown_row(&self) -> Option<Row> {
        self.table().map(|table| table.rows[table.shown].clone())
    }

    pub fn open_table(&mut self, path: &Path) -> Result<(), String> {
        let columns = bsurf_io::job::columns(self.drawing(), Path::new(""));
        if columns.is_empty() {
            return Err("First add text that names a column of the table, as {Name} would".into());
        }
        let rows = bsurf_io::read_rows(path, &columns).map_err(|error| error.to_string())?;
        self.making.table = Some(Table { rows, shown: 0 });
        Ok(())
    }

    /// `None` closes the table.
    pub fn show_row(&mut self, row: Option<usize>) {
        let shown = |(table, row): (Table, usize)| Table { shown: row.min(table.rows.len() - 1), ..table };
        self.making.table = self.making.table.take().zip(row).map(shown);
    }

    pub fn role_of(&self, shape: &Shape) -> Option<Role> {
        jobs::role_of(self.model(), self.drawing(), shape)
    }

    /// Whether any shape is more than paint.
    pub fn has_part(&self) -> bool {
        self.drawing().shapes().any(|shape| jobs::changes_the_part(self.model(), self.drawing(), shape))
    }

    /// The one on the screen.
    pub fn part(&self) -> Option<&Part> {
        self.making.made.as_ref().filter(|_| self.making.in_part.is_some())?.1.as_ref().ok()
    }

    /// That of the drawing as it is now, or why there can be none. `None` while it is yet to be made.
    pub(super) fn current_part(&self) -> Option<Result<&Part, &String>> {
        self.making.made.as_ref().filter(|(order, _)| order.is_same(&self.order())).map(|(_, part)| part.as_ref())
    }

    /// Whether the part is out of date, and nothing is being done about that.
    pub(super) fn is_part_cancelled(&self) -> bool {
        let was_asked = || self.making.asked.as_ref().is_some_and(|order| order.is_same(&self.order()));
        !self.making.is_busy() && self.has_part() && self.current_part().is_none() && was_asked()
    }

    /// What is shaded: the part, or else the bare model.
    pub fn solid(&self) -> &Arc<Solid> {
        self.part().map_or(&self.state().prepared.solid, |part| {
            if self.is_apart { part.apart(self.surface()) } else { &part.solid }
        })
    }

    /// Whether a shape of the curves is drawn over that.
    pub fn is_painted(&self, index: usize) -> bool {
        let Ok(shape) = self.curves.drawing().shape(index) else { return false };
        let is_in_part = self.making.in_part.as_ref().is_some_and(|all| all.contains(&shape.id()));
        let is_sketched = self.is_sketching && self.selection().shapes.contains(&index);
        !shape.hidden && !is_sketched && !self.is_apart && (!is_in_part || shape.role == Some(Role::CutLine))
    }

    fn start(&mut self, running: Running, drawing: Drawing, task: Task) {
        if let Some(Running::Part(_)) = self.making.running.replace(running) {
            self.making.asked = None;
        }
        let (model, traced) = (self.model().clone(), self.curves.traced.clone());
        self.making.runner.submit(Request { model, drawing, traced, task });
    }

    pub(super) fn ask_for_part(&mut self, is_holding: bool) {
        let order = self.order();
        let is_asked = self.making.asked.as_ref().is_some_and(|asked| asked.is_same(&order));
        // A part that follows a depth while that is dragged is worth having. One that trails a shape is not.
        if is_asked || self.making.is_holding_up() || (is_holding && self.part().is_none()) {
            return;
        }
        if self.has_part() {
            self.start(
                Running::Part(order.clone().into()),
                order.drawing.clone(),
                Task::Show(order.format, order.row.clone()),
            );
        } else {
            self.making.cancel();
            self.making.made = None;
            self.making.in_part = None;
        }
        self.making.asked = Some(order);
    }

    pub fn write(&mut self, mut write: Write) {
        write.rows = match (self.table(), write.output) {
            (Some(table), Output::Rows) => table.rows.clone(),
            _ => Vec::from_iter(self.shown_row()),
        };
        if self.current_part().is_none() && !self.making.is_busy() {
            self.making.asked = None;
        }
        self.ask_for_part(false);
        self.making.waiting = Some(write);
    }

    /// From the selection.
    pub fn derive(&mut self, step: Step, derivation: Derivation) {
        let before = self.history.before(step);
        let task = Task::Derive(derivation, before.selection.shapes.iter().copied().collect());
        self.start(Running::Derive(step), before.drawing.clone(), task);
    }

    /// The files that have been written since this was last asked.
    pub fn take_written(&mut self) -> Vec<Wrote> {
        std::mem::take(&mut self.making.wrote)
    }

    pub(super) fn poll_making(&mut self) {
        while let Some((job, reply)) = self.making.runner.poll() {
            match (self.making.running.take_if(|_| job == self.making.runner.submitted), reply) {
                (Some(Running::Part(order)), Ok(Reply::Part(part))) => self.making.made = Some((*order, Ok(part))),
                (Some(Running::Part(order)), Err(cause)) => self.making.made = Some((*order, Err(cause))),
                (Some(Running::Write), Ok(Reply::Wrote(wrote))) => self.making.wrote.push(wrote),
                (Some(Running::Derive(step)), Ok(Reply::Derived(derived))) => {
                    self.submit(taking(*derived).in_step(step))
                }
                (Some(_), Err(cause)) => self.messages.push(cause),
                _ => {}
            }
            self.making.compare(&self.history.now().prepared, &self.curves);
        }
        if let Some(write) = self.making.waiting.take_if(|_| self.making.running.is_none()) {
            self.start(Running::Write, self.drawing().clone(), Task::Write(write));
        }
    }
}

fn taking(Derived { drawing, shapes, warnings }: Derived) -> Edit {
    Edit::new(|_, work| {
        work.drawing = drawing;
        work.warnings = warnings;
        work.select(Selection::of(shapes));
        Ok(())
    })
}
