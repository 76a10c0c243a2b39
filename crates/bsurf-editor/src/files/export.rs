//! Writing what is made of a drawing, off the window's thread.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Drawing, Flattening, Warning};
use bsurf_io::editing::is_file;
use bsurf_io::{Baking, Content, ExportOptions, Model, Printing, Written};

use super::Purpose;
use crate::camera::Camera;
use crate::platform;
use crate::product::Product;
use crate::scene::Curves;
use crate::session::Session;

/// A picture has this many pixels to a point of the screen.
const PICTURE_SCALE: f32 = 2.0;

#[derive(Clone)]
pub struct Export {
    pub path: PathBuf,
    /// Whether the user has agreed to replace the numbered files that stand for `path`.
    pub may_replace: bool,
    purpose: Purpose,
    model: Arc<Model>,
    drawing: Drawing,
    curves: Arc<Curves>,
    camera: Camera,
    /// What the viewport shows instead of the model.
    shown: Option<Product>,
}

pub enum Exported {
    Written { files: Vec<PathBuf>, notes: Vec<String> },
    WouldReplace(Box<Export>, Vec<PathBuf>),
}

impl From<Written> for Exported {
    fn from(Written { files, filaments, mut warnings, .. }: Written) -> Self {
        let loads: Vec<String> = filaments.iter().map(|(number, color)| format!("{number}: {color}")).collect();
        warnings.extend((!loads.is_empty()).then(|| format!("Load these filaments. {}", loads.join(", "))));
        Self::Written { files, notes: warnings }
    }
}

impl Export {
    pub fn new(session: &Session, path: PathBuf, purpose: Purpose) -> Self {
        Self {
            path,
            may_replace: false,
            purpose,
            model: session.model.clone(),
            drawing: session.drawing().clone(),
            curves: session.curves.clone(),
            camera: session.camera,
            shown: session.product(),
        }
    }

    pub fn run(self) -> bsurf_io::Result<Exported> {
        platform::report_progress("Making the file");
        let (path, model) = (&self.path, &*self.model);
        let traced = self.curves.traced.updated(model.surface(), &self.drawing);
        let content = Content::Drawing(&traced);
        let alone = |notes| Exported::Written { files: vec![path.clone()], notes };
        Ok(match (self.purpose, self.shown) {
            (Purpose::Make(product), _) | (Purpose::Export("png"), Some(product)) => {
                let options = product.options(model, &self.drawing);
                let made = options.run(model, &traced)?;
                if let Some(objection) = self.objection(made.pieces.len() + made.parts.len()) {
                    return Ok(objection);
                }
                let mut written = options.write(path, model, (&traced, &made), &self.options())?;
                written.warnings.splice(0..0, Warning::messages(&made.warnings));
                written.into()
            }
            (Purpose::Bake { is_layer }, _) => {
                let mut baking = Baking::default();
                baking.layer = is_layer;
                bsurf_io::bake(path, model, &traced, baking)?.into()
            }
            (Purpose::Flatten, _) => {
                let mut flattening = Flattening::default();
                flattening.up = Some(self.camera.axes().y_axis);
                if self.shown == Some(Product::Cut) {
                    flattening.keep = self.drawing.making.cutting(model.surface())?.keep;
                }
                let pattern = traced.flatten(model.surface(), &flattening)?;
                bsurf_io::write_pattern(path, model, &pattern)?;
                alone(pattern.warnings)
            }
            _ => alone(bsurf_io::export(path, model, content, &self.options())?),
        })
    }

    /// The dialog only asked about the name that was typed.
    fn objection(&self, meshes: usize) -> Option<Exported> {
        let mut taken = bsurf_io::files_for(&self.path, meshes);
        taken.retain(|file| *file != self.path && is_file(file));
        (!taken.is_empty() && !self.may_replace).then(|| Exported::WouldReplace(Box::new(self.clone()), taken))
    }

    fn options(&self) -> ExportOptions {
        let size = self.camera.rect.size();
        let scale = PICTURE_SCALE.min(4096.0 / size.max_elem());
        let mut options = ExportOptions::default();
        options.viewpoint = Some(self.camera.viewpoint());
        options.pixels = Some([size.x, size.y].map(|side| ((side * scale).round() as u32).max(1)));
        options.printing = Printing::of(&self.drawing.making).unwrap_or_default();
        options
    }
}
