//! The worker's side: loads the backend, and makes the calls that it is sent.

use std::fs::File;
use std::io::{self, BufReader};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};
use cgltrace_api::FUNCTIONS;
use cgltrace_engine::{Backend, Flow, Observer, Options, Skip, replay};
use cgltrace_format::{Call, Error, Header, Source, pipe};

use super::process::{self, leave};
use super::tidy::Leftovers;
use super::{Greeting, Offer, Reply, Start};
use crate::obstacles::is_about_windows;

/// The `worker` verb. It ends with its standard input.
pub fn serve() -> Result<ExitCode> {
    let mut jobs = BufReader::new(io::stdin().lock());
    let replies = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // SAFETY: neither call keeps a pointer. What a backend prints must not get among the replies, and its crash is
    // a result and not worth a core file.
    unsafe {
        libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
    }
    let start: Start = pipe::receive(&mut jobs).context("this verb is for cgltrace's own use")?;
    process::prepare_for_exit();
    let backend = Backend::open(&start.backend.parse().map_err(|error| anyhow!("{error}"))?, &start.machine);
    let greeting: Greeting = match &backend {
        Ok(backend) => Ok(Offer {
            functions: FUNCTIONS
                .iter()
                .filter(|it| backend.table().has(it.id) && !(backend.has_only_views() && is_about_windows(it)))
                .map(|it| it.wire)
                .collect(),
            has_views: backend.has_only_views(),
        }),
        Err(error) => Err(error.to_string()),
    };
    pipe::send(&mut &replies, &greeting)?;
    let backend = backend?;
    process::end_with_parent();
    while let Ok((calls, is_unaided)) = pipe::receive::<(Vec<Call>, bool)>(&mut jobs) {
        let options = Options { is_unaided, ..Options::default() };
        let leftovers = Mutex::new(Some(Leftovers::default()));
        let (replies, leftovers) = (&replies, &leftovers);
        let mut job = Job { header: Header::default(), calls: calls.into_iter(), replies, leftovers };
        replay(&mut job, &backend, &options, &mut Reporter { replies, leftovers })?;
        send(replies, &Reply::Tidied);
    }
    leave()
}

fn send(mut replies: &File, reply: &Reply) {
    if pipe::send(&mut replies, reply).is_err() {
        leave();
    }
}

/// The calls that were sent, and then those that tidy up after them.
struct Job<'a> {
    header: Header,
    calls: std::vec::IntoIter<Call>,
    replies: &'a File,
    /// `None` once the tidying has begun.
    leftovers: &'a Mutex<Option<Leftovers>>,
}

impl Source for Job<'_> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        if self.calls.as_slice().is_empty()
            && let Some(leftovers) = self.leftovers.lock().ok().and_then(|mut it| it.take())
        {
            send(self.replies, &Reply::Done);
            self.calls = leftovers.into_calls().into_iter();
        }
        Ok(self.calls.next().map(|next| *call = next).is_some())
    }
}

struct Reporter<'a> {
    replies: &'a File,
    leftovers: &'a Mutex<Option<Leftovers>>,
}

impl Reporter<'_> {
    fn report(&self, reply: &Reply) {
        if let Ok(Some(leftovers)) = self.leftovers.lock().as_deref_mut() {
            if let Reply::Made(call) = reply {
                leftovers.note(call);
            }
            send(self.replies, reply);
        }
    }
}

impl Observer for Reporter<'_> {
    fn after(&mut self, _number: u64, recorded: &Call, actual: &Call) -> Flow {
        self.report(&if std::ptr::eq(recorded, actual) { Reply::MadeAsGiven } else { Reply::Made(actual.clone()) });
        Flow::Continue
    }

    fn skipped(&mut self, _number: u64, call: &Call, skip: &Skip) {
        self.report(&match skip {
            Skip::Unsupported => process::change(call.function).unwrap_or(Reply::Unsupported),
            Skip::Foreign => Reply::Passed,
            _ => Reply::Refused(skip.to_string()),
        });
    }
}
