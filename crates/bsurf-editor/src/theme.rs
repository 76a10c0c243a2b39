//! The look of the panels.

use egui::{Color32, Context, FontData, FontDefinitions, FontFamily};

pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.visuals.weak_text_color = Some(Color32::from_gray(150));
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(195);
    });
}

/// Two of egui's, and the one that text is set in anyway, for other scripts. Its others would swell the page.
fn fonts() -> FontDefinitions {
    let faces = [
        ("letters", epaint_default_fonts::UBUNTU_LIGHT),
        ("icons", epaint_default_fonts::EMOJI_ICON),
        ("scripts", dejavu::sans::regular()),
    ];
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in faces {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
        for family in [FontFamily::Proportional, FontFamily::Monospace] {
            fonts.families.entry(family).or_default().push(name.into());
        }
    }
    fonts
}
