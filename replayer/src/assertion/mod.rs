//! The snapshot of a program, for another program's tests.

pub mod insta;
mod options;

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

pub use options::SnapshotOptions;

use crate::snapshot::Pictures;
use crate::snapshot::folder::TRANSCRIPT;

/// What a program did, in a form that is the same from run to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    transcript: String,
    folded: String,
    frames: Vec<Vec<u8>>,
    /// How many of them the first process drew.
    first_frames: usize,
}

impl Snapshot {
    /// Runs `program` under `cgltrace snapshot`, with its arguments, its changes to the environment and its directory.
    ///
    /// # Errors
    /// If `cgltrace` cannot be run, or the program fails or makes no call. The message has what either printed.
    pub fn of(program: &Command) -> io::Result<Self> {
        Self::with_options(program, &SnapshotOptions::new())
    }

    /// As [`Self::of`].
    ///
    /// # Errors
    /// Also if an option is not sound.
    pub fn with_options(program: &Command, options: &SnapshotOptions) -> io::Result<Self> {
        let (tool, folder) = (env::var_os("CGLTRACE").unwrap_or_else(|| "cgltrace".into()), tempfile::tempdir()?);
        let (mut command, plain) = (Command::new(&tool), folder.path().join("plain.txt"));
        command.args(["snapshot", "--accept"]).arg(folder.path()).arg("--plain-transcript").arg(&plain);
        command.args(options.flags()).arg("--").arg(program.get_program());
        command.args(program.get_args()).current_dir(program.get_current_dir().unwrap_or(Path::new(".")));
        for (name, value) in program.get_envs() {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        let advice = "put cgltrace on the path, or name it in the variable CGLTRACE";
        let lost = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot run {}: {error}; {advice}", tool.display()))
        };
        let output = command.stdin(Stdio::null()).output().map_err(lost)?;
        if !output.status.success() {
            return Err(io::Error::other(
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
            ));
        }
        let pictures = Pictures::read(folder.path()).map_err(io::Error::other)?;
        let (frames, first_frames) = (pictures.all().map_err(io::Error::other)?, pictures.count_of_first() as usize);
        Ok(Self {
            transcript: fs::read_to_string(plain)?,
            folded: fs::read_to_string(folder.path().join(TRANSCRIPT))?,
            frames,
            first_frames,
        })
    }

    /// One line a call, with no address, call number or answer that belongs to the driver.
    pub fn transcript(&self) -> &str {
        &self.transcript
    }

    /// The transcript as `cgltrace snapshot` writes it: shaders line by line, arrays as numbers, and repeats folded.
    pub fn folded_transcript(&self) -> &str {
        &self.folded
    }

    /// Each frame as a PNG file, process by process.
    pub fn frames(&self) -> &[Vec<u8>] {
        &self.frames
    }
}

/// Captures a [`Command`], and asserts an insta snapshot of its transcript and one of each frame, under a name.
/// [`SnapshotOptions`] may follow.
///
/// The calling crate has to depend on `insta`.
#[macro_export]
macro_rules! assert_snapshot {
    ($name:expr, $program:expr $(,)?) => {
        $crate::assert_snapshot!($name, $program, $crate::SnapshotOptions::new())
    };
    ($name:expr, $program:expr, $options:expr $(,)?) => {{
        let name = ::std::string::ToString::to_string(&$name);
        let assertion = $crate::Assertion::new(
            &name,
            &$program,
            &$options,
            ::std::file!(),
            ::std::option_env!("CARGO_MANIFEST_DIR"),
        );
        ::insta::assert_snapshot!(name.as_str(), assertion.transcript.as_str(), "transcript");
        for (name, png) in &assertion.frames {
            ::insta::assert_binary_snapshot!(name.as_str(), png.clone(), "frame");
        }
    }};
}
