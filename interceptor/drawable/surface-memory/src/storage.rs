//! A System V segment that is marked for removal at once. Linux lets others attach it by its number while any process
//! has it, and frees it with the last, even after a crash. It takes no file descriptor.

use std::cell::Cell;
use std::ptr::{NonNull, null, null_mut};
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use crate::Layout;

const MAGIC: [u8; 8] = *b"cglsurf1";
/// The pixels start on a page of their own.
const HEADER_BYTES: usize = 4096;
/// The whole system has 4096 segments by default. Further surfaces are private, and have no id.
const MOST_SHARED: usize = 1024;

static SHARED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static OFFERED: Cell<Option<Storage>> = const { Cell::new(None) };
}

#[repr(C)]
struct Header {
    magic: [u8; 8],
    layout: Layout,
    seed: AtomicU32,
}

pub struct Storage {
    header: NonNull<Header>,
    /// A checked copy, which no other process can change.
    layout: Layout,
    id: u32,
}

// SAFETY: it owns its mapping, of which Rust refers only to the atomic seed.
unsafe impl Send for Storage {}
// SAFETY: as above.
unsafe impl Sync for Storage {}

fn attach(segment: i32) -> Option<NonNull<Header>> {
    // SAFETY: the system picks an address that is not in use.
    let address = unsafe { libc::shmat(segment, null(), 0) };
    NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED)
}

fn shared(bytes: usize) -> Option<(NonNull<Header>, u32)> {
    // SAFETY: these calls take no memory of ours.
    unsafe {
        let has_room = SHARED.load(Ordering::Relaxed) < MOST_SHARED;
        let segment = has_room.then(|| libc::shmget(libc::IPC_PRIVATE, bytes, libc::IPC_CREAT | 0o600));
        let segment = segment.filter(|segment| *segment >= 0)?;
        let header = attach(segment);
        libc::shmctl(segment, libc::IPC_RMID, null_mut());
        Some((header?, segment as u32 + 1))
    }
}

fn private(bytes: usize) -> Option<(NonNull<Header>, u32)> {
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the system picks an address that is not in use.
    let address = unsafe { libc::mmap(null_mut(), bytes, access, flags, -1, 0) };
    Some((NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED)?, 0))
}

impl Storage {
    /// Zeroed memory, or what is [on offer](Self::offer). `None` if there is no room.
    pub fn new(layout: Layout) -> Option<Self> {
        let offered = OFFERED.try_with(Cell::take).ok().flatten();
        offered.filter(|offered| offered.layout == layout).or_else(|| {
            let bytes = (!layout.is_too_large()).then(|| HEADER_BYTES + layout.bytes)?;
            let (header, id) = shared(bytes).or_else(|| private(bytes))?;
            // SAFETY: the mapping is new, and starts with room for a header.
            unsafe { header.write(Header { magic: MAGIC, layout, seed: AtomicU32::new(1) }) };
            Some(Self::owning(header, layout, id))
        })
    }

    pub fn find(id: u32) -> Option<Self> {
        let segment = i32::try_from(id.checked_sub(1)?).ok()?;
        // SAFETY: the description and the header are plain numbers, and a mapping has at least a page.
        unsafe {
            let header = attach(segment)?;
            let mut description: libc::shmid_ds = std::mem::zeroed();
            libc::shmctl(segment, libc::IPC_STAT, &mut description);
            let Header { magic, layout, .. } = header.read_volatile();
            let found = Self::owning(header, layout, id);
            let is_whole = description.shm_segsz.checked_sub(HEADER_BYTES).is_some_and(|bytes| bytes >= layout.bytes);
            (magic == MAGIC && is_whole && layout.check().is_ok()).then_some(found)
        }
    }

    fn owning(header: NonNull<Header>, layout: Layout, id: u32) -> Self {
        SHARED.fetch_add((id != 0).into(), Ordering::Relaxed);
        Self { header, layout, id }
    }

    /// Has the surface that `create` makes use this memory. The call that makes it is recorded, and so must not name
    /// an id: in a replay, that would be nothing or somebody else's surface.
    pub fn offer<T>(self, create: impl FnOnce() -> T) -> T {
        let _ = OFFERED.try_with(|offered| offered.set(Some(self)));
        let created = create();
        let _ = OFFERED.try_with(Cell::take);
        created
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// 0 for private memory.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The first of the layout's bytes.
    pub fn base(&self) -> NonNull<u8> {
        // SAFETY: the mapping goes on past the header.
        unsafe { self.header.cast().add(HEADER_BYTES) }
    }

    /// A number that writers change with the contents.
    pub fn seed(&self) -> &AtomicU32 {
        // SAFETY: the header lives as long as the mapping.
        unsafe { &(*self.header.as_ptr()).seed }
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        SHARED.fetch_sub((self.id != 0).into(), Ordering::Relaxed);
        let address = self.header.as_ptr().cast();
        // SAFETY: the mapping is ours, and was made in the way that the id tells.
        unsafe {
            if self.id == 0 { libc::munmap(address, HEADER_BYTES + self.layout.bytes) } else { libc::shmdt(address) }
        };
    }
}
