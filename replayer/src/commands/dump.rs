//! `cgltrace dump`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cgltrace_format::{Call, CallSet, Printer, Source};

use crate::files;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// Only these calls, as in `7,10-20,500-`. Calls count from 0
    #[arg(long, value_name = "RANGES", allow_hyphen_values = true)]
    calls: Option<CallSet>,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut source = files::open(&args.file)?;
    let mut text = String::new();
    let dumped = dump(&mut *source, &args, &mut text);
    // The calls before any damage come out before its message.
    io::stdout().write_all(text.as_bytes())?;
    dumped?;
    files::note_abrupt_end(&args.file, source.header());
    Ok(ExitCode::SUCCESS)
}

fn dump(source: &mut dyn Source, args: &Args, text: &mut String) -> Result<()> {
    let (printer, mut call) = (Printer::new(source.header()), Call::default());
    let wanted = args.calls.clone().unwrap_or_else(CallSet::all);
    for number in source.seek(wanted.first())?..=wanted.last() {
        if !source.read(&mut call)? {
            break;
        }
        if !wanted.contains(number) {
            continue;
        }
        if args.json {
            text.push_str(&printer.json(number, &call));
        } else {
            text.push_str(itoa::Buffer::new().format(number));
            text.push(' ');
            printer.write_call(text, &call);
        }
        text.push('\n');
        if text.len() >= 1 << 16 {
            io::stdout().write_all(text.as_bytes())?;
            text.clear();
        }
    }
    Ok(())
}
