//! The runner's side: starts a worker, and waits for its replies no longer than it is told to.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;
use std::os::unix::fs::FileExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use cgltrace_api::FunctionId;
use cgltrace_format::{Call, pipe};

use super::{Greeting, Reply, Start};
use crate::Settings;

/// So much of what a worker printed last is kept for the report of its crash.
const LAST_WORDS: u64 = 600;

/// Why no reply came.
pub(crate) enum Silence {
    /// The process has ended, in this way.
    Died(String),
    Hung,
}

pub(crate) struct Worker {
    child: Child,
    jobs: ChildStdin,
    replies: Receiver<Reply>,
    output: File,
    pub(crate) machine: String,
    pub(crate) functions: BTreeSet<FunctionId>,
    pub(crate) has_views: bool,
    pub(crate) is_used: bool,
}

impl Worker {
    pub(crate) fn start(settings: &Settings, machine: &str) -> Result<Self> {
        let output = tempfile::tempfile().context("cannot create a temporary file")?;
        let mut command = Command::new(&settings.program);
        command.arg("worker").env("CGLTRACE_WINDOW", "hidden").env_remove("CGLTRACE_FILE");
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(output.try_clone()?).spawn();
        let mut child = child.with_context(|| format!("cannot start {}", settings.program.display()))?;
        let (jobs, stdout) = child.stdin.take().zip(child.stdout.take()).context("a worker has no pipes")?;
        let ((greet, greeting), (reply, replies)) = (channel::<Greeting>(), channel());
        std::thread::spawn(move || {
            let mut stdout = BufReader::new(stdout);
            _ = pipe::receive(&mut stdout).map(|message| greet.send(message));
            while pipe::receive(&mut stdout).is_ok_and(|message| reply.send(message).is_ok()) {}
        });
        let (machine, backend) = (machine.to_owned(), settings.backend.to_string());
        let start = Start { backend: backend.clone(), machine: machine.clone() };
        let mut worker = Self {
            child,
            jobs,
            replies,
            output,
            machine,
            functions: BTreeSet::new(),
            has_views: false,
            is_used: false,
        };
        // If the pipe is broken, the lack of a greeting says why.
        _ = pipe::send(&mut worker.jobs, &start);
        let offer = match greeting.recv_timeout(settings.timeout.max(Settings::TIMEOUT)) {
            Ok(greeting) => greeting.map_err(|cause| anyhow!(cause))?,
            Err(RecvTimeoutError::Timeout) => bail!("cannot load the backend {backend}: it hangs while it loads"),
            Err(_) => bail!("cannot load the backend {backend}: {}", worker.cause_of_death()),
        };
        worker.functions = offer.functions.into_iter().filter_map(FunctionId::from_wire).collect();
        worker.has_views = offer.has_views;
        Ok(worker)
    }

    /// `is_unaided` is as in [`cgltrace_engine::Options`].
    pub(crate) fn begin(&mut self, calls: &[Call], is_unaided: bool) {
        self.is_used = true;
        // If the pipe is broken, the lack of a reply says why.
        _ = pipe::send(&mut self.jobs, &(calls, is_unaided));
    }

    pub(crate) fn reply(&mut self, limit: Duration) -> Result<Reply, Silence> {
        self.replies.recv_timeout(limit).map_err(|error| match error {
            RecvTimeoutError::Timeout => Silence::Hung,
            RecvTimeoutError::Disconnected => Silence::Died(self.cause_of_death()),
        })
    }

    fn cause_of_death(&mut self) -> String {
        // A process that has closed its pipe is on its way out, and the status that it has is not changed by this.
        _ = self.child.kill();
        let how = match self.child.wait().map(|status| (status.signal(), status.code())) {
            Ok((Some(signal), _)) => format!("the process ended with {}", signal_name(signal)),
            Ok((_, code)) => format!("the process exited with status {}", code.unwrap_or_default()),
            Err(error) => format!("the process is lost: {error}"),
        };
        let length = self.output.metadata().map_or(0, |metadata| metadata.len());
        let mut bytes = vec![0; length.min(LAST_WORDS) as usize];
        _ = self.output.read_exact_at(&mut bytes, length.saturating_sub(LAST_WORDS));
        let printed = String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" ");
        if printed.is_empty() { how } else { format!("{how}, after printing: {printed}") }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn signal_name(signal: i32) -> String {
    match signal {
        libc::SIGSEGV => "SIGSEGV",
        libc::SIGBUS => "SIGBUS",
        libc::SIGABRT => "SIGABRT",
        libc::SIGILL => "SIGILL",
        libc::SIGFPE => "SIGFPE",
        libc::SIGTRAP => "SIGTRAP",
        libc::SIGKILL => "SIGKILL",
        other => return format!("signal {other}"),
    }
    .to_owned()
}
