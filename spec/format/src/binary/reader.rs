//! Reads the binary form, one block at a time.

use std::path::{Path, PathBuf};

use cgltrace_api::FunctionId;

use super::block::{
    CALLS, END, FIRST_CALLS, Fault, HEAD_BYTES, HEADER, HEAP, INDEX, Index, Input, LIVE, MORE_CALLS, decode,
};
use super::columns::Decoder;
use super::heap::Heap;
use super::{MAGIC, VERSION};
use crate::live::recover::{self, Remains};
use crate::live::{ENDED, Place};
use crate::{Call, Error, Header, Problem, Source};

const PREAMBLE_BYTES: u64 = MAGIC.len() as u64 + 4;

enum Stage {
    Blocks,
    /// The blocks are at an end, and the live block gives what it held.
    Remains(Remains),
    Done,
}

pub struct Reader {
    path: PathBuf,
    header: Header,
    heap: Heap,
    decoder: Decoder,
    stage: Stage,
    live: Option<Place>,
    index: Option<Index>,
    /// The offsets of the first block of calls or heap, of the one being read, and of the next.
    first: u64,
    current: u64,
    next: u64,
    /// The calls given so far.
    calls: u64,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(path, Input::File(crate::input::open(path)?))
    }

    /// Reads from memory. Errors bear `name`.
    pub fn from_bytes(name: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::new(name, Input::Memory(bytes))
    }

    fn new(path: &Path, input: Input) -> Result<Self, Error> {
        if input.len().is_ok_and(|len| len == 0) {
            return Err(Problem::Empty.at(path));
        }
        let mut reader = Self {
            path: path.to_owned(),
            header: Header::default(),
            heap: Heap::new(input),
            decoder: Decoder::default(),
            stage: Stage::Blocks,
            live: None,
            index: None,
            first: 0,
            current: 0,
            next: 0,
            calls: 0,
        };
        match reader.version().map_err(|fault| reader.error(fault))? {
            found if found > VERSION => return Err(Problem::Newer { found, newest: VERSION }.at(path)),
            _ => reader.start().map_err(|fault| reader.error(fault))?,
        }
        Ok(reader)
    }

    /// Whether the file still has the recorder's live block, as it does when its program was killed.
    pub fn is_live(&self) -> bool {
        self.live.is_some()
    }

    fn error(&self, fault: Fault) -> Error {
        let cause = match fault {
            Fault::Io(error) => return Problem::Io(error).at(&self.path),
            Fault::Cut => "the file is cut short".to_owned(),
            Fault::Bad(cause) => cause,
        };
        Problem::Damaged { offset: self.current, calls: self.calls, cause }.at(&self.path)
    }

    /// Nothing can be read after damage.
    fn fail(&mut self, fault: Fault) -> Error {
        (self.stage, self.decoder) = (Stage::Done, Decoder::default());
        self.error(fault)
    }

    fn version(&self) -> Result<u32, Fault> {
        let start = self.heap.input().read(0, PREAMBLE_BYTES as usize)?;
        match start.strip_prefix(MAGIC).and_then(|rest| rest.first_chunk()).map(|it| u32::from_le_bytes(*it)) {
            Some(0) => Err("there is no format version 0".into()),
            version => version.ok_or_else(|| "the magic number is wrong".into()),
        }
    }

    fn start(&mut self) -> Result<(), Fault> {
        let input = self.heap.input();
        self.current = PREAMBLE_BYTES;
        let head = input.head(self.current)?;
        let contents = input.contents(self.current, &head)?;
        if head.kind != HEADER {
            return Err("the header is missing".into());
        }
        self.header = decode(&contents)?;
        self.first = self.current + head.extent();
        if let Some(live) = input.head(self.first).ok().filter(|head| head.kind == LIVE) {
            self.live = Some(Place::of(self.first, &live)?);
            self.first += live.extent();
        }
        self.next = self.first;
        self.index = self.read_index().ok();
        if self.is_live() && self.index.is_none() {
            self.header.properties.insert(ENDED.0.to_owned(), ENDED.1.to_owned());
        }
        Ok(())
    }

    fn read_index(&self) -> Result<Index, Fault> {
        let input = self.heap.input();
        let block = |offset: u64, kind| {
            let head = input.head(offset)?;
            if head.kind == kind { Ok((head, input.contents(offset, &head)?)) } else { Err(Fault::Cut) }
        };
        let (end, _) = block(input.len()?.saturating_sub(HEAD_BYTES), END)?;
        decode(&block(self.first.saturating_add(end.position), INDEX)?.1)
    }

    fn read_block(&mut self) -> Result<(), Fault> {
        self.current = self.next;
        let head = self.heap.input().head(self.current)?;
        let contents = self.heap.input().contents(self.current, &head)?;
        self.next += head.extent();
        match head.kind {
            HEAP if head.position == self.heap.size() => self.heap.push(self.current, contents),
            FIRST_CALLS | CALLS | MORE_CALLS if head.position == self.calls => {
                let calls = match head.kind {
                    FIRST_CALLS => self.decoder.load_first_version(&contents),
                    kind => self.decoder.load(&contents, kind == MORE_CALLS),
                };
                if calls? != head.count {
                    return Err("a block does not hold the calls that it claims".into());
                }
            }
            INDEX if head.position == self.calls => {}
            END if self.index.is_some() && self.next == self.heap.input().len()? => self.stage = Stage::Done,
            END => {
                self.current = self.next;
                return Err("the end mark is not at the end, or does not follow the index".into());
            }
            _ => return Err("a block is missing or out of place".into()),
        }
        Ok(())
    }

    #[inline(never)]
    fn read_beyond_block(&mut self, call: &mut Call) -> Result<bool, Fault> {
        loop {
            match &mut self.stage {
                Stage::Done => return Ok(false),
                Stage::Remains(remains) => return remains.read(&mut self.heap, call),
                Stage::Blocks => match (self.read_block(), self.live) {
                    // The process ended between blocks or while it wrote one; the live block still has those calls.
                    (Err(Fault::Cut), Some(live)) => {
                        self.stage = Stage::Remains(recover::remains(&mut self.heap, live, self.calls)?);
                    }
                    (read, _) => read?,
                },
            }
            if self.decoder.read(&mut self.heap, call)? {
                return Ok(true);
            }
        }
    }
}

impl Source for Reader {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        let read = match self.decoder.read(&mut self.heap, call) {
            Ok(true) => {
                self.calls += 1;
                return Ok(true);
            }
            Ok(false) => self.read_beyond_block(call),
            Err(fault) => Err(fault),
        };
        match read {
            Ok(found) => {
                self.calls += u64::from(found);
                Ok(found)
            }
            Err(fault) => Err(self.fail(fault)),
        }
    }

    fn offer_plain(&mut self, thread: u32, take: &mut dyn FnMut(FunctionId, &[u32]) -> bool) -> u64 {
        let taken = self.decoder.offer_plain(thread, take);
        self.calls += taken;
        taken
    }

    fn seek(&mut self, number: u64) -> Result<u64, Error> {
        let Some(index) = self.index.as_ref().filter(|_| self.next == self.first) else { return Ok(self.calls) };
        let Some(&(calls, offset)) = index.calls.iter().rfind(|(first, _)| *first <= number) else { return Ok(0) };
        let in_file = |offset: u64| self.first.saturating_add(offset);
        let (before, after) = index.heap.split_at(index.heap.partition_point(|(_, place)| *place < offset));
        let places = before.iter().map(|&(start, place)| (start, in_file(place))).collect();
        self.heap.skip_to(places, after.first().map_or(index.heap_size, |(start, _)| *start));
        (self.next, self.calls) = (in_file(offset), calls.min(u64::MAX / 2));
        // The calls between the head of the chain and this one are unpacked, and not decoded.
        while self.calls < number && matches!(self.stage, Stage::Blocks) {
            self.read_block().map_err(|fault| self.fail(fault))?;
            self.calls += self.decoder.skip(number - self.calls);
        }
        Ok(self.calls)
    }

    fn digests(&self) -> Vec<(u64, u64)> {
        let (input, mut offset) = (self.heap.input(), self.first);
        let mut digest = u64::from(self.version().unwrap_or(0));
        let mut digests = Vec::new();
        // Each payload is held against its checksum, so that no damage is passed over.
        while let Ok(head) = input.head(offset)
            && input.stored(offset, &head).is_ok()
        {
            digest = head.digest(digest);
            digests.extend(
                [FIRST_CALLS, CALLS, MORE_CALLS]
                    .contains(&head.kind)
                    .then(|| (head.position.saturating_add(head.count.into()), digest)),
            );
            offset += head.extent();
        }
        digests
    }

    fn has_swaps(&self) -> Option<bool> {
        self.index.as_ref().map(|index| index.swaps > 0)
    }
}
