//! For each image that was drawn into, the calls that its pixels depend on.

use rustc_hash::FxHashMap;

use super::Spans;

/// A texture, renderbuffer, drawable, framebuffer or query. A name that is deleted and used again gets a new one.
pub type Id = u64;

/// The layer of an attachment that has all layers of its texture.
pub const ALL_LAYERS: i64 = -1;

/// One image of an object.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Part {
    /// The bit of `glClear` for it. Zero for a front buffer and the result of a query.
    pub plane: u32,
    pub level: i64,
    pub layer: i64,
}

impl Part {
    pub fn plane(plane: u32) -> Self {
        Self { plane, ..Self::default() }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let has_common_layer = self.layer == other.layer || self.layer == ALL_LAYERS || other.layer == ALL_LAYERS;
        (self.plane, self.level) == (other.plane, other.level) && has_common_layer
    }
}

#[derive(Default)]
pub struct Images {
    drawn: FxHashMap<Id, Vec<(Part, Spans)>>,
    /// The calls whose results went where nothing follows them.
    pub kept: Spans,
}

impl Images {
    /// Adds to `into` what the chosen parts of an object depend on.
    pub fn read(&self, object: Id, is_chosen: impl Fn(Part) -> bool, into: &mut Spans) {
        let parts = self.drawn.get(&object).into_iter().flatten();
        parts.filter(|(part, _)| is_chosen(*part)).for_each(|(_, spans)| into.add(spans));
    }

    pub fn write(&mut self, object: Id, part: Part, spans: Spans) {
        let parts = self.drawn.entry(object).or_default();
        parts.retain(|(known, _)| *known != part);
        parts.push((part, spans));
    }

    pub fn forget(&mut self, object: Id) {
        self.drawn.remove(&object);
    }

    /// What the object holds now is needed, whatever clears it later.
    pub fn keep(&mut self, object: Id) {
        self.drawn.remove(&object).into_iter().flatten().for_each(|(_, spans)| self.kept.add(&spans));
    }

    pub fn keep_all(&mut self) {
        self.kept = self.needed();
        self.drawn.clear();
    }

    pub fn needed(&self) -> Spans {
        let mut needed = self.kept.clone();
        self.drawn.values().flatten().for_each(|(_, spans)| needed.add(spans));
        needed
    }
}
