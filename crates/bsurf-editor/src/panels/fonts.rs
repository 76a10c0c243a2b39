//! A searchable list of font families, each shown by a sample, and their bold and italic.

use std::collections::HashMap;
use std::path::Path;

use bsurf::Text;
use bsurf_io::editing::{Family, families};
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, ColorImage, PopupCloseBehavior, RichText, TextEdit, TextureHandle, Ui, vec2};

use crate::platform::name;

const SAMPLE: &str = "Handgloves 123";
/// Of a sample, in points.
const SAMPLE_SIZE: [f32; 2] = [150.0, 26.0];

#[derive(Default)]
pub struct Fonts {
    /// With the font files that they include.
    families: Option<(Vec<String>, Vec<Family>)>,
    search: String,
    /// The string that the samples show.
    sampled: String,
    samples: HashMap<String, Option<TextureHandle>>,
}

impl Fonts {
    /// Returns whether the user has asked to open a font's file.
    pub fn show(&mut self, text: &mut Text, opened: &[String], ui: &mut Ui) -> bool {
        let mut files = self.families.as_ref().map(|(files, _)| files.clone()).unwrap_or_default();
        let is_file = |font: &&String| Path::new(font).is_absolute() || font.starts_with('/');
        for font in opened.iter().chain(text.font.iter().filter(is_file)) {
            files.extend((!files.contains(font)).then(|| font.clone()));
        }
        let (files, all) = self
            .families
            .take()
            .filter(|(known, _)| *known == files)
            .unwrap_or_else(|| (files.clone(), families(&files)));
        let current = all.iter().find_map(|family| Some((family, family.look_of(text.font.as_deref())?)));
        let title = current.map_or_else(
            || name(Path::new(text.font.as_deref().unwrap_or_default())),
            |(family, _)| family.name.clone(),
        );

        let side = ui.spacing().interact_size.y;
        let width = ui.available_width() - 2.0 * (side + ui.spacing().item_spacing.x);
        let button = Button::new(title).right_text("⏷").truncate().min_size(vec2(width, side));
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let look = current.map_or([false; 2], |(_, look)| look);
        let menu =
            |ui: &mut Ui| MenuButton::from_button(button).config(config).ui(ui, |ui| self.list(&all, look, text, ui)).1;
        let list = ui.allocate_ui(vec2(width, side), menu).inner;
        if list.is_none() {
            self.search.clear();
        }
        ui.spacing_mut().button_padding.x = 0.0;
        for (slot, letter, tip) in
            [(0, RichText::new("B").strong(), "Bold"), (1, RichText::new("I").italics(), "Italic")]
        {
            let mut other = look;
            other[slot] ^= true;
            let font = current.and_then(|(family, _)| family.font(other));
            let toggle = ui
                .add_enabled_ui(font.is_some(), |ui| {
                    ui.add_sized([side, side], Button::new(letter).selected(look[slot]))
                })
                .inner;
            if toggle.on_hover_text(tip).on_disabled_hover_text("This font has no other such face").clicked() {
                text.font = font.map(Into::into);
            }
        }
        self.families = Some((files, all));
        list.is_some_and(|list| list.inner)
    }

    fn list(&mut self, all: &[Family], look: [bool; 2], text: &mut Text, ui: &mut Ui) -> bool {
        ui.set_width(350.0);
        let wants_file = ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Search fonts").desired_width(230.0))
                .request_focus();
            ui.button("From a file…").clicked()
        });
        let line = text.string.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or(SAMPLE);
        let wanted: String = line.chars().take(16).collect();
        if wanted != self.sampled {
            self.sampled = wanted;
            self.samples.clear();
        }
        let search = self.search.to_lowercase();
        // Light and narrow faces would swamp the list, so only a search brings them up.
        let mut fonts: Vec<(String, &str)> = Vec::new();
        for family in all {
            fonts.push((family.name.clone(), family.nearest_font(look)));
            fonts.extend(family.other_fonts().filter(|_| !search.is_empty()).map(|font| (name(Path::new(font)), font)));
        }
        fonts.retain(|(title, _)| search.split_whitespace().all(|word| title.to_lowercase().contains(word)));
        if fonts.is_empty() {
            ui.weak("No font has that name.");
        }
        let height = SAMPLE_SIZE[1] + 4.0;
        let mut is_chosen = false;
        egui::ScrollArea::vertical().max_height(320.0).auto_shrink(false).show_rows(
            ui,
            height,
            fonts.len(),
            |ui, rows| {
                for (title, font) in &fonts[rows] {
                    let row = Button::new(title).right_text("").selected(text.font.as_deref() == Some(font)).truncate();
                    let response = ui.add(row.min_size(vec2(ui.available_width(), height)));
                    let place = egui::Align2::RIGHT_CENTER.align_size_within_rect(SAMPLE_SIZE.into(), response.rect);
                    if let Some(sample) = self.sample(font, ui) {
                        egui::Image::new(sample).paint_at(ui, place);
                    }
                    if response.clicked() {
                        text.font = Some(font.to_string());
                        is_chosen = true;
                    }
                }
            },
        );
        if is_chosen || wants_file.inner {
            ui.close();
        }
        wants_file.inner
    }

    fn sample(&mut self, font: &str, ui: &Ui) -> Option<&TextureHandle> {
        let make = || {
            let size = SAMPLE_SIZE.map(|side| (side * ui.pixels_per_point()) as usize);
            let coverage = bsurf_io::editing::sample(&self.sampled, Some(font), size).ok()?;
            let pixels = coverage.into_iter().map(egui::Color32::from_white_alpha).collect();
            Some(ui.ctx().load_texture("font", ColorImage::new(size, pixels), Default::default()))
        };
        self.samples.entry(font.into()).or_insert_with(make).as_ref()
    }
}
