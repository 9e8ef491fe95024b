//! `cgltrace report`, and the flags for reports that `conformance` shares.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use cgltrace_conformance::Run;
use cgltrace_report::{html, junit, markdown, results, terminal};

use crate::files;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write Markdown for a pull request
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write DIR/index.html, a page that needs no other file
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// Write the results, for `cgltrace report` to merge
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

/// It takes the folder of the report, from which links count.
type Render = fn(&Run, &Path) -> Result<String>;

impl Reports {
    fn wanted(&self) -> impl Iterator<Item = (PathBuf, Render)> {
        let all: [(Option<PathBuf>, Render); 4] = [
            (self.junit.clone(), |run, _| junit(run)),
            (self.markdown.clone(), |run, folder| Ok(markdown(run, folder))),
            (self.html.as_ref().map(|folder| folder.join("index.html")), html),
            (self.json.clone(), |run, _| results::to_json(run)),
        ];
        all.into_iter().filter_map(|(path, render)| Some((path?, render)))
    }

    /// Makes the folders, and finds out before a run whether the files can be written.
    pub fn prepare(&self) -> Result<()> {
        self.wanted().try_for_each(|(path, _)| {
            path.parent().map_or(Ok(()), files::create_folder)?;
            Ok(cgltrace_format::Output::create(&path).map(drop)?)
        })
    }

    pub fn write(&self, run: &Run) -> Result<()> {
        self.wanted()
            .try_for_each(|(path, render)| files::write(&path, render(run, &path.with_file_name(""))?.as_bytes()))
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// What `conformance --json` wrote, one for each shard
    #[arg(required = true, value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// End with every function's results and every rule
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    reports: Reports,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let run = results::merge(&args.results)?;
    args.reports.prepare()?;
    super::say(&terminal::summary(&run, run.scenarios.len(), args.coverage));
    args.reports.write(&run)?;
    Ok(ExitCode::from(u8::from(run.has_failed())))
}
