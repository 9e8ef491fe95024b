//! `cgltrace diff`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use cgltrace_engine::BackendChoice;
use cgltrace_tools::diff::{Options, Verdict, compare};

use super::say;
use crate::{files, frames, scratch};

/// So many differing calls are shown without `--all`.
const SHOWN: u64 = 40;
/// The difference image of two PNG files.
const IMAGE: &str = "diff.png";

#[derive(clap::Args)]
pub struct Args {
    /// A trace, a PNG file, or a folder of frames
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another of the same kind
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Compare the frames too, and write a difference image to DIR for each that differs
    #[arg(long, visible_alias = "snapshots", value_name = "DIR")]
    frames: Option<PathBuf>,
    /// How far a colour channel may be off, of 255
    #[arg(long, value_name = "N", default_value_t = 0)]
    tolerance: u8,
    /// Ignore the answers that belong to the driver, such as its strings and limits
    #[arg(long)]
    portable: bool,
    /// Show every difference
    #[arg(long)]
    all: bool,
}

#[derive(PartialEq)]
enum Kind {
    Trace,
    Image,
    Folder,
}

fn kind(path: &Path) -> Result<Kind> {
    if path.is_dir() {
        return Ok(Kind::Folder);
    }
    Ok(if cgltrace_format::first_bytes(path)?.starts_with(b"\x89PNG") { Kind::Image } else { Kind::Trace })
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (paths, output) = ([&*args.first, &*args.second], args.frames.as_deref());
    let (first, second) = (kind(paths[0])?, kind(paths[1])?);
    let [one, other] = paths.map(Path::display);
    ensure!(first == second, "{one} and {other} have to be both traces, both PNG files or both folders of frames");
    let differs = match first {
        Kind::Image => {
            let is_input =
                |path: PathBuf| paths.iter().any(|input| input.canonicalize().ok() == path.canonicalize().ok());
            output.map_or(Ok(()), |folder| {
                frames::remove(folder, |name| name == IMAGE && !is_input(folder.join(name)))
            })?;
            let difference = frames::compare_images(paths, args.tolerance, output.map(|it| it.join(IMAGE)).as_deref())?;
            say(&format!("{}\n", difference.as_deref().unwrap_or("the images are the same")));
            difference.is_some()
        }
        Kind::Folder => {
            let (differing, all) = compare_frames(paths, &args)?;
            ensure!(all > 0, "neither {one} nor {other} holds a PNG file");
            differing > 0
        }
        Kind::Trace => compare_calls(paths, &args)? | (output.is_some() && compare_replays(paths, &args)?),
    };
    Ok(ExitCode::from(u8::from(differs)))
}

fn compare_calls(paths: [&Path; 2], args: &Args) -> Result<bool> {
    let options = Options { portable: args.portable, limit: if args.all { u64::MAX } else { SHOWN } };
    let Verdict::Equal(calls) = compare(|side| files::open(paths[side]), options, say)? else { return Ok(true) };
    say(&format!("the traces have the same {calls} calls\n"));
    Ok(false)
}

fn compare_replays(traces: [&Path; 2], args: &Args) -> Result<bool> {
    let folders = [scratch::folder()?, scratch::folder()?];
    traces
        .iter()
        .zip(&folders)
        .try_for_each(|(trace, folder)| frames::render(trace, &BackendChoice::default(), folder.path()))?;
    Ok(compare_frames(folders.each_ref().map(|folder| folder.path()), args)?.0 > 0)
}

fn compare_frames(folders: [&Path; 2], args: &Args) -> Result<(usize, usize)> {
    let (differing, all) = frames::compare(folders, args.tolerance, args.frames.as_deref())?;
    say(&format!("{differing} of {all} frames differ\n"));
    Ok((differing, all))
}
