//! Folders of frames: making one from a trace, and comparing two.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use cgltrace_engine::Image;
use cgltrace_format::text::printable;

use crate::commands::say;
use crate::files;

/// After this many, frames that differ are only counted. Each still gets its image.
const SHOWN: usize = 20;

pub fn name(index: u64) -> String {
    format!("frame-{index:06}.png")
}

/// The names of the PNG files of a folder, in order.
pub fn list(folder: &Path) -> io::Result<BTreeSet<String>> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    names.filter(|name: &io::Result<String>| name.as_ref().map_or(true, |name| name.ends_with(".png"))).collect()
}

/// Replays a trace in a process of its own, since a process has one machine.
pub fn render(trace: &Path, folder: &Path) -> Result<()> {
    let mut replay = Command::new(std::env::current_exe().context("cannot find cgltrace's own path")?);
    replay.args(["replay", "--no-verify", "--snapshots"]).arg(folder).arg("--").arg(trace).env_remove("CGLTRACE_FILE");
    let status = replay.stdout(Stdio::null()).status().context("cannot start a replay")?;
    ensure!(matches!(status.code(), Some(0 | 1)), "{} does not replay ({status})", trace.display());
    Ok(())
}

fn read(path: &Path) -> Result<Image> {
    fs::read(path).and_then(|bytes| Image::from_png(&bytes)).with_context(|| format!("cannot read {}", path.display()))
}

/// Says how two images differ, if they do, and writes the difference image to `output`.
pub fn compare_images(paths: [&Path; 2], tolerance: u8, output: Option<&Path>) -> Result<Option<String>> {
    let (one, other) = (read(paths[0])?, read(paths[1])?);
    let Some(difference) = one.difference(&other, tolerance) else { return Ok(None) };
    let mut text = if (one.width, one.height) == (other.width, other.height) {
        format!("{} of {} pixels differ, by up to {}", difference.pixels, one.rgba.len() / 4, difference.largest)
    } else {
        format!("the sizes differ: {}x{} and {}x{}", one.width, one.height, other.width, other.height)
    };
    if let Some(output) = output {
        output.parent().map_or(Ok(()), files::create_folder)?;
        files::write(output, &difference.image.to_png()?)?;
        text += &format!("; see {}", output.display());
    }
    Ok(Some(text))
}

/// Reports each frame that differs or that only one folder has, and gives their number and that of all frames.
pub fn compare(folders: [&Path; 2], sides: [&str; 2], tolerance: u8, output: Option<&Path>) -> Result<(usize, usize)> {
    let [ones, others] =
        folders.map(|folder| list(folder).with_context(|| format!("cannot read {}", folder.display())));
    let (ones, others, mut differing) = (ones?, others?, 0);
    for name in ones.union(&others) {
        let image = output.map(|folder| folder.join(format!("diff-{name}")));
        let difference = match (ones.contains(name), others.contains(name)) {
            (true, true) => {
                compare_images(folders.map(|it| it.join(name)).each_ref().map(|it| &**it), tolerance, image.as_deref())?
            }
            (is_in_first, _) => Some(format!("only in {}", sides[usize::from(!is_in_first)])),
        };
        differing += usize::from(difference.is_some());
        difference
            .filter(|_| differing <= SHOWN)
            .inspect(|it| say(&format!("{}: {}\n", printable(name), printable(it))));
    }
    Ok((differing, ones.union(&others).count()))
}
