//! `cgltrace profile`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cgltrace_format::Output;
use cgltrace_profile::profile;

use super::state::Replayed;
use crate::{files, scratch};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    replayed: Replayed,
    /// One JSON object, with every function, frame and program
    #[arg(long)]
    json: bool,
    /// Write a timeline that ui.perfetto.dev opens
    #[arg(long, value_name = "F")]
    perfetto: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (file, (mut source, backend)) = (&args.replayed.file, args.replayed.open()?);
    let frames = files::frames(file, &*source)?;
    let create = |path: &PathBuf| {
        let is_input = path.canonicalize().is_ok_and(|path| file.canonicalize().is_ok_and(|file| file == path));
        ensure!(!is_input, "{} is the trace itself, and is left as it is", path.display());
        files::refuse_read_only(path)?;
        scratch::clean_up_on_signals();
        Ok(Output::create(path)?)
    };
    let mut timeline = args.perfetto.as_ref().map(create).transpose()?;
    let report = match profile(&mut *source, frames, &backend, timeline.as_mut().map(|it| it as _)) {
        Err(error) if error.is::<io::Error>() => {
            Err(error).with_context(|| format!("cannot write {}", args.perfetto.unwrap_or_default().display()))
        }
        other => other,
    }?;
    timeline.map_or(Ok(()), Output::commit)?;
    files::note_abrupt_end(file, source.header());
    let mut out = BufWriter::new(io::stdout().lock());
    if args.json {
        serde_json::to_writer(&mut out, &report).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write!(out, "{report}")?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
