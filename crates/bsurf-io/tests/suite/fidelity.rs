//! What is embossed on a plate, beside resvg's picture of the same file.

use bsurf::{DVec2, DVec3, Placement, Traced, TriangleMesh};
use rayon::prelude::*;
use resvg::tiny_skia::{Color, FillRule, Paint, PathBuilder, Pixmap, Transform};
use resvg::usvg::{Options, Resolvers, ShapeRendering, Tree};

use crate::random_svg::random_svg;

const PIXELS: f32 = 700.0;

fn blank(tree: &Tree) -> (Pixmap, f32) {
    let scale = PIXELS / tree.size().width().max(tree.size().height());
    let size = tree.size().to_int_size().scale_by(scale).unwrap();
    let mut pixmap = Pixmap::new(size.width(), size.height()).unwrap();
    pixmap.fill(Color::WHITE);
    (pixmap, scale)
}

/// The tops of the relief, in the file's pixels.
fn embossed(svg: &str) -> Vec<[DVec2; 3]> {
    let art = bsurf_io::parse_svg(svg, "art").unwrap().art;
    let [low, high] = art.bounds().unwrap();
    let reach = 20.0 * (high - low).max_element();
    let corners = [[-1.0, -1.1], [1.2, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let positions = corners.map(|corner| (low.midpoint(high) + reach * DVec2::from(corner)).extend(0.0)).to_vec();
    let plate = TriangleMesh { positions, triangles: vec![[0, 1, 2], [0, 2, 3]] }.surface().unwrap();
    let mut placement = Placement::default();
    placement.centre = Some(low.midpoint(high).extend(0.0));
    placement.up = Some(DVec3::Y);
    placement.size = Some((high - low).max_element());
    let drawing = art.place(&plate, placement).unwrap().drawing;
    let mesh = Traced::new(&plate, &drawing).emboss(&plate, 1.0).unwrap().mesh;
    let tops = (0..mesh.triangles.len())
        .map(|index| mesh.corners(index))
        .filter(|top| top.iter().all(|corner| corner.z > 0.5));
    tops.map(|top| top.map(|corner| DVec2::new(corner.x, -corner.y))).collect()
}

/// The ink that both have, over the ink that either has.
fn overlap(svg: &str) -> f64 {
    let options = Options { shape_rendering: ShapeRendering::CrispEdges, ..Options::default() };
    let tree = Tree::from_str(svg, &options, &Resolvers::default()).unwrap();
    let (mut picture, scale) = blank(&tree);
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut picture.as_mut());

    let mut tops = PathBuilder::new();
    for [a, b, c] in embossed(svg).into_iter().map(|top| top.map(|corner| corner.as_vec2() * scale)) {
        tops.move_to(a.x, a.y);
        tops.line_to(b.x, b.y);
        tops.line_to(c.x, c.y);
        tops.close();
    }
    let (mut relief, _) = blank(&tree);
    let black = Paint { anti_alias: false, ..Paint::default() };
    relief.fill_path(&tops.finish().unwrap(), &black, FillRule::Winding, Transform::identity(), None);
    if let Some(folder) = std::env::var_os("BSURF_PICTURES") {
        picture.save_png(std::path::Path::new(&folder).join("resvg.png")).unwrap();
        relief.save_png(std::path::Path::new(&folder).join("bsurf.png")).unwrap();
        std::fs::write(std::path::Path::new(&folder).join("art.svg"), svg).unwrap();
    }

    let is_ink = |pixel: &[u8; 4]| pixel.iter().any(|&channel| channel < 240);
    let pairs =
        picture.data().as_chunks().0.iter().zip(relief.data().as_chunks().0).map(|(a, b)| (is_ink(a), is_ink(b)));
    pairs.clone().filter(|&(a, b)| a && b).count() as f64 / pairs.filter(|&(a, b)| a || b).count() as f64
}

/// `BSURF_SEEDS=FIRST..END` tries others, and `BSURF_PICTURES` names a folder for the last pair of pictures.
#[test]
fn random_files_emboss_as_they_show() {
    let seeds = std::env::var("BSURF_SEEDS").unwrap_or("0..120".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse().unwrap()..end.parse::<u64>().unwrap();
    let overlaps: Vec<_> = seeds.into_par_iter().map(|seed| (seed, overlap(&random_svg(seed)))).collect();
    println!("the least overlap is {:.4}", overlaps.iter().map(|&(_, share)| share).fold(1.0, f64::min));
    let poor: Vec<_> = overlaps.iter().filter(|&&(_, share)| share < 0.98).collect();
    assert!(poor.is_empty(), "{poor:.3?}");
}

/// `BSURF_SVGS` names another folder.
#[test]
fn the_samples_emboss_as_they_show() {
    let folder = std::env::var("BSURF_SVGS").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples").into());
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|file| file.extension().is_some_and(|extension| extension == "svg")).collect();
    let overlaps: Vec<_> = files.iter().map(|file| (file, overlap(&std::fs::read_to_string(file).unwrap()))).collect();
    println!("{overlaps:#.4?}");
    assert!(!overlaps.is_empty() && overlaps.iter().all(|&(_, share)| share >= 0.98));
}
