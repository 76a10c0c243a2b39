//! Putting flat curves on a surface.

mod frame;
pub(crate) mod site;

pub(crate) use frame::Frame;
