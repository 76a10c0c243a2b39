//! The list of shapes and their outermost groups, topmost first.

use std::collections::{HashMap, HashSet};

use bsurf::{Drawing, Shape};
use egui::{Button, Ui};

use super::Pane;
use super::rows::heading;
use crate::command::Command;
use crate::session::{Edit, Selection, Session};

const ROW_HEIGHT: f32 = 22.0;

#[derive(Default)]
pub struct Objects {
    unfolded: HashSet<String>,
    /// The row that is being renamed, and the name so far.
    renaming: Option<(usize, String)>,
    /// The selection that was last scrolled to.
    followed: Vec<usize>,
    /// The rows that were in view.
    visible: std::ops::Range<usize>,
}

struct Row {
    name: String,
    shapes: Vec<usize>,
    is_group: bool,
    is_member: bool,
}

impl Row {
    fn change(&self, pane: &mut Pane, change: impl Fn(&mut Shape) + Send + 'static) {
        let ids: Vec<_> =
            self.shapes.iter().filter_map(|&index| Some(pane.session.drawing().shape(index).ok()?.id())).collect();
        pane.send(Edit::new(move |_, work| {
            let indices: Vec<usize> = ids.into_iter().filter_map(|id| work.drawing.index_of(id)).collect();
            Ok(indices.into_iter().try_for_each(|index| work.drawing.shape_mut(index).map(&change))?)
        }));
    }
}

impl Objects {
    fn rows(&self, drawing: &Drawing) -> Vec<Row> {
        let mut members: HashMap<&String, Vec<usize>> = HashMap::new();
        for (index, shape) in drawing.shapes().enumerate().rev() {
            shape.groups.first().into_iter().for_each(|group| members.entry(group).or_default().push(index));
        }
        let single = |index: usize, is_member| {
            Some(Row { name: drawing.shape(index).ok()?.name.clone(), shapes: vec![index], is_group: false, is_member })
        };
        let mut rows = Vec::new();
        for (index, shape) in drawing.shapes().enumerate().rev() {
            match shape.groups.first().map(|group| (group, members.remove(group))) {
                None => rows.extend(single(index, false)),
                Some((group, Some(shapes))) => {
                    rows.push(Row { name: group.clone(), shapes: shapes.clone(), is_group: true, is_member: false });
                    rows.extend(
                        shapes
                            .into_iter()
                            .filter(|_| self.unfolded.contains(group))
                            .filter_map(|index| single(index, true)),
                    );
                }
                Some((_, None)) => {}
            }
        }
        rows
    }

    /// That would show all of it.
    pub fn height(&self, session: &Session) -> f32 {
        42.0 + self.rows(session.drawing()).len().max(1) as f32 * (ROW_HEIGHT + 2.0)
    }

    pub fn show(&mut self, pane: &mut Pane, ui: &mut Ui) {
        let session = pane.session;
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        ui.spacing_mut().button_padding.y = 2.0;
        heading(ui, "Objects");
        let rows = self.rows(session.drawing());
        if rows.is_empty() {
            ui.weak("Nothing is on the model yet.");
        }
        let mut list = egui::ScrollArea::vertical().id_salt("objects").auto_shrink(false).min_scrolled_height(0.0);
        let is_selected = |row: &Row| row.shapes.iter().any(|shape| session.selection().shapes.contains(shape));
        let is_exactly = |row: &Row| row.shapes.iter().all(|shape| session.selection().shapes.contains(shape));
        let wanted = rows.iter().position(is_exactly).or_else(|| rows.iter().position(is_selected));
        if wanted.is_some() && self.followed != session.selected() {
            self.followed = session.selected();
            // The last two rows of the range may be out of sight.
            let is_hidden = |&row: &usize| row < self.visible.start || row + 2 >= self.visible.end;
            if let Some(row) = wanted.filter(is_hidden) {
                let pitch = ROW_HEIGHT + ui.spacing().item_spacing.y;
                list = list.vertical_scroll_offset(row.saturating_sub(1) as f32 * pitch);
            }
        }
        list.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, range| {
            self.visible = range.clone();
            for index in range {
                ui.horizontal(|ui| self.row(pane, ui, index, &rows[index]));
            }
        });
    }

    fn row(&mut self, pane: &mut Pane, ui: &mut Ui, index: usize, row: &Row) {
        let session = pane.session;
        ui.set_height(ROW_HEIGHT);
        let all =
            |flag: fn(&Shape) -> bool| row.shapes.iter().all(|&shape| session.drawing().shape(shape).is_ok_and(flag));
        let (hidden, locked) = (all(|shape| shape.hidden), all(|shape| shape.locked));
        let toggle = |ui: &mut Ui, icon: &str, is_on: bool, tip: &str| {
            let text = egui::RichText::new(icon).color(if is_on {
                ui.visuals().strong_text_color()
            } else {
                ui.visuals().weak_text_color().gamma_multiply(0.5)
            });
            ui.add(Button::new(text).frame(false)).on_hover_text(tip).clicked()
        };
        if toggle(ui, "👁", !hidden, "Show or hide") {
            row.change(pane, move |shape| shape.hidden = !hidden);
        }
        if toggle(ui, "🔑", locked, "Lock or unlock") {
            row.change(pane, move |shape| shape.locked = !locked);
        }
        let unfolded = self.unfolded.contains(&row.name);
        if row.is_group
            && toggle(ui, if unfolded { "⏷" } else { "⏵" }, true, "Show the group's shapes")
            && !self.unfolded.remove(&row.name)
        {
            self.unfolded.insert(row.name.clone());
        }
        ui.add_space(if row.is_member { 24.0 } else { 0.0 });

        if let Some((_, name)) = self.renaming.as_mut().filter(|renaming| renaming.0 == index) {
            let field = ui.text_edit_singleline(name);
            if !field.lost_focus() {
                return field.request_focus();
            }
            if !name.trim().is_empty() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
                let (name, is_group) = (name.clone(), row.is_group);
                row.change(pane, move |shape| match shape.groups.first_mut().filter(|_| is_group) {
                    Some(group) => group.clone_from(&name),
                    None => shape.name.clone_from(&name),
                });
            }
            self.renaming = None;
            return;
        }
        let is_selected = row.shapes.iter().all(|shape| session.selection().shapes.contains(shape));
        let label = ui
            .add(Button::selectable(is_selected, row.name.replace('\n', " ")).truncate())
            .on_hover_text("Double-click to rename");
        if label.double_clicked() {
            self.renaming = Some((index, row.name.clone()));
        } else if label.clicked() {
            let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
            let pickable = session.pickable().map(|entry| entry.0).filter(|shape| row.shapes.contains(shape));
            let selection = Selection::of(pickable.chain(session.selected().into_iter().filter(|_| adds)));
            self.followed = selection.shapes.iter().copied().collect();
            pane.leave_tool();
            pane.send(Command::Select(selection));
        }
    }
}
