//! A priority queue of small integers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Least key first. Key and item share one word, so a comparison is one instruction.
#[derive(Default)]
pub(crate) struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// `key` must not be negative: only then do its bits sort as its value does.
    #[inline]
    pub fn push(&mut self, key: f32, item: u32) {
        self.push_whole(key.to_bits(), item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f32, u32)> {
        self.pop_whole().map(|(key, item)| (f32::from_bits(key), item))
    }

    #[inline]
    pub fn push_whole(&mut self, key: u32, item: u32) {
        self.0.push(Reverse(u64::from(key) << 32 | u64::from(item)));
    }

    #[inline]
    pub fn pop_whole(&mut self) -> Option<(u32, u32)> {
        self.0.pop().map(|Reverse(word)| ((word >> 32) as u32, word as u32))
    }
}
