//! An NSWindow and an NSView for each window and view of a trace. They are made when a context first needs them, since
//! the same handles may be meant for AGL or CGL, which take the backend's own.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use cgltrace_api::cgl::{kCGLBadWindow, kCGLNoError};
use cgltrace_api::{Table, fill, id};

use crate::runtime::{Id, Runtime, class, send, within_application};

const BORDERLESS: usize = 0;
const BUFFERED: usize = 2;

#[derive(Clone, Copy)]
#[repr(C)]
struct Rect {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

#[derive(Clone, Copy)]
struct Place {
    /// The handle of a view's window. 0 for a window.
    window: usize,
    frame: [i32; 4],
    /// 0 until it is needed.
    object: usize,
}

impl Place {
    fn rect(&self) -> Rect {
        let [x, y, width, height] = self.frame.map(f64::from);
        Rect { x, y, width, height }
    }
}

static BELOW: OnceLock<Table> = OnceLock::new();

/// The backend's own window functions, if it has them.
fn below() -> Option<&'static Table> {
    BELOW.get()
}

/// By handle.
fn places() -> MutexGuard<'static, BTreeMap<usize, Place>> {
    static PLACES: Mutex<BTreeMap<usize, Place>> = Mutex::new(BTreeMap::new());
    PLACES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn place(handle: Id) -> Option<Place> {
    places().get(&(handle as usize)).copied()
}

/// `own` is the backend's handle, if it has windows.
fn add(own: Option<Id>, window: Id, frame: [i32; 4]) -> Id {
    static NEXT: AtomicUsize = AtomicUsize::new(0x4E53_0000_0000);
    let handle = own.unwrap_or_else(|| NEXT.fetch_add(16, Relaxed) as Id);
    places()
        .extend((!handle.is_null()).then_some((handle as usize, Place { window: window as usize, frame, object: 0 })));
    handle
}

/// The NSView or NSWindow of a handle; nil for NULL.
pub fn object(handle: Id) -> Option<Id> {
    if handle.is_null() {
        return Some(handle);
    }
    let own = place(handle)?;
    if own.object != 0 {
        return Some(own.object as Id);
    }
    // SAFETY: the receivers are AppKit's classes and their objects, and the types are those of its references.
    let made = unsafe {
        if own.window == 0 {
            let window = send!(send!(class(c"NSWindow"), c"alloc"; Id), c"initWithContentRect:styleMask:backing:defer:",
                own.rect() => Rect, BORDERLESS => usize, BUFFERED => usize, 0 => i8; Id);
            send!(window, c"makeKeyAndOrderFront:", Id::default() => Id; ());
            window
        } else {
            let content = send!(object(own.window as Id)?, c"contentView"; Id);
            let view = send!(send!(class(c"NSView"), c"alloc"; Id), c"initWithFrame:", frame_of(own)? => Rect; Id);
            send!(content, c"addSubview:", view => Id; ());
            view
        }
    };
    places().get_mut(&(handle as usize))?.object = made as usize;
    Some(made)
}

/// An empty view fills its window.
fn frame_of(view: Place) -> Option<Rect> {
    let is_empty = view.frame[2] == 0 || view.frame[3] == 0;
    Some(if is_empty { Rect { x: 0.0, y: 0.0, ..place(view.window as Id)?.rect() } } else { view.rect() })
}

/// The handle of a view that a class has given. One that is none of ours stays as it is.
pub fn handle(view: Id) -> Id {
    places()
        .iter()
        .find(|(_, it)| !view.is_null() && it.object == view as usize)
        .map_or(view, |(handle, _)| *handle as Id)
}

fn set_frame(handle: Id, frame: [i32; 4]) -> Option<()> {
    places().get_mut(&(handle as usize))?.frame = frame;
    let own = place(handle)?;
    let rect = if own.window == 0 { own.rect() } else { frame_of(own)? };
    if own.object != 0 {
        // SAFETY: the object is the window or the view that was made above.
        within_application(|| unsafe {
            match own.window {
                0 => send!(own.object as Id, c"setFrame:display:", rect => Rect, 0 => i8; ()),
                _ => send!(own.object as Id, c"setFrame:", rect => Rect; ()),
            }
        });
    }
    Some(())
}

/// `own` is the backend's result, if it has windows.
fn moved(own: Option<i32>, handle: Id, frame: [i32; 4]) -> i32 {
    own.filter(|code| *code != kCGLNoError)
        .unwrap_or_else(|| set_frame(handle, frame).map_or(kCGLBadWindow, |()| kCGLNoError))
}

fn remove(handle: Id) {
    let removed = places().remove(&(handle as usize));
    if let Some(own) = removed.filter(|it| it.object != 0) {
        // SAFETY: the object is one that was made above, with the reference that `alloc` gave.
        within_application(|| unsafe { send!(own.object as Id, c"release"; ()) });
    }
}

extern "C" fn create_window(x: i32, y: i32, width: i32, height: i32) -> Id {
    // SAFETY: only numbers are passed.
    add(below().map(|it| unsafe { it.cgltraceWindowCreate(x, y, width, height) }), Id::default(), [x, y, width, height])
}

extern "C" fn create_view(window: Id, x: i32, y: i32, width: i32, height: i32) -> Id {
    // SAFETY: only a handle and numbers are passed.
    let own = below().map(|it| unsafe { it.cgltraceViewCreate(window, x, y, width, height) });
    place(window).map_or(Id::default(), |_| add(own, window, [x, y, width, height]))
}

extern "C" fn move_window(window: Id, x: i32, y: i32, width: i32, height: i32) -> i32 {
    // SAFETY: only a handle and numbers are passed.
    moved(
        below().map(|it| unsafe { it.cgltraceWindowSetBounds(window, x, y, width, height) }),
        window,
        [x, y, width, height],
    )
}

extern "C" fn move_view(view: Id, x: i32, y: i32, width: i32, height: i32) -> i32 {
    // SAFETY: only a handle and numbers are passed.
    moved(below().map(|it| unsafe { it.cgltraceViewSetFrame(view, x, y, width, height) }), view, [x, y, width, height])
}

extern "C" fn destroy_window(window: Id) {
    remove(window);
    // SAFETY: only a handle is passed.
    below().inspect(|it| unsafe { it.cgltraceWindowDestroy(window) });
}

extern "C" fn destroy_view(view: Id) {
    remove(view);
    // SAFETY: only a handle is passed.
    below().inspect(|it| unsafe { it.cgltraceViewDestroy(view) });
}

/// Gives whether the table now has windows that the backend itself has not.
pub fn install(table: &mut Table, runtime: &Runtime) -> bool {
    if !runtime.has(c"NSWindow", c"contentView") || !runtime.has(c"NSView", c"addSubview:") {
        return false;
    }
    let has_own = table.has(id::cgltraceWindowCreate) && table.has(id::cgltraceViewCreate);
    if has_own {
        BELOW.get_or_init(|| table.clone());
    }
    fill!(table,
        cgltraceWindowCreate => create_window,
        cgltraceWindowSetBounds => move_window,
        cgltraceWindowDestroy => destroy_window,
        cgltraceViewCreate => create_view,
        cgltraceViewSetFrame => move_view,
        cgltraceViewDestroy => destroy_view,
    );
    !has_own
}
