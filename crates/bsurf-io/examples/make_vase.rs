//! Writes the sample mesh: `cargo run --release --example make_vase -- samples/vase.stl`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the file to write")?;
    let vase = bsurf::shapes::vase(100);
    bsurf_io::write_meshes(path, &vase.clone().surface()?.into(), &[vase])?;
    Ok(())
}
