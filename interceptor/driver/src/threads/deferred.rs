//! Calls that wait for their context to be bound.

use cgltrace_api::FunctionId;

/// Calls that take only numbers and answer nothing, in order.
#[derive(Default)]
pub struct Deferred {
    functions: Vec<FunctionId>,
    words: Vec<u64>,
}

impl Deferred {
    const CAPACITY: usize = 4096;

    pub(crate) fn push(&mut self, function: FunctionId, words: &[u64]) -> bool {
        let room = self.functions.len() < Self::CAPACITY;
        if room {
            self.functions.push(function);
            self.words.extend_from_slice(words);
        }
        room
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.functions.is_empty()
    }

    pub fn calls(&self) -> impl Iterator<Item = (FunctionId, &[u64])> {
        let mut rest = self.words.as_slice();
        self.functions.iter().map(move |&function| {
            let words;
            (words, rest) = rest.split_at(function.info().params.len());
            (function, words)
        })
    }
}
