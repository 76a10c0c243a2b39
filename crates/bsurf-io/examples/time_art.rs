//! Times placing, tracing and filling an SVG on one thread:
//! `cargo run --release --example time_art -- MESH ART.svg`.

use std::time::Instant;

use bsurf::{Placement, Traced};
use bsurf_io::Model;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, mesh, art] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a mesh and an SVG file".into());
    };
    let (model, art) = (Model::load(mesh)?, bsurf_io::read_svg(art)?.art);
    let (surface, one_thread) = (model.surface(), rayon::ThreadPoolBuilder::new().num_threads(1).build()?);
    let mut placement = Placement::default();
    let chosen = art.place(surface, placement)?;
    println!("size / diagonal   segments   place (ms)   trace (ms)   fill (ms)");
    for size in [chosen.size, 2.0 * chosen.size] {
        (placement.at, placement.size) = (Some(chosen.at), Some(size));
        let round = || -> bsurf::Result<([f64; 3], usize)> {
            let start = Instant::now();
            let (placed, placed_at) = (art.place(surface, placement)?, start.elapsed());
            let (traced, traced_at) = (Traced::new(surface, &placed.drawing), start.elapsed());
            traced.fills(surface)?;
            Ok((
                [placed_at, traced_at - placed_at, start.elapsed() - traced_at].map(|time| time.as_secs_f64() * 1e3),
                traced.fresh_segments(),
            ))
        };
        let mut rounds = (0..7).map(|_| one_thread.install(round)).collect::<bsurf::Result<Vec<_>>>()?;
        let [place, trace, fill] = [0, 1, 2]
            .map(|stage| rounds.select_nth_unstable_by(3, |a, b| a.0[stage].total_cmp(&b.0[stage])).1.0[stage]);
        println!("{:15.2} {:10} {place:12.1} {trace:12.1} {fill:11.1}", size / surface.size(), rounds[0].1);
    }
    Ok(())
}
