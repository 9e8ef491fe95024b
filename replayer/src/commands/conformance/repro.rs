//! `conformance --repro`: each cause as a shrunk scenario and a C program.

use std::path::Path;

use anyhow::{Context, Result};
use cgltrace_conformance::{Entry, Repro, Run, Session};
use cgltrace_explore::Judge;
use cgltrace_format::{Frames, ron};
use cgltrace_record::tell;
use indicatif::ProgressIterator;

use crate::commands::explore::control;
use crate::files;

/// Writes the files, and notes them in the scenario that stands for each cause.
pub fn write(run: &mut Run, entries: &[Entry], session: &Session, folder: &Path) -> Result<()> {
    let control = control(session)?;
    let mut judge = Judge::new(session, None).controlled_by(control.as_ref());
    let examples = run.causes().into_iter().map(|cause| {
        let (scenario, finding) = cause.example();
        let function = if cause.label.contains(':') { String::new() } else { format!("-{}", finding.function()) };
        (scenario.name.clone(), cause.label.replace([':', '.'], "-") + &function)
    });
    for (name, stem) in examples.collect::<Vec<_>>().into_iter().progress() {
        let scenario = entries.iter().find(|entry| entry.name == name).context("a result has no scenario")?.load()?;
        let machine = judge.move_to(&scenario)?;
        let Some(reduced) = judge.reduce_scenario(&scenario)? else {
            tell(&format!("{name} did not fail again, so it is not shrunk"));
            continue;
        };
        let trace = reduced.into_scenario(&scenario.trace.header, &machine);
        let [small, program] = ["ron", "c"].map(|extension| folder.join(format!("{stem}.{extension}")));
        files::write(&small, ron::scenario_text(&trace).as_bytes())?;
        let writer = cgltrace_tools::c::Writer::create(&program, Frames::new(true))?;
        cgltrace_format::copy(&mut trace.into_source(), Box::new(writer))?;
        let repro = Repro { scenario: small.display().to_string(), program: program.display().to_string() };
        run.scenarios.iter_mut().filter(|it| it.name == name).for_each(|it| it.repro = Some(repro.clone()));
    }
    Ok(())
}
