//! What the recorder keeps for each thread, and the short way for calls of numbers alone.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering::Relaxed;

use cgltrace_api::Table;
use cgltrace_format::live::Lane;
use cgltrace_measure::ClientArray;

use crate::session::Session;
use crate::sites::{self, Sites};

/// The depth while the recorder itself asks the backend something. Calls that come back then are not the program's.
pub const MUTED: u8 = u8::MAX;

/// It has no destructor, so that it still serves the calls that a program makes while it exits.
pub struct Thread {
    joined: Cell<Option<(&'static Session, Lane)>>,
    /// How many recorded calls this thread is inside.
    pub depth: Cell<u8>,
    /// The id in traces of the innermost of them.
    pub inside: Cell<u16>,
    pub buffers: ManuallyDrop<RefCell<Buffers>>,
}

#[derive(Default)]
pub struct Buffers {
    /// The records of calls made from inside the outermost one. They follow it in the trace.
    pub nested: Vec<u32>,
    /// The client arrays at `glBegin`; until `glEnd`, GL answers no query.
    pub arrays: Option<Vec<ClientArray>>,
    pub sites: Sites,
    /// Kept from call to call, to spare the allocations.
    pub words: Vec<u32>,
    pub bytes: Vec<u8>,
}

/// Gives back what a thread holds when it ends.
struct Farewell;

impl Drop for Farewell {
    fn drop(&mut self) {
        let thread = Thread::current();
        if let Some((session, lane)) = thread.lane_in(Session::running()) {
            thread.joined.set(Some((session, session.recording.leave(lane))));
        }
        _ = thread.buffers.try_borrow_mut().map(|mut buffers| std::mem::take(&mut *buffers));
    }
}

thread_local! {
    static THREAD: Thread = const {
        let buffers =
            Buffers { nested: Vec::new(), arrays: None, sites: Sites::new(), words: Vec::new(), bytes: Vec::new() };
        Thread { joined: Cell::new(None), depth: Cell::new(0), inside: Cell::new(0), buffers: ManuallyDrop::new(RefCell::new(buffers)) }
    };
    static FAREWELL: Farewell = const { Farewell };
}

impl Thread {
    #[inline]
    pub fn current() -> &'static Self {
        // SAFETY: the value has no destructor and is not `Sync`, so the reference cannot outlive or leave the thread.
        THREAD.with(|thread| unsafe { &*std::ptr::from_ref(thread) })
    }

    /// After a fork, the lane that the thread has belongs to the parent's session.
    #[inline]
    fn lane_in(&self, session: Option<&'static Session>) -> Option<(&'static Session, Lane)> {
        self.joined.get().filter(|(joined, _)| session.is_some_and(|session| std::ptr::eq(*joined, session)))
    }

    /// The session and this thread's place in it, or `None` if nothing is being recorded.
    pub fn join(&self) -> Option<(&'static Session, Lane)> {
        let session = Session::get().filter(|session| !session.recording.is_closed())?;
        if self.lane_in(Some(session)).is_none() {
            self.joined.set(Some((session, session.recording.join())));
            _ = self.buffers.try_borrow_mut().map(|mut buffers| buffers.sites = Sites::new());
            _ = FAREWELL.try_with(|_| ());
        }
        self.joined.get()
    }
}

/// A call of numbers alone that is under way.
pub struct Plain {
    thread: &'static Thread,
    session: &'static Session,
    lane: Lane,
}

impl Plain {
    /// `None` where the call has to go the long way: a thread's first, a nested one, one whose site is wanted, or one
    /// that may read client arrays. There is one copy of this and of [`Self::end`] for each length of record, with its
    /// loops unrolled.
    #[inline(never)]
    pub fn begin<const WORDS: usize>(record: &[u32; WORDS], reads_arrays: bool) -> Option<Self> {
        let thread = Thread::current();
        let (session, lane) =
            thread.lane_in(Session::running()).filter(|_| thread.depth.get() == 0 && !sites::are_wanted())?;
        if reads_arrays && session.has_client_arrays.load(Relaxed) {
            return None;
        }
        thread.depth.set(MUTED);
        thread.inside.set(record[0] as u16);
        session.recording.begin(lane, record);
        Some(Self { thread, session, lane })
    }

    #[inline]
    pub fn below(&self) -> &'static Table {
        self.session.below
    }

    #[inline(never)]
    pub fn end<const WORDS: usize>(self, record: &[u32; WORDS]) {
        self.session.recording.order().commit(self.lane, record);
        self.thread.depth.set(0);
    }
}
