//! The memory that C callers pass, and the boundary that no panic may cross.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cgltrace_api::Group;
use cgltrace_api::cgl::{kCGLBadAddress, kCGLBadAttribute, kCGLBadState};

use crate::{Error, Result, ensure};

/// Far beyond any real attribute list; it stops the walk through one that lacks its terminator.
const MAX_ATTRIBUTES: usize = 1024;

pub fn guarded<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Error(kCGLBadState)))
}

/// Where a caller wants an answer. Two of these may be the same place.
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    /// # Safety
    /// `pointer` is null, or has room for all that is written through it.
    pub unsafe fn new(pointer: *mut T) -> Self {
        Self(pointer)
    }

    pub fn set(self, value: T) -> Result<()> {
        self.set_all(&[value])
    }

    pub fn set_all(self, values: &[T]) -> Result<()> {
        ensure(!self.0.is_null(), kCGLBadAddress)?;
        for (at, value) in values.iter().enumerate() {
            // SAFETY: `new` was promised the room.
            unsafe { self.0.add(at).write_unaligned(*value) };
        }
        Ok(())
    }
}

/// An array of a caller's.
#[derive(Clone, Copy)]
pub struct In<T>(*const T);

impl<T: Copy> In<T> {
    /// # Safety
    /// `pointer` is null, or holds all that is read through it.
    pub unsafe fn new(pointer: *const T) -> Self {
        Self(pointer)
    }

    pub fn at(self, index: usize) -> Result<T> {
        ensure(!self.0.is_null(), kCGLBadAddress)?;
        // SAFETY: `new` was promised the element.
        Ok(unsafe { self.0.add(index).read_unaligned() })
    }

    pub fn take(self, count: usize) -> Result<Vec<T>> {
        (0..count).map(|index| self.at(index)).collect()
    }
}

impl In<i32> {
    /// Each attribute of a list of the named group, with its value if it takes one.
    pub fn attributes(self, group: &str) -> Result<Vec<(i32, Option<i32>)>> {
        let take_value = Group::named(group).map_or(&[][..], |group| group.take_value);
        let (mut attributes, mut at) = (Vec::new(), 0);
        while at < MAX_ATTRIBUTES {
            let attribute = self.at(at)?;
            if attribute == 0 {
                return Ok(attributes);
            }
            let value = take_value.contains(&attribute.into()).then(|| self.at(at + 1)).transpose()?;
            attributes.push((attribute, value));
            at += 1 + usize::from(value.is_some());
        }
        Err(Error(kCGLBadAttribute))
    }
}

/// The caller's memory behind an off-screen drawable.
#[derive(Clone, Copy)]
pub struct Memory {
    pub(crate) base: *mut std::ffi::c_void,
    pub(crate) layout: [i32; 3],
}

impl Memory {
    /// # Safety
    /// `base` is null, or holds `height` rows of `rowbytes` for as long as a context draws there.
    pub unsafe fn new(base: *mut std::ffi::c_void, width: i32, height: i32, rowbytes: i32) -> Self {
        Self { base, layout: [width, height, rowbytes] }
    }
}
