//! Object names that we hand out ourselves.

use rustc_hash::FxHashMap;

/// A namespace that counts up from 1, as a driver's does.
pub(crate) struct Names<T = u32> {
    objects: FxHashMap<u32, T>,
    highest: u32,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { objects: FxHashMap::default(), highest: 0 }
    }
}

impl<T> Names<T> {
    pub(crate) fn generate(&mut self, object: T) -> u32 {
        let lowest_free = || (1..).find(|name| !self.objects.contains_key(name));
        let name = self.highest.checked_add(1).or_else(lowest_free).unwrap_or(0);
        self.get_or_insert(name, || object);
        name
    }

    /// For a name that the program picked itself.
    pub(crate) fn get_or_insert(&mut self, name: u32, make: impl FnOnce() -> T) -> &mut T {
        self.highest = self.highest.max(name);
        self.objects.entry(name).or_insert_with(make)
    }

    pub(crate) fn get(&mut self, name: u32) -> Option<&mut T> {
        self.objects.get_mut(&name)
    }

    pub(crate) fn remove(&mut self, name: u32) -> Option<T> {
        self.objects.remove(&name)
    }
}

impl Names<u32> {
    /// The program's name for an object of the driver's, or zero if it has none.
    pub(crate) fn name_of(&self, object: u32) -> u32 {
        self.objects.iter().find(|(_, other)| **other == object).map_or(0, |(name, _)| *name)
    }
}
