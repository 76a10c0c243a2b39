//! How a picture is made into art. The art is laid anew with each change.

use std::sync::Arc;

use bsurf::stored::Lie;
use bsurf_io::{PictureOptions, Pixels, Tone};
use egui::Ui;

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::session::{Edit, Logo};

pub fn show(pane: &mut Pane, (pixels, stored): &(Arc<Pixels>, PictureOptions), lie: Lie, ui: &mut Ui) {
    rows::section(ui, "Picture");
    let found = pane.session.selected().len() / lie.repeat.unwrap_or(1) as usize;
    let changed = pane.form(ui, "picture", *stored, |ui, options| {
        let kinds = [
            (None, "Traced", "A shape for each colour"),
            (Some(Tone::Light), "Light high", "A relief in which white gets the whole height"),
            (Some(Tone::Dark), "Dark high", "A relief in which black does, as for a lithophane"),
        ];
        rows::choice(ui, &mut options.heights, &kinds);
        if options.heights.is_some() {
            return;
        }
        let mut count = options.colors.unwrap_or(found.clamp(1, 16));
        if fields::row(ui, "Colours", "The most inks, besides the paper", fields::count(&mut count, 1..=16)).changed() {
            options.colors = Some(count);
        }
        let mut width = options.specks.unwrap_or(2.0) as u32;
        if fields::row(ui, "Specks", "Narrower ones are dropped, in pixels", fields::count(&mut width, 0..=200))
            .changed()
        {
            options.specks = Some(width.into());
        }
    });
    let Some(Changed { from, mut to, step, .. }) = changed else { return };
    // A photograph is only traced with a given number of colours.
    if from.heights.is_some() && to.heights.is_none() {
        to.colors = to.colors.or(Some(4));
    }
    let pixels = pixels.clone();
    let edit = Edit::new(move |surface, work| {
        let logo = Logo::of_picture(pixels, to)?;
        work.lay_anew(surface, &lie, Some(&logo.plain.art))?;
        work.warnings.extend(logo.plain.typed_warnings.iter().cloned());
        work.remember(logo.into())
    });
    pane.send(edit.in_step(step));
}
