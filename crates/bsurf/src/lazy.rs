//! Values that are made on first use, by work that is itself parallel.

use std::sync::OnceLock;

/// Not `get_or_init`: while it waited for its parallel work, a thread could take up another job that
/// needs the value, and wait for itself. So threads that come at once each make it, and one is kept.
pub(crate) fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}
