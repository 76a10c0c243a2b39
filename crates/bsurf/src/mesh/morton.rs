//! Keys along a space-filling curve, so that neighbours on the surface are neighbours in memory.

use glam::DVec3;

const BITS: u32 = 21;

pub(super) struct Morton {
    origin: DVec3,
    scale: f64,
}

impl Morton {
    pub fn new([low, high]: [DVec3; 2]) -> Self {
        Self { origin: low, scale: f64::from((1 << BITS) - 1) / (high - low).max_element() }
    }

    pub fn key(&self, position: DVec3) -> u64 {
        let cell = ((position - self.origin) * self.scale).as_uvec3();
        spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
    }
}

/// Puts two zero bits after each of the low 21.
fn spread(value: u32) -> u64 {
    let mut bits = u64::from(value) & 0x1f_ffff;
    bits = (bits | bits << 32) & 0x001f_0000_0000_ffff;
    bits = (bits | bits << 16) & 0x001f_0000_ff00_00ff;
    bits = (bits | bits << 8) & 0x100f_00f0_0f00_f00f;
    bits = (bits | bits << 4) & 0x10c3_0c30_c30c_30c3;
    (bits | bits << 2) & 0x1249_2492_4924_9249
}
