//! The server's end of a replay: keeps one alive to go forward, and starts another to go back.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use cgltrace_inspect::Question;

use crate::cache::Cache;
use crate::worker::{ANSWER, PASSED};
use crate::{Starter, lock};

/// A replay that has not answered for so long gives way to a later request, since it may hang.
const PATIENCE: Duration = Duration::from_secs(20);
const LAST_WORDS_BYTES: i64 = 600;
const CACHE_BYTES: usize = 16 << 20;

/// Has a command yield to the replay that somebody is waiting for.
pub fn in_background(mut command: Command) -> Command {
    let lower = || {
        // SAFETY: it takes no pointer.
        unsafe { libc::setpriority(libc::PRIO_PROCESS, 0, 10) };
        Ok(())
    };
    // SAFETY: the closure makes one system call.
    unsafe { command.pre_exec(lower) };
    command
}

/// The end of what a process printed into this file, on one line.
pub fn last_words(mut output: &File) -> String {
    let mut bytes = Vec::new();
    _ = output.seek(SeekFrom::End(-LAST_WORDS_BYTES)).or_else(|_| output.seek(SeekFrom::Start(0)));
    _ = output.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" ")
}

struct Process {
    child: Child,
    lines: Receiver<String>,
    output: File,
}

impl Process {
    fn start(mut command: Command) -> Result<Self> {
        let output = tempfile::tempfile().context("cannot create a temporary file")?;
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(output.try_clone()?).spawn();
        let mut child = child.context("cannot start a replay")?;
        let (mut stdout, (send, lines)) =
            (BufReader::new(child.stdout.take().context("a replay has no pipe")?), channel());
        std::thread::spawn(move || {
            let mut line = String::new();
            // A line without its end is from a process that died while it wrote.
            while stdout.read_line(&mut line).is_ok() && line.pop() == Some('\n') {
                _ = send.send(std::mem::take(&mut line));
            }
        });
        Ok(Self { child, lines, output })
    }

    fn ask(&mut self, question: Question, waiting: &AtomicUsize) -> Result<String> {
        let line = serde_json::to_string(&question)? + "\n";
        // If the pipe is broken, the lack of an answer says why.
        self.child.stdin.iter_mut().for_each(|stdin| _ = stdin.write_all(line.as_bytes()));
        let mut limit = PATIENCE;
        loop {
            match self.lines.recv_timeout(limit) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Timeout) if waiting.load(Ordering::Relaxed) == 0 => {
                    limit = Duration::from_millis(200)
                }
                Err(RecvTimeoutError::Timeout) => bail!("The replay was stopped for a later request."),
                Err(RecvTimeoutError::Disconnected) => {
                    let (status, words) = (self.child.wait()?, last_words(&self.output));
                    let how = if status.code().is_some() { "failed" } else { "crashed" };
                    bail!(
                        "The replay {how} on its way to this call ({status}). The next request starts a new one. {words}"
                    )
                }
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub struct Replayer {
    start: Starter,
    process: Mutex<Option<Process>>,
    /// How many requests wait for the process.
    waiting: AtomicUsize,
    answers: Mutex<Cache<Question, Arc<str>>>,
}

impl Replayer {
    pub fn new(start: Starter) -> Self {
        Self {
            start,
            process: Mutex::default(),
            waiting: AtomicUsize::new(0),
            answers: Mutex::new(Cache::new(CACHE_BYTES)),
        }
    }

    fn remembered(&self, question: Question) -> Option<Arc<str>> {
        lock(&self.answers).get(&question)
    }

    /// The answer, as JSON.
    pub fn ask(&self, question: Question) -> Result<Arc<str>> {
        if let Some(answer) = self.remembered(question) {
            return Ok(answer);
        }
        self.waiting.fetch_add(1, Ordering::Relaxed);
        let mut kept = lock(&self.process);
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        loop {
            let is_new = kept.is_none();
            let mut process = kept.take().map_or_else(|| Process::start((self.start)()), Ok)?;
            let line = process.ask(question, &self.waiting)?;
            if let Some(answer) = line.strip_prefix(ANSWER).map(Arc::<str>::from) {
                *kept = Some(process).filter(|_| !matches!(question, Question::Pixel { .. }));
                lock(&self.answers).put(question, Arc::clone(&answer), answer.len());
                return Ok(answer);
            }
            if is_new || !line.starts_with(PASSED) {
                bail!("{}", line.get(1..).unwrap_or_default());
            }
        }
    }
}
