//! A searchable list of fonts, each shown by a sample.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use bsurf::Text;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, ColorImage, PopupCloseBehavior, TextEdit, TextureHandle, Ui};

static INSTALLED: LazyLock<Vec<String>> = LazyLock::new(bsurf_io::installed_fonts);

const BUILT_IN: &str = "Built in";
const SAMPLE: &str = "Handgloves 123";
/// Of a sample, in points.
const SAMPLE_SIZE: [f32; 2] = [170.0, 26.0];

#[derive(Default)]
pub struct Fonts {
    /// Whether the user has asked to open a font's file.
    pub wants_file: bool,
    files: Vec<String>,
    search: String,
    /// The string that the samples show.
    sampled: String,
    samples: HashMap<Option<String>, Option<TextureHandle>>,
}

fn title(font: Option<&str>) -> String {
    font.map_or(BUILT_IN.into(), |font| crate::files::name(Path::new(font)))
}

impl Fonts {
    pub fn add(&mut self, file: &str) {
        self.files.retain(|own| own != file);
        self.files.insert(0, file.into());
    }

    pub fn show(&mut self, text: &mut Text, ui: &mut Ui) {
        let button = Button::new(title(text.font.as_deref())).right_text("⏷").truncate();
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let (_, list) = MenuButton::from_button(button).config(config).ui(ui, |ui| self.list(text, ui));
        if list.is_none() {
            self.search.clear();
        }
    }

    fn list(&mut self, text: &mut Text, ui: &mut Ui) {
        ui.set_width(380.0);
        ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Search fonts").desired_width(250.0))
                .request_focus();
            if ui.button("From a file…").clicked() {
                self.wants_file = true;
                ui.close();
            }
        });
        let line = text.string.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or(SAMPLE);
        let wanted: String = line.chars().take(16).collect();
        if wanted != self.sampled {
            self.sampled = wanted;
            self.samples.clear();
        }
        let search = self.search.to_lowercase();
        let matches = |font: &Option<String>| {
            search.split_whitespace().all(|word| title(font.as_deref()).to_lowercase().contains(word))
        };
        let all = self.files.iter().chain(INSTALLED.iter()).cloned().map(Some);
        let fonts: Vec<Option<String>> = [None].into_iter().chain(all).filter(matches).collect();
        if fonts.is_empty() {
            ui.weak("No font has that name.");
        }
        let height = SAMPLE_SIZE[1] + 4.0;
        egui::ScrollArea::vertical().max_height(320.0).auto_shrink(false).show_rows(
            ui,
            height,
            fonts.len(),
            |ui, rows| {
                for font in &fonts[rows] {
                    let row =
                        Button::new(title(font.as_deref())).right_text("").selected(text.font == *font).truncate();
                    let response = ui.add(row.min_size(egui::vec2(ui.available_width(), height)));
                    let place = egui::Align2::RIGHT_CENTER.align_size_within_rect(SAMPLE_SIZE.into(), response.rect);
                    if let Some(sample) = self.sample(font, ui) {
                        egui::Image::new(sample).paint_at(ui, place);
                    }
                    if response.clicked() {
                        text.font.clone_from(font);
                        ui.close();
                    }
                }
            },
        );
    }

    fn sample(&mut self, font: &Option<String>, ui: &Ui) -> Option<&TextureHandle> {
        let make = || {
            let size = SAMPLE_SIZE.map(|side| (side * ui.pixels_per_point()) as usize);
            let coverage = bsurf_io::editing::sample(&self.sampled, font.as_deref(), size).ok()?;
            let pixels = coverage.into_iter().map(egui::Color32::from_white_alpha).collect();
            Some(ui.ctx().load_texture("font", ColorImage::new(size, pixels), Default::default()))
        };
        self.samples.entry(font.clone()).or_insert_with(make).as_ref()
    }
}
