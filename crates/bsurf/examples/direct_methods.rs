//! Shows the direct ways to evaluate a Bézier curve tearing where RDC and OLR stay whole.
//!
//! Each figure is the largest step between the points at neighbouring values of t. On a whole
//! curve it shrinks with the step in t. At a tear it does not.

use bsurf::{Bezier, Result, Scheme, SurfacePoint, direct, shapes};

type Method<'a> = &'a dyn Fn(f64) -> Result<SurfacePoint>;

fn main() -> Result<()> {
    let surface = shapes::torus(30).surface()?;
    let control = [[-1.2, 0.6, 0.2], [1.0, -0.6, 0.3], [-0.3, 1.3, -0.1], [-0.8, 0.3, 0.4]];
    let curve = Bezier::new(control.map(|position| surface.nearest(position)))?;
    let subdivided = |scheme, t| curve.evaluate(&surface, scheme, t).map(|found| found.point);
    let methods: [(&str, Method); 4] = [
        ("De Casteljau", &|t| direct::de_casteljau(&surface, &curve, t)),
        ("Bernstein", &|t| direct::bernstein(&surface, &curve, t)),
        ("RDC", &|t| subdivided(Scheme::Rdc, t)),
        ("OLR", &|t| subdivided(Scheme::Olr, t)),
    ];
    println!("{:14}{:>12}{:>12}", "", "100 steps", "1000 steps");
    for (name, method) in methods {
        let largest_step = |steps: u32| -> Result<f64> {
            let points = (0..=steps).map(|step| Ok(surface.position(method(f64::from(step) / f64::from(steps))?)));
            Ok(points.collect::<Result<Vec<_>>>()?.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max))
        };
        println!("{name:14}{:12.4}{:12.4}", largest_step(100)?, largest_step(1000)?);
    }
    Ok(())
}
