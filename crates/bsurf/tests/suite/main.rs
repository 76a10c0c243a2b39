//! The library against closed forms and invariants.

mod bridging;
mod common;
mod curves;
mod edits;
mod geodesics;
mod guides;
mod kinds;
mod layers;
mod moving;
mod placing;
mod regions;
mod relaxing;
mod reliefs;
mod repair;
mod strokes;
