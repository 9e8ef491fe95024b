//! A trace that is being recorded: what the calling threads do.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};
use std::thread::{self, Thread};
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};

use super::drain::{Drain, size_limit};
use super::layout::{Cursor, FULL_LOG_WORDS, LEAST_LOG_WORDS, Place, SLOT_RECORD, SLOT_WORDS, STOPPED};
use super::recover::in_flight;
use super::ring::{Mapping, Ring};
use crate::binary::patches::Memories;
use crate::binary::record::{self, Store, Stored, THREAD};
use crate::binary::writer::preamble;
use crate::{Header, Output};

/// A ring's head, as its writers keep it.
#[derive(Default)]
struct Writing {
    head: Cursor,
    /// The head can go this far with no need to look at the tail or to wake the drain.
    clear_to: u64,
}

#[derive(Default)]
struct Log {
    writing: Writing,
    thread: u32,
}

#[derive(Default)]
struct Heap {
    writing: Writing,
    memories: Memories,
}

/// One calling thread's place in a recording.
#[derive(Clone, Copy)]
pub struct Lane {
    thread: u32,
    /// Threads beyond the number of slots have none, and their calls in flight go unmarked.
    slot: Option<usize>,
}

/// The right to say which call comes next.
pub struct Order<'a> {
    recording: &'a Recording,
    log: MutexGuard<'a, Log>,
}

pub struct Recording {
    path: PathBuf,
    preamble: Vec<u8>,
    place: Place,
    mapping: Mapping,
    log: Mutex<Log>,
    heap: Mutex<Heap>,
    free_slots: Mutex<Vec<usize>>,
    threads: AtomicU32,
    drain: Mutex<Drain>,
    drainer: OnceLock<Thread>,
    closed: AtomicBool,
    on_error: fn(&Path, &io::Error),
}

/// Gives the file the blocks for a live block, since a write to a mapped hole on a full disk raises SIGBUS.
fn reserve(file: &File, len: u64) -> io::Result<()> {
    if len > size_limit() {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    #[cfg(target_os = "linux")]
    // SAFETY: the descriptor is open.
    return match unsafe { libc::posix_fallocate(std::os::fd::AsRawFd::as_raw_fd(file), 0, len as i64) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    };
    #[cfg(not(target_os = "linux"))]
    file.write_all_at(&vec![0; len as usize], 0)
}

/// The largest live block that the disk has room for.
fn make_room(file: &File, block: u64) -> io::Result<Place> {
    let mut log_words = FULL_LOG_WORDS;
    loop {
        let place = Place::new(block, log_words);
        let reserved = reserve(file, place.end());
        if reserved.is_err() {
            file.set_len(0)?;
        }
        match reserved {
            Err(_) if log_words > LEAST_LOG_WORDS => log_words /= 4,
            reserved => return reserved.map(|()| place),
        }
    }
}

impl Recording {
    /// Starts in `file`, which is empty and open to read and write. `on_error` is told once if writing fails later.
    pub fn start(file: File, path: &Path, header: &Header, on_error: fn(&Path, &io::Error)) -> io::Result<Arc<Self>> {
        let preamble = preamble(header)?;
        let place = make_room(&file, preamble.len() as u64)?;
        file.write_all_at(&[&preamble[..], &place.head().to_bytes(&[])].concat(), 0)?;
        let recording = Arc::new(Self {
            path: std::path::absolute(path)?,
            preamble,
            place,
            mapping: Mapping::new(&file, place)?,
            log: Mutex::default(),
            heap: Mutex::default(),
            free_slots: Mutex::new(place.slots().rev().collect()),
            threads: AtomicU32::new(0),
            drain: Mutex::new(Drain::new(file, place)?),
            drainer: OnceLock::new(),
            closed: AtomicBool::new(false),
            on_error,
        });
        let shared = Arc::clone(&recording);
        let drainer = thread::Builder::new().name("cgltrace".to_owned()).spawn(move || shared.keep_draining())?;
        recording.drainer.get_or_init(|| drainer.thread().clone());
        Ok(recording)
    }

    fn keep_draining(&self) {
        loop {
            thread::park();
            let mut drain = self.drain.lock();
            if self.is_closed() {
                return;
            }
            if let Err(error) = drain.run(&self.mapping, false) {
                return self.stop(&error);
            }
        }
    }

    fn stop(&self, error: &io::Error) {
        self.mapping.words()[STOPPED].store(1, Release);
        self.closed.store(true, Release);
        (self.on_error)(&self.path, error);
    }

    /// Whether recording has ended, in order or on an error.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Acquire)
    }

    pub fn join(&self) -> Lane {
        let thread = self.threads.fetch_add(1, Relaxed) % crate::limits::THREADS;
        let slot = self.free_slots.lock().pop();
        if let Some(slot) = slot {
            self.mapping.words()[slot + 1].store(thread, Relaxed);
        }
        Lane { thread, slot }
    }

    /// Gives back the slot of a thread that ends. The lane that comes back serves its last calls.
    pub fn leave(&self, lane: Lane) -> Lane {
        self.free_slots.lock().extend(lane.slot);
        Lane { slot: None, ..lane }
    }

    /// Notes the record of the call that the thread is about to make.
    #[inline(always)]
    pub fn begin(&self, lane: Lane, record: &[u32]) {
        let Some(at) = lane.slot else { return };
        let slot = &self.mapping.words()[at..][..SLOT_WORDS];
        self.mapping.wide(at + 2).store(u64::MAX, Relaxed);
        slot[SLOT_RECORD..].iter().zip(record).for_each(|(place, word)| place.store(*word, Relaxed));
        slot[0].store(record.len() as u32, Release);
    }

    #[inline]
    pub fn order(&self) -> Order<'_> {
        Order { recording: self, log: self.log.lock() }
    }

    /// Whether `ring` has room for `words` more, after waiting for the drain if need be. Not once closed.
    #[inline]
    fn has_room(&self, ring: Ring<'_>, writing: &mut Writing, words: usize) -> bool {
        writing.head.position + words as u64 <= writing.clear_to || self.wait_for_room(ring, writing, words)
    }

    #[cold]
    fn wait_for_room(&self, ring: Ring<'_>, writing: &mut Writing, words: usize) -> bool {
        let (needed, size) = (writing.head.position + words as u64, ring.place.words as u64);
        while !self.is_closed() {
            if needed - ring.tail() >= size / 4 {
                self.drainer.get().inspect(|drainer| drainer.unpark());
            }
            if needed <= ring.tail() + size {
                writing.clear_to = (ring.tail() + size).min(needed + size / 16);
                return true;
            }
            thread::sleep(Duration::from_micros(100));
        }
        writing.clear_to = 0;
        false
    }

    fn append_to_heap(&self, writing: &mut Writing, bytes: &[u8]) -> u64 {
        let (ring, offset) = (self.mapping.ring(self.place.heap()), writing.head.position * 4);
        let mut words = [0; 512];
        for part in bytes.chunks(size_of_val(&words)) {
            let words = &mut words[..part.len().div_ceil(4)];
            let (whole, rest) = part.as_chunks();
            words.iter_mut().zip(whole).for_each(|(word, bytes)| *word = u32::from_le_bytes(*bytes));
            if let Some(last) = words.get_mut(whole.len()) {
                *last = rest.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte));
            }
            if self.has_room(ring, writing, words.len()) {
                ring.write(&mut writing.head, words);
                ring.publish(writing.head);
            }
        }
        offset
    }

    /// Ends the trace in order. Calls that other threads are in are marked as unfinished.
    pub fn finish(&self) {
        // A signal handler may call `exit` on a thread that holds a lock. The live block then has to do.
        let patience = Duration::from_secs(2);
        let Some(mut log) = self.log.try_lock_for(patience) else { return };
        let Some(mut drain) = self.drain.try_lock_for(patience * 10) else { return };
        if self.closed.swap(true, Release) {
            return;
        }
        log.writing.clear_to = 0;
        self.drainer.get().inspect(|drainer| drainer.unpark());
        match self.write_rest(&mut drain, &log) {
            // The trace is whole by now; without the room to copy it, it only stays larger.
            Ok(()) => _ = self.remove_live_block(&mut drain),
            // The live block still holds everything, so nothing is lost, but the user should know of the disk.
            Err(error) => (self.on_error)(&self.path, &error),
        }
    }

    fn write_rest(&self, drain: &mut Drain, log: &Log) -> io::Result<()> {
        let words: Vec<u32> =
            self.mapping.words()[..self.place.log().start].iter().map(|it| it.load(Acquire)).collect();
        drain.run(&self.mapping, true)?;
        let unfinished = in_flight(self.place, &words, log.writing.head.position);
        if !unfinished.is_empty() {
            let tally = drain.blocks.prepare_calls(&unfinished)?;
            drain.blocks.write_calls(tally)?;
        }
        drain.blocks.write_end()
    }

    fn remove_live_block(&self, drain: &mut Drain) -> io::Result<()> {
        use std::os::unix::fs::MetadataExt;
        let (size, file) = (drain.blocks.size, &mut drain.blocks.out.file);
        if std::fs::metadata(&self.path)?.ino() != file.metadata()?.ino() {
            return Ok(());
        }
        let mut output = Output::create(&self.path).map_err(io::Error::other)?;
        output.write_all(&self.preamble)?;
        file.seek(SeekFrom::Start(self.place.end()))?;
        io::copy(&mut BufReader::with_capacity(1 << 18, file.take(size)), &mut output)?;
        output.commit().map_err(io::Error::other)
    }
}

impl Order<'_> {
    /// Adds the one record of a finished call, and ends what [`Recording::begin`] noted.
    #[inline(always)]
    pub fn commit(&mut self, lane: Lane, record: &[u32]) {
        let mapping = &self.recording.mapping;
        // Killed between these steps, a reader sees from the position whether the call is in the ring too.
        lane.slot.inspect(|slot| mapping.wide(slot + 2).store(self.log.writing.head.position, Release));
        self.add(lane, record);
        lane.slot.inspect(|slot| mapping.words()[*slot].store(0, Release));
    }

    /// Adds records that stand for no call in flight.
    pub fn add_all(&mut self, lane: Lane, mut records: &[u32]) {
        while let Some(body) = records.first().and_then(|first| record::body_words(*first)) {
            let record;
            (record, records) = records.split_at(1 + body);
            self.add(lane, record);
        }
    }

    #[inline(always)]
    fn add(&mut self, lane: Lane, record: &[u32]) {
        let (recording, log) = (self.recording, &mut *self.log);
        let ring = recording.mapping.ring(recording.place.log());
        if recording.has_room(ring, &mut log.writing, record.len() + 2) {
            if log.thread != lane.thread {
                log.thread = lane.thread;
                ring.write(&mut log.writing.head, &[THREAD.into(), lane.thread]);
            }
            ring.write(&mut log.writing.head, record);
            ring.publish(log.writing.head);
        }
    }
}

impl Store for &Recording {
    fn put(&mut self, bytes: &[u8]) -> Stored {
        let Heap { writing, memories } = &mut *self.heap.lock();
        memories.put(bytes, |piece| self.append_to_heap(writing, piece))
    }

    fn append(&mut self, bytes: &[u8]) -> u64 {
        self.append_to_heap(&mut self.heap.lock().writing, bytes)
    }
}
