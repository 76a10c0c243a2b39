//! Samples of a path for a machine to follow.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DQuat, DVec3};
use rayon::prelude::*;

use super::{Path, Sample};
use crate::error::require;
use crate::{Result, Surface};

const SPOKES: u32 = 32;
/// The radii that the normal is averaged within, as shares of the whole.
const RINGS: [f64; 4] = [0.55, 0.7, 0.85, 1.0];

/// How a tool is held to the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tool {
    /// The radius that normals and tangents are averaged over, so that a scan's noise does not shake the tool.
    pub smoothing: f64,
    /// How far it stays from the surface, along the normal.
    pub stand_off: f64,
}

impl Path {
    /// As [`samples`](Self::samples), with the tool's own position, normal and tangent.
    pub fn tool_samples(&self, surface: &Surface, spacing: f64, tool: Tool) -> Result<Vec<Sample>> {
        self.some_tool_samples(surface, spacing, tool, 0..usize::MAX)
    }

    /// Those of them with these indices.
    #[doc(hidden)]
    pub fn some_tool_samples(
        &self,
        surface: &Surface,
        spacing: f64,
        tool: Tool,
        indices: Range<usize>,
    ) -> Result<Vec<Sample>> {
        let Tool { smoothing, stand_off } = tool;
        require!(
            (0.0..=surface.size()).contains(&smoothing),
            "the smoothing radius must be from 0 to the mesh's size, not {smoothing}"
        );
        require!(stand_off.is_finite(), "the stand-off must be finite");
        let held = |mut sample: Sample| {
            if smoothing > 0.0 {
                sample.normal = mean_normal(surface, &sample, smoothing)?;
                let at = |distance: f64| surface.position(self.point_at((sample.distance + distance) / self.length()));
                sample.tangent =
                    (at(smoothing) - at(-smoothing)).reject_from_normalized(sample.normal).normalize_or_zero();
            }
            sample.position += sample.normal * stand_off;
            Ok(sample)
        };
        let steps = Self::steps([self], spacing)?;
        let wanted = (indices.start..indices.end.min(steps + 1)).into_par_iter();
        wanted.map(|step| held(self.sample_at(surface, step as f64 / steps as f64))).collect()
    }
}

/// By Stokes's theorem, the sum of the normals in a disc is the vector area of its rim, whatever the triangles.
fn mean_normal(surface: &Surface, sample: &Sample, radius: f64) -> Result<DVec3> {
    let first = sample.tangent.normalize_or(sample.normal.any_orthonormal_vector());
    let mut sum = DVec3::ZERO;
    for ring in RINGS {
        let spoke = |step: u32| {
            let direction =
                DQuat::from_axis_angle(sample.normal, TAU * (f64::from(step) + ring) / f64::from(SPOKES)) * first;
            Ok(surface.mesh.chord(sample.point, surface.exp(sample.point, direction * (ring * radius))?))
        };
        let rim: Vec<DVec3> = (0..=SPOKES).map(spoke).collect::<Result<_>>()?;
        sum += rim.windows(2).map(|side| side[0].cross(side[1])).sum::<DVec3>();
    }
    Ok(sum.normalize_or(sample.normal))
}
