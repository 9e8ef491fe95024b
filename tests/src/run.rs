//! Running a program to its end, with a limit that only a hang reaches.

use std::io::{Read, Seek};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// A finished program.
#[derive(Debug)]
pub struct Ran {
    command: String,
    /// As a shell gives it: 128 and the signal for a program that was killed.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn success(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert!(self.code == code, "expected the status {code} from {}", self.account());
        self
    }

    /// Asserts that either output has `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "expected {text:?} from {}", self.account());
        self
    }

    fn account(&self) -> String {
        let start = |text: &str| text.chars().take(6000).collect::<String>();
        format!(
            "{}\nstatus {}\n--- stdout\n{}\n--- stderr\n{}",
            self.command,
            self.code,
            start(&self.stdout),
            start(&self.stderr)
        )
    }
}

pub trait Run {
    #[track_caller]
    fn run(&mut self) -> Ran {
        self.run_within(120)
    }

    fn run_within(&mut self, seconds: u64) -> Ran;
}

impl Run for Command {
    #[track_caller]
    fn run_within(&mut self, seconds: u64) -> Ran {
        let command = format!("{:?} {:?}", self.get_program(), self.get_args().collect::<Vec<_>>());
        let outputs = [(); 2].map(|()| tempfile::tempfile().expect("there is a temporary folder"));
        let [stdout, stderr] = outputs.each_ref().map(|file| file.try_clone().expect("a file can be shared"));
        let child = self.stdin(Stdio::null()).stdout(stdout).stderr(stderr).process_group(0).spawn();
        let mut child = child.unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
        let (group, (ended, end)) = (child.id() as i32, mpsc::channel());
        std::thread::spawn(move || ended.send(child.wait()));
        let Ok(Ok(status)) = end.recv_timeout(Duration::from_secs(seconds)) else {
            // SAFETY: it takes no pointer, and the group is that of the child above.
            unsafe { libc::kill(-group, libc::SIGKILL) };
            panic!("{command} did not end within {seconds} s");
        };
        let [stdout, stderr] = outputs.map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("the output can be read");
            String::from_utf8_lossy(&bytes).into_owned()
        });
        Ran { command, code: status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)), stdout, stderr }
    }
}
