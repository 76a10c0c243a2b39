//! SVG path data as flat splines.

use bsurf::{Anchor, DVec2, Spline};
use glam::DAffine2;
use usvg::tiny_skia_path::{Path, PathSegment, Point};

/// The sine of the largest bend at which an anchor still counts as smooth.
const SMOOTH: f64 = 0.01;

pub(super) fn splines(path: &Path, transform: DAffine2) -> Vec<Spline<DVec2>> {
    let at = |point: Point| transform.transform_point2(DVec2::new(point.x.into(), point.y.into()));
    let mut splines: Vec<Spline<DVec2>> = Vec::new();
    for segment in path.segments() {
        let (Some(spline), false) = (splines.last_mut(), matches!(segment, PathSegment::MoveTo(_))) else {
            if let PathSegment::MoveTo(point) = segment {
                splines.push(Spline::new([Anchor::corner(at(point))], false));
            }
            continue;
        };
        let last = spline.anchors.len() - 1;
        let from = spline.anchors[last].point;
        let [after, before, to] = match segment {
            PathSegment::LineTo(to) => [from, at(to), at(to)],
            PathSegment::QuadTo(middle, to) => {
                [from.lerp(at(middle), 2.0 / 3.0), at(to).lerp(at(middle), 2.0 / 3.0), at(to)]
            }
            PathSegment::CubicTo(after, before, to) => [after, before, to].map(at),
            PathSegment::Close | PathSegment::MoveTo(_) => {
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
