//! A transcript: a program's calls as text that is the same from run to run. Nothing here holds a whole one.

mod fold;
mod plain;
mod read;
mod threads;
mod unified;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use cgltrace_api::{FunctionId, Role, id};
use cgltrace_format::input;
use cgltrace_format::text::Lines;
use fold::Folder;
pub use plain::Surplus;

use crate::mask::split_call;
use crate::{CallChanges, Masks};

/// Starts a transcript of the folded form.
pub const FIRST_LINE: &str = "// cgltrace transcript 2";
/// Stands, with its number, before the calls of each process but the first.
pub const PROCESS: &str = "// process ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// That of release 0.1.0, which is never to change: one line for each call.
    Plain,
    /// With shaders and arrays spelt out, and repeats folded.
    Folded,
}

impl Form {
    pub fn of(path: &Path) -> Result<Self> {
        let mut lines = Lines::new(input::open(path)?);
        while let Some(line) = lines.next_line().map_err(|problem| problem.at(path))? {
            match line.trim_start() {
                "" => {}
                FIRST_LINE => return Ok(Self::Folded),
                line if line.starts_with(FIRST_LINE.trim_end_matches('2')) => {
                    bail!("{}: a later cgltrace wrote it; upgrade cgltrace", path.display())
                }
                _ => break,
            }
        }
        Ok(Self::Plain)
    }
}

/// From the text alone, so that a transcript folds again as its trace did. To end a frame too often does no harm.
fn ends_frame(entry: &str) -> bool {
    let name = split_call(entry).map_or("", |(name, _)| name);
    let may_end = ["Flush", "flush", "Finish", "Swap", "ReadPixels"].iter().any(|part| name.contains(part));
    may_end
        && FunctionId::from_name(name)
            .is_some_and(|it| it == id::glReadPixels || matches!(it.info().role, Role::Swap | Role::Flush))
}

fn create(path: &Path) -> Result<BufWriter<File>> {
    Ok(BufWriter::new(File::create(path).with_context(|| cannot_write(path))?))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

type Each<'a> = &'a mut dyn FnMut(&str) -> Result<()>;

/// Masks and folds what `entries` gives, and counts the lines.
fn fold(path: &Path, masks: &Masks, entries: impl FnOnce(Each<'_>) -> Result<()>) -> Result<u64> {
    let mut out = create(path)?;
    writeln!(out, "{FIRST_LINE}").with_context(|| cannot_write(path))?;
    let mut folder = Folder::new(out);
    entries(&mut |entry| {
        let pushed = masks.apply(entry).map_or(Ok(()), |entry| folder.push(&entry, ends_frame(&entry)));
        pushed.with_context(|| cannot_write(path))
    })?;
    folder.finish().with_context(|| cannot_write(path))
}

fn entries(traces: &[PathBuf], form: Form, each: Each<'_>) -> Result<()> {
    for (index, trace) in traces.iter().enumerate() {
        if index > 0 {
            each(&format!("{PROCESS}{}", index + 1))?;
        }
        threads::entries(&mut *cgltrace_format::open(trace)?, form, &mut *each)?;
    }
    Ok(())
}

/// Writes the transcript of a run, which has a trace for each process, and gives the number of its lines.
pub fn write(traces: &[PathBuf], masks: &Masks, path: &Path) -> Result<u64> {
    fold(path, masks, |each| entries(traces, Form::Folded, each))
}

/// Writes it in the plain form.
pub fn write_plain(traces: &[PathBuf], masks: &Masks, path: &Path) -> Result<()> {
    let mut out = create(path)?;
    entries(traces, Form::Plain, &mut |entry| {
        masks.apply(entry).map_or(Ok(()), |entry| writeln!(out, "{entry}")).with_context(|| cannot_write(path))
    })?;
    out.flush().with_context(|| cannot_write(path))
}

/// How `fresh` differs from `accepted`, both of one form, under these masks. `scratch` is a folder to work in.
pub fn compare(accepted: Option<&Path>, fresh: &Path, masks: &Masks, scratch: &Path) -> Result<CallChanges> {
    if accepted.map_or(Ok(false), |accepted| unified::are_equal([accepted, fresh]))? {
        return Ok(CallChanges::default());
    }
    // They may still stand for the same calls: a mask may be new, or an editor may have been at the space.
    let form = Form::of(fresh)?;
    let refold = |path: Option<&Path>, name: &str| {
        let (out, mut surplus) = (scratch.join(name), Surplus::default());
        fold(&out, masks, |each| {
            let Some(path) = path else { return Ok(()) };
            read::entries(input::open(path)?, path, |entry| match form {
                Form::Plain => surplus.filter(entry).try_for_each(|entry| each(&entry)),
                Form::Folded => each(entry),
            })
        })?;
        anyhow::Ok(out)
    };
    let before = refold(accepted, "before.txt")?;
    let after = if form == Form::Folded { fresh.to_owned() } else { refold(Some(fresh), "after.txt")? };
    Ok(unified::changes([&before, &after])?)
}
