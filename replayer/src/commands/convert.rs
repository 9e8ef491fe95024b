//! `cgltrace convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use cgltrace_format::{Call, Problem};
use cgltrace_record::tell;

use crate::files;

#[derive(clap::Args)]
pub struct Args {
    /// A trace of any form
    input: PathBuf,
    /// Its extension picks the form: .cgltrace, .ron, .trace (apitrace) or .c (a program that makes the calls)
    output: PathBuf,
    /// If the input is damaged, write the sound calls before the damage
    #[arg(long)]
    salvage: bool,
    /// Replace the output even if it is read-only, or is C source that cgltrace did not write
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    if !args.force {
        files::protect(&args.output).map_err(|error| anyhow!("{error}; --force replaces it"))?;
    }
    let mut source = files::open(&args.input)?;
    let (mut sink, mut call) = (files::replace(&args.output, &args.input, &*source)?, Call::default());
    // apitrace has no checksums and no end mark, so a file of a program that was killed is simply cut short.
    let salvages = args.salvage || source.header().properties.contains_key(cgltrace_apitrace::TORN);
    loop {
        match source.read(&mut call) {
            Ok(true) => sink.write(&call)?,
            Ok(false) => break,
            Err(error) if !matches!(error.problem, Problem::Damaged { .. }) => bail!(error),
            Err(error) if !salvages => bail!("{error}\nnothing was written; --salvage keeps the sound calls"),
            Err(error) => break tell(&format!("{error}; only those are written")),
        }
    }
    sink.finish()?;
    Ok(ExitCode::SUCCESS)
}
