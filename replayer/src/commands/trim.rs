//! `cgltrace trim`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use cgltrace_format::CallSet;
use cgltrace_tools::trim::{Plan, Range};

use super::say;
use crate::files;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("range").required(true), group = clap::ArgGroup::new("destination").required(true))]
pub struct Args {
    input: PathBuf,
    /// The trace to write. Its extension picks the form, as for `convert`
    #[arg(value_name = "OUT", group = "destination")]
    second: Option<PathBuf>,
    /// The same as OUT
    #[arg(short, long, value_name = "OUT", group = "destination")]
    output: Option<PathBuf>,
    /// The calls to keep, as in `7,10-20,500-`. They count from 0
    #[arg(long, value_name = "RANGES", group = "range", allow_hyphen_values = true)]
    calls: Option<CallSet>,
    /// The frames to keep. They count from 0
    #[arg(long, value_name = "RANGES", group = "range", allow_hyphen_values = true)]
    frames: Option<CallSet>,
    /// Replace OUT even if it is read-only, or C source that cgltrace did not write
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (input, output) = (&args.input, args.output.or(args.second).context("name the output")?);
    let mut source = files::open(input)?;
    let sink = if args.force { files::replace } else { files::create }(&output, input, &*source)?;
    let range = match args.frames.clone() {
        Some(frames) => Range::Frames(frames, files::frames(input, &*source)?),
        None => Range::Calls(args.calls.context("name the calls or the frames")?),
    };
    let plan = Plan::new(&mut *files::open(input)?, range)?;
    match args.frames {
        Some(frames) if frames.first() >= plan.frames => {
            bail!("{}: it has {} frames, and they count from 0", input.display(), plan.frames)
        }
        _ if !plan.is_met => bail!("{}: it has {} calls, and they count from 0", input.display(), plan.calls()),
        _ => say(&format!("wrote {} calls to {}\n", plan.write(&mut *source, sink)?, output.display())),
    }
    Ok(ExitCode::SUCCESS)
}
