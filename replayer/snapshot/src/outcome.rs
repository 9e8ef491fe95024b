//! What became of one program.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Matches,
    Accepted,
    Differs,
    /// There is no snapshot yet.
    Missing,
    /// The program failed, or a file is not sound.
    #[default]
    Error,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Accepted => "accepted",
            Self::Differs => "differs",
            Self::Missing => "missing",
            Self::Error => "error",
        }
    }
}

/// The start of a unified diff. It has no lines if the calls match.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CallChanges {
    pub lines: Vec<String>,
    pub has_more: bool,
}

/// A frame that differs, or a run of frames that differ in the same way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FrameChange {
    pub name: String,
    /// How many frames it stands for.
    pub count: u64,
    pub what: String,
    pub before: Option<PathBuf>,
    pub after: Option<PathBuf>,
    pub difference: Option<PathBuf>,
}

impl FrameChange {
    pub fn title(&self) -> String {
        if self.count > 1 { format!("{} and the next {}", self.name, self.count - 1) } else { self.name.clone() }
    }
}

/// A line of `cgltrace diagnose --json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finding {
    pub call: u64,
    pub name: String,
    pub rule: String,
    pub severity: String,
    pub count: u64,
    pub message: String,
}

impl Finding {
    pub fn read_all(lines: &str) -> anyhow::Result<Vec<Self>> {
        Ok(lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    }

    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { call, name, rule, severity, count, message } = self;
        let more = if *count > 1 { format!(", {count} times") } else { String::new() };
        write!(out, "{severity} at call {call}, {name}: {message} ({rule}{more})")
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub name: String,
    pub status: Status,
    /// One line; for an error, any number.
    pub summary: String,
    /// What was not compared.
    pub notes: Vec<String>,
    pub calls: CallChanges,
    /// The first few. The summary counts all.
    pub frames: Vec<FrameChange>,
    pub findings: Vec<Finding>,
    pub seconds: f64,
}

impl Outcome {
    pub fn error(name: &str, error: &anyhow::Error) -> Self {
        Self { name: name.to_owned(), summary: format!("{error:#}"), ..Self::default() }
    }

    pub fn exit_code(&self) -> u8 {
        match self.status {
            Status::Error => 2,
            Status::Differs | Status::Missing => 1,
            Status::Matches | Status::Accepted => self.findings.iter().any(Finding::is_error).into(),
        }
    }

    /// One word for it.
    pub fn verdict(&self) -> &'static str {
        let is_refused = matches!(self.status, Status::Matches | Status::Accepted) && self.exit_code() > 0;
        if is_refused { "findings" } else { self.status.name() }
    }

    /// The lines that say what differs and what was found, with no control characters.
    pub fn details(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.calls.lines.is_empty() {
            lines.extend(["--- snapshot", "+++ this run"].map(str::to_owned));
            lines.extend(self.calls.lines.iter().cloned());
            lines.extend(self.calls.has_more.then(|| "more differences follow".to_owned()));
        }
        lines.extend(self.frames.iter().map(|frame| {
            let see = frame.difference.as_ref().map(|path| format!("; see {}", path.display()));
            format!("{}: {}{}", frame.title(), frame.what, see.unwrap_or_default())
        }));
        lines.extend(self.findings.iter().map(Finding::to_string).chain(self.notes.iter().cloned()));
        lines.iter().map(|line| cgltrace_format::text::printable(line).into_owned()).collect()
    }
}
