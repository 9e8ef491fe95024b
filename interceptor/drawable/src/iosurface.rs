//! A small IOSurface: one plane of pixels in this process's memory.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::{Memory, Result, Size, check_size, ensure, error};

const MAX_BYTES: usize = 1 << 30;

pub struct IoSurface {
    pub size: Size,
    pub bytes_per_element: usize,
    /// A four-character code. Only the program gives it meaning.
    pub pixel_format: u32,
    memory: Memory,
    allocation: Layout,
    seed: AtomicU32,
    locks: AtomicU32,
}

impl IoSurface {
    pub fn new(size: Size, bytes_per_element: usize, pixel_format: u32) -> Result<Arc<Self>> {
        check_size(size)?;
        ensure!(
            (1..=16).contains(&bytes_per_element),
            kCGLBadValue,
            "an element has {bytes_per_element} bytes, not 1 to 16"
        );
        let bytes = size.area() * bytes_per_element;
        let refusal = || error!(kCGLBadAlloc, "there is no room for an IOSurface of {bytes} bytes");
        let allocation = Layout::from_size_align(bytes, 16).ok().filter(|_| bytes <= MAX_BYTES).ok_or_else(refusal)?;
        // SAFETY: the size is not zero; the memory lives until `drop`, and programs lock it before they touch it.
        let memory = unsafe { Memory::new(NonNull::new(alloc_zeroed(allocation)).ok_or_else(refusal)?, bytes) };
        let (seed, locks) = (AtomicU32::new(1), AtomicU32::new(0));
        Ok(Arc::new(Self { size, bytes_per_element, pixel_format, memory, allocation, seed, locks }))
    }

    pub fn memory(&self) -> Memory {
        self.memory
    }

    pub fn bytes_per_row(&self) -> usize {
        self.size.width as usize * self.bytes_per_element
    }

    /// A number that changes with the contents.
    pub fn seed(&self) -> u32 {
        self.seed.load(Ordering::Acquire)
    }

    pub fn lock(&self) {
        self.locks.fetch_add(1, Ordering::AcqRel);
    }

    /// Answers whether it was locked.
    pub fn unlock(&self, written: bool) -> bool {
        let locked = self.locks.fetch_update(Ordering::AcqRel, Ordering::Acquire, |locks| locks.checked_sub(1)).is_ok();
        if locked && written {
            self.seed.fetch_add(1, Ordering::AcqRel);
        }
        locked
    }

    /// The pixels of the corner that starts the memory.
    pub fn read(&self, size: Size) -> Vec<u8> {
        self.memory.gather(0..size.height as usize, self.bytes_per_row(), size.width as usize * self.bytes_per_element)
    }

    pub fn write(&self, size: Size, pixels: &[u8]) {
        let width = size.width as usize * self.bytes_per_element;
        self.memory.scatter(0..size.height as usize, self.bytes_per_row(), width, pixels);
        self.seed.fetch_add(1, Ordering::AcqRel);
    }
}

impl Drop for IoSurface {
    fn drop(&mut self) {
        // SAFETY: `new` allocated it with this layout.
        unsafe { dealloc(self.memory.base(), self.allocation) };
    }
}
