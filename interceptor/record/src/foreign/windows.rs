//! The sizes of window surfaces.

use std::collections::{HashMap, HashSet};
use std::ffi::c_void;

use cgltrace_api::{HandleKind, Life, Table, gl, id};
use cgltrace_format::limits;
use cgltrace_format::live::Record;
use cgltrace_measure::Arguments;

use super::{record, system_function};
use crate::session::Session;

type Size = [i32; 2];

/// A connection, a window and a surface.
type Place = [i32; 3];

struct Attachment {
    place: Place,
    /// Whether the backend tells the surface's size. If not, a viewport that reaches beyond it does.
    is_exact: bool,
    /// Until the program updates its context, a large viewport is only that.
    may_have_grown: bool,
}

#[derive(Default)]
pub struct Windows {
    /// Those that recorded calls made or sized.
    described: HashSet<i32>,
    /// By the address of the context.
    attachments: HashMap<usize, Attachment>,
    /// What the trace says so far.
    sizes: HashMap<Place, Size>,
}

fn possible(size: Size) -> Option<Size> {
    size.iter().all(|side| (1..=limits::DRAWABLE_SIDE).contains(&(*side).into())).then_some(size)
}

/// What the window server says, or a backend that has our own function for it.
unsafe fn exact_size(table: &Table, context: *mut c_void, [connection, window, surface]: Place) -> Option<Size> {
    type GetBounds = unsafe extern "C" fn(i32, i32, i32, *mut [f64; 4]) -> i32;
    let (mut bounds, [mut width, mut height]) = ([0.0; 4], [0; 2]);
    // SAFETY: a Mac's function has this type, the context is the backend's, and the outputs are locals.
    unsafe {
        let get = system_function::<GetBounds>(c"CGSGetSurfaceBounds");
        if get.is_some_and(|get| get(connection, window, surface, &mut bounds) == 0) {
            return possible([bounds[2], bounds[3]].map(|side| side.ceil() as i32));
        }
        table.cgltraceGetDrawableSize(context, &mut width, &mut height);
    }
    possible([width, height])
}

/// A context's first drawable gives it its viewport.
unsafe fn first_viewport(session: &Session, context: *mut c_void) -> Option<Size> {
    let table = session.below;
    // SAFETY: both contexts are the backend's.
    unsafe {
        let current = table.CGLGetCurrentContext();
        if current != context && table.CGLSetCurrentContext(context) != 0 {
            return None;
        }
        let [_, _, width, height, ..] = session.gl().integers(gl::GL_VIEWPORT);
        (current != context).then(|| table.CGLSetCurrentContext(current));
        possible([width, height])
    }
}

impl Windows {
    /// # Safety
    /// The backend has just taken the call's objects.
    pub unsafe fn follow(&mut self, session: &Session, args: Arguments<'_>, result: u64) -> Vec<Record> {
        let (table, context) = (session.below, args.int("ctx") as usize);
        match args.function.id {
            id::cgltraceWindowGetID => _ = self.described.insert(result as i32),
            id::cgltraceSetSurfaceBounds => _ = self.described.insert(args.int("wid") as i32),
            id::CGLSetSurface if args.int("wid") > 0 && !self.described.contains(&(args.int("wid") as i32)) => {
                let place = ["cid", "wid", "sid"].map(|name| args.int(name) as i32);
                // SAFETY: the caller vouches for the context.
                let exact = unsafe { exact_size(table, context as _, place) };
                let first = || match self.sizes.get(&place) {
                    Some(known) => Some(*known),
                    // SAFETY: as above.
                    None => unsafe { first_viewport(session, context as _) },
                };
                let size = exact.or_else(first);
                let may_have_grown = size.is_none() || self.attachments.contains_key(&context);
                self.attachments.insert(context, Attachment { place, is_exact: exact.is_some(), may_have_grown });
                return self.resize(place, size).into_iter().collect();
            }
            id::CGLUpdateContext => {
                let Some(attachment) = self.attachments.get_mut(&context) else { return Vec::new() };
                // SAFETY: the caller vouches for the context.
                let (exact, place) = (unsafe { exact_size(table, context as _, attachment.place) }, attachment.place);
                (attachment.is_exact, attachment.may_have_grown) = (exact.is_some(), true);
                return self.resize(place, exact).into_iter().collect();
            }
            // SAFETY: the caller vouches for the backend.
            id::glViewport => return unsafe { self.viewport(session, args) }.map_or(Vec::new(), Vec::from),
            id::CGLSetSurface | id::CGLClearDrawable | id::CGLSetPBuffer | id::CGLSetOffScreen => {
                self.attachments.remove(&context);
            }
            id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay | id::CGLDestroyContext => {
                self.attachments.remove(&context);
            }
            // The address may have been another context's.
            // SAFETY: the call has just written it.
            id::CGLCreateContext if context != 0 => _ = self.attachments.remove(unsafe { &*(context as *const usize) }),
            _ => {}
        }
        Vec::new()
    }

    unsafe fn viewport(&mut self, session: &Session, args: Arguments<'_>) -> Option<[Record; 2]> {
        // SAFETY: it takes no argument.
        let context = unsafe { session.below.CGLGetCurrentContext() } as usize;
        let place = self.attachments.get(&context).filter(|it| !it.is_exact && it.may_have_grown)?.place;
        let [width, height] = self.sizes.get(&place).copied().unwrap_or_default();
        let reach = |from: &str, side: &str| (args.int(from) + args.int(side)) as i32;
        let size = possible([width.max(reach("x", "width")), height.max(reach("y", "height"))]);
        let is_to_surface =
            |size: &Size| *size != [width, height] && session.gl().integer(gl::GL_FRAMEBUFFER_BINDING) == 0;
        let bounds = self.resize(place, size.filter(is_to_surface))?;
        let context = session.handle(context, HandleKind::Context, Life::Uses, false);
        Some([bounds, Record::new(id::CGLUpdateContext, vec![context])])
    }

    fn resize(&mut self, place: Place, size: Option<Size>) -> Option<Record> {
        let [width, height] = size.filter(|size| self.sizes.insert(place, *size) != Some(*size))?;
        Some(record(id::cgltraceSetSurfaceBounds, [place[1], place[2], 0, 0, width, height].map(i64::from)))
    }
}
