//! The library against closed forms and invariants.

mod common;
mod curves;
mod edits;
mod geodesics;
mod kinds;
mod layers;
mod placing;
mod regions;
mod repair;
