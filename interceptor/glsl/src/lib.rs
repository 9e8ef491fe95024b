//! Holds a shader's text against the GLSL of a machine: its versions, its words and its extensions.
//!
//! Only what a driver would let through is judged here. A text that does not preprocess is the driver's to refuse.

use std::panic::catch_unwind;

use glsl_lang_pp::exts::Registry;
use glsl_lang_pp::last::LocatedIterator;
use glsl_lang_pp::processor::ProcessorState;
use glsl_lang_pp::processor::event::{DirectiveKind, Event};
use glsl_lang_pp::processor::nodes::{Define, DefineObject, ExtensionBehavior, VersionProfile};
use glsl_lang_pp::processor::str::{ExpandStr, process};

/// Of a shader with no `#version` line.
const IMPLIED_VERSION: u32 = 110;
/// GLSL ES, which keeps the old words and has macros of its own.
const EMBEDDED_VERSION: u32 = 100;
const FIRST_WITHOUT_OLD_WORDS: u32 = 140;
const FIRST_WITH_PROFILES: u32 = 150;
/// No shader can declare these for itself.
const KEYWORDS: [&str; 2] = ["attribute", "varying"];
const MOST_REFUSALS: usize = 20;
/// Turns the name of an extension into one that no driver has.
const HIDDEN: &str = "_cgltrace_hidden";

/// What is `None` is left to the driver.
#[derive(Clone, Copy, Default)]
pub struct Language<'a> {
    pub versions: Option<&'a [u32]>,
    pub removed_words: &'a [String],
    pub extensions: Option<&'a [String]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Version,
    Word,
    Extension,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub fault: Fault,
    /// From 1, and as `#line` has it.
    pub line: u32,
    pub message: String,
}

/// A line of a log, in the form of Apple's compiler.
impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "ERROR: 0:{}: {}", self.line, self.message)
    }
}

struct Word {
    text: String,
    line: u32,
}

impl Language<'_> {
    /// All that the machine refuses in `source`, in the order of the lines.
    pub fn check(self, source: &str) -> Vec<Refusal> {
        // A fault of the preprocessor leaves the verdict to the driver.
        let mut refusals = catch_unwind(|| self.refusals(source)).unwrap_or_default();
        refusals.truncate(MOST_REFUSALS);
        refusals
    }

    fn refusals(self, source: &str) -> Vec<Refusal> {
        let version = match self.version(source) {
            Ok(Some(version)) => version,
            Ok(None) => return Vec::new(),
            Err(refusal) => return vec![refusal],
        };
        let (mut events, mut refusals, mut words) = (self.preprocess(source, version), Vec::new(), Vec::new());
        let mut is_whole = true;
        while let Some(event) = events.next() {
            let line = |offset| events.location().offset_to_line_and_col(offset).0.wrapping_add(1);
            match event {
                Ok(Event::Token { token, masked: false }) if !token.kind().is_whitespace() => {
                    words.push(Word { text: token.text().to_owned(), line: line(token.text_range().start().offset) });
                }
                Ok(Event::Directive { directive, masked: false }) => match directive.kind() {
                    DirectiveKind::Extension(it)
                        if it.behavior == ExtensionBehavior::Require && self.lacks(&it.name.to_string()) =>
                    {
                        let message = format!("extension '{}' is not supported", it.name);
                        refusals.push(Refusal {
                            fault: Fault::Extension,
                            line: line(directive.text_range().start().offset),
                            message,
                        });
                    }
                    // The included text may give any word another meaning.
                    DirectiveKind::Include(_) => is_whole = false,
                    _ => {}
                },
                Ok(Event::Error { masked: false, .. }) | Err(_) => is_whole = false,
                Ok(_) => {}
            }
        }
        if is_whole && version >= FIRST_WITHOUT_OLD_WORDS {
            refusals.extend(self.removed(&words, version));
        }
        refusals
    }

    /// `None` if the `#version` line is malformed.
    fn version(self, source: &str) -> Result<Option<u32>, Refusal> {
        let mut events = self.preprocess(source, IMPLIED_VERSION);
        let (mut version, mut line, mut profile) = (None, 1, VersionProfile::None);
        while let Some(event) = events.next() {
            match event {
                Ok(Event::Directive { directive, masked: false }) => {
                    let DirectiveKind::Version(it) = directive.kind() else { break };
                    line = events.location().offset_to_raw_line_and_col(directive.text_range().start().offset).0 + 1;
                    (version, profile) = (Some(u32::from(it.number)), it.profile);
                    break;
                }
                Ok(Event::Token { token, .. }) if !token.kind().is_whitespace() => break,
                Ok(Event::Error { .. }) | Err(_) => return Ok(None),
                Ok(_) => {}
            }
        }
        let number = version.unwrap_or(IMPLIED_VERSION);
        let message = match (self.versions, version) {
            (Some(known), Some(_)) if !known.contains(&number) => {
                format!("version '{number}' is not supported; this context has {}", listing(known))
            }
            (Some(known), None) if !known.contains(&number) => {
                format!("#version required and missing; this context has {}", listing(known))
            }
            (Some(_), _) if profile == VersionProfile::Compatibility => {
                "the compatibility profile is not supported".to_owned()
            }
            _ => return Ok(Some(number)),
        };
        Err(Refusal { fault: Fault::Version, line, message })
    }

    fn preprocess(self, source: &str, version: u32) -> ExpandStr {
        let none = Registry::new();
        let state = ProcessorState::builder().registry(&none).core_profile(version >= FIRST_WITH_PROFILES);
        let embedded = (version == EMBEDDED_VERSION).then_some("GL_ES");
        let macros = self.extensions.into_iter().flatten().map(String::as_str).chain(embedded);
        let state =
            macros.fold(state, |state, name| state.definition(Define::object(name.into(), DefineObject::one(), true)));
        process(source, state.finish())
    }

    fn lacks(self, extension: &str) -> bool {
        extension != "all" && self.extensions.is_some_and(|listed| !listed.iter().any(|name| name == extension))
    }

    /// The uses of removed words. Shaders often declare their own `texture2D`, and then it is theirs.
    fn removed(self, words: &[Word], version: u32) -> Vec<Refusal> {
        let (mut declared, mut refusals) = (Vec::new(), Vec::new());
        for (at, Word { text, line }) in
            words.iter().enumerate().filter(|(_, it)| self.removed_words.contains(&it.text))
        {
            let before = at.checked_sub(1).map_or("", |before| words[before].text.as_str());
            let is_reserved = text.starts_with("gl_") || KEYWORDS.contains(&text.as_str());
            let follows_type = before.starts_with(is_name_part) && !matches!(before, "return" | "else" | "do");
            let is_call = words.get(at + 1).is_some_and(|next| next.text == "(");
            if !is_reserved && follows_type {
                declared.push(text);
            } else if is_reserved || (is_call && before != "." && !declared.contains(&text)) {
                let message = format!("'{text}' does not exist in GLSL {version}");
                refusals.push(Refusal { fault: Fault::Word, line: *line, message });
            }
        }
        refusals.dedup();
        refusals
    }

    /// The text for a driver that has more extensions: its directives name none of those. Lines stay where they are.
    pub fn without_other_extensions(self, source: &str) -> Option<String> {
        let (mut hidden, mut continues) = (String::with_capacity(source.len()), false);
        for line in source.split_inclusive('\n') {
            let is_directive = continues || line.contains('#');
            continues = is_directive && line.trim_end().ends_with('\\');
            for piece in line.split_inclusive(|it| !is_name_part(it)) {
                let name = piece.trim_end_matches(|it| !is_name_part(it));
                let hides = is_directive && is_extension_name(name) && self.lacks(name);
                hidden.extend([name, if hides { HIDDEN } else { "" }, &piece[name.len()..]]);
            }
        }
        (hidden.len() != source.len()).then_some(hidden)
    }
}

/// The driver's log of a text from [`Language::without_other_extensions`], in the shader's own words.
pub fn in_own_words(log: &str) -> String {
    log.replace(HIDDEN, "")
}

fn is_name_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// `GL_ARB_sync`, but neither `GL_core_profile` nor `GL_FRAGMENT_PRECISION_HIGH`.
fn is_extension_name(name: &str) -> bool {
    let has_lower = |text: &str| text.contains(|it: char| it.is_ascii_lowercase());
    let parts = name.strip_prefix("GL_").and_then(|rest| rest.split_once('_'));
    parts.is_some_and(|(vendor, rest)| !has_lower(vendor) && has_lower(rest))
}

fn listing(versions: &[u32]) -> String {
    let all: Vec<String> = versions.iter().map(u32::to_string).collect();
    if all.is_empty() { "none".to_owned() } else { all.join(", ") }
}
