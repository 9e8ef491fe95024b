//! Takes from a live block what had not reached an ordinary block when the process ended.

use cgltrace_api::FunctionId;

use super::layout::{Cursor, HEAD, MARK_WORDS, MARKS, Place, RingPlace, SLOT_RECORD, SLOT_WORDS, STOPPED, TAIL};
use crate::Call;
use crate::binary::block::Fault;
use crate::binary::columns::Decoder;
use crate::binary::heap::Heap;
use crate::binary::record::{self, Record, Store, Stored, THREAD, body_words};

fn wide(words: &[u32], at: usize) -> u64 {
    u64::from(words[at]) | u64::from(words[at + 1]) << 32
}

/// What a ring holds beyond the blocks.
struct Rest {
    words: Vec<u32>,
    thread: u32,
    head: u64,
}

/// `key` is how many calls or heap bytes the blocks gave.
fn rest(words: &[u32], ring: RingPlace, key: u64) -> Result<Rest, Fault> {
    let tail = wide(words, ring.state + TAIL);
    let head = Cursor::unpack(wide(words, ring.state + HEAD), tail);
    // Before the first block both marks are zero, and the second may be half written: the first has to win.
    let mut marks = [0, MARK_WORDS].into_iter().map(|mark| ring.state + MARKS + mark);
    let mark = marks.find(|mark| wide(words, *mark) == key).ok_or(Fault::Cut)?;
    let mut cursor = Cursor::unpack(wide(words, mark + 2), tail);
    let len = head.position.checked_sub(cursor.position).filter(|len| *len <= ring.words as u64).ok_or(Fault::Cut)?;
    let at = |offset: u64| ring.start + (cursor.position + offset) as usize % ring.words;
    let rest: Vec<u32> = (0..len).map(|offset| words[at(offset)]).collect();
    cursor.advance(&rest);
    if cursor.sum != head.sum {
        return Err("the checksum of the last calls is wrong".into());
    }
    Ok(Rest { words: rest, thread: words[mark + 4], head: head.position })
}

/// Takes no memory: a plain call has none.
struct NoMemory;

impl Store for NoMemory {
    fn put(&mut self, _: &[u8]) -> Stored {
        Stored::Uncaptured
    }

    fn append(&mut self, _: &[u8]) -> u64 {
        0
    }
}

/// The records of the calls that threads were in. `head` is the position of the ring of records.
pub fn in_flight(place: Place, words: &[u32], head: u64) -> Vec<u32> {
    let mut log = Vec::new();
    for slot in place.slots().map(|slot| &words[slot..][..SLOT_WORDS]) {
        let Some(record @ [first, body @ ..]) = slot[SLOT_RECORD..].get(..slot[0] as usize) else { continue };
        if wide(slot, 2) < head || body_words(*first) != Some(body.len()) {
            continue;
        }
        log.extend([THREAD.into(), slot[1]]);
        // A general record is marked as unfinished when it is put in the slot. A plain one has no room for that.
        let Some(function) = FunctionId::from_wire(*first as u16) else {
            log.extend(record);
            continue;
        };
        let mut call = Call::default();
        record::read_plain(function.info(), body, &mut call);
        let args = call.args.iter().map(|value| Stored::new(value, &mut NoMemory)).collect();
        Record { unfinished: true, ..Record::new(function, args) }.write(&mut log, &mut Vec::new(), &mut NoMemory);
    }
    log
}

pub struct Remains {
    decoder: Box<Decoder>,
    stopped: bool,
}

impl Remains {
    pub fn read(&mut self, heap: &mut Heap, call: &mut Call) -> Result<bool, Fault> {
        match self.decoder.read(heap, call) {
            Ok(false) | Err(_) if self.stopped => Err("recording stopped here, as the file could not grow".into()),
            read => read,
        }
    }
}

/// `calls` is how many the blocks gave.
pub fn remains(heap: &mut Heap, place: Place, calls: u64) -> Result<Remains, Fault> {
    let bytes = heap.input().read(place.start(), place.words() * 4)?;
    let words: Vec<u32> = bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
    drop(bytes);
    heap.tail = rest(&words, place.heap(), heap.size())?.words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let mut log = rest(&words, place.log(), calls)?;
    let stopped = words[STOPPED] != 0;
    if !stopped {
        log.words.extend(in_flight(place, &words, log.head));
    }
    let mut decoder = Box::<Decoder>::default();
    decoder.load_records(&[&[THREAD.into(), log.thread], log.words.as_slice()].concat())?;
    Ok(Remains { decoder, stopped })
}
