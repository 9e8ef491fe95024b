//! An IOSurface: planes of pixels in memory that processes can share.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use cgltrace_surface_memory::Part;
use cgltrace_surface_memory::{Layout, Storage};

use crate::{Memory, Result, Size, check_size, error};

pub struct IoSurface {
    storage: Storage,
    /// This process's.
    locks: AtomicU32,
}

impl IoSurface {
    pub fn new(whole: Part, planes: &[Part], least_bytes: usize, pixel_format: u32) -> Result<Arc<Self>> {
        let side = |side: usize| side.try_into().unwrap_or(i32::MAX);
        let size = |plane: &Part| Size { width: side(plane.width), height: side(plane.height) };
        planes.iter().chain([&whole]).map(size).try_for_each(check_size)?;
        let layout =
            Layout::new(whole, planes, least_bytes, pixel_format).map_err(|why| error!(kCGLBadValue, "{why}"))?;
        let bytes = layout.bytes;
        let storage = Storage::new(layout);
        let storage =
            storage.ok_or_else(|| error!(kCGLBadAlloc, "there is no room for an IOSurface of {bytes} bytes"))?;
        Ok(Arc::new(Self { storage, locks: AtomicU32::new(0) }))
    }

    pub fn layout(&self) -> &Layout {
        self.storage.layout()
    }

    pub fn id(&self) -> u32 {
        self.storage.id()
    }

    pub fn plane(&self, number: usize) -> Result<Part> {
        let plane = self.layout().images().get(number).copied();
        plane.ok_or_else(|| error!(kCGLBadValue, "the IOSurface has no plane {number}"))
    }

    /// From the start of one of its planes to the end of the surface.
    pub fn memory(&self, plane: Part) -> Memory {
        let offset = plane.offset.min(self.layout().bytes);
        // SAFETY: the range is within the storage, which lives until `drop`; programs lock it before they touch it.
        unsafe { Memory::new(self.storage.base().add(offset), self.layout().bytes - offset) }
    }

    /// A number that changes with the contents.
    pub fn seed(&self) -> u32 {
        self.storage.seed().load(Ordering::Acquire)
    }

    pub fn lock(&self) {
        self.locks.fetch_add(1, Ordering::AcqRel);
    }

    /// Answers whether it was locked.
    pub fn unlock(&self, written: bool) -> bool {
        let locked = self.locks.fetch_update(Ordering::AcqRel, Ordering::Acquire, |locks| locks.checked_sub(1)).is_ok();
        if locked && written {
            self.storage.seed().fetch_add(1, Ordering::AcqRel);
        }
        locked
    }

    /// The elements of a plane, or of its first corner, without the padding of the rows.
    pub fn read(&self, part: Part) -> Vec<u8> {
        self.memory(part).gather(0..part.height, part.bytes_per_row, part.width * part.bytes_per_element)
    }

    /// Answers the new seed.
    pub fn write(&self, part: Part, pixels: &[u8]) -> u32 {
        self.memory(part).scatter(0..part.height, part.bytes_per_row, part.width * part.bytes_per_element, pixels);
        self.storage.seed().fetch_add(1, Ordering::AcqRel).wrapping_add(1)
    }
}
