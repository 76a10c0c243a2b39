//! Making the part. Embossing and cutting are this job, with another fallback for the shapes that have no role.

use std::path::Path;

use bsurf::Error::InvalidArgument;
use bsurf::{
    Code, Cutting, DVec3, Drawing, Edge, Emboss, Fallback, Joint, Made, Making, Overrides, Pins, Place, Plane,
    ReliefRule, Role, Shape, Traced, Warning,
};
use serde::Deserialize;

use crate::display::Solid;
use crate::export::{Figure, write_picture};
use crate::{Content, ExportOptions, Model, Printing, Result, Written, file, write};

/// How to make a part. What is left out is as the drawing stores it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Make {
    /// What the shapes with no role do. By default they are embossed if there is a height or `through`, and
    /// else cut along if there are options for that and no cut lines.
    pub fallback: Option<Fallback>,
    /// Instead of the drawing's height. It turns a stored `through` off.
    pub height: Option<f64>,
    /// Rules for the reliefs of all shapes, in order.
    pub reliefs: Vec<ReliefRule>,
    /// Whoever gives `through`, an edge or `smooth_top` gets no stored option of embossing but the nozzle.
    pub emboss: Overrides,
    /// As [`Cutting::keep`]. Whoever gives any option of cutting gets none of the stored ones.
    pub keep: Vec<Place>,
    /// As [`Cutting::cap`]. Unless the fallback is given as [`Fallback::Cut`], pieces are always capped or thickened.
    pub cap: bool,
    /// As [`Cutting::thicken`].
    pub thicken: Option<f64>,
    /// As [`Cutting::stand_off`].
    pub stand_off: Option<f64>,
    /// As [`Cutting::plane`].
    pub plane: Option<Plane>,
    /// As [`Cutting::pins`]. They imply caps.
    pub pins: Pinning,
    /// Ignore the stored options of embossing and cutting, but for the height.
    pub plain: bool,
    /// For 3MF.
    pub printing: Printing,
}

/// The options of [`Pins`] that are given for one run, over those that a drawing stores.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Pinning {
    /// By default two. Zero leaves out the stored ones.
    pub count: Option<usize>,
    /// By default 4 mm.
    pub diameter: Option<f64>,
    /// By default 2.5 diameters.
    pub length: Option<f64>,
    /// By default that of [`Make::emboss`], or else 0.2 mm.
    pub clearance: Option<f64>,
    /// By default dowels.
    pub joint: Option<Joint>,
    /// Instead of a count.
    pub at: Vec<DVec3>,
}

impl Pinning {
    /// What holds where nothing is given or stored.
    pub fn usual(model: &Model) -> Pins {
        let mut pins = Pins::new(2, 4.0 / model.millimetres());
        pins.clearance = 0.2 / model.millimetres();
        pins
    }

    fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// The pins with what is given in its place, unless that is a count of zero.
    pub fn over(&self, mut pins: Pins) -> Option<Pins> {
        if self.count.is_some() || !self.at.is_empty() {
            pins.at.clone_from(&self.at);
        }
        let length = self.diameter.map(|diameter| diameter * pins.length / pins.diameter);
        pins.count = self.count.unwrap_or(pins.count);
        pins.length = self.length.or(length).unwrap_or(pins.length);
        pins.diameter = self.diameter.unwrap_or(pins.diameter);
        pins.clearance = self.clearance.unwrap_or(pins.clearance);
        pins.joint = self.joint.unwrap_or(pins.joint);
        (self.count != Some(0)).then_some(pins)
    }
}

impl Make {
    /// Makes the part, with all its warnings.
    pub fn run(&self, model: &Model, traced: &Traced) -> Result<Made> {
        if self.lacks_height(traced.source()) {
            return Err(InvalidArgument("give a height, as the drawing stores none".into()).into());
        }
        let surface = &model.surface().with_exactness(traced.source().exact || model.surface().is_exact());
        let mut drawing = traced.source().clone();
        self.reliefs.iter().try_for_each(|&rule| drawing.map_reliefs(rule))?;
        let traced = traced.updated(surface, &drawing);

        let fallback = self.fallback(&drawing);
        let (mut emboss, mut warnings) = self.embossing(&drawing, fallback);
        emboss.up = Some(model.up());
        emboss.millimetres = Some(model.millimetres());
        let cutting = self.cutting(model, &drawing, &mut warnings)?;
        let mut made = traced.make(surface, fallback, &emboss, &cutting)?;
        made.warnings.splice(0..0, warnings);
        Ok(made)
    }

    /// Writes what was made as a mesh file, or as a PNG picture with these options.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        model: &Model,
        (traced, made): (&Traced, &Made),
        picture: &ExportOptions,
    ) -> Result<Written> {
        let (path, model) = (path.as_ref(), &model.under(traced.source()));
        if file::extension(path) == "png" {
            let figure = Figure::new(model, Content::Drawing(traced), picture)?;
            let mut written = Written::of(path);
            let mut made = std::borrow::Cow::Borrowed(made);
            if model.has_negative_volumes() {
                write::subtract_negatives(model, made.to_mut());
            }
            written.warn(write_picture(path, figure, &Solid::of_made(&made))?);
            return Ok(written);
        }
        let stored = Printing::of(&traced.source().making)?;
        let filaments = self.printing.filaments.or(stored.filaments);
        write::write_made(path, model, made, Printing { filaments, slicer: self.printing.slicer.or(stored.slicer) })
    }

    /// Whether shapes are to be embossed by a height that is neither given nor stored.
    pub fn lacks_height(&self, drawing: &Drawing) -> bool {
        let all_have_roles = visible(drawing).next().is_some() && without_role(drawing).next().is_none();
        self.fallback == Some(Fallback::Emboss) && !self.has_depth(drawing) && !all_have_roles
    }

    fn has_depth(&self, drawing: &Drawing) -> bool {
        self.height.or(drawing.height).is_some() || self.emboss.through.unwrap_or(self.stored(drawing).through)
    }

    fn has_own_cutting(&self) -> bool {
        !self.keep.is_empty() || self.cap || self.thicken.is_some() || self.plane.is_some()
    }

    /// The stored options that still hold beside those that are given.
    fn stored(&self, drawing: &Drawing) -> Making {
        let mut stored = if self.plain { Making::default() } else { drawing.making.clone() };
        if self.emboss.has_shaping() {
            let Making { nozzle, keep, cap, thicken, stand_off, pins, .. } = std::mem::take(&mut stored);
            stored.nozzle = nozzle;
            stored.keep = keep;
            stored.cap = cap;
            stored.thicken = thicken;
            stored.stand_off = stand_off;
            stored.pins = pins;
        }
        if self.emboss.clearance.is_some() {
            [stored.bevel, stored.round, stored.draft] = [0.0; 3];
        }
        stored.through &= self.height.is_none();
        stored.parts = self.emboss.parts.unwrap_or(stored.parts);
        stored
    }

    fn fallback(&self, drawing: &Drawing) -> Fallback {
        let Making { keep, cap, thicken, .. } = self.stored(drawing);
        let has_cutting =
            self.has_own_cutting() || self.pins.is_given() || !keep.is_empty() || cap || thicken.is_some();
        let has_cut_lines = visible(drawing).any(|shape| shape.role == Some(Role::CutLine));
        match self.fallback {
            Some(fallback) => fallback,
            None if self.has_depth(drawing) => Fallback::Emboss,
            None if has_cutting && !has_cut_lines && self.plane.is_none() => Fallback::Cut,
            None => Fallback::Skip,
        }
    }

    /// A stored clearance and stored bridges count only where there is something for them to act on.
    fn embossing(&self, drawing: &Drawing, fallback: Fallback) -> (Emboss, Vec<Warning>) {
        let stored = self.stored(drawing);
        let mut options = stored.emboss(self.height.or(drawing.height).unwrap_or(0.0));
        let followers: Vec<&Shape> = without_role(drawing).filter(|_| fallback == Fallback::Emboss).collect();
        let roles = || visible(drawing).filter_map(|shape| shape.role);

        let is_sunk = |share: f64| options.through || share * options.height < 0.0;
        let has_parts = options.parts && !followers.is_empty();
        let has_sunk_parts = has_parts && followers.iter().flat_map(|own| own.style.shares()).flatten().any(is_sunk);
        let inlays = || roles().filter(|role| matches!(role, Role::Inlay(_))).filter_map(Role::depth);
        let has_shaped_parts = (has_parts && [options.bevel, options.round, options.draft] != [0.0; 3])
            || inlays().any(|depth| depth.edge != Edge::Square);
        let takes_clearance = (has_sunk_parts || inlays().next().is_some()) && !has_shaped_parts;
        let takes_bridges = (options.through && !followers.is_empty()) || roles().any(|role| role == Role::Pierce);
        options.clearance = if takes_clearance { stored.clearance } else { 0.0 };
        options.bridges = if takes_bridges { stored.bridges } else { 0.0 };

        let edges = [("bevel", stored.bevel, options.bevel), ("round", stored.round, options.round)];
        let reduced =
            edges.into_iter().filter(|&(_, stored, used)| !followers.is_empty() && 0.0 < used && used < stored);
        let warning = |(name, stored, used)| {
            let message = format!("the stored {name} of {stored} is more than the height, and was reduced to {used}");
            Warning::new(Code::EdgeReduced, message)
        };
        let mut given = self.emboss;
        // With no inlay to act on, it is for the pins alone.
        let has_pins = self.pins.is_given() || stored.pins.is_some();
        given.clearance = given.clearance.filter(|_| takes_clearance || !has_pins);
        (given.over(options), reduced.map(warning).collect())
    }

    fn cutting(&self, model: &Model, drawing: &Drawing, warnings: &mut Vec<Warning>) -> bsurf::Result<Cutting> {
        let stored = self.stored(drawing);
        let mut cutting = stored.cutting(model.surface())?;
        if self.has_own_cutting() {
            cutting.keep.clear();
            cutting.cap = self.cap;
            cutting.thicken = self.thicken;
            cutting.stand_off = 0.0;
        }
        cutting.stand_off = self.stand_off.unwrap_or(cutting.stand_off);
        cutting.plane = self.plane;
        for &place in &self.keep {
            let (point, far) = match place {
                Place::Position(position) => model.snap_named(position, "--keep")?,
                Place::Point(point) => (point, None),
                other => return Err(InvalidArgument(format!("{other:?} cannot choose a piece"))),
            };
            cutting.keep.push(point);
            warnings.extend(far);
        }
        cutting.cap |= self.fallback != Some(Fallback::Cut) && cutting.thicken.is_none();
        let pinning = Pinning { clearance: self.pins.clearance.or(self.emboss.clearance), ..self.pins.clone() };
        let usual = || self.pins.is_given().then(|| Pinning::usual(model));
        let stored_pins = stored.pins.filter(|_| self.pins.is_given() || (cutting.cap && !self.has_own_cutting()));
        cutting.pins = stored_pins.or_else(usual).and_then(|pins| pinning.over(pins));
        cutting.cap |= cutting.pins.is_some();
        Ok(cutting)
    }
}

fn visible(drawing: &Drawing) -> impl Iterator<Item = &Shape> {
    drawing.shapes().filter(|shape| !shape.hidden)
}

/// The visible shapes that are more than paint, and have no role.
fn without_role(drawing: &Drawing) -> impl Iterator<Item = &Shape> {
    visible(drawing).filter(|shape| shape.role.is_none() && shape.style.shares().iter().any(Option::is_some))
}
