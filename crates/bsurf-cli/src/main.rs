//! temporary
use bsurf::*;
use serde_json::{Value, json};
fn main() -> anyhow::Result<()> {
    let a: Vec<String> = std::env::args().collect();
    let flag = |n: &str| a.iter().position(|x| x == n).map(|i| a[i + 1].clone());
    let t = std::time::Instant::now();
    let m = bsurf_io::read_mesh(&a[2])?;
    let t1 = t.elapsed();
    let m = m.prepare()?;
    let prep = t.elapsed().as_secs_f64() * 1e3;
    let s = m.surface();
    if a[1] == "info" { eprintln!("{:?} read {t1:?} all {prep}", s.report()); println!("{}", json!({"area": s.report().area})); return Ok(()); }
    let v: Value = serde_json::from_slice(&std::fs::read(&a[3])?)?;
    let scheme: Scheme = flag("--scheme").unwrap_or("rdc".into()).parse()?;
    let refine = flag("--levels").map(|l| Refine::Levels(l.parse().unwrap())).or(flag("--angle").map(|l| Refine::Angle(l.parse::<f64>().unwrap().to_radians()))).unwrap_or_default();
    let mut out = vec![];
    for _ in 0..flag("--repeat").map_or(1, |r| r.parse().unwrap()) { out.clear();
    for c in v["curves"].as_array().unwrap() {
        let p: Vec<[f64; 3]> = serde_json::from_value(c["control"].clone())?;
        let b = Bezier::new(p.into_iter().map(|p| s.nearest(p)))?;
        let t = std::time::Instant::now();
        let r = b.trace(s, scheme, refine).map(|p| (p.positions(s), p.length()));
        out.push((r, t.elapsed().as_secs_f64() * 1e3));
    }}
    let out: Vec<_> = out.into_iter().map(|(r, ms)| match r { Ok((p, l)) => json!({"points": p.iter().map(|p| p.to_array()).collect::<Vec<_>>(), "length": l, "ms": ms}), Err(e) => json!({"error": e.to_string()}) }).collect();
    std::fs::write(flag("-o").unwrap(), json!({"curves": out, "prepare_ms": prep}).to_string())?;
    Ok(())
}
