//! Bending flat art round a centre, as on a coin or a lid.

use glam::DVec2;

use crate::curve::flat;
use crate::{Anchor, Spline};

/// The most that one segment may turn round the centre, in radians. Its error is then below 1e-4 of the radius.
const MOST_TURN: f64 = 0.15;

/// A level line through `pivot` goes to a circle about the origin. With a positive radius the pivot is at
/// the top of that, and with a negative one at the bottom. Either way the art is upright there.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub pivot: DVec2,
    pub radius: f64,
}

impl Arc {
    /// The image of a place, and of a step from it.
    fn map(self, place: DVec2, step: DVec2) -> [DVec2; 2] {
        let offset = place - self.pivot;
        let (sine, cosine) = (offset.x / self.radius).sin_cos();
        let (outward, reach) = (DVec2::new(sine, cosine), self.radius + offset.y);
        [outward * reach, outward * step.y - outward.perp() * (step.x * reach / self.radius)]
    }

    pub fn point(self, place: DVec2) -> DVec2 {
        self.map(place, DVec2::ZERO)[0]
    }

    /// The place whose image this is, within half a turn of the pivot.
    pub fn straightened(self, image: DVec2) -> DVec2 {
        let outward = image * self.radius.signum();
        self.pivot
            + DVec2::new(outward.x.atan2(outward.y) * self.radius, image.length().copysign(self.radius) - self.radius)
    }

    pub fn bent(self, spline: &Spline<DVec2>) -> Spline<DVec2> {
        let mut anchors: Vec<Anchor<DVec2>> = Vec::new();
        let mut arriving = None;
        for (index, anchor) in spline.anchors.iter().enumerate() {
            let Some(cubic) = (index < spline.segment_count()).then(|| spline.control(index)) else {
                let point = self.point(anchor.point);
                anchors.push(anchor.with_points(arriving.take().unwrap_or(point), point, point));
                continue;
            };
            // A line with no handles bends better at an even pace.
            let is_line = cubic[0] == cubic[1] && cubic[2] == cubic[3];
            let cubic =
                if is_line { [0.0, 1.0, 2.0, 3.0].map(|third| cubic[0].lerp(cubic[3], third / 3.0)) } else { cubic };
            let width: f64 = cubic.windows(2).map(|leg| (leg[1].x - leg[0].x).abs()).sum();
            let count = (width / (MOST_TURN * self.radius.abs())).ceil().max(1.0);
            for piece in 0..count as u32 {
                let ends = [piece, piece + 1].map(|end| f64::from(end) / count);
                let [[start, leaving], [end, last]] =
                    ends.map(|t| self.map(flat::point(cubic, t), arm(cubic, t) / count));
                let kind = if piece == 0 { *anchor } else { Anchor { smooth: true, ..*anchor } };
                anchors.push(kind.with_points(arriving.replace(end - last).unwrap_or(start), start, start + leaving));
            }
        }
        if let (Some(before), Some(first)) = (arriving, anchors.first_mut()) {
            first.before = before;
        }
        Spline::new(anchors, spline.closed)
    }
}

/// A third of a cubic's derivative.
fn arm([a, b, c, d]: [DVec2; 4], t: f64) -> DVec2 {
    (b - a).lerp(c - b, t).lerp((c - b).lerp(d - c, t), t)
}
