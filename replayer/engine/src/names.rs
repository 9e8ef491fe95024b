//! Maps the GL names and locations of a trace to those that the backend gives out.

use std::collections::BTreeMap;
use std::hash::Hash;

use cgltrace_api::{Meaning, NameKind};
use rustc_hash::FxHashMap;

/// Names for a program that picks one which the backend has given out for another. Programs count up from 1.
const SUBSTITUTES_FROM: u32 = 0x00F0_0000;

/// Recorded names and live ones, of each kind. Only those that differ are kept, which on the recording driver is none.
pub struct Renaming<K> {
    live: FxHashMap<(K, u32), u32>,
    recorded: FxHashMap<(K, u32), u32>,
    substitutes: u32,
}

impl<K> Default for Renaming<K> {
    fn default() -> Self {
        Self { live: FxHashMap::default(), recorded: FxHashMap::default(), substitutes: 0 }
    }
}

impl<K: Copy + Eq + Hash> Renaming<K> {
    /// The backend made `live` where the trace has `recorded`.
    pub fn created(&mut self, kind: K, recorded: u32, live: u32) {
        if let Some(stale) = self.recorded.remove(&(kind, live)) {
            self.live.remove(&(kind, stale));
        }
        if let Some(stale) = self.live.remove(&(kind, recorded)) {
            self.recorded.remove(&(kind, stale));
        }
        if recorded != live && recorded != 0 && live != 0 {
            self.live.insert((kind, recorded), live);
            self.recorded.insert((kind, live), recorded);
        }
    }

    /// `None` where the number is another object's here, and the trace has not used it yet.
    pub fn known(&self, kind: K, recorded: u32) -> Option<u32> {
        let is_free = || !self.recorded.contains_key(&(kind, recorded));
        self.live.get(&(kind, recorded)).copied().or_else(|| is_free().then_some(recorded))
    }

    pub fn name(&mut self, kind: K, recorded: u32) -> u32 {
        self.known(kind, recorded).unwrap_or_else(|| {
            self.substitutes += 1;
            self.created(kind, recorded, SUBSTITUTES_FROM + self.substitutes);
            SUBSTITUTES_FROM + self.substitutes
        })
    }

    pub fn recorded_name(&self, kind: K, live: u32) -> u32 {
        self.recorded.get(&(kind, live)).copied().unwrap_or(live)
    }
}

/// The names of one share group.
#[derive(Default)]
pub struct Names {
    pub objects: Renaming<NameKind>,
    programs: FxHashMap<u32, Locations>,
}

/// What a program has been asked since it was linked: recorded answers to live ones.
#[derive(Default)]
struct Locations {
    uniforms: BTreeMap<i32, i32>,
    blocks: FxHashMap<i32, i32>,
    attributes: Vec<(Vec<u8>, u32)>,
    stages: FxHashMap<u32, Stage>,
}

/// The same for the subroutines of one shader type.
#[derive(Default)]
pub struct Stage {
    indices: BTreeMap<u32, u32>,
    locations: BTreeMap<u32, u32>,
}

impl Stage {
    pub fn found(&mut self, meaning: Meaning, recorded: u32, live: u32) {
        if meaning == Meaning::SubroutineIndex { &mut self.indices } else { &mut self.locations }
            .insert(recorded, live);
    }

    pub fn live(&self, meaning: Meaning, recorded: u32) -> u32 {
        if meaning == Meaning::SubroutineIndex {
            return self.indices.get(&recorded).copied().unwrap_or(recorded);
        }
        let array = self.locations.range(..=recorded).next_back();
        array.map_or(recorded, |(first, live)| live.saturating_add(recorded - first))
    }

    pub fn recorded_index(&self, live: u32) -> u32 {
        self.indices.iter().find(|(_, other)| **other == live).map_or(live, |(recorded, _)| *recorded)
    }

    /// The list of `glUniformSubroutinesuiv`, which has an index for each location. Locations that the program never
    /// asked for take the places that are left.
    pub fn selection(&self, recorded: &[u32]) -> Vec<u32> {
        let mut live: Vec<Option<u32>> = vec![None; recorded.len()];
        let mut order: Vec<u32> = (0..recorded.len() as u32).collect();
        order.sort_by_key(|location| !self.locations.contains_key(location));
        let mut homeless = Vec::new();
        for location in order {
            let index = self.live(Meaning::SubroutineIndex, recorded[location as usize]);
            match live.get_mut(self.live(Meaning::SubroutineLocation, location) as usize) {
                Some(place @ None) => *place = Some(index),
                _ => homeless.push(index),
            }
        }
        let mut homeless = homeless.into_iter();
        live.into_iter().filter_map(|index| index.or_else(|| homeless.next())).collect()
    }
}

impl Names {
    pub fn stage(&mut self, program: u32, shader_type: u32) -> &mut Stage {
        self.programs.entry(program).or_default().stages.entry(shader_type).or_default()
    }

    pub fn forget_locations(&mut self, program: u32) {
        self.programs.remove(&program);
    }

    pub fn located(&mut self, program: u32, meaning: Meaning, recorded: i32, live: i32) {
        let locations = self.programs.entry(program).or_default();
        match meaning {
            _ if recorded < 0 => None,
            Meaning::UniformLocation => locations.uniforms.insert(recorded, live),
            _ => locations.blocks.insert(recorded, live),
        };
    }

    /// Programs reach the elements of an array by adding to the location of its first.
    pub fn location(&self, program: u32, meaning: Meaning, recorded: i32) -> i32 {
        let Some(locations) = self.programs.get(&program) else { return recorded };
        if meaning == Meaning::UniformBlock {
            return locations.blocks.get(&recorded).copied().unwrap_or(recorded);
        }
        match locations.uniforms.range(..=recorded).next_back() {
            Some((first, live)) if *live >= 0 => live.saturating_add(recorded - first),
            Some(_) => -1,
            None => recorded,
        }
    }

    /// Notes where the trace has an attribute, and gives all that are known of this program.
    pub fn attribute(&mut self, program: u32, name: &[u8], index: u32) -> &[(Vec<u8>, u32)] {
        let attributes = &mut self.programs.entry(program).or_default().attributes;
        attributes.retain(|(known, _)| known != name);
        attributes.push((name.to_vec(), index));
        attributes
    }
}
