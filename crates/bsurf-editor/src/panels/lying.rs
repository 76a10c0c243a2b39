//! How placed text and art lie, and what a logo's file has to say.

use std::sync::Arc;

use bsurf::stored::{Guide, Lie};
use bsurf::{Map, Transform};
use egui::Ui;

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::command::{Command, Kind};
use crate::session::{Edit, LazyGrip, Logo, Session};

/// Of a unit of flat art.
const MILLIMETRES: f64 = 25.4 / 96.0;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Sticker,
    Level,
    Arc,
    Curve,
}

const WAYS: [rows::Alternative<Way>; 4] = [
    (Way::Sticker, "Sticker", "With the least stretch, and over holes"),
    (Way::Level, "Level", "Round the model at one height, as on a cup"),
    (Way::Arc, "Arc", "Bent round its place, as on a coin"),
    (Way::Curve, "Curve", "Along a curve that you then click"),
];

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let (session, shapes) = (pane.session, pane.session.selected());
    let is_drawn =
        session.selected_shapes().next().and_then(|shape| shape.source()).is_none_or(|own| own.layout.is_drawn);
    let Some(stored) =
        (!is_drawn && session.is_whole_art(&shapes)).then(|| Lie::of(session.drawing(), &shapes)).flatten()
    else {
        return;
    };
    let is_art = session.selected_shapes().any(|shape| shape.text().is_some() || !shape.groups.is_empty());
    rows::fold(ui, "How it lies", is_art, |ui| {
        let mut wants_curve = false;
        let changed = pane.form(ui, "lie", stored.clone(), |ui, lie| wants_curve = lie_rows(ui, session, lie));
        if let Some(Changed { to, step, .. }) = changed {
            pane.send(laying(to, None).in_step(step));
        }
        if wants_curve {
            pane.send(Command::Use(Kind::Guide));
        }
    });
    let first = session.selected_shapes().next().map(|shape| shape.id());
    if let Some((_, logo)) = session.state().logos.iter().find(|(id, _)| Some(*id) == first) {
        match &logo.picture {
            Some(picture) => super::tracing::show(pane, picture, stored, ui),
            None => logo_rows(pane, logo, stored, ui),
        }
    }
}

/// With a logo's art in place of the selection, if one is given: that with white as a colour, or the other.
fn laying(lie: Lie, logo: Option<(Arc<Logo>, bool)>) -> Edit {
    Edit::new(move |surface, work| {
        let other = logo
            .as_ref()
            .map(|(logo, has_white)| &logo.with_white.as_ref().filter(|_| *has_white).unwrap_or(&logo.plain).art);
        work.lay_anew(surface, &lie, other)
    })
}

/// Returns whether a curve is to be chosen.
fn lie_rows(ui: &mut Ui, session: &Session, lie: &mut Lie) -> bool {
    let way = match (&lie.guide, lie.arc) {
        (Some(Guide::Around(_)), _) => Way::Level,
        (Some(Guide::Along(..)), _) => Way::Curve,
        (None, Some(_)) => Way::Arc,
        (None, None) => Way::Sticker,
    };
    let chosen = rows::choice_grid(ui, Some(&way), &WAYS, 4);
    if let Some(chosen) = chosen.filter(|&own| own != Way::Curve) {
        let size = session
            .measures(&session.selected())
            .map_or(session.usual_size(), |own| (0.4 * own.size.x).max(2.0 * own.size.y));
        lie.guide = (chosen == Way::Level).then(|| Guide::Around(session.camera.vertical()));
        lie.arc = (chosen == Way::Arc).then(|| session.units().round_number(size));
        lie.repeat = lie.repeat.filter(|_| chosen != Way::Sticker);
    }
    if let Some(radius) = &mut lie.arc {
        let (mut amount, mut is_below) = (radius.abs(), *radius < 0.0);
        fields::row(ui, "Radius", "To the middle of its letters", fields::size(&mut amount, session));
        rows::row(ui, "Along the", "It stays upright", |ui| {
            rows::choice(ui, &mut is_below, &[(false, "Top", ""), (true, "Bottom", "")])
        });
        *radius = if is_below { -amount } else { amount };
    }
    if lie.guide.is_some() || lie.arc.is_some() {
        copies(ui, lie);
    }
    rows::row(ui, "", "lie", |ui| {
        ui.checkbox(&mut lie.is_mirrored, "Mirrored").on_hover_text("Left for right, as a stamp or a mould needs");
        let mut is_polar = lie.map == Map::Polar;
        let tip =
            "Reach each point by a straight walk from the centre, as the b/Surf paper does. It tears behind holes";
        if way == Way::Sticker && ui.checkbox(&mut is_polar, "Radial").on_hover_text(tip).changed() {
            lie.map = if is_polar { Map::Polar } else { Map::Relaxed };
        }
    });
    chosen == Some(Way::Curve)
}

fn copies(ui: &mut Ui, lie: &mut Lie) {
    let mut kind = lie.repeat.map(|_| lie.is_spread);
    let kinds = [
        (None, "Once", ""),
        (Some(true), "Spaced", "Copies keep their size, and are spread evenly all the way"),
        (Some(false), "Filled", "Copies lie end to end, at the size that fills the whole way"),
    ];
    if rows::row(ui, "Repeat", "", |ui| rows::choice(ui, &mut kind, &kinds)) {
        lie.repeat = kind.map(|is_spread| lie.repeat.unwrap_or(if is_spread { 2 } else { 6 }));
        lie.is_spread = kind == Some(true);
    }
    if let Some(count) = &mut lie.repeat {
        fields::row(ui, "Copies", "", fields::count(count, 1..=200));
    }
}

fn logo_rows(pane: &mut Pane, logo: &Arc<Logo>, lie: Lie, ui: &mut Ui) {
    let session = pane.session;
    rows::section(ui, "Logo");
    let mut has_white = logo.shows_white(session.selected_shapes());
    let meanings = [
        (false, "Left bare", "White is paper: it cuts out what is under it"),
        (true, "A colour", "White is made like any other colour"),
    ];
    if logo.with_white.is_some() && rows::row(ui, "White", "", |ui| rows::choice(ui, &mut has_white, &meanings)) {
        pane.send(laying(lie, Some((logo.clone(), has_white))));
    }
    let sizes = [
        (1.0, "True size", "As the file states it, or at 96 pixels to the inch"),
        (96.0 / 72.0, "At 72 dpi", "As Illustrator means it"),
    ];
    let scale = session.selected_shapes().next().and_then(|shape| Some(shape.source()?.layout.scale));
    if let Some(factor) = rows::row(ui, "From its file", "", |ui| rows::buttons(ui, &sizes))
        && let Some((scale, centre)) = scale.zip(session.centre_of(&session.selected()))
    {
        let transform = Transform::default().scaled(factor * MILLIMETRES / session.model().millimetres() / scale);
        pane.send(session.transforming(&centre, &LazyGrip::default(), transform));
    }
}
