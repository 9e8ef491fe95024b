//! The sample counts of GLX's visuals and of GLX's and EGL's configs, as far as a trace shows them.

use rustc_hash::FxHashMap;

use crate::read::{Raw, RawCall};

/// By their numbers in GLX and in EGL.
const SAMPLE_BUFFERS: [u64; 2] = [100_000, 0x3032];
const SAMPLES: [u64; 2] = [100_001, 0x3031];
/// For a program that asks for a sample buffer and no count. Every driver that multisamples has it.
const USUAL_SAMPLES: u64 = 4;
const MOST_SAMPLES: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Config(u64),
    Visual(u64),
}

#[derive(Default)]
pub struct Configs {
    /// Each count, and whether the program was told it. If not, it is the least that the program asked for.
    samples: FxHashMap<Name, (u64, bool)>,
}

/// A config is its address. A visual is a pointer to a structure, whose second member is its id.
fn name(value: &Raw) -> Option<Name> {
    value.word().map(Name::Config).or_else(|| value.items().first()?.items().get(1)?.word().map(Name::Visual))
}

/// Some attributes of `glXChooseVisual` take no value, so the list is not one of pairs.
fn asked_for(list: &Raw) -> u64 {
    let value = |names: [u64; 2]| {
        let is_named = |pair: &&[Raw]| pair[0].word().is_some_and(|name| names.contains(&name));
        list.items().windows(2).find(is_named)?[1].word().filter(|value| (1..=MOST_SAMPLES).contains(value))
    };
    value(SAMPLES)
        .filter(|count| *count > 1)
        .or(value(SAMPLE_BUFFERS).or(value(SAMPLES)).map(|_| USUAL_SAMPLES))
        .unwrap_or(0)
}

impl Configs {
    pub fn len(&self) -> usize {
        self.samples.len()
    }

    pub fn samples(&self, config: &Raw) -> i32 {
        name(config).and_then(|name| self.samples.get(&name)).map_or(0, |(count, _)| *count as i32)
    }

    pub fn note(&mut self, raw: &RawCall) {
        let answer = raw.arg(3).items().first().and_then(Raw::word).filter(|count| *count <= MOST_SAMPLES);
        // GLX answers zero for success, and EGL for failure.
        let has_succeeded = raw.result.word().is_some_and(|result| (result == 0) == raw.name().starts_with("glX"));
        match raw.name() {
            "glXChooseVisual" => self.chosen(std::slice::from_ref(&raw.result), raw.arg(2)),
            "glXChooseFBConfig" | "glXChooseFBConfigSGIX" => self.chosen(raw.result.items(), raw.arg(2)),
            "eglChooseConfig" => self.chosen(raw.arg(2).items(), raw.arg(1)),
            "glXGetConfig" | "glXGetFBConfigAttrib" | "glXGetFBConfigAttribSGIX" | "eglGetConfigAttrib"
                if has_succeeded && SAMPLES.contains(&raw.word(2)) =>
            {
                self.samples.extend(name(raw.arg(1)).zip(answer.map(|count| (count, true))));
            }
            "glXGetVisualFromFBConfig" | "glXGetVisualFromFBConfigSGIX" => {
                let known = name(raw.arg(1)).and_then(|config| self.samples.get(&config).copied());
                self.samples.extend(name(&raw.result).zip(known));
            }
            _ => {}
        }
    }

    fn chosen(&mut self, configs: &[Raw], attributes: &Raw) {
        let least = asked_for(attributes);
        for name in configs.iter().filter_map(name).filter(|_| least > 0) {
            let (count, is_told) = self.samples.entry(name).or_default();
            *count = if *is_told { *count } else { least.max(*count) };
        }
    }
}
