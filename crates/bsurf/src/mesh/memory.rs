//! Asking for memory beforehand, as running out of it later would end the process.

/// Less than this is not worth asking the system about.
const SMALL: usize = 32 << 20;

/// Refuses work on a mesh that would take more memory than there is.
pub fn check_memory(triangles: usize, bytes_each: usize) -> Result<(), String> {
    let bytes = triangles.saturating_mul(bytes_each);
    if bytes < SMALL || (can_reserve(bytes) && available().is_none_or(|free| bytes as u64 <= free)) {
        return Ok(());
    }
    Err(format!("there is not enough memory: this mesh needs about {} MB more", bytes >> 20))
}

fn can_reserve(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    is_granted
}

/// Linux grants more than it has, so it is asked what is free and what a container allows.
fn available() -> Option<u64> {
    let facts = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |name: &str| {
        let line = facts.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse::<u64>().ok()
    };
    let free = (kilobytes("MemAvailable:")? + kilobytes("SwapFree:").unwrap_or(0)) << 10;
    let allowed = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    Some(free.min(allowed.unwrap_or(u64::MAX)))
}
