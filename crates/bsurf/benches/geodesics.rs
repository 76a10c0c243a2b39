//! Preparation, queries and curves on tori of growing size.
#![allow(missing_docs)]

use bsurf::{Bezier, DVec3, Refine, Scheme, shapes};
use criterion::{BatchSize, BenchmarkId, Criterion, criterion_group, criterion_main};

fn geodesics(criterion: &mut Criterion) {
    for steps in [50, 160, 500] {
        let mesh = shapes::torus(steps);
        let (surface, triangles) = (mesh.clone().surface().expect("a torus is valid"), mesh.triangles.len());
        let mut random = fastrand::Rng::with_seed(1);
        let positions: Vec<DVec3> = (0..256)
            .map(|_| (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5) * DVec3::new(3.0, 3.0, 1.0))
            .collect();
        let points: Vec<_> = positions.iter().map(|&position| surface.nearest(position)).collect();
        let mut each = |name: &str, query: &dyn Fn(usize) -> f64| {
            let mut indices = (0..252).cycle();
            criterion
                .bench_function(&format!("{name}/{triangles}"), |bencher| bencher.iter(|| indices.next().map(query)));
        };
        let cubic = |index: usize, scheme, refine| {
            Bezier::new(points[index..index + 4].to_vec())
                .and_then(|curve| curve.trace(&surface, scheme, refine))
                .expect("a torus is connected")
                .length()
        };
        each("nearest", &|index| surface.position(surface.nearest(positions[index])).x);
        each("shortest path", &|index| {
            surface.shortest_path(points[index], points[index + 1]).expect("a torus is connected").length()
        });
        each("cubic, RDC level 4", &|index| cubic(index, Scheme::Rdc, Refine::Levels(4)));
        each("cubic, OLR level 6", &|index| cubic(index, Scheme::Olr, Refine::Levels(6)));
        criterion.bench_with_input(BenchmarkId::new("prepare", triangles), &mesh, |bencher, mesh| {
            bencher.iter_batched(|| mesh.clone(), |mesh| mesh.surface(), BatchSize::PerIteration);
        });
    }
}

criterion_group!(name = benches; config = Criterion::default().sample_size(10); targets = geodesics);
criterion_main!(benches);
