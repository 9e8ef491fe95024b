//! Scenarios: those of the suite, and users' own files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use cgltrace_api::Life;
use cgltrace_engine::{Mismatch, Strictness, compare};
use cgltrace_format::{Call, Trace, binary, ron, text};
use cgltrace_machine::Machine;
use cgltrace_rules::{Basis, Dialect, Layer, RULES, Rule};

use crate::survey::Need;
use crate::{matrices, twins, walk};

/// A handle whose name starts so need not be made.
const OPTIONAL: &str = "maybe";

static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// A scenario that has not been read yet.
#[derive(Clone)]
pub struct Entry {
    /// Its path without the extension: `pbuffer/cube-faces`.
    pub name: String,
    origin: Origin,
}

#[derive(Clone)]
enum Origin {
    Embedded(&'static str, &'static [u8]),
    Generated(String),
    File(PathBuf),
    Twin(Layer, Box<Entry>),
}

fn without_extension(path: &Path) -> String {
    path.with_extension("").to_string_lossy().into_owned()
}

impl Entry {
    /// The suite, in the order of the names: the files of `traces/`, the generated matrices, and their twins.
    pub fn built_in() -> Vec<Self> {
        let file = |&(path, bytes): &(&'static str, &'static [u8])| Self {
            name: without_extension(Path::new(path)),
            origin: Origin::Embedded(path, bytes),
        };
        let generated = matrices::all().into_iter().map(|(name, text)| Self { name, origin: Origin::Generated(text) });
        let mut entries: Vec<Self> = FILES.iter().map(file).chain(generated).collect();
        let twin = |layer, of: &Self| {
            Some(Self { name: twins::name(layer, &of.name)?, origin: Origin::Twin(layer, Box::new(of.clone())) })
        };
        let twins: Vec<Self> =
            entries.iter().flat_map(|of| Layer::ALL.map(|layer| twin(layer, of))).flatten().collect();
        entries.extend(twins);
        entries.sort_by(|one, other| one.name.cmp(&other.name));
        entries
    }

    /// A file, or every `.ron` and `.cgltrace` file beneath a folder.
    pub fn at(path: &Path) -> Result<Vec<Self>> {
        let own_name = Path::new(path.file_name().unwrap_or_default());
        if !path.is_dir() {
            return Ok(vec![Self { name: without_extension(own_name), origin: Origin::File(path.to_owned()) }]);
        }
        let files = walk::scenario_files(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(!files.is_empty(), "{} holds no .ron or .cgltrace file", path.display());
        let entry =
            |file| Self { name: without_extension(&own_name.join(file)), origin: Origin::File(path.join(file)) };
        Ok(files.iter().map(entry).collect())
    }

    pub fn load(&self) -> Result<Scenario> {
        let parse = |path: &Path, source: &str| ron::parse(source).map_err(|problem| problem.at(path));
        let (path, trace) = match &self.origin {
            Origin::File(path) => (path.as_path(), Trace::read_all(&mut *cgltrace_format::open(path)?)?),
            Origin::Twin(layer, of) => (Path::new(&self.name), twins::twin(*layer, of.load()?.trace)),
            Origin::Generated(source) => (Path::new(&self.name), parse(Path::new(&self.name), source)?),
            Origin::Embedded(name, bytes) if name.ends_with(".ron") => {
                let path = Path::new(name);
                (path, parse(path, &text::decode(bytes).map_err(|problem| problem.at(path))?)?)
            }
            Origin::Embedded(name, bytes) => {
                let path = Path::new(name);
                (path, Trace::read_all(&mut binary::Reader::from_bytes(path, bytes.to_vec())?)?)
            }
        };
        let folder = path.parent().filter(|_| matches!(self.origin, Origin::File(_)));
        Scenario::new(self.name.clone(), trace, folder).with_context(|| path.display().to_string())
    }
}

/// How far what a scenario states binds a foreign backend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The documents give every value that it states.
    Documented,
    /// Its values are our reading, or belong to one of our machines. They warn; documented rules still bind.
    Inferred,
    /// Apple leaves its calls undefined. Anything warns, even a crash.
    Undefined,
}

pub struct Scenario {
    pub name: String,
    pub trace: Trace,
    pub(crate) machine: Option<Machine>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) needs: Vec<Need>,
    /// The rule that its stated values stand for.
    pub(crate) rule: Option<&'static Rule>,
}

impl Scenario {
    /// The path of a machine counts from `folder`.
    pub fn new(name: String, trace: Trace, folder: Option<&Path>) -> Result<Self> {
        let header = &trace.header;
        ensure!(!trace.calls.is_empty(), "it has no calls");
        let beside = folder.map(|folder| folder.join(&header.machine)).filter(|file| file.is_file());
        let beside = beside.filter(|_| !Machine::BUILT_IN.contains(&header.machine.as_str()));
        let machine = beside.as_deref().and_then(Path::to_str).unwrap_or(&header.machine);
        let given = |text: &&str| !text.is_empty();
        let rule = |id: &String| {
            Rule::named(id).ok_or_else(|| anyhow!(text::unknown("rule", id, RULES.iter().map(|rule| rule.id))))
        };
        Ok(Self {
            name,
            rule: header.properties.get("rule").map(rule).transpose()?,
            machine: Some(machine).filter(given).map(Machine::resolve).transpose().context("its machine")?,
            dialect: Some(&*header.dialect).filter(given).map(str::parse).transpose().map_err(|it| anyhow!("{it}"))?,
            needs: header.needs.iter().map(|need| Need::named(need)).collect::<Result<_>>()?,
            trace,
        })
    }

    /// A recording has every output in it, most of which another backend need not repeat.
    pub(crate) fn is_recording(&self) -> bool {
        self.trace.header.is_recording()
    }

    /// Where `actual` differs from what the scenario states of that call.
    pub fn differences(&self, stated: &Call, actual: &Call) -> Vec<Mismatch> {
        let strictness = if self.is_recording() { Strictness::Portable } else { Strictness::Everything };
        let is_optional = |mismatch: &Mismatch| {
            let name = mismatch.recorded.as_handle().and_then(|handle| self.trace.header.names.get(&handle));
            mismatch.actual.as_handle().is_none() && name.is_some_and(|name| name.starts_with(OPTIONAL))
        };
        compare(stated, actual, strictness).into_iter().filter(|mismatch| !is_optional(mismatch)).collect()
    }

    /// Whether a broken rule or a crash fails it, and whether a difference from what it states does.
    pub fn binds(&self, strict: bool) -> (bool, bool) {
        (strict || self.standing() != Standing::Undefined, strict || self.standing() == Standing::Documented)
    }

    pub(crate) fn standing(&self) -> Standing {
        let has_word = |word| self.name.split(['/', '-']).any(|own| own == word);
        let basis = self.trace.header.properties.get("basis").map_or("", String::as_str);
        let is_inferred = match self.rule {
            Some(rule) => rule.basis == Basis::Inferred,
            None => has_word("inferred") || basis == "inferred" || (self.machine.is_some() && !self.is_recording()),
        };
        if has_word("undefined") || basis == "undefined" {
            Standing::Undefined
        } else if is_inferred {
            Standing::Inferred
        } else {
            Standing::Documented
        }
    }
}

/// Whether the call was to make an object, and did not.
pub(crate) fn is_unmade(mismatch: &Mismatch) -> bool {
    mismatch.param.life == Life::Creates && mismatch.recorded.as_handle().is_some()
}
