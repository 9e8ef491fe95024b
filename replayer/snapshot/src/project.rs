//! The list of a project's programs.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cgltrace_format::text;
use serde::Deserialize;

use crate::Options;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Project {
    /// The folder of the snapshots.
    snapshots: Option<PathBuf>,
    /// For the programs that name none.
    #[serde(default)]
    machines: Vec<String>,
    programs: Vec<Program>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Program {
    name: String,
    command: Vec<String>,
    directory: PathBuf,
    env: BTreeMap<String, String>,
    machines: Vec<String>,
    backend: Option<String>,
    headless: bool,
    frames: Option<NonZeroU64>,
    clock: Option<f64>,
    mask: Vec<String>,
    frames_only: bool,
    tolerance: Option<u8>,
    allow_differing: Option<f64>,
}

/// One program on one machine.
pub struct Job {
    pub name: String,
    pub folder: PathBuf,
    pub command: Vec<String>,
    pub directory: PathBuf,
    pub env: BTreeMap<String, String>,
    pub machine: Option<String>,
    pub backend: Option<String>,
    pub headless: bool,
    pub frames: Option<NonZeroU64>,
    pub clock: Option<f64>,
    pub options: Options,
}

/// The jobs of a list, in its order. Its paths count from its own folder, and come out absolute.
pub fn read(path: &Path) -> Result<Vec<Job>> {
    let project: Project = text::parse_ron(&text::read(path)?).map_err(|problem| problem.at(path))?;
    let base = std::path::absolute(path)?.with_file_name("");
    jobs(&project, &base).with_context(|| path.display().to_string())
}

fn jobs(project: &Project, base: &Path) -> Result<Vec<Job>> {
    ensure!(!project.programs.is_empty(), "it lists no program");
    let snapshots = base.join(project.snapshots.as_deref().unwrap_or(Path::new("snapshots")));
    // A word with a dot or a slash is a file.
    let locate =
        |word: &String| if word.contains(['.', '/']) { base.join(word).display().to_string() } else { word.clone() };
    let (mut jobs, mut names) = (Vec::new(), BTreeSet::new());
    for (at, program) in project.programs.iter().enumerate() {
        let Program { name, command, .. } = program;
        let is_name = !name.is_empty()
            && !name.starts_with('.')
            && !name.contains(['/', '\\'])
            && !name.contains(char::is_control);
        ensure!(is_name, "program {} needs a `name` that a folder can have", at + 1);
        ensure!(!command.is_empty(), "`{name}` needs a `command`");
        let Program { frames_only, tolerance, allow_differing, headless, frames, clock, .. } = *program;
        let options = Options { mask: program.mask.clone(), frames_only, tolerance, allow_differing };
        options.check().with_context(|| format!("`{name}`"))?;
        let machines = if program.machines.is_empty() { &project.machines } else { &program.machines };
        for machine in machines.iter().map(Some).chain(machines.is_empty().then_some(None)) {
            let stem = machine.and_then(|machine| Path::new(machine).file_stem());
            let name = stem.map_or_else(|| name.clone(), |stem| format!("{name}@{}", stem.display()));
            // A Mac's disks do not tell cases apart.
            ensure!(names.insert(name.to_lowercase()), "`{name}` is listed twice");
            jobs.push(Job {
                folder: snapshots.join(&name),
                name,
                command: command.clone(),
                directory: base.join(&program.directory),
                env: program.env.clone(),
                machine: machine.map(locate),
                backend: program.backend.as_ref().map(locate),
                headless,
                frames,
                clock,
                options: options.clone(),
            });
        }
    }
    Ok(jobs)
}
