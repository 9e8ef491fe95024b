//! IOSurfaces. In the trace, each plane of one is an IOSurface of ours, whose rows have no padding.

use std::collections::{HashMap, HashSet};
use std::ffi::c_void;
use std::ptr::null_mut;

use cgltrace_api::{HandleKind, Life, Table, id};
use cgltrace_format::live::{Record, Stored};
use cgltrace_measure::{Arguments, pixel_bits};

use super::record;
use crate::extras::READ_ONLY;
use crate::memory;
use crate::session::Session;

/// More than any pixel format has.
const MOST_PLANES: usize = 4;

/// The width, the height, the bytes of an element and the pixel format.
type Shape = [usize; 4];

#[derive(Default)]
pub struct IoSurfaces {
    /// The addresses of those that recorded calls made.
    pub made: HashSet<usize>,
    /// The others, by their address plus the number of the plane.
    adopted: HashMap<usize, Shape>,
}

struct Plane {
    shape: Shape,
    row_bytes: usize,
    address: usize,
}

impl Plane {
    /// # Safety
    /// The surface is the backend's, and has the plane.
    unsafe fn of(table: &Table, surface: *mut c_void, plane: usize) -> Self {
        let plane = plane as u64;
        // SAFETY: the caller vouches for the arguments.
        let [width, height, element, format, row_bytes, address] = unsafe {
            if table.has(id::IOSurfaceGetPlaneCount) && table.IOSurfaceGetPlaneCount(surface) > 1 {
                [
                    table.IOSurfaceGetWidthOfPlane(surface, plane),
                    table.IOSurfaceGetHeightOfPlane(surface, plane),
                    table.IOSurfaceGetBytesPerElementOfPlane(surface, plane),
                    0,
                    table.IOSurfaceGetBytesPerRowOfPlane(surface, plane),
                    table.IOSurfaceGetBaseAddressOfPlane(surface, plane) as u64,
                ]
            } else {
                [
                    table.IOSurfaceGetWidth(surface),
                    table.IOSurfaceGetHeight(surface),
                    table.IOSurfaceGetBytesPerElement(surface),
                    table.IOSurfaceGetPixelFormat(surface).into(),
                    table.IOSurfaceGetBytesPerRow(surface),
                    table.IOSurfaceGetBaseAddress(surface) as u64,
                ]
            }
        }
        .map(|number| number as usize);
        Self { shape: [width, height, element, format], row_bytes, address }
    }

    /// # Safety
    /// The surface is still there.
    unsafe fn pixels(&self) -> Option<Vec<u8>> {
        let [width, height, element, _] = self.shape;
        let (used, row_bytes) = (width * element, self.row_bytes.max(width * element));
        // SAFETY: the caller vouches for the surface, and the backend for its memory.
        let memory = unsafe { memory::bytes(self.address, row_bytes * height.checked_sub(1)? + used) }?;
        (used > 0).then(|| memory.chunks(row_bytes).map(|row| &row[..used]).collect::<Vec<_>>().concat())
    }
}

/// Which argument is an IOSurface.
pub fn position(args: Arguments<'_>) -> Option<usize> {
    args.function.params.iter().position(|param| param.handle_kind() == Some(HandleKind::IoSurface))
}

impl IoSurfaces {
    /// # Safety
    /// The backend has just taken the call's objects.
    pub unsafe fn follow(
        &mut self,
        session: &Session,
        args: Arguments<'_>,
        result: u64,
        call: &mut Record,
    ) -> Vec<Record> {
        let (function, table) = (args.function, session.below);
        if matches!(function.id, id::cgltraceIOSurfaceCreate | id::cgltraceIOSurfaceCreateWithLayout) {
            self.made.insert(result as usize);
        }
        let Some(at) = position(args) else {
            return Vec::new();
        };
        let (surface, asked) = (args.words[at] as usize, args.count("plane"));
        if surface == 0 || self.made.contains(&surface) || asked >= MOST_PLANES {
            return Vec::new();
        }
        let is_texture = function.id == id::CGLTexImageIOSurface2D;
        let is_written = function.id == id::IOSurfaceUnlock && args.constant("options") & READ_ONLY == 0;
        let planes =
            (0..MOST_PLANES).filter(|it| *it == asked || is_written && self.adopted.contains_key(&(surface + it)));
        let (planes, mut records): (Vec<usize>, _) = (planes.collect(), Vec::new());
        // SAFETY: the caller vouches for the surface, and each of these planes has been used.
        unsafe {
            // What the GPU drew is in the memory only under a lock.
            let is_locked = is_texture && table.IOSurfaceLock(surface as _, READ_ONLY, null_mut()) == 0;
            for number in planes {
                let mut plane = Plane::of(table, surface as _, number);
                if is_texture && plane.shape[0] == 0 {
                    // A backend with no functions of IOSurface's still gets a blank one of the texture's size.
                    let bits = pixel_bits(args.constant("format"), args.constant("type")).unwrap_or(32);
                    plane.shape = [args.count("width"), args.count("height"), bits / 8, 0];
                }
                let handle = self.stand_in(session, surface + number, plane.shape, &mut records);
                if let Some(pixels) = (is_texture || is_written).then(|| plane.pixels()).flatten() {
                    let write = vec![handle.clone(), Stored::Int(0), session.store(Some(&pixels))];
                    records.push(Record::new(id::SurfaceWrite, write));
                }
                if number == asked {
                    call.args[at] = handle;
                }
            }
            is_locked.then(|| table.IOSurfaceUnlock(surface as _, READ_ONLY, null_mut()));
        }
        function.position("plane").inspect(|plane| call.args[*plane] = Stored::Int(0));
        // The stand-in's answers to these differ.
        if matches!(
            function.id,
            id::IOSurfaceGetBytesPerRow
                | id::IOSurfaceGetBytesPerRowOfPlane
                | id::IOSurfaceGetAllocSize
                | id::IOSurfaceGetPlaneCount
        ) {
            call.result = Stored::Unknown;
        }
        records
    }

    /// Releases go unseen, so another shape at an address means that another surface is there.
    fn stand_in(&mut self, session: &Session, key: usize, shape: Shape, records: &mut Vec<Record>) -> Stored {
        let handle = |life: Life| session.handle(key, HandleKind::IoSurface, life, true);
        let created = match self.adopted.insert(key, shape) {
            Some(known) if known == shape => return handle(Life::Uses),
            Some(_) => {
                records.push(Record::new(id::cgltraceIOSurfaceRelease, vec![handle(Life::Releases)]));
                handle(Life::Creates)
            }
            None => handle(Life::Uses),
        };
        let create = record(id::cgltraceIOSurfaceCreate, shape.map(|number| number as i64));
        records.push(Record { result: created.clone(), ..create });
        created
    }
}
