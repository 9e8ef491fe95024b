//! Findings, with repeats folded and consequences under their causes.

use std::sync::Arc;

use cgltrace_format::{Call, Printer};
use cgltrace_rules::Rule;
use rustc_hash::FxHashMap;

/// Further findings of a rule are only counted, so that memory stays bounded.
const MOST_PER_RULE: usize = 200;
/// A program that makes the same mistake with a new object in every frame has made one mistake.
const MOST_SUBJECTS: usize = 5;
const MOST_CALL_CHARS: usize = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        if self == Self::Error { "error" } else { "warning" }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

/// Its text comes from the trace and the driver, and is not yet safe to show.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    /// That of the first call.
    pub number: u64,
    pub name: String,
    /// The call as a dump has it.
    pub call: String,
    pub count: u64,
    pub message: String,
    /// Lines of a log or of a shader.
    pub excerpt: Vec<String>,
    pub cure: String,
    /// From the program's innermost function outwards.
    pub places: Vec<Place>,
    pub consequences: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(usize);

/// A call, and the text of its thread's last `CallSite` record.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub number: u64,
    pub call: &'a Call,
    pub site: Option<&'a Arc<str>>,
}

/// What a check has to say.
pub struct Draft {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    pub cure: String,
    pub excerpt: Vec<String>,
    /// Findings of one rule with the same key are repeats, unless they differ in what follows.
    pub key: String,
    /// The object that it is about.
    pub subject: u32,
    /// Whether the fault lies in the call, so that its place in the source tells it apart, and not in the state.
    pub is_of_call: bool,
    pub cause: Option<Id>,
    /// The function that a record stands for.
    pub name: Option<String>,
}

impl Draft {
    pub fn error(rule: &'static Rule, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self {
            rule,
            severity: Severity::Error,
            message: message.into(),
            cure: cure.into(),
            excerpt: Vec::new(),
            key: String::new(),
            subject: 0,
            is_of_call: false,
            cause: None,
            name: None,
        }
    }

    pub fn warning(rule: &'static Rule, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(rule, message, cure) }
    }
}

/// `text` as it is whatever numbers stand in it.
pub fn without_numbers(text: &str) -> String {
    text.split(|it: char| !it.is_alphanumeric() && it != '_')
        .filter(|word| !word.starts_with(|it: char| it.is_ascii_digit()))
        .collect()
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    rule: &'static str,
    text: String,
    site: Option<Arc<str>>,
    cause: Option<Id>,
}

pub struct Findings {
    printer: Printer,
    all: Vec<(Finding, Option<Id>)>,
    by_key: FxHashMap<Key, Vec<(u32, Id)>>,
    /// How many each rule has, and the last of them.
    by_rule: FxHashMap<&'static str, (usize, Id)>,
    unlisted: u64,
}

impl Findings {
    pub fn new(printer: Printer) -> Self {
        Self { printer, all: Vec::new(), by_key: FxHashMap::default(), by_rule: FxHashMap::default(), unlisted: 0 }
    }

    pub fn printer(&self) -> &Printer {
        &self.printer
    }

    pub fn add(&mut self, at: At<'_>, mut draft: Draft) -> Id {
        let cause = draft.cause.map(|cause| self.all[cause.0].1.unwrap_or(cause));
        let site = at.site.filter(|site| draft.is_of_call && !site.is_empty()).cloned();
        let subject = if site.is_some() { 0 } else { draft.subject };
        let key = Key { rule: draft.rule.id, text: std::mem::take(&mut draft.key), site, cause };
        let alike = self.by_key.get(&key).map_or(&[][..], Vec::as_slice);
        let same = alike.iter().find(|(known, _)| *known == subject).or(alike.get(MOST_SUBJECTS - 1));
        if let Some(&(_, id)) = same {
            if self.all[id.0].0.count == 0 {
                self.all[id.0].0 = self.finding(at, draft);
            } else {
                self.again(id);
            }
            return id;
        }
        let id = Id(self.all.len());
        let (count, last) = self.by_rule.entry(draft.rule.id).or_insert((0, id));
        if *count == MOST_PER_RULE {
            self.unlisted += 1;
            return *last;
        }
        (*count, *last) = (*count + 1, id);
        self.by_key.entry(key).or_default().push((subject, id));
        self.all.push((self.finding(at, draft), cause));
        id
    }

    fn finding(&self, at: At<'_>, draft: Draft) -> Finding {
        let Draft { rule, severity, message, cure, excerpt, name, .. } = draft;
        let mut call = self.printer.call(at.call);
        if let Some((end, _)) = call.char_indices().nth(MOST_CALL_CHARS) {
            call.replace_range(end.., "…");
        }
        let name = name.unwrap_or_else(|| at.call.function.name().to_owned());
        let (places, consequences) = (at.site.map_or_else(Vec::new, |site| places(site)), Vec::new());
        Finding {
            rule,
            severity,
            number: at.number,
            name,
            call,
            count: 1,
            message,
            excerpt,
            cure,
            places,
            consequences,
        }
    }

    #[inline]
    pub fn again(&mut self, id: Id) {
        self.all[id.0].0.count += 1;
    }

    pub fn count(&self, id: Id) -> u64 {
        self.all[id.0].0.count
    }

    /// Takes back some of the times that a finding was made, which later calls have shown to be harmless.
    pub fn retract(&mut self, id: Id, times: u64) {
        let count = &mut self.all[id.0].0.count;
        *count = count.saturating_sub(times);
    }

    /// Puts another call, and other words, in the place of a finding's first.
    pub fn move_to(&mut self, id: Id, at: At<'_>, draft: Draft) {
        self.all[id.0].0 = Finding { count: self.all[id.0].0.count, ..self.finding(at, draft) };
    }

    /// The findings, and how many more there were.
    pub fn finish(self) -> (Vec<Finding>, u64) {
        let mut roots: Vec<Option<Finding>> = Vec::new();
        for (finding, cause) in self.all {
            let root = cause.and_then(|cause| roots[cause.0].as_mut());
            let own = match root {
                _ if finding.count == 0 => None,
                Some(root) => {
                    root.severity = root.severity.max(finding.severity);
                    root.consequences.push(finding);
                    None
                }
                None => Some(finding),
            };
            roots.push(own);
        }
        let mut findings: Vec<Finding> = roots.into_iter().flatten().collect();
        findings.sort_by_key(|finding| finding.number);
        (findings, self.unlisted)
    }
}

/// The lines of a `CallSite` record. A function inlined from a system header is not where a program's fault lies.
fn places(site: &str) -> Vec<Place> {
    let place = |text: &str| {
        let (file, line) = text.rsplit_once(':')?;
        Some(Place { file: file.to_owned(), line: line.parse().ok().filter(|line| *line > 0)? })
    };
    site.lines().filter(|line| !line.starts_with("/usr/include/")).filter_map(place).collect()
}
