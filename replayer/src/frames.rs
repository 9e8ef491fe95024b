//! Folders of frames: making one from a trace, and comparing two.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use cgltrace_engine::{BackendChoice, Difference, Image};
use cgltrace_format::input::{self, Input};
use cgltrace_format::text::printable;

use crate::commands::say;
use crate::{files, scratch};

/// After this many, frames that differ are only counted. Each still gets its image.
const SHOWN: usize = 20;
/// What the name of a difference image has before that of its frame.
pub const DIFFERENCE: &str = "diff-";

pub fn name(index: u64) -> String {
    format!("frame-{index:06}.png")
}

/// The number of the frame, if [`name`] gives this name.
pub fn index(name: &str) -> Option<u64> {
    let index = name.strip_prefix("frame-")?.strip_suffix(".png")?.parse().ok()?;
    (self::name(index) == name).then_some(index)
}

/// Whether this is the name of the difference image of a frame.
fn is_difference(name: &str) -> bool {
    name.strip_prefix(DIFFERENCE).and_then(index).is_some()
}

/// The names in a folder that `is_wanted` takes, in order. A folder that is not there has none.
pub fn list(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Result<BTreeSet<String>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(BTreeSet::new()),
        entries => entries.and_then(Iterator::collect::<io::Result<Vec<_>>>),
    };
    let entries = entries.with_context(|| format!("cannot read {}", folder.display()))?;
    let names = entries.iter().map(|entry| entry.file_name().to_string_lossy().into_owned());
    Ok(names.filter(|name| is_wanted(name) && !folder.join(name).is_dir()).collect())
}

/// Removes the files of a folder whose names `is_stale` takes.
pub fn remove(folder: &Path, is_stale: impl Fn(&str) -> bool) -> Result<()> {
    let remove = |path: PathBuf| fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()));
    list(folder, is_stale)?.iter().try_for_each(|name| remove(folder.join(name)))
}

/// Makes a folder ready for the frames of a run. Those of an earlier run go, and nothing else does.
pub fn prepare(folder: &Path) -> Result<()> {
    files::create_folder(folder)?;
    remove(folder, |name| index(name).is_some())
}

/// Replays a trace in a process of its own, since a process has one machine.
pub fn render(trace: &Path, backend: &BackendChoice, folder: &Path) -> Result<()> {
    let mut replay = Command::new(std::env::current_exe().context("cannot find cgltrace's own path")?);
    replay.args(["replay", "--no-verify", "--backend", &backend.to_string(), "--snapshots"]).arg(folder).arg("--");
    if input::is_pipe(trace) {
        replay.arg("/dev/stdin").stdin(input::open(trace)?);
    } else {
        replay.arg(trace);
    }
    let status =
        scratch::run(replay.env_remove("CGLTRACE_FILE").stdout(Stdio::null())).context("cannot start a replay")?;
    ensure!(matches!(status.code(), Some(0 | 1)), "{} does not replay ({status})", trace.display());
    Ok(())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Input::open(path)?.read_to_end(&mut bytes).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// Says how two images differ, if they do, and writes the difference image to `output`.
pub fn compare_images(paths: [&Path; 2], tolerance: u8, output: Option<&Path>) -> Result<Option<String>> {
    let text = compare_with(paths, |one, other| one.difference(other, tolerance), output)?;
    Ok(text.map(|text| text + &output.map(|path| format!("; see {}", path.display())).unwrap_or_default()))
}

/// As [`compare_images`], by any measure.
pub fn compare_with(
    paths: [&Path; 2],
    difference: impl FnOnce(&Image, &Image) -> Option<Difference>,
    output: Option<&Path>,
) -> Result<Option<String>> {
    let decode =
        |path: &Path| Image::from_png(&read(path)?).with_context(|| format!("{} is no sound PNG file", path.display()));
    let (one, other) = (decode(paths[0])?, decode(paths[1])?);
    let Some(difference) = difference(&one, &other) else { return Ok(None) };
    let text = if (one.width, one.height) == (other.width, other.height) {
        format!("{} of {} pixels differ, by up to {}", difference.pixels, one.rgba.len() / 4, difference.largest)
    } else {
        format!("the sizes differ: {}x{} and {}x{}", one.width, one.height, other.width, other.height)
    };
    if let Some(output) = output {
        output.parent().map_or(Ok(()), files::create_folder)?;
        files::write(output, &difference.image.to_png()?)?;
    }
    Ok(Some(text))
}

/// A Mac leaves a hidden file beside each file that it copies to another kind of disk.
fn is_image(name: &str) -> bool {
    name.to_lowercase().ends_with(".png") && !name.starts_with('.') && !is_difference(name)
}

/// Reports each frame that differs or that only one folder has, and gives their number and that of all frames.
pub fn compare(folders: [&Path; 2], tolerance: u8, output: Option<&Path>) -> Result<(usize, usize)> {
    let (ones, others, mut differing) = (list(folders[0], is_image)?, list(folders[1], is_image)?, 0);
    if let Some(output) = output {
        let is_compared = |name: &str| ones.contains(name) || others.contains(name);
        let is_stale = |name: &str| is_difference(name) || name.strip_prefix(DIFFERENCE).is_some_and(is_compared);
        remove(output, |name| is_stale(name) && !is_compared(name))?;
    }
    for name in ones.union(&others) {
        let image = output.map(|folder| folder.join(format!("{DIFFERENCE}{name}")));
        let difference = match (ones.contains(name), others.contains(name)) {
            (true, true) => {
                compare_images(folders.map(|it| it.join(name)).each_ref().map(|it| &**it), tolerance, image.as_deref())?
            }
            (is_in_first, _) => Some(format!("only in {}", ["the first", "the second"][usize::from(!is_in_first)])),
        };
        differing += usize::from(difference.is_some());
        difference
            .filter(|_| differing <= SHOWN)
            .inspect(|it| say(&format!("{}: {}\n", printable(name), printable(it))));
    }
    Ok((differing, ones.union(&others).count()))
}
