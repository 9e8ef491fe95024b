//! The files of a snapshot's folder. No other file there is read or touched.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{Context, Result};
use cgltrace_format::Output;
use cgltrace_snapshot::Options;

use super::pictures::{FrameId, REPEATS};
use crate::{files, frames};

pub const TRANSCRIPT: &str = "transcript.txt";
const OPTIONS: &str = "options.ron";
/// The folder, within the snapshot's, for what a run that differs has to show.
pub const PENDING: &str = "new";

fn is_part(name: &str) -> bool {
    [TRANSCRIPT, OPTIONS, REPEATS].contains(&name) || FrameId::of(name).is_some()
}

fn is_ours(name: &str) -> bool {
    is_part(name) || name.strip_prefix(frames::DIFFERENCE).and_then(FrameId::of).is_some()
}

pub fn options(folder: &Path) -> Result<Options> {
    let path = folder.join(OPTIONS);
    if path.exists() { Options::read(&path) } else { Ok(Options::default()) }
}

pub fn write_options(folder: &Path, options: &Options) -> Result<()> {
    if *options == Options::default() {
        Ok(())
    } else {
        files::write(&folder.join(OPTIONS), options.to_text().as_bytes())
    }
}

/// The transcript is written last and removed first, so a run that was cut short cannot be accepted.
pub fn is_whole(folder: &Path) -> bool {
    folder.join(TRANSCRIPT).is_file()
}

pub fn clear(folder: &Path) -> Result<()> {
    if folder.is_dir() {
        frames::remove(folder, |name| name == TRANSCRIPT)?;
        frames::remove(folder, is_ours)?;
        _ = fs::remove_dir(folder);
    }
    Ok(())
}

pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let mut names: Vec<String> = frames::list(from, is_part)?.into_iter().collect();
    names.sort_by_key(|name| name == TRANSCRIPT);
    // Options that are there already keep their comments.
    if options(from).ok().is_some_and(|fresh| options(to).is_ok_and(|old| old == fresh)) {
        names.retain(|name| name != OPTIONS);
    }
    files::create_folder(to)?;
    names.iter().try_for_each(|name| files::refuse_read_only(&to.join(name)))?;
    names.iter().try_for_each(|name| {
        let mut output = Output::create(&to.join(name))?;
        let copied = File::open(from.join(name)).and_then(|mut file| io::copy(&mut file, &mut output));
        copied.with_context(|| format!("cannot write {}", output.path().display()))?;
        Ok(output.commit()?)
    })
}

/// The old files go only once the new ones are there.
pub fn install(from: &Path, to: &Path) -> Result<()> {
    copy(from, to)?;
    frames::remove(to, |name| is_ours(name) && !(is_part(name) && from.join(name).exists()))
}
