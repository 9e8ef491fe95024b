//! Maps the GL names and locations of a trace to those that the backend gives out.

use std::collections::BTreeMap;

use cgltrace_api::{Meaning, NameKind};
use rustc_hash::FxHashMap;

/// Names for a program that picks one which the backend has given out for another. Programs count up from 1.
const SUBSTITUTES_FROM: u32 = 0x00F0_0000;

/// The names of one share group. Only those that differ are kept, which on the recording driver is none.
#[derive(Default)]
pub struct Names {
    live: FxHashMap<(NameKind, u32), u32>,
    recorded: FxHashMap<(NameKind, u32), u32>,
    substitutes: u32,
    programs: FxHashMap<u32, Locations>,
}

/// What a program has been asked since it was linked: recorded answers to live ones.
#[derive(Default)]
struct Locations {
    uniforms: BTreeMap<i32, i32>,
    blocks: FxHashMap<i32, i32>,
    attributes: Vec<(Vec<u8>, u32)>,
}

impl Names {
    /// The backend made `live` where the trace has `recorded`.
    pub fn created(&mut self, kind: NameKind, recorded: u32, live: u32) {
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

    pub fn name(&mut self, kind: NameKind, recorded: u32) -> u32 {
        if !self.live.contains_key(&(kind, recorded)) && self.recorded.contains_key(&(kind, recorded)) {
            self.substitutes += 1;
            self.created(kind, recorded, SUBSTITUTES_FROM + self.substitutes);
        }
        self.live.get(&(kind, recorded)).copied().unwrap_or(recorded)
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
