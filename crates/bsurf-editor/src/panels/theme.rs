//! The look of the panels.

use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle, vec2};

pub const PANEL: Color32 = Color32::from_rgb(40, 42, 47);
/// Fields, and the tracks of choices, are sunk into the panel.
pub const SUNK: Color32 = Color32::from_rgb(24, 25, 29);
pub const RAISED: Color32 = Color32::from_rgb(66, 69, 77);
pub const LINE: Color32 = Color32::from_rgb(62, 65, 72);
pub const CHOSEN: Color32 = Color32::from_rgb(30, 112, 222);
pub const TEXT: Color32 = Color32::from_rgb(238, 240, 244);
pub const LABEL: Color32 = Color32::from_rgb(186, 191, 200);
pub const CAUTION: Color32 = Color32::from_rgb(250, 190, 70);
pub const DANGER: Color32 = Color32::from_rgb(255, 115, 100);

pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    // A number that was typed must reach its shape before the press that ends the typing selects another.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.all_styles_mut(|style| {
        for (kind, size) in
            [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 11.5), (TextStyle::Heading, 17.0)]
        {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        style.interaction.selectable_labels = false;
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.interact_size.y = 26.0;
        style.spacing.icon_width = 16.0;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = SUNK;
        visuals.weak_text_color = Some(Color32::from_rgb(150, 156, 166));
        visuals.warn_fg_color = CAUTION;
        visuals.selection.bg_fill = CHOSEN;
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = LABEL;
        widgets.noninteractive.bg_stroke.color = LINE;
        widgets.inactive.fg_stroke.color = TEXT;
        widgets.inactive.weak_bg_fill = RAISED;
        widgets.inactive.bg_fill = RAISED;
        widgets.hovered.weak_bg_fill = Color32::from_rgb(82, 86, 96);
        for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open] {
            state.corner_radius = CornerRadius::same(4);
            state.expansion = 0.0;
        }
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
