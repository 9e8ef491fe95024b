//! The snapshot of a program, for another program's tests.

use std::process::{Command, Stdio};
use std::{env, fs, io};

use crate::commands::snapshot::TRANSCRIPT;
use crate::frames;

/// What a program did, in a form that is the same from run to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    transcript: String,
    frames: Vec<Vec<u8>>,
}

impl Snapshot {
    /// Runs `program` under `cgltrace snapshot`, with its arguments, its changes to the environment and its directory.
    ///
    /// # Errors
    /// If `cgltrace` cannot be run, or the program fails or makes no call. The message has what either printed.
    pub fn of(program: &Command) -> io::Result<Self> {
        let (tool, folder) = (env::var_os("CGLTRACE").unwrap_or_else(|| "cgltrace".into()), tempfile::tempdir()?);
        let mut command = Command::new(&tool);
        command.args(["snapshot", "--accept"]).arg(folder.path()).arg("--").arg(program.get_program());
        command.args(program.get_args()).current_dir(program.get_current_dir().unwrap_or(".".as_ref()));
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
        let frames = frames::list(folder.path(), |name| frames::index(name).is_some())
            .map_err(io::Error::other)?
            .iter()
            .map(|name| fs::read(folder.path().join(name)))
            .collect::<Result<_, _>>()?;
        Ok(Self { transcript: fs::read_to_string(folder.path().join(TRANSCRIPT))?, frames })
    }

    /// One line a call, with no address, call number or answer that belongs to the driver.
    pub fn transcript(&self) -> &str {
        &self.transcript
    }

    /// Each frame as a PNG file.
    pub fn frames(&self) -> &[Vec<u8>] {
        &self.frames
    }
}

/// Captures a [`Command`], and asserts an insta snapshot of its transcript and one of each frame, under a name.
///
/// The calling crate has to depend on `insta`.
#[macro_export]
macro_rules! assert_snapshot {
    ($name:expr, $program:expr $(,)?) => {{
        let name = ::std::string::ToString::to_string(&$name);
        let snapshot = $crate::Snapshot::of(&$program).unwrap_or_else(|error| ::std::panic!("{name}: {error}"));
        ::insta::assert_snapshot!(name.as_str(), snapshot.transcript(), "transcript");
        for (index, png) in snapshot.frames().iter().enumerate() {
            ::insta::assert_binary_snapshot!(::std::format!("{name}-frame-{index}.png").as_str(), png.clone(), "frame");
        }
    }};
}
