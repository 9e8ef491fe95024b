//! What [`crate::assert_snapshot!`] hands to insta, and how insta then compares it.

use std::path::Path;
use std::process::Command;

use cgltrace_engine::Image;
use cgltrace_snapshot::Options;
use cgltrace_snapshot::transcript::{FIRST_LINE, PROCESS, Surplus};
use insta::internals::{SettingsBindDropGuard, SnapshotContents};
use insta::{Comparator, Settings};

use super::{Snapshot, SnapshotOptions};

#[derive(Clone)]
struct Lenient {
    options: Options,
    /// The transcript as release 0.1.0 asserted it: plain, and of the first process alone.
    plain: String,
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim_end).filter(|line| !line.is_empty())
}

fn plain_lines(text: &str) -> impl Iterator<Item = String> {
    let mut surplus = Surplus::default();
    lines(text).flat_map(move |line| surplus.filter(line))
}

impl Comparator for Lenient {
    fn matches(&self, accepted: &insta::Snapshot, fresh: &insta::Snapshot) -> bool {
        match (accepted.contents(), fresh.contents()) {
            (SnapshotContents::Text(accepted), SnapshotContents::Text(fresh)) => {
                let (accepted, fresh) = (accepted.to_string(), fresh.to_string());
                if lines(&accepted).next() == Some(FIRST_LINE) || self.options.frames_only {
                    lines(&accepted).eq(lines(&fresh))
                } else {
                    plain_lines(&accepted).eq(plain_lines(&self.plain))
                }
            }
            (SnapshotContents::Binary(Some(accepted)), SnapshotContents::Binary(Some(fresh))) => {
                let images = || Image::from_png(accepted).ok().zip(Image::from_png(fresh).ok());
                accepted == fresh
                    || images().is_some_and(|(one, other)| self.options.difference(&one, &other).is_none())
            }
            _ => false,
        }
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(self.clone())
    }
}

/// While it lives, insta compares as `cgltrace snapshot` does.
pub struct Assertion {
    pub transcript: String,
    /// Each with its name and extension.
    pub frames: Vec<(String, Vec<u8>)>,
    _settings: SettingsBindDropGuard,
}

impl Assertion {
    /// `source` is the calling file, and `manifest` the folder of its crate.
    #[track_caller]
    pub fn new(name: &str, program: &Command, options: &SnapshotOptions, source: &str, manifest: Option<&str>) -> Self {
        let Snapshot { transcript, mut folded, mut frames, first_frames } =
            match Snapshot::with_options(program, options) {
                Ok(snapshot) => snapshot,
                Err(error) => panic!("{name}: {error}"),
            };
        // insta does not miss a snapshot that is not asserted.
        folded += &format!("// {} frames\n", frames.len());
        let (mut settings, stored) = (Settings::clone_current(), Stored::beside(source, manifest));
        if stored.is_plain(name) {
            frames.truncate(first_frames);
        }
        // insta takes all that follows the first dot for the extension. That did no harm to a single frame.
        let keeps_dot = frames.len() == 1 && stored.has_dotted_frame(name);
        let name = if keeps_dot { name.to_owned() } else { name.replace('.', "-dot-") };
        let frames = frames.into_iter().enumerate().map(|(index, png)| (format!("{name}-frame-{index}.png"), png));
        let plain = transcript.split(&format!("\n{PROCESS}")).next().unwrap_or_default().to_owned();
        settings.set_comparator(Box::new(Lenient { options: options.overlooked.clone(), plain }));
        Self { transcript: folded, frames: frames.collect(), _settings: settings.bind_to_scope() }
    }
}

/// The files in insta's folder, for what release 0.1.0 left there.
struct Stored(Vec<std::path::PathBuf>);

impl Stored {
    fn beside(source: &str, manifest: Option<&str>) -> Self {
        let source =
            Path::new(manifest.unwrap_or(".")).ancestors().map(|root| root.join(source)).find(|it| it.is_file());
        let folder = source.map(|source| source.with_file_name("").join(Settings::clone_current().snapshot_path()));
        let entries = folder.and_then(|folder| std::fs::read_dir(folder).ok()).into_iter().flatten();
        Self(entries.flatten().map(|entry| entry.path()).collect())
    }

    /// Those that have this name after their module's.
    fn named(&self, name: String) -> impl Iterator<Item = &Path> {
        let name = name.replace(['/', '\\'], "__");
        let has_name = move |path: &&Path| {
            let module = path.file_name().and_then(|file| file.to_str()?.strip_suffix(&name));
            module.is_some_and(|module| module.is_empty() || module.ends_with("__"))
        };
        self.0.iter().map(|path| path.as_path()).filter(has_name)
    }

    /// Whether the transcript is of the plain form, which has only the first process.
    fn is_plain(&self, name: &str) -> bool {
        let is_plain = |path: &Path| std::fs::read_to_string(path).is_ok_and(|text| !text.contains(FIRST_LINE));
        let mut files = self.named(format!("{name}.snap")).peekable();
        files.peek().is_some() && files.all(is_plain)
    }

    fn has_dotted_frame(&self, name: &str) -> bool {
        let file = name.split_once('.').map(|(start, rest)| format!("{start}.snap.{rest}-frame-0.png"));
        self.is_plain(name) && file.is_some_and(|file| self.named(file).next().is_some())
    }
}
