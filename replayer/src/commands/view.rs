//! `cgltrace view`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result};
use cgltrace_format::{Call, Header, Source, binary};
use cgltrace_record::tell;
use cgltrace_viewer::{Starter, Trace, answer_questions, serve};

use super::say;
use super::state::Replayed;
use crate::{files, scratch};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    replayed: Replayed,
    /// The port on 127.0.0.1, in place of any that is free
    #[arg(long, value_name = "P", default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,
}

/// Whether the file is in the binary form and has its index.
fn can_seek(path: &Path) -> bool {
    path.is_file() && binary::Reader::open(path).is_ok_and(|reader| reader.has_swaps().is_some())
}

/// Writes the sound calls in the binary form. Gives the reason if they end before the file does.
fn copy(source: &mut dyn Source, header: &Header, to: &Path) -> Result<Option<String>> {
    let (mut sink, mut call) = (cgltrace_format::create(to, header)?, Call::default());
    let damage = loop {
        match source.read(&mut call) {
            Ok(true) => sink.write(&call)?,
            ended => break ended.err().map(|error| error.to_string()),
        }
    };
    sink.finish()?;
    Ok(damage)
}

fn starter(program: &Path, args: Vec<OsString>) -> Starter {
    let program = program.to_owned();
    Arc::new(move || {
        let mut command = Command::new(&program);
        command.args(&args).env("CGLTRACE_WINDOW", "0").env_remove("CGLTRACE_FILE");
        command
    })
}

fn open_browser(address: &str) {
    let mut opener = Command::new(if cfg!(target_os = "macos") { "open" } else { "xdg-open" });
    let status = opener.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
    if !status.is_ok_and(|status| status.success()) {
        tell("no browser could be started; open the address in one");
    }
}

pub fn run(Args { replayed, port, no_open }: Args) -> Result<ExitCode> {
    let mut source = files::open(&replayed.file)?;
    replayed.machine(source.header())?;
    replayed.backend.library()?;
    files::note_abrupt_end(&replayed.file, source.header());
    let folder = scratch::folder()?;
    let (path, note): (PathBuf, _) = if can_seek(&replayed.file) {
        (std::path::absolute(&replayed.file)?, None)
    } else {
        let path = folder.path().join("copy.cgltrace");
        // The path of a machine counts from the trace's own folder.
        let machine = files::machine(&replayed.file, source.header())?.map(|it| it.to_text()).unwrap_or_default();
        let header = Header { machine, ..source.header().clone() };
        let note = copy(&mut *source, &header, &path)?;
        (path, note)
    };
    drop(source);
    let program = std::env::current_exe().context("cannot find cgltrace's own path")?;
    let verb = |words: &[&str]| {
        let (backend, machine) = (format!("--backend={}", replayed.backend), replayed.machine.as_ref());
        let options = [backend].into_iter().chain(machine.map(|machine| format!("--machine={machine}")));
        let words = words.iter().map(OsString::from).chain(options.map(OsString::from));
        starter(&program, words.chain([path.clone().into()]).collect())
    };
    let trace = Trace {
        name: replayed.file.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        frames: files::frames(&path, &*files::open(&path)?)?,
        note,
        replay: verb(&["inspector"]),
        diagnose: verb(&["diagnose", "--json"]),
        run: scratch::run,
        open: Arc::new(move || files::open(&path)),
    };
    let address = serve(trace, port)?;
    say(&format!("{address}\n"));
    if !no_open {
        open_browser(&address);
    }
    loop {
        std::thread::park();
    }
}

pub fn run_inspector(replayed: Replayed) -> Result<ExitCode> {
    replayed.inspect(false, answer_questions).map(|()| ExitCode::SUCCESS)
}
