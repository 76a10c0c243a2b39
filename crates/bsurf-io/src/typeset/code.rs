//! Text as a QR code.

use std::collections::BTreeSet;

use bsurf::Error::InvalidArgument;
use bsurf::{Code, Distortion, Shape, Surface, Warning};
use glam::IVec2;
use kurbo::{BezPath, Point};
use qrcode::bits::Bits;
use qrcode::{Color, EcLevel, QrCode, Version};

/// How much is cut off the corners of two modules that would touch only there, in modules.
const CHAMFER: f64 = 0.15;
/// The number by which a code says that it is in UTF-8.
const UTF_8: u32 = 26;
/// What a scanner's view of a flat grid still copes with: stretch, and the cosine between the middle and any other part.
const MOST_STRETCH: f64 = 0.12;
const LEAST_FACING: f64 = 0.75;

fn encoded(text: &str) -> Option<QrCode> {
    if text.is_ascii() {
        return QrCode::with_error_correction_level(text, EcLevel::M).ok();
    }
    (1..=40).find_map(|version| {
        let mut bits = Bits::new(Version::Normal(version));
        bits.push_eci_designator(UTF_8).ok()?;
        bits.push_byte_data(text.as_bytes()).ok()?;
        bits.push_terminator(EcLevel::M).ok()?;
        QrCode::with_bits(bits, EcLevel::M).ok()
    })
}

/// Of its dark modules, in a square of side one above the x axis.
pub(super) fn outline(text: &str) -> bsurf::Result<BezPath> {
    let too_long = || InvalidArgument(format!("a QR code holds about 2,300 bytes, and this text has {}", text.len()));
    let code = encoded(text).ok_or_else(too_long)?;
    let width = code.width() as i32;
    let is_dark = |at: IVec2| {
        at.min_element() >= 0
            && at.max_element() < width
            && code[(at.x as usize, (width - 1 - at.y) as usize)] == Color::Dark
    };
    let [left, right] =
        [1, -1].map(|side| move |corner: IVec2, way: IVec2| is_dark(corner + (way + way.perp() * side - 1) / 2));
    let corners = (0..=width).flat_map(|y| (0..=width).map(move |x| IVec2::new(x, y)));
    let mut starts: BTreeSet<[i32; 2]> =
        corners.filter(|&own| left(own, IVec2::X) && !right(own, IVec2::X)).map(Into::into).collect();
    let mut path = BezPath::new();
    while let Some(start) = starts.pop_first().map(IVec2::from) {
        let (mut corner, mut way, mut ring) = (start, IVec2::X, Vec::new());
        loop {
            corner += way;
            let next = match [left(corner, way), right(corner, way)] {
                [false, _] => way.perp(),
                [true, false] => way,
                [true, true] => -way.perp(),
            };
            if next == way.perp() && right(corner, way) {
                ring.extend([-way, next].map(|own| corner.as_dvec2() + own.as_dvec2() * CHAMFER));
            } else if next != way {
                ring.push(corner.as_dvec2());
            }
            way = next;
            if way == IVec2::X && !starts.remove(&corner.to_array()) {
                break;
            }
        }
        let mut points = ring.into_iter().map(|own| own / f64::from(width)).map(|own| Point::new(own.x, own.y));
        points.next().into_iter().for_each(|own| path.move_to(own));
        points.for_each(|own| path.line_to(own));
        path.close_path();
    }
    Ok(path)
}

/// If a shape is a code that lies too badly to be read.
pub(crate) fn scanning_warning(surface: &Surface, shape: &Shape, distortion: &Distortion) -> Option<Warning> {
    let is_single = shape.lettering().filter(|own| own.text.is_code)?.repeat.is_none();
    let layout = &shape.source()?.layout;
    let anchors = shape.splines.iter().flat_map(|spline| &spline.anchors);
    let averted = anchors.clone().filter(|own| surface.normal(own.point).dot(layout.facing) < LEAST_FACING).count();
    let why = if distortion.clipped > 0.0 {
        "part of it is clipped"
    } else if distortion.stretch > MOST_STRETCH || layout.arc.is_some() {
        "it is stretched"
    } else if is_single && 20 * averted > anchors.count() {
        "it curves too far round the part"
    } else {
        return None;
    };
    let message = format!("the QR code may not scan, as {why}. Make it smaller, or move it to a flatter place");
    Some(Warning::new(Code::MayNotScan, message))
}
