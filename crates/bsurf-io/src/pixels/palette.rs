//! The colours that a picture was made with, without the blends at their edges.

use std::collections::BTreeMap;

use bsurf::Color;
use glam::Vec4;

use super::MAX_COLORS;
use super::raster::Raster;
use crate::White;
use crate::error::Parsed;

/// Colours that are nearer than this are one.
const ALIKE: f32 = 0.17;
/// JPEG keeps colour more coarsely than light, so its edges stray this far from any blend.
const FRINGE: f32 = 0.35;
/// A pixel that is this near to a colour has just that.
const EXACT: f32 = 0.05;
/// The least share of all that is not ground that makes a colour.
const LEAST_SHARE: f32 = 0.004;
const SAMPLES: usize = 100_000;

pub(super) struct Palette {
    /// The ground's is the first.
    pub colors: Vec<Vec4>,
    /// For each of those, zero if it is paper, or else the number of its ink from one.
    pub groups: Vec<u8>,
    pub inks: Vec<Color>,
}

#[derive(Clone, Copy)]
struct Sample {
    color: Vec4,
    is_flat: bool,
}

/// How far along from one colour to another a pixel is, and how far from any blend of them.
pub(super) fn blend(pixel: Vec4, [from, to]: [Vec4; 2]) -> (f32, f32) {
    let along = ((pixel - from).dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0);
    (along, pixel.distance(from.lerp(to, along)))
}

pub(super) fn nearest(colors: &[Vec4], pixel: Vec4) -> (usize, f32) {
    let gaps = colors.iter().map(|own| own.distance_squared(pixel)).enumerate();
    gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or((0, 0.0), |(index, squared)| (index, squared.sqrt()))
}

fn from_blends(colors: &[Vec4], pixel: Vec4) -> f32 {
    let pairs = colors.iter().enumerate().flat_map(|(index, &from)| colors[index..].iter().map(move |&to| [from, to]));
    pairs.map(|pair| blend(pixel, pair).1).fold(f32::INFINITY, f32::min)
}

/// The mean of the coarse bin with the most weight.
fn commonest(samples: impl Iterator<Item = (Vec4, f32)>) -> Option<Vec4> {
    let mut bins: BTreeMap<[i32; 4], (Vec4, f32)> = BTreeMap::new();
    for (color, weight) in samples {
        let (sum, total) = bins.entry((color * 15.0).round().as_ivec4().to_array()).or_default();
        *sum += color * weight;
        *total += weight;
    }
    bins.into_values().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(sum, total)| sum / total)
}

impl Palette {
    pub fn new(raster: &Raster, most: Option<usize>, white: White) -> Parsed<Self> {
        let ground = ground(raster);
        let all =
            raster.some(SAMPLES).map(|index| Sample { color: raster.pixels[index], is_flat: raster.is_flat(index) });
        let (bare, inked): (Vec<Sample>, Vec<Sample>) = all.partition(|own| own.color.distance(ground) < ALIKE);
        let colors = found(ground, &inked);

        let flat = inked.iter().filter(|own| own.is_flat);
        let exact = flat.filter(|own| nearest(&colors, own.color).1 < EXACT).count();
        let blended = inked.iter().filter(|own| !own.is_flat && from_blends(&colors, own.color) < EXACT).count();
        let is_photograph =
            inked.len() > bare.len() && (10 * (exact + blended) < 8 * inked.len() || 4 * exact < inked.len());
        let colors = if is_photograph { colors } else { without_shades(colors, &inked) };
        if most.is_none() && is_photograph {
            return Err("this looks like a photograph, and tracing it would give specks. Make it a relief with \
                        --heights light, or a lithophane with --heights dark, or give the number of --colours"
                .into());
        }
        let mut weights = vec![1.0; colors.len()];
        weights[0] += bare.len() as f32;
        inked.iter().for_each(|own| weights[nearest(&colors, own.color).0] += 1.0);
        let is_white = |own: &Vec4| own.min_element() > 0.93;
        let has_paper = white == White::Paper && !colors[1..].iter().all(is_white);
        let mut owners: Vec<usize> =
            (0..colors.len()).map(|own| if has_paper && is_white(&colors[own]) { 0 } else { own }).collect();
        merge(&mut owners, &colors, &mut weights, most.unwrap_or(MAX_COLORS));

        let mut inks: Vec<usize> = (1..colors.len()).filter(|&own| owners[own] == own).collect();
        inks.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        let group = |owner: &usize| inks.iter().position(|own| own == owner).map_or(0, |place| place as u8 + 1);
        let shown = |&own: &usize| {
            let opaque = (colors[own].truncate() / colors[own].w.max(1e-3)).extend(1.0);
            Color((opaque * 255.0).round().to_array().map(|channel| channel as u8))
        };
        Ok(Self { groups: owners.iter().map(group).collect(), inks: inks.iter().map(shown).collect(), colors })
    }
}

/// Nothing, white if that is at the edge at all or makes much of the picture, or else what most of the edge has.
fn ground(raster: &Raster) -> Vec4 {
    if raster.is_cut_out() {
        return Vec4::ZERO;
    }
    let is_white = |index: &usize| raster.pixels[*index].min_element() > 0.9;
    let has_white_edge = 20 * raster.frame().filter(is_white).count() > raster.frame().count();
    let edge = raster.frame().filter(|index| !has_white_edge || is_white(index));
    commonest(edge.map(|index| (raster.pixels[index], 1.0))).unwrap_or(Vec4::ONE)
}

/// One after another, the commonest of the colours that those so far do not explain.
fn found(ground: Vec4, inked: &[Sample]) -> Vec<Vec4> {
    let mut colors = vec![ground];
    let mut left = inked.to_vec();
    while colors.len() <= MAX_COLORS {
        let miss =
            |own: &Sample| if own.is_flat { nearest(&colors, own.color).1 } else { from_blends(&colors, own.color) };
        left.retain(|own| miss(own) > ALIKE);
        // A thin line has no flat pixel, and its own colour is the furthest from the rest.
        let weight = |own: &Sample| if own.is_flat { 1.0 } else { 0.02 * miss(own).powi(6) };
        let next = commonest(left.iter().map(|own| (own.color, weight(own))));
        match next.filter(|_| left.len() as f32 > LEAST_SHARE * inked.len() as f32) {
            Some(color) => colors.push(color),
            None => break,
        }
    }
    colors
}

/// Leaves out the blends of other colours that no clear area has, as a pencil or a soft edge gives.
fn without_shades(mut colors: Vec<Vec4>, inked: &[Sample]) -> Vec<Vec4> {
    for index in (1..colors.len()).rev() {
        let own: Vec<&Sample> = inked.iter().filter(|own| nearest(&colors, own.color).0 == index).collect();
        let exact = own.iter().filter(|own| own.is_flat && own.color.distance(colors[index]) < EXACT).count();
        let others = [&colors[..index], &colors[index + 1..]].concat();
        if others.len() > 1 && from_blends(&others, colors[index]) < FRINGE && 2 * exact < own.len() {
            colors = others;
        }
    }
    colors
}

/// Joins the two that differ least for their areas until few enough inks are left, and an ink to the paper less readily.
fn merge(owners: &mut [usize], colors: &[Vec4], weights: &mut [f32], most: usize) {
    loop {
        let left: Vec<usize> = (0..owners.len()).filter(|&own| owners[own] == own).collect();
        let pairs =
            left.iter().flat_map(|&first| left.iter().map(move |&second| [first, second])).filter(|[a, b]| a < b);
        let cost = |&[a, b]: &[usize; 2]| {
            colors[a].distance_squared(colors[b]) / (1.0 / weights[a] + 1.0 / weights[b])
                * if a == 0 { 4.0 } else { 1.0 }
        };
        let Some([a, b]) = pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|_| left.len() > most + 1) else {
            return;
        };
        let [kept, gone] = if a == 0 || weights[a] >= weights[b] { [a, b] } else { [b, a] };
        weights[kept] += weights[gone];
        owners.iter_mut().filter(|owner| **owner == gone).for_each(|owner| *owner = kept);
    }
}
