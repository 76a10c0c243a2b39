//! The surface as art of some size sees it: its faces and gaps, its mean surface, and walks over both.

pub(super) mod bridge;
pub(super) mod frame;
pub(super) mod glide;
pub(super) mod mean;
pub(super) mod pose;
pub(super) mod site;
pub(super) mod smooth;
