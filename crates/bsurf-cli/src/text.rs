//! `bsurf retype` and `bsurf fonts`, and the flags that set text.

use anyhow::{Context, bail};
use bsurf::{Align, Drawing, Sizing, Text};
use serde_json::json;

use crate::flags::{DrawingInput, ExportFlags, finite, positive};
use crate::report::Report;
use crate::wrap::report_wrapped;

#[derive(clap::Args)]
#[command(next_help_heading = "Text")]
#[group(id = "lettering")]
pub struct TextFlags {
    /// A font file, or an installed font's name [default: DejaVu Sans Bold, built in]
    #[arg(long)]
    font: Option<String>,
    /// For a variable font: a style that it names, such as Black
    #[arg(long, value_name = "NAME")]
    font_style: Option<String>,
    /// For a variable font: a place on an axis, such as wght=650. Give it as often as needed
    #[arg(long, value_name = "TAG=VALUE", value_parser = axis)]
    font_axis: Vec<(String, f64)>,
    /// The height of a capital
    #[arg(long, value_name = "H", value_parser = positive, allow_hyphen_values = true)]
    pub letter_height: Option<f64>,
    /// How lines line up [default: center]
    #[arg(long, value_name = "left|center|right")]
    align: Option<Align>,
    /// Room to add between letters, as a share of the letter height [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = finite, allow_hyphen_values = true)]
    letter_spacing: Option<f64>,
    /// The distance between lines, as a multiple of the usual one [default: 1]
    #[arg(long, value_name = "TIMES", value_parser = positive, allow_hyphen_values = true)]
    line_spacing: Option<f64>,
    /// The font is for engraving: its letters are open strokes, and not filled
    #[arg(long)]
    single_line: bool,
}

fn axis(text: &str) -> Result<(String, f64), String> {
    let (tag, value) = text.split_once('=').ok_or("give an axis and its value, as in wght=650")?;
    Ok((tag.trim().into(), finite(value)?))
}

impl TextFlags {
    /// Text with whatever was given changed.
    pub fn applied(&self, mut text: Text) -> Text {
        // It is said of a font, so another font is taken as it is given.
        text.single_line = self.single_line || (text.single_line && self.font.is_none());
        if self.font.is_some() || self.font_style.is_some() {
            text.font_style.clone_from(&self.font_style);
            text.font_axes.clear();
        }
        text.font_axes.retain(|(tag, _)| self.font_axis.iter().all(|(given, _)| given != tag));
        text.font_axes.extend(self.font_axis.iter().cloned());
        text.font = self.font.clone().or(text.font);
        text.align = self.align.unwrap_or(text.align);
        text.letter_spacing = self.letter_spacing.unwrap_or(text.letter_spacing);
        text.line_spacing = self.line_spacing.unwrap_or(text.line_spacing);
        text
    }
}

/// Change text in a drawing; whatever is not given stays
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf retype hello.bsurf --text Hullo --letter-height 6 -o hello.bsurf")]
pub struct Retype {
    /// The new string
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Which text, if there are several: its string, its name, or its shape's number from 0
    #[arg(long, allow_hyphen_values = true)]
    shape: Option<String>,
    /// Instead of a letter height: the length of its longer side, or its width along a guide
    #[arg(long, value_name = "S", value_parser = positive, allow_hyphen_values = true, conflicts_with = "letter_height")]
    size: Option<f64>,
    /// Shrink it until its ink is no wider than this, now and whenever it changes
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true)]
    max_width: Option<f64>,
    /// Take that limit away
    #[arg(long, conflicts_with = "max_width")]
    no_max_width: bool,
    #[command(flatten)]
    drawing: DrawingInput,
    #[command(flatten)]
    lettering: TextFlags,
    #[command(flatten)]
    export: ExportFlags,
}

impl Retype {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, mut drawing) = self.drawing.read(report)?;
        let (shape, old) = self.find(&drawing).with_context(|| self.drawing.name())?;
        let mut text = self.lettering.applied(old);
        text.string = self.text.unwrap_or(text.string);
        let mut sizing = Sizing::default();
        sizing.size = self.size;
        sizing.letter_height = self.lettering.letter_height;
        sizing.max_width = self.max_width.or(self.no_max_width.then_some(f64::INFINITY));
        report_wrapped(bsurf_io::job::retype(&model, &mut drawing, shape, &text, sizing)?, report);
        self.export.write(&model, &drawing, report)
    }

    fn find(&self, drawing: &Drawing) -> anyhow::Result<(usize, Text)> {
        let shapes = drawing.shapes().enumerate();
        let texts: Vec<_> = shapes.filter_map(|(index, shape)| Some((index, &shape.name, shape.text()?))).collect();
        let is_meant = |&&(index, name, text): &&(usize, &String, &Text)| {
            self.shape.as_ref().is_none_or(|wanted| [name, &text.string, &index.to_string()].contains(&wanted))
        };
        let listed: Vec<String> =
            texts.iter().map(|(index, _, text)| format!("{index} is {:?}", text.string)).collect();
        match texts.iter().filter(is_meant).collect::<Vec<_>>()[..] {
            [&(index, _, text)] => Ok((index, text.clone())),
            _ if texts.is_empty() => bail!("it has no text that can be changed"),
            _ => bail!("choose one text with --shape: {}", listed.join(", ")),
        }
    }
}

/// List the installed fonts by the names that --font takes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf fonts sans")]
pub struct Fonts {
    /// List only the names that contain this
    filter: Option<String>,
}

impl Fonts {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let filter = self.filter.unwrap_or_default().to_lowercase();
        let mut names = bsurf_io::installed_fonts();
        names.retain(|name| name.to_lowercase().contains(&filter));
        report.figures(json!({ "fonts": names }));
        names.iter().try_for_each(|name| report.print(name))
    }
}
