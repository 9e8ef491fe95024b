//! Each method as a C function.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cgltrace_api::{Family, Table, fill, functions};

use crate::runtime::{Id, Runtime, class, send, within_application};
use crate::views;

const CONTEXT: &CStr = c"NSOpenGLContext";
const FORMAT: &CStr = c"NSOpenGLPixelFormat";
const BUFFER: &CStr = c"NSOpenGLPixelBuffer";

/// The class of each object that the trace holds. No other pointer may get a message, or be passed as an object.
fn held() -> MutexGuard<'static, BTreeMap<usize, &'static CStr>> {
    static HELD: Mutex<BTreeMap<usize, &CStr>> = Mutex::new(BTreeMap::new());
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The object, or nil. `None` for any other pointer.
fn object(pointer: Id, class: &CStr) -> Option<Id> {
    (pointer.is_null() || held().get(&(pointer as usize)) == Some(&class)).then_some(pointer)
}

fn keep(object: Id, class: &'static CStr) -> Id {
    held().extend((!object.is_null()).then_some((object as usize, class)));
    object
}

fn release(pointer: Id, class: &CStr) -> Option<()> {
    let object = object(pointer, class)?;
    held().remove(&(object as usize));
    // SAFETY: it is an object or nil, and the method takes nothing.
    within_application(|| unsafe { send!(object, c"release"; ()) });
    Some(())
}

/// Defines a function for each method, and `install`, which puts in those that the classes have.
///
/// A row is `function: kind CLASS selector (parameters) -> result`. `init` allocates, `class` sends to the class, and
/// `this` to the first argument. A parameter with `= expression` is passed as that, which may be `None` to do nothing.
macro_rules! methods {
    ($($name:ident: $kind:ident $class:ident $selector:literal ($($param:ident: $type:ty $(= $as:expr)?),*) -> $result:ty;)+) => {
        pub fn install(table: &mut Table, runtime: &Runtime) {
            functions(Family::NsOpenGl).for_each(|function| table.set(function.id, 0));
            $(if runtime.has($class, $selector) {
                methods!(@define $kind $class $selector ($($param: $type $(= $as)?),*) -> $result; function);
                fill!(table, $name => function);
            })+
            install_others(table, runtime);
        }
    };
    (@define this $class:ident $selector:literal ($($param:ident: $type:ty $(= $as:expr)?),*) -> $result:ty; $function:ident) => {
        unsafe extern "C" fn $function(this: Id $(, $param: $type)*) -> $result {
            methods!(@send object(this, $class)?, $selector ($($param: $type $(= $as)?),*) -> $result)
        }
    };
    (@define class $class:ident $selector:literal () -> $result:ty; $function:ident) => {
        unsafe extern "C" fn $function() -> $result {
            methods!(@send class($class), $selector () -> $result)
        }
    };
    (@define init $class:ident $selector:literal ($($param:ident: $type:ty $(= $as:expr)?),*) -> $result:ty; $function:ident) => {
        unsafe extern "C" fn $function($($param: $type),*) -> Id {
            keep(methods!(@send send!(class($class), c"alloc"; Id), $selector ($($param: $type $(= $as)?),*) -> Id), $class)
        }
    };
    (@send $receiver:expr, $selector:literal ($($param:ident: $type:ty $(= $as:expr)?),*) -> $result:ty) => {
        within_application(|| {
            $($(let $param: $type = $as?;)?)*
            // SAFETY: the receiver and the objects are the runtime's own, the types are those of the class reference,
            // and the caller vouches for the memory.
            Some(unsafe { send!($receiver, $selector $(, $param => $type)*; $result) })
        })
        .unwrap_or_default()
    };
}

methods! {
    NSOpenGLPixelFormat_initWithAttributes: init FORMAT c"initWithAttributes:" (list: *const i32) -> Id;
    NSOpenGLPixelFormat_initWithCGLPixelFormatObj: init FORMAT c"initWithCGLPixelFormatObj:" (cgl: Id) -> Id;
    NSOpenGLPixelFormat_CGLPixelFormatObj: this FORMAT c"CGLPixelFormatObj" () -> Id;
    NSOpenGLPixelFormat_getValues: this FORMAT c"getValues:forAttribute:forVirtualScreen:"
        (values: *mut i32, attribute: i32, screen: i32) -> ();
    NSOpenGLPixelFormat_numberOfVirtualScreens: this FORMAT c"numberOfVirtualScreens" () -> i32;

    NSOpenGLPixelBuffer_initWithTextureTarget: init BUFFER
        c"initWithTextureTarget:textureInternalFormat:textureMaxMipMapLevel:pixelsWide:pixelsHigh:"
        (target: u32, format: u32, level: i32, width: i32, height: i32) -> Id;
    NSOpenGLPixelBuffer_initWithCGLPBufferObj: init BUFFER c"initWithCGLPBufferObj:" (cgl: Id) -> Id;
    NSOpenGLPixelBuffer_CGLPBufferObj: this BUFFER c"CGLPBufferObj" () -> Id;
    NSOpenGLPixelBuffer_pixelsWide: this BUFFER c"pixelsWide" () -> i32;
    NSOpenGLPixelBuffer_pixelsHigh: this BUFFER c"pixelsHigh" () -> i32;
    NSOpenGLPixelBuffer_textureTarget: this BUFFER c"textureTarget" () -> u32;
    NSOpenGLPixelBuffer_textureInternalFormat: this BUFFER c"textureInternalFormat" () -> u32;
    NSOpenGLPixelBuffer_textureMaxMipMapLevel: this BUFFER c"textureMaxMipMapLevel" () -> i32;

    NSOpenGLContext_initWithFormat: init CONTEXT c"initWithFormat:shareContext:"
        (format: Id = object(format, FORMAT), share: Id = object(share, CONTEXT)) -> Id;
    NSOpenGLContext_initWithCGLContextObj: init CONTEXT c"initWithCGLContextObj:" (cgl: Id) -> Id;
    NSOpenGLContext_clearCurrentContext: class CONTEXT c"clearCurrentContext" () -> ();
    NSOpenGLContext_currentContext: class CONTEXT c"currentContext" () -> Id;
    NSOpenGLContext_makeCurrentContext: this CONTEXT c"makeCurrentContext" () -> ();
    NSOpenGLContext_CGLContextObj: this CONTEXT c"CGLContextObj" () -> Id;
    NSOpenGLContext_setView: this CONTEXT c"setView:" (view: Id = views::object(view)) -> ();
    NSOpenGLContext_setFullScreen: this CONTEXT c"setFullScreen" () -> ();
    NSOpenGLContext_setOffScreen: this CONTEXT c"setOffScreen:width:height:rowbytes:"
        (base: Id, width: i32, height: i32, row_bytes: i32) -> ();
    NSOpenGLContext_clearDrawable: this CONTEXT c"clearDrawable" () -> ();
    NSOpenGLContext_update: this CONTEXT c"update" () -> ();
    NSOpenGLContext_flushBuffer: this CONTEXT c"flushBuffer" () -> ();
    NSOpenGLContext_copyAttributesFromContext: this CONTEXT c"copyAttributesFromContext:withMask:"
        (source: Id = object(source, CONTEXT), mask: u32) -> ();
    NSOpenGLContext_setCurrentVirtualScreen: this CONTEXT c"setCurrentVirtualScreen:" (screen: i32) -> ();
    NSOpenGLContext_currentVirtualScreen: this CONTEXT c"currentVirtualScreen" () -> i32;
    NSOpenGLContext_createTexture: this CONTEXT c"createTexture:fromView:internalFormat:"
        (target: u32, view: Id = views::object(view), format: u32) -> ();
    NSOpenGLContext_setPixelBuffer: this CONTEXT c"setPixelBuffer:cubeMapFace:mipMapLevel:currentVirtualScreen:"
        (buffer: Id = object(buffer, BUFFER), face: u32, level: i32, screen: i32) -> ();
    NSOpenGLContext_pixelBuffer: this CONTEXT c"pixelBuffer" () -> Id;
    NSOpenGLContext_pixelBufferCubeMapFace: this CONTEXT c"pixelBufferCubeMapFace" () -> u32;
    NSOpenGLContext_pixelBufferMipMapLevel: this CONTEXT c"pixelBufferMipMapLevel" () -> i32;
    NSOpenGLContext_setTextureImageToPixelBuffer: this CONTEXT c"setTextureImageToPixelBuffer:colorBuffer:"
        (buffer: Id = object(buffer, BUFFER), source: u32) -> ();
}

/// Later headers make the parameter as wide as a pointer, and one of that width serves both.
unsafe extern "C" fn set_values(this: Id, values: *const i32, parameter: i32) {
    let this = object(this, CONTEXT).unwrap_or_default();
    // SAFETY: it is an object or nil, and the caller vouches for the memory.
    within_application(|| unsafe {
        send!(this, c"setValues:forParameter:", values => *const i32, parameter as isize => isize; ())
    });
}

unsafe extern "C" fn get_values(this: Id, values: *mut i32, parameter: i32) {
    let this = object(this, CONTEXT).unwrap_or_default();
    // SAFETY: it is an object or nil, and the caller vouches for the memory.
    within_application(|| unsafe {
        send!(this, c"getValues:forParameter:", values => *mut i32, parameter as isize => isize; ())
    });
}

extern "C" fn view(this: Id) -> Id {
    let this = object(this, CONTEXT).unwrap_or_default();
    // SAFETY: it is an object or nil, and the method takes nothing.
    views::handle(within_application(|| unsafe { send!(this, c"view"; Id) }))
}

extern "C" fn release_context(this: Id) {
    release(this, CONTEXT);
}

extern "C" fn release_format(this: Id) {
    release(this, FORMAT);
}

extern "C" fn release_buffer(this: Id) {
    release(this, BUFFER);
}

/// The functions that are more than one message with the same arguments.
fn install_others(table: &mut Table, runtime: &Runtime) {
    if runtime.has(CONTEXT, c"setValues:forParameter:") {
        fill!(table, NSOpenGLContext_setValues => set_values);
    }
    if runtime.has(CONTEXT, c"getValues:forParameter:") {
        fill!(table, NSOpenGLContext_getValues => get_values);
    }
    if runtime.has(CONTEXT, c"view") {
        fill!(table, NSOpenGLContext_view => view);
    }
    fill!(table,
        NSOpenGLContext_dealloc => release_context,
        NSOpenGLPixelFormat_dealloc => release_format,
        NSOpenGLPixelBuffer_dealloc => release_buffer,
    );
}
