//! What makes a traced curve valid.

use bsurf::{Path, Surface, SurfacePoint};

/// Why `path` is no valid curve between `ends`, or no closed one if there are none.
pub fn fault(surface: &Surface, path: &Path, ends: Option<[SurfacePoint; 2]>, angle: Option<f64>) -> Option<String> {
    let [low, high] = surface.bounds();
    let tolerance = 1e-9 * surface.size().max(low.abs().max(high.abs()).max_element());
    let [start, end] = ends.unwrap_or([path.start(); 2]).map(|point| surface.position(point));
    // Each piece has both ends in one face, so a curve without gaps never leaves the surface.
    let (mut at, mut length) = (start, 0.0);
    for [from, to] in path.segments() {
        let in_face = |point| surface.locate(point).1.iter().all(|weight| (0.0..=1.0 + 1e-12).contains(weight));
        if !(in_face(from) && in_face(to) && surface.locate(from).0 == surface.locate(to).0) {
            return Some("a piece leaves its face".into());
        }
        let [from, to] = [from, to].map(|point| surface.position(point));
        if at.distance(from) > tolerance {
            return Some(format!("a gap of {:.1e}", at.distance(from)));
        }
        (at, length) = (to, length + from.distance(to));
    }
    if at.distance(end) > tolerance {
        return Some("it misses its end point".into());
    }
    if path.length().is_nan() || (length - path.length()).abs() > 1e3 * tolerance {
        return Some(format!("its pieces are {length} long, not {}", path.length()));
    }
    // At a cusp the angle is never met, and subdivision ends far below this length.
    let turn = path.sharpest_turn(surface, 1e-5 * surface.size().max(path.length()));
    angle.filter(|&angle| turn > angle * 1.001).map(|_| format!("it turns by {:.1}°", turn.to_degrees()))
}

#[cfg(test)]
mod tests {
    use bsurf::{Bezier, Refine, Scheme, shapes};

    use super::fault;

    #[test]
    fn finds_wrong_ends_open_loops_and_kinks() {
        let surface = shapes::plane(4).surface().unwrap();
        let [a, b, c] = [[0.1, 0.1, 0.0], [0.8, 0.3, 0.0], [0.4, 0.9, 0.0]].map(|p| surface.nearest(p));
        let corner = Bezier::new([a, b, c]).unwrap().trace(&surface, Scheme::Rdc, Refine::Levels(0)).unwrap();
        assert_eq!(fault(&surface, &corner, Some([a, c]), None), None);
        assert!(fault(&surface, &corner, Some([b, c]), None).unwrap().contains("gap"));
        assert!(fault(&surface, &corner, None, None).unwrap().contains("end point"));
        assert!(fault(&surface, &corner, Some([a, c]), Some(0.1)).unwrap().contains("turns"));
    }
}
