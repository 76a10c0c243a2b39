//! Adding filaments to a project's settings.

use std::sync::Arc;

use serde_json::{Map, Value};

use crate::write::filaments::Filaments;

/// Parts of the names of Bambu Studio's and OrcaSlicer's lists that have an entry for each filament,
/// beside those that start with `filament_`. The printer's lists can be as long, so the length does not tell.
const BY_FILAMENT: [&str; 27] = [
    "default_filament_colour",
    "nozzle_temperature",
    "plate_temp",
    "chamber_temp",
    "idle_temperature",
    "temperature_vitrification",
    "required_nozzle_HRC",
    "_fan_",
    "fan_min_speed",
    "fan_max_speed",
    "fan_cooling_layer_time",
    "overhang_bridge_fan",
    "cooling_",
    "participating_cooling",
    "slow_down",
    "air_filtration",
    "pressure_advance",
    "pellet_flow",
    "circle_compensation_speed",
    "counter_coef",
    "counter_limit",
    "hole_coef",
    "hole_limit",
    "diameter_limit",
    "impact_strength",
    "_when_ec",
    "volumetric_speed_coefficients",
];
/// Cubic millimetres that are purged between two filaments, where the project has no figure: Bambu Studio's default.
const USUAL_FLUSH: f64 = 280.0;

pub fn extended(settings: &Arc<[u8]>, filaments: &Filaments) -> Arc<[u8]> {
    let added: Vec<(usize, String)> =
        filaments.added().map(|(own, color)| (own, color.to_string().to_uppercase())).collect();
    if added.is_empty() {
        return settings.clone();
    }
    let Ok(mut json) = crate::text::json::<Map<String, Value>>(settings) else {
        return with_prusa_colors(&String::from_utf8_lossy(settings), &added).into_bytes().into();
    };
    for (number, color) in &added {
        // Parts may name filaments past the end of the list, and those come first.
        let listed = json.get("filament_colour").and_then(Value::as_array).map_or(0, Vec::len);
        for count in (listed..*number).filter(|&count| count > 0) {
            add_to_bambu(&mut json, count, filaments.pattern.min(count), color);
        }
    }
    serde_json::to_vec_pretty(&json).map_or_else(|_| settings.clone(), Into::into)
}

/// PrusaSlicer fits the other lists to the printer when it loads them.
fn with_prusa_colors(settings: &str, added: &[(usize, String)]) -> String {
    let extend = |line: &str| {
        let content = line.trim_end();
        let mut entries: Vec<&str> = content.split(';').collect();
        if content.starts_with("; filament_colour =") {
            // The line itself starts with a semicolon.
            added.iter().for_each(|(number, color)| entries.resize(entries.len().max(number + 1), color));
        }
        entries.join(";") + &line[content.len()..]
    };
    settings.split_inclusive('\n').map(extend).collect()
}

/// Adds a filament to `count`, with the settings of the one whose number is `pattern`.
fn add_to_bambu(settings: &mut Map<String, Value>, count: usize, pattern: usize, color: &str) {
    let owners = settings.get("filament_self_index").and_then(Value::as_array).cloned().unwrap_or_default();
    let owner = Value::from(pattern.to_string());
    let variants: Vec<usize> = (0..owners.len()).filter(|&index| owners[index] == owner).collect();
    for (key, list) in settings.iter_mut().filter_map(|(key, value)| Some((key, value.as_array_mut()?))) {
        let is_by_filament = key.starts_with("filament_") || BY_FILAMENT.iter().any(|part| key.contains(part));
        match key.as_str() {
            "filament_colour" | "filament_multi_colour" => list.push(color.into()),
            "filament_self_index" => list.extend(variants.iter().map(|_| Value::from((count + 1).to_string()))),
            "flush_volumes_matrix" => *list = with_row_and_column(list, count),
            "flush_volumes_vector" if list.len() == 2 * count => list.extend_from_within(2 * pattern - 2..2 * pattern),
            // The process comes first, and the printer last.
            "different_settings_to_system" | "inherits_group" if list.len() == count + 2 => {
                list.insert(count + 1, list[pattern].clone());
            }
            _ if is_by_filament && list.len() == count => list.push(list[pattern - 1].clone()),
            _ if is_by_filament && list.len() == owners.len() => {
                variants.iter().for_each(|&index| list.push(list[index].clone()));
            }
            _ => {}
        }
    }
}

/// A square for each nozzle. Too little purging stains, so a new change gets the most that any has.
fn with_row_and_column(squares: &[Value], count: usize) -> Vec<Value> {
    let volumes = squares.iter().filter_map(|own| own.as_str()?.parse::<f64>().ok());
    let most = Value::from(volumes.fold(USUAL_FLUSH, f64::max).to_string());
    let mut grown = Vec::new();
    for square in squares.chunks_exact(count * count) {
        for row in square.chunks(count) {
            grown.extend(row.iter().chain([&most]).cloned());
        }
        grown.extend(std::iter::repeat_n(most.clone(), count).chain(["0".into()]));
    }
    grown
}
