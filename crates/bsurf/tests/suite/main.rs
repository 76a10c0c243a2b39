//! The library against closed forms and invariants.

mod bridging;
mod combining;
mod common;
mod curves;
mod edits;
mod exact;
mod flattening;
mod following;
mod geodesics;
mod guides;
mod hatching;
mod kinds;
mod layers;
mod moving;
mod offsets;
mod placing;
mod regions;
mod relaxing;
mod reliefs;
mod repair;
mod solids;
mod strokes;
