//! The library against closed forms and invariants.

mod aiming;
mod bridging;
mod combining;
mod common;
mod curves;
mod edges;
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
mod printing;
mod regions;
mod relaxing;
mod reliefs;
mod repair;
mod routes;
mod solids;
mod strokes;
