//! Memory that is sent again with some changes, such as a texture or a vertex array in each frame.
//!
//! Such memory is stored as a patch to its last version. Writer and reader each keep the last versions that they met.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::block::{Fault, decode, encode};
use super::heap::{Extent, Pieces};
use super::record::{Fetch, Stored};

/// The sizes of memory that may be patched.
const SIZES: RangeInclusive<usize> = 2 << 10..=16 << 20;
/// How many versions are kept, and their bytes.
const KEPT: (usize, usize) = (64, 32 << 20);
/// A reader that starts anywhere applies all patches since the memory last stood whole: at most this many, with at most
/// this many times its bytes.
const CHAIN: (usize, usize) = (1024, 4);
/// Changes that lie closer than this are one run.
const LEAST_GAP: usize = 4;
const SAMPLES: usize = 16;

/// Where a version of some memory is.
#[derive(Clone, Serialize, Deserialize)]
enum Place {
    Whole(Vec<Extent>),
    /// That of a [`Patch`].
    Patched(Extent),
}

#[derive(Serialize, Deserialize)]
struct Patch {
    base: Place,
    /// Encoded [`Changes`].
    changes: Vec<Extent>,
}

#[derive(Default, Serialize, Deserialize)]
struct Changes {
    /// How many bytes stay, and how many after them change.
    runs: Vec<(u32, u32)>,
    /// What is added to each byte that changes.
    #[serde(with = "serde_bytes")]
    steps: Vec<u8>,
}

impl Changes {
    /// `None` if they are so many that this is more likely other memory, which packs better as it is.
    fn between(old: &[u8], new: &[u8]) -> Option<Self> {
        let (mut changes, mut done) = (Self::default(), 0);
        while let Some(start) = first_difference(&old[done..], &new[done..]).map(|at| done + at) {
            let mut end = start + 1;
            while let Some(at) = (end..new.len().min(end + LEAST_GAP)).rfind(|&at| old[at] != new[at]) {
                end = at + 1;
            }
            changes.runs.push(((start - done) as u32, (end - start) as u32));
            if changes.steps.len() + end - start + 3 * changes.runs.len() > new.len() / 8 {
                return None;
            }
            changes.steps.extend((start..end).map(|at| new[at].wrapping_sub(old[at])));
            done = end;
        }
        Some(changes)
    }

    fn apply(&self, mut bytes: &mut [u8]) -> Option<()> {
        let mut steps = self.steps.as_slice();
        for &(gap, len) in &self.runs {
            bytes.split_off_mut(..gap as usize)?;
            let run = bytes.split_off_mut(..len as usize)?.iter_mut().zip(steps.split_off(..len as usize)?);
            run.for_each(|(byte, step)| *byte = byte.wrapping_add(*step));
        }
        Some(())
    }
}

/// Near the start it looks closely. Further on it leaves ever longer stretches to the C library's comparison.
fn first_difference(old: &[u8], new: &[u8]) -> Option<usize> {
    const NEAR: usize = 1024;
    let (mut start, mut len) = (0, NEAR);
    while start < new.len() {
        let end = new.len().min(start + len);
        let (old, new) = (&old[start..end], &new[start..end]);
        if len == NEAR || old != new {
            let same =
                old.as_chunks::<16>().0.iter().zip(new.as_chunks::<16>().0).take_while(|(old, new)| old == new).count();
            if let Some(at) = (same * 16..new.len()).find(|&at| old[at] != new[at]) {
                return Some(start + at);
            }
        }
        (start, len) = (end, (len * 2).min(16 * NEAR));
    }
    None
}

/// Keeps a list, the last used first, within [`KEPT`] once `room` more bytes have joined it. Gives a buffer for those.
fn make_room<T>(kept: &mut VecDeque<(T, Vec<u8>)>, room: usize) -> Vec<u8> {
    let (mut bytes, mut spare) = (kept.iter().map(|(_, bytes)| bytes.capacity()).sum::<usize>(), Vec::new());
    while (kept.len() >= KEPT.0 || bytes + room > KEPT.1)
        && let Some((_, old)) = kept.pop_back()
    {
        bytes -= old.capacity();
        if old.capacity() == room {
            spare = old;
        }
    }
    spare.clear();
    spare.reserve_exact(room);
    spare
}

struct Version {
    place: Place,
    /// The patches since it last stood whole, and their bytes.
    chain: (usize, usize),
}

/// The memory that a writer has stored lately.
#[derive(Default)]
pub struct Memories {
    pieces: Pieces,
    versions: VecDeque<(Version, Vec<u8>)>,
}

impl Memories {
    /// `append` stores bytes in one run, and gives their offset.
    pub fn put(&mut self, bytes: &[u8], mut append: impl FnMut(&[u8]) -> u64) -> Stored {
        if !SIZES.contains(&bytes.len()) {
            return Stored::Heap(self.pieces.put(bytes, append));
        }
        if self.patch(bytes, &mut append).is_none() {
            let (place, mut copy) =
                (Place::Whole(self.pieces.put(bytes, append)), make_room(&mut self.versions, bytes.len()));
            copy.extend_from_slice(bytes);
            self.versions.push_front((Version { place, chain: (0, 0) }, copy));
        }
        match &self.versions[0].0.place {
            Place::Whole(extents) => Stored::Heap(extents.clone()),
            Place::Patched(patch) => Stored::Patched(*patch),
        }
    }

    /// Brings the version that is most like `bytes` up to date, and to the front.
    fn patch(&mut self, bytes: &[u8], append: &mut impl FnMut(&[u8]) -> u64) -> Option<()> {
        let place = |at: usize| (at * (bytes.len() - 64) / SAMPLES + at * 4 % 56) & !3;
        let likeness = |old: &[u8]| (0..SAMPLES).map(place).filter(|&at| old[at..at + 4] == bytes[at..at + 4]).count();
        let of_this_size = self.versions.iter().enumerate().filter(|(_, (_, old))| old.len() == bytes.len());
        let (unlike, at) = of_this_size.map(|(at, (_, old))| (SAMPLES - likeness(old), at)).min()?;
        let changes = (unlike <= SAMPLES / 2).then(|| Changes::between(&self.versions[at].1, bytes))??;
        let (mut version, mut old) = self.versions.remove(at)?;
        if !changes.runs.is_empty() {
            let mut encoded = Vec::new();
            encode(&changes, &mut encoded);
            version.chain = (version.chain.0 + 1, version.chain.1 + encoded.len());
            if version.chain.0 > CHAIN.0 || version.chain.1 > CHAIN.1 * bytes.len() {
                return None;
            }
            changes.apply(&mut old)?;
            let patch = Patch { base: version.place, changes: self.pieces.put(&encoded, &mut *append) };
            encoded.clear();
            encode(&patch, &mut encoded);
            version.place = Place::Patched(Extent { offset: append(&encoded), len: encoded.len() as u32 });
        }
        self.versions.push_front((version, old));
        Some(())
    }
}

/// The patched memory that a reader has met lately, by the offset of its patch.
#[derive(Default)]
pub struct Results(VecDeque<(u64, Vec<u8>)>);

fn fetch_all(heap: &mut impl Fetch, extents: &[Extent], out: &mut Vec<u8>) -> Result<(), Fault> {
    if size_of_all(extents) > *SIZES.end() {
        return Err("a patch claims more memory than the limit".into());
    }
    extents.iter().try_for_each(|extent| heap.fetch(*extent, out))
}

fn size_of_all(extents: &[Extent]) -> usize {
    extents.iter().map(|extent| extent.len as usize).sum()
}

impl Results {
    /// The memory that the patch at `last` gives.
    pub fn of(&mut self, heap: &mut impl Fetch, last: Extent) -> Result<&[u8], Fault> {
        /// Far more than the extents of the largest memory take.
        const PATCH_BYTES: u32 = 1 << 16;
        let (mut place, mut pending, mut encoded) = (Place::Patched(last), Vec::new(), Vec::new());
        let mut bytes = loop {
            let patch = match place {
                Place::Patched(patch) => patch,
                Place::Whole(extents) => {
                    let mut bytes = make_room(&mut self.0, size_of_all(&extents).min(*SIZES.end()));
                    break fetch_all(heap, &extents, &mut bytes).map(|()| bytes)?;
                }
            };
            if let Some((_, bytes)) =
                self.0.iter().position(|(at, _)| *at == patch.offset).and_then(|at| self.0.remove(at))
            {
                break bytes;
            }
            if pending.len() >= CHAIN.0 || patch.len > PATCH_BYTES {
                return Err("memory has more or longer patches than the limit".into());
            }
            encoded.clear();
            heap.fetch(patch, &mut encoded)?;
            let Patch { base, changes } = decode(&encoded)?;
            place = base;
            pending.push(changes);
        };
        if pending.iter().map(|changes| size_of_all(changes)).sum::<usize>() > CHAIN.1 * bytes.len() {
            return Err("memory has more or longer patches than the limit".into());
        }
        for changes in pending.iter().rev() {
            encoded.clear();
            fetch_all(heap, changes, &mut encoded)?;
            decode::<Changes>(&encoded)?.apply(&mut bytes).ok_or("a patch does not fit its memory")?;
        }
        self.0.push_front((last.offset, bytes));
        Ok(&self.0[0].1)
    }
}
