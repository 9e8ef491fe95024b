//! Where a transcript of release 0.1.0 has more than the same program gives today.

use crate::mask::split_call;

/// That release recorded the whole of a mapping at its unmap, even where the program had flushed ranges of it. A
/// comparison in the plain form leaves those records out on both sides.
#[derive(Default)]
pub struct Surplus {
    has_flushed: bool,
    held: Option<String>,
}

impl Surplus {
    /// Takes the next line, and gives those that are now known to count.
    pub fn filter(&mut self, line: &str) -> impl Iterator<Item = String> + use<> {
        let name = split_call(line).map_or("", |(name, _)| name);
        let is_unmap = name.starts_with("glUnmapBuffer");
        let earlier = self.held.take().filter(|_| !is_unmap);
        self.has_flushed = name == "glFlushMappedBufferRangeAPPLE" || (self.has_flushed && !is_unmap);
        self.held = (self.has_flushed && name == "MappedWrite").then(|| line.to_owned());
        earlier.into_iter().chain(self.held.is_none().then(|| line.to_owned()))
    }
}
