//! The frames of a snapshot. A run of equal ones has one file.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cgltrace_format::text;
use cgltrace_snapshot::{FrameChange, Options};

use crate::{files, frames};

/// Says for how many frames a file stands, where that is not one.
pub const REPEATS: &str = "repeated-frames.txt";
/// Shorter runs keep a file for each frame.
const SHORTEST_RUN: u64 = 5;
/// After this many, changes are only counted. Each still gets its image.
const SHOWN: usize = 20;

/// Processes count from 1, and frames from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrameId {
    process: u32,
    index: u64,
}

impl FrameId {
    pub fn of(name: &str) -> Option<Self> {
        let (process, frame) = name.strip_prefix("process-").map_or(Some(("1", name)), |rest| rest.split_once('-'))?;
        Some(Self { process: process.parse().ok()?, index: frames::index(frame)? }).filter(|id| id.name() == name)
    }

    fn name(self) -> String {
        match self.process {
            1 => frames::name(self.index),
            process => format!("process-{process}-{}", frames::name(self.index)),
        }
    }

    fn after(self, count: u64) -> Self {
        Self { index: self.index.saturating_add(count), ..self }
    }
}

pub struct Pictures {
    folder: PathBuf,
    /// Each file, and for how many frames it stands.
    runs: BTreeMap<FrameId, u64>,
}

#[derive(Default)]
pub struct Changes {
    pub first: Vec<FrameChange>,
    pub differing: u64,
    pub all: u64,
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Pictures {
    pub fn empty(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), runs: BTreeMap::new() }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let names = frames::list(folder, |name| FrameId::of(name).is_some())?;
        let mut runs: BTreeMap<FrameId, u64> = names.iter().filter_map(|name| Some((FrameId::of(name)?, 1))).collect();
        let path = folder.join(REPEATS);
        let repeats = if path.exists() { text::read(&path)? } else { String::new() };
        for (line, number) in repeats.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty()) {
            let parts = line.strip_suffix(" frames").and_then(|line| line.split_once(" stands for "));
            let run =
                parts.and_then(|(name, count)| FrameId::of(name).zip(count.parse::<u32>().ok().filter(|it| *it > 0)));
            let (first, count) =
                run.with_context(|| format!("{}:{number}: expected `FILE stands for N frames`", path.display()))?;
            runs.entry(first).and_modify(|known| *known = count.into());
        }
        Ok(Self { folder: folder.to_owned(), runs })
    }

    /// Moves the frames of a process here, from the folder of its replay.
    pub fn take(&mut self, process: u32, from: &Path) -> Result<()> {
        let names = frames::list(from, |name| frames::index(name).is_some())?;
        let mut indices: Vec<u64> = names.iter().filter_map(|name| frames::index(name)).collect();
        indices.sort_unstable();
        let (mut runs, mut last) = (Vec::<(FrameId, u64)>::new(), Vec::new());
        for index in indices {
            let (id, bytes) = (FrameId { process, index }, read(&from.join(frames::name(index)))?);
            match runs.last_mut() {
                Some((first, count)) if first.after(*count) == id && bytes == last => *count += 1,
                _ => runs.push((id, 1)),
            }
            last = bytes;
        }
        for (first, count) in runs {
            let (files, count) = if count < SHORTEST_RUN { (count, 1) } else { (1, count) };
            for id in (0..files).map(|step| first.after(step)) {
                fs::rename(from.join(frames::name(id.index)), self.path(id)).context("cannot move a temporary file")?;
                self.runs.insert(id, count);
            }
        }
        Ok(())
    }

    pub fn write_repeats(&self) -> Result<()> {
        let runs = self.runs.iter().filter(|(_, count)| **count > 1);
        let text: String = runs.map(|(first, count)| format!("{} stands for {count} frames\n", first.name())).collect();
        if text.is_empty() { Ok(()) } else { files::write(&self.folder.join(REPEATS), text.as_bytes()) }
    }

    pub fn count(&self) -> u64 {
        self.runs.values().sum()
    }

    /// Every frame as a PNG file, repeats included.
    pub fn all(&self) -> Result<Vec<Vec<u8>>> {
        let runs = self.runs.iter().map(|(first, count)| Ok(vec![read(&self.path(*first))?; *count as usize]));
        Ok(runs.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// How many frames the first process has.
    pub fn count_of_first(&self) -> u64 {
        self.runs.iter().filter(|(first, _)| first.process == 1).map(|(_, count)| count).sum()
    }

    fn path(&self, id: FrameId) -> PathBuf {
        self.folder.join(id.name())
    }

    /// The frame whose file stands for this one.
    fn file_of(&self, id: FrameId) -> Option<FrameId> {
        self.runs.range(..=id).next_back().filter(|(first, count)| id < first.after(**count)).map(|(first, _)| *first)
    }

    /// Holds the frames of the first `processes` of `fresh` against these, and writes difference images to `pending`,
    /// where the caller is to put the files of `fresh`.
    pub fn compare(&self, fresh: &Self, processes: u32, options: &Options, pending: &Path) -> Result<Changes> {
        let runs = self.runs.iter().chain(&fresh.runs).filter(|(first, _)| first.process <= processes);
        let mut borders: Vec<FrameId> = runs.flat_map(|(first, count)| [*first, first.after(*count)]).collect();
        borders.sort_unstable();
        borders.dedup();
        let mut changes = Changes::default();
        // Between two borders, each side has one file or none.
        for &[id, end] in borders.array_windows() {
            let (before, after) = (self.file_of(id).map(|file| self.path(file)), fresh.file_of(id));
            let image = pending.join(format!("{}{}", frames::DIFFERENCE, id.name()));
            let what = match (&before, after.map(|file| fresh.path(file))) {
                (None, None) => continue,
                (Some(_), None) => Some("only in the snapshot".to_owned()),
                (None, Some(_)) => Some("only in this run".to_owned()),
                (Some(before), Some(after)) => {
                    frames::compare_with([before, &after], |one, other| options.difference(one, other), Some(&image))?
                }
            };
            let count = end.index - id.index;
            changes.all += count;
            let Some(what) = what else { continue };
            changes.differing += count;
            if changes.first.len() < SHOWN {
                let difference = (before.is_some() && after.is_some()).then_some(image);
                let after = after.map(|file| pending.join(file.name()));
                changes.first.push(FrameChange { name: id.name(), count, what, before, after, difference });
            }
        }
        Ok(changes)
    }
}
