//! The areas that clip paths and masks let through.

use bsurf::{Color, FillRule};
use kurbo::{Affine, Rect, Shape};
use usvg::{ClipPath, Group, Mask, MaskType};

use super::area::Area;
use super::walk::{Context, Walker, affine};
use crate::error::Parsed;

const SOFT_MASKS: &str = "masks with shades were made black and white";

impl Walker {
    /// Where a group can show, if it has a clip or a mask.
    pub fn window(&mut self, group: &Group, transform: Affine, losses: &mut Vec<&'static str>) -> Parsed<Option<Area>> {
        let mut areas = Vec::new();
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            areas.push(self.inside_clip(clip, transform)?);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            areas.push(self.through_mask(mask, transform, losses)?);
        }
        Ok(areas.into_iter().reduce(|both, next| both.intersection(&next)))
    }

    /// The coats of paint in a group, and whether they are all that it has.
    fn coats(&mut self, group: &Group, transform: Affine) -> Parsed<(Vec<(Color, Area)>, bool)> {
        let marks = self.group(group, &Context { transform, opacity: 1.0, groups: Vec::new() })?;
        let coats = marks.iter().flat_map(|mark| mark.coats(&mut self.tracer)).collect();
        Ok((coats, marks.iter().all(|mark| mark.losses.is_empty())))
    }

    fn inside_clip(&mut self, clip: &ClipPath, transform: Affine) -> Parsed<Area> {
        let (coats, _) = self.coats(clip.root(), transform * affine(clip.transform()))?;
        Ok(Area::union(coats.iter().map(|(_, area)| area)))
    }

    fn through_mask(&mut self, mask: &Mask, transform: Affine, losses: &mut Vec<&'static str>) -> Parsed<Area> {
        let (coats, is_exact) = self.coats(mask.root(), transform)?;
        let brightness = |color: Color| if mask.kind() == MaskType::Alpha { 1.0 } else { color.lightness() };
        let is_hard = |color: Color| color.0[3] >= 242 && !(0.06..0.94).contains(&brightness(color));
        losses.extend((!is_exact || !coats.iter().all(|&(color, _)| is_hard(color))).then_some(SOFT_MASKS));

        // Whatever is dimmed still shows, so only paint that is all but black hides.
        let hides = |color: Color| brightness(color) < 0.1;
        let telling: Vec<_> =
            coats.iter().filter(|(color, _)| color.0[3] >= if hides(*color) { 230 } else { 25 }).collect();
        let mut shown = Area::default();
        for run in telling.chunk_by(|a, b| hides(a.0) == hides(b.0)) {
            let painted = Area::union(run.iter().map(|(_, area)| area));
            shown = if hides(run[0].0) { shown.difference(&painted) } else { Area::union([&shown, &painted]) };
        }
        let [left, top, right, bottom] =
            [mask.rect().left(), mask.rect().top(), mask.rect().right(), mask.rect().bottom()];
        let frame = Rect::new(left.into(), top.into(), right.into(), bottom.into());
        Ok(shown.intersection(&self.tracer.area(&(transform * frame.to_path(0.0)), FillRule::NonZero)))
    }
}
