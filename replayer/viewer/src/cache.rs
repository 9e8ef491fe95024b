//! Keeps what was used last, up to a number of bytes.

use std::collections::VecDeque;

pub struct Cache<K, V> {
    /// With the bytes of each, the last to be used first.
    entries: VecDeque<(K, V, usize)>,
    room: usize,
}

/// A search is linear, so no entry counts as less than this.
const LEAST_BYTES: usize = 16 << 10;

impl<K: PartialEq, V: Clone> Cache<K, V> {
    pub fn new(room: usize) -> Self {
        Self { entries: VecDeque::new(), room }
    }

    pub fn get(&mut self, key: &K) -> Option<V> {
        let entry = self.entries.remove(self.entries.iter().position(|(known, ..)| known == key)?)?;
        self.entries.push_front(entry);
        Some(self.entries[0].1.clone())
    }

    pub fn put(&mut self, key: K, value: V, bytes: usize) {
        self.entries.push_front((key, value, bytes.max(LEAST_BYTES)));
        let mut used = 0;
        self.entries.retain(|(.., bytes)| {
            used += bytes;
            used <= self.room
        });
    }
}
