//! Making contexts, and making them current.

use std::cell::Cell;
use std::sync::Arc;

use cgltrace_layer::edge::{In, Out};
use cgltrace_layer::{Handle, Registry};
use cgltrace_window_system::entry::pairs;
use cgltrace_window_system::{Context, Profile, Request};

use crate::constants::*;
use crate::error::{Error, Result};
use crate::{configs, displays, surfaces};

/// Each with its display.
static CONTEXTS: Registry<(Arc<Context>, Handle)> = Registry::new();

/// What a thread has current, by the names that the program gave.
#[derive(Clone, Copy)]
pub struct Current {
    pub display: Handle,
    pub context: Handle,
    pub surface: Handle,
}

const NOTHING: Current = Current { display: Handle::NULL, context: Handle::NULL, surface: Handle::NULL };

thread_local! {
    static CURRENT: Cell<Current> = const { Cell::new(NOTHING) };
    static API: Cell<i32> = const { Cell::new(NONE) };
}

pub fn current() -> Current {
    CURRENT.get()
}

fn find(display: Handle, context: Handle) -> Result<Arc<Context>> {
    displays::find(display)?;
    Ok(CONTEXTS.get(context).filter(|entry| entry.1 == display).ok_or(BAD_CONTEXT)?.0.clone())
}

pub fn bind_api(api: i32) -> Result<bool> {
    match api {
        OPENGL_API => API.set(api),
        OPENGL_ES_API => {
            return Err(Error::because(BAD_PARAMETER, "the program asks for OpenGL ES, and a Mac has only desktop GL"));
        }
        _ => return Err(BAD_PARAMETER.into()),
    }
    Ok(true)
}

pub fn api() -> Result<i32> {
    Ok(API.get())
}

fn request(list: In<i32>) -> Result<Request> {
    let mut request = Request::default();
    for (name, value) in pairs(list, NONE) {
        match (name, value) {
            (CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
            (CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
            (CONTEXT_FLAGS, _) if value & !(CONTEXT_DEBUG_BIT | CONTEXT_FORWARD_COMPATIBLE_BIT) == 0 => {
                request.is_forward_compatible |= value & CONTEXT_FORWARD_COMPATIBLE_BIT != 0;
            }
            (CONTEXT_FORWARD_COMPATIBLE, _) => request.is_forward_compatible |= value != 0,
            (CONTEXT_PROFILE_MASK, CONTEXT_CORE_PROFILE_BIT) => request.profile = Profile::Core,
            (CONTEXT_PROFILE_MASK, CONTEXT_COMPATIBILITY_PROFILE_BIT) => request.profile = Profile::Compatibility,
            (CONTEXT_PROFILE_MASK, _) => return Err(BAD_MATCH.into()),
            (CONTEXT_DEBUG, _)
            | (CONTEXT_ROBUST_ACCESS, 0)
            | (CONTEXT_RESET_NOTIFICATION_STRATEGY, NO_RESET_NOTIFICATION) => {}
            _ => {
                return Err(Error::because(
                    BAD_ATTRIBUTE,
                    format!("a Mac has no context whose attribute {name:#x} is {value:#x}"),
                ));
            }
        }
    }
    // On Linux, OpenGL ES is what a program gets that binds no API.
    Ok(if API.get() == OPENGL_API { request } else { Request { profile: Profile::Embedded, ..request } })
}

pub fn create(display: Handle, config: usize, share: Handle, list: In<i32>) -> Result<Handle> {
    let has_windows = displays::find(display)?.has_windows();
    let config = if config == 0 { configs::all().next().ok_or(BAD_CONFIG)? } else { configs::find(config)? };
    let share = (!share.is_null()).then(|| find(display, share)).transpose()?;
    Ok(CONTEXTS.add((Context::new(config, request(list)?, share.as_deref(), !has_windows)?, display)))
}

pub fn destroy(display: Handle, context: Handle) -> Result<bool> {
    find(display, context).map(|_| CONTEXTS.remove(context).is_some())
}

pub fn destroy_all(display: Handle) {
    CONTEXTS.all().into_iter().filter(|(_, it)| it.1 == display).for_each(|(handle, _)| _ = CONTEXTS.remove(handle));
}

pub fn make_current(display: Handle, surface: Handle, read: Handle, context: Handle) -> Result<bool> {
    if (context.is_null() && !surface.is_null()) || surface.is_null() != read.is_null() {
        return Err(BAD_MATCH.into());
    }
    if context.is_null() {
        Context::make_current(None)?;
        CURRENT.set(NOTHING);
        return Ok(true);
    }
    let found = find(display, context)?;
    let target = (!surface.is_null()).then(|| surfaces::find(display, surface)).transpose()?;
    let target = target.as_ref().map(|target| &target.drawable);
    if read != surface {
        return Err(Error::because(BAD_MATCH, "a Mac's context reads from the drawable that it draws into"));
    }
    if target.is_some_and(|target| !target.measure()) {
        return Err(BAD_NATIVE_WINDOW.into());
    }
    Context::make_current(Some((&found, target)))?;
    CURRENT.set(Current { display, context, surface });
    Ok(true)
}

pub fn release_thread() -> Result<bool> {
    API.set(NONE);
    if current().context.is_null() {
        Ok(true)
    } else {
        make_current(Handle::NULL, Handle::NULL, Handle::NULL, Handle::NULL)
    }
}

pub fn query(display: Handle, context: Handle, attribute: i32, value: Out<i32>) -> Result<bool> {
    let context = find(display, context)?;
    let found = match attribute {
        CONFIG_ID => context.config.id(),
        CONTEXT_CLIENT_TYPE => OPENGL_API,
        CONTEXT_MAJOR_VERSION => context.request.version.0,
        RENDER_BUFFER => context.drawable().map_or(NONE, |_| BACK_BUFFER),
        _ => return Err(BAD_ATTRIBUTE.into()),
    };
    Ok(value.set(found).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}

pub fn set_swap_interval(display: Handle, interval: i32) -> Result<bool> {
    displays::find(display)?;
    let drawable = Context::current().ok_or(BAD_CONTEXT)?.drawable().ok_or(BAD_SURFACE)?;
    if !drawable.is_hidden() {
        drawable.set_swap_interval(interval);
    }
    Ok(true)
}

pub fn wait_for_gl() -> Result<bool> {
    Context::current().inspect(|_| Context::finish());
    Ok(true)
}

/// Asking for the size waits for the server.
pub fn wait_for_x() -> Result<bool> {
    Ok(Context::current().and_then(|context| context.drawable()).is_none_or(|drawable| drawable.measure()))
}
