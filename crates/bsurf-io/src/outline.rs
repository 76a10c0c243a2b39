//! The paths of SVG files and fonts as flat splines.

use bsurf::{Anchor, DVec2, Spline};
use kurbo::{BezPath, PathEl, Point};

/// The sine of the largest bend at which an anchor still counts as smooth.
const SMOOTH: f64 = 0.01;

pub(crate) fn splines(path: &BezPath) -> Vec<Spline<DVec2>> {
    let at = |point: Point| DVec2::new(point.x, point.y);
    let mut splines: Vec<Spline<DVec2>> = Vec::new();
    for segment in path.iter() {
        let (Some(spline), false) = (splines.last_mut(), matches!(segment, PathEl::MoveTo(_))) else {
            if let PathEl::MoveTo(point) = segment {
                splines.push(Spline::new([Anchor::corner(at(point))], false));
            }
            continue;
        };
        let last = spline.anchors.len() - 1;
        let from = spline.anchors[last].point;
        let [after, before, to] = match segment {
            PathEl::LineTo(to) => [from, at(to), at(to)],
            PathEl::QuadTo(middle, to) => {
                [from.lerp(at(middle), 2.0 / 3.0), at(to).lerp(at(middle), 2.0 / 3.0), at(to)]
            }
            PathEl::CurveTo(after, before, to) => [after, before, to].map(at),
            PathEl::ClosePath | PathEl::MoveTo(_) => {
                close(spline);
                continue;
            }
        };
        if [after, before, to] != [from; 3] {
            spline.anchors[last].after = after;
            spline.anchors.push(Anchor::new(before, to, to, false));
        }
    }
    splines.retain(|spline| spline.anchors.len() > 1);
    for anchor in splines.iter_mut().flat_map(|spline| &mut spline.anchors) {
        let (arriving, leaving) = (anchor.point - anchor.before, anchor.after - anchor.point);
        anchor.smooth = arriving.perp_dot(leaving).abs() < SMOOTH * arriving.dot(leaving);
    }
    splines
}

/// A last anchor that has come back to the first, to within rounding, merges with it.
fn close(spline: &mut Spline<DVec2>) {
    let (first, count) = (spline.anchors[0].point, spline.anchors.len());
    let reach = spline.anchors.iter().map(|anchor| anchor.point.distance(first)).fold(0.0, f64::max);
    if let Some(last) = spline.anchors.pop_if(|last| count > 2 && last.point.distance(first) <= 1e-5 * reach) {
        spline.anchors[0].before = if last.before == last.point { first } else { last.before };
    }
    spline.closed = true;
}
