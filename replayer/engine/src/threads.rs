//! Runs a trace on one thread for each recorded thread, in recorded order.
//!
//! The whole state of the replay is a baton. The thread that has it reads and makes calls until one belongs to another
//! thread, and then passes it on.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Scope, ScopedJoinHandle};

use cgltrace_api::{Family, Role, id};
use cgltrace_format::{Call, Frames, Handle, Source, Value};

use crate::contexts::is_context;
use crate::player::{Player, Thread};
use crate::{Backend, Error, Flow, Observer, Options, Scene, Summary};

/// A trace does not say when a thread ends. Beyond this many, the one that has waited longest is ended, and started
/// again with its current context if the trace comes back to it.
const MOST_THREADS: usize = 64;
/// Drivers compile shaders on the calling thread.
const STACK_BYTES: usize = 8 << 20;
/// Threads that take turns at every call pass the baton in well under a microsecond if neither goes to sleep.
const SPINS: u32 = 2000;

type Outcome = Result<Summary, Error>;

enum Errand<'a> {
    Run(Box<Baton<'a>>),
    /// Another thread is about to use this thread's current context.
    LetGo(Sender<()>),
}

struct Worker<'a> {
    number: u32,
    errands: Sender<Errand<'a>>,
}

/// Where workers start, and where their handles go to be joined.
#[derive(Clone)]
struct Crew<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    started: Sender<ScopedJoinHandle<'scope, ()>>,
}

struct Baton<'a> {
    source: &'a mut dyn Source,
    observer: &'a mut dyn Observer,
    player: Player<'a>,
    frames: Option<Frames>,
    is_unaided: bool,
    summary: Summary,
    call: Call,
    /// Whether `call` has been read and waits for its thread.
    is_pending: bool,
    /// The last to have had the baton first.
    workers: VecDeque<Worker<'a>>,
    resting: rustc_hash::FxHashMap<u32, Thread>,
    /// The context that this thread has been made the user of, since it got the baton.
    claimed: Option<Handle>,
    done: Sender<Outcome>,
}

/// Makes the calls of `source` on `backend`. If the trace is damaged, the sound calls are made before the error.
pub fn replay(source: &mut dyn Source, backend: &Backend, options: &Options, observer: &mut dyn Observer) -> Outcome {
    let (done, outcome) = channel();
    let player = Player::new(backend, !source.header().is_recording());
    let baton = Box::new(Baton {
        source,
        observer,
        player: player.map_err(|skip| Error::Thread(std::io::Error::other(skip)))?,
        frames: options.frames.clone(),
        is_unaided: options.is_unaided,
        summary: Summary::default(),
        call: Call::default(),
        is_pending: false,
        workers: VecDeque::new(),
        resting: Default::default(),
        claimed: None,
        done,
    });
    std::thread::scope(|scope| {
        let (started, handles) = channel();
        baton.pass(0, &Crew { scope, started });
        // A scope alone does not wait for a thread's destructors, and the driver's must not race with its own exit.
        let join = |handle: ScopedJoinHandle<()>| handle.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        let mut running = Vec::new();
        for handle in handles {
            running.push(handle);
            running.extract_if(.., |handle| handle.is_finished()).for_each(join);
        }
        running.into_iter().for_each(join);
    });
    outcome.recv().expect("a worker that does not report has panicked, and joining it passes that on")
}

fn next_errand<'a>(errands: &Receiver<Errand<'a>>) -> Option<Errand<'a>> {
    let spun = (0..SPINS).find_map(|_| errands.try_recv().inspect_err(|_| std::hint::spin_loop()).ok());
    spun.or_else(|| errands.recv().ok())
}

fn work<'a: 'scope, 'scope>(
    errands: &Receiver<Errand<'a>>,
    crew: &Crew<'scope, '_>,
    table: &cgltrace_api::Table,
    context: usize,
) {
    // SAFETY: only addresses that the backend issued are passed.
    let make_current = |context: usize| unsafe { table.CGLSetCurrentContext(context as *mut _) };
    if context != 0 {
        make_current(context);
    }
    while let Some(errand) = next_errand(errands) {
        match errand {
            Errand::Run(mut baton) => match baton.run() {
                Ok(Some(thread)) => baton.pass(thread, crew),
                ended => baton.end(ended.map(drop)),
            },
            // CGL lets two threads have one current context, and EGL does not. Letting go and taking it again frees
            // it in our implementation until this thread's next call, and changes nothing in any other.
            Errand::LetGo(done) => {
                // SAFETY: it takes no pointer.
                let context = unsafe { table.CGLGetCurrentContext() } as usize;
                make_current(0);
                make_current(context);
                _ = done.send(());
            }
        }
    }
    // A foreign backend may not let go of a context when its thread ends.
    // SAFETY: it takes no pointer.
    if !unsafe { table.CGLGetCurrentContext() }.is_null() {
        make_current(0);
    }
}

impl<'a> Baton<'a> {
    fn pass<'scope>(mut self: Box<Self>, number: u32, crew: &Crew<'scope, '_>)
    where
        'a: 'scope,
    {
        let last = std::mem::take(&mut self.player.thread);
        if last.context_address != 0 {
            self.resting.insert(last.number, last);
        }
        self.player.thread = self.resting.remove(&number).unwrap_or_default();
        (self.player.thread.number, self.claimed) = (number, None);
        let known =
            self.workers.iter().position(|worker| worker.number == number).and_then(|at| self.workers.remove(at));
        let worker = match known.map_or_else(|| self.start_worker(number, crew), Ok) {
            Ok(worker) => worker,
            Err(error) => return self.end(Err(error)),
        };
        let errands = worker.errands.clone();
        self.workers.push_front(worker);
        // A worker only ends when its sender in the baton is dropped.
        _ = errands.send(Errand::Run(self));
    }

    fn start_worker<'scope>(&mut self, number: u32, crew: &Crew<'scope, '_>) -> Result<Worker<'a>, Error>
    where
        'a: 'scope,
    {
        if self.workers.len() >= MOST_THREADS
            && let Some(idle) =
                self.workers.iter().rposition(|worker| !self.player.contexts.holds_a_lock(worker.number))
            && let Some(idle) = self.workers.remove(idle).filter(|_| idle > 0)
        {
            idle.let_go();
        }
        let ((errands, inbox), table, context) = (channel(), self.player.table, self.player.thread.context_address);
        let builder = std::thread::Builder::new().name(format!("replay {number}")).stack_size(STACK_BYTES);
        let own = crew.clone();
        let handle = builder.spawn_scoped(crew.scope, move || work(&inbox, &own, table, context));
        _ = crew.started.send(handle.map_err(Error::Thread)?);
        Ok(Worker { number, errands })
    }

    fn end(self: Box<Self>, ended: Result<(), Error>) {
        let Self { player, summary, done, workers, .. } = *self;
        // Contexts that the trace leaves alive may point into the player's memory until the process ends.
        std::mem::forget((player.arrays, player.off_screen, player.kept, player.never_issued));
        drop(workers);
        _ = done.send(ended.map(|()| summary));
    }

    /// Makes calls until one belongs to another thread, and gives that thread; `None` at the end.
    fn run(&mut self) -> Result<Option<u32>, Error> {
        let is_bare = self.frames.is_none() && !self.observer.hears_every_call();
        while std::mem::take(&mut self.is_pending) || self.source.read(&mut self.call)? {
            if self.call.depth == 0 && self.call.thread != self.player.thread.number {
                self.is_pending = true;
                return Ok(Some(self.call.thread));
            }
            self.summary.calls += 1;
            if self.step(self.summary.calls - 1) == Flow::Stop {
                break;
            }
            if is_bare && self.claimed == self.player.thread.context {
                self.summary.calls += self.player.play_plain(self.source);
            }
        }
        Ok(None)
    }

    #[inline]
    fn step(&mut self, number: u64) -> Flow {
        let ends_frame = self.frames.as_mut().is_some_and(|frames| frames.ends_frame(&self.call));
        if self.call.depth > 0 {
            return Flow::Continue;
        }
        if self.claimed != self.player.thread.context || self.call.info().family != Family::Gl {
            self.claim_contexts();
        }
        self.observer.before(number, &self.call);
        self.observer.look_before(number, &self.call, &mut Scene(&mut self.player));
        if self.frames.is_some() && matches!(self.call.info().role, Role::Render | Role::Draw | Role::Begin) {
            self.player.note_target();
        }
        if ends_frame {
            self.player.grab(&self.call).inspect(|image| self.observer.frame(self.summary.frames, image));
            self.summary.frames += 1;
        }
        if !self.observer.makes(number, &self.call) {
            return Flow::Continue;
        }
        let played = self.player.play(&self.call);
        self.observer.look_after(number, &self.call, &mut Scene(&mut self.player));
        match played {
            Ok(actual) => self.observer.after(number, &self.call, actual.as_ref().unwrap_or(&self.call)),
            Err(skip) => {
                self.summary.skipped += 1;
                self.observer.skipped(number, &self.call, &skip);
                Flow::Continue
            }
        }
    }

    /// Takes the contexts that the call works with from the threads that used them last.
    #[inline(never)]
    fn claim_contexts(&mut self) {
        let (function, current) = (self.call.info(), self.player.thread.context);
        let wanted: Vec<Handle> = if matches!(function.family, Family::Gl | Family::Record) {
            self.claimed = current;
            current.into_iter().collect()
        } else if matches!(function.role, Role::Query | Role::Lock | Role::Unlock)
            || function.id == id::CGLSetCurrentContext
        {
            return;
        } else {
            let named = self.call.args.iter().filter_map(Value::as_handle).filter(|handle| is_context(*handle));
            named
                .map(|named| {
                    self.player.handles.address(named).and_then(|it| self.player.contexts.at(it)).unwrap_or(named)
                })
                .collect()
        };
        for context in wanted.into_iter().filter(|_| !self.is_unaided) {
            let user = self.player.contexts.take_over(context, self.call.thread);
            let still_has_it =
                |user: &u32| self.resting.get(user).is_some_and(|thread| thread.context == Some(context));
            let user =
                user.filter(still_has_it).and_then(|user| self.workers.iter().find(|worker| worker.number == user));
            user.inspect(|user| user.let_go());
        }
    }
}

impl Worker<'_> {
    fn let_go(&self) {
        let (done, wait) = channel();
        if self.errands.send(Errand::LetGo(done)).is_ok() {
            _ = wait.recv();
        }
    }
}
