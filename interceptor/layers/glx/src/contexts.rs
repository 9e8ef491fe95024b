//! Making contexts, and making them current.

use std::cell::Cell;
use std::sync::Arc;

use cgltrace_layer::edge::{In, Out};
use cgltrace_layer::{Handle, Registry};
use cgltrace_window_system::entry::pairs;
use cgltrace_window_system::xlib::VisualInfo;
use cgltrace_window_system::{Context, Profile, Request};

use crate::configs::{FbConfig, NO_COLOR_INDEX};
use crate::constants::{self, *};
use crate::display::{
    BAD_CONTEXT, BAD_DRAWABLE, BAD_FB_CONFIG, BAD_MATCH, BAD_PROFILE, BAD_VALUE, Display, Error, Result,
};
use crate::drawables;

static CONTEXTS: Registry<(Arc<Context>, FbConfig)> = Registry::new();

/// What a thread has current, by the names that the program gave.
#[derive(Clone, Copy)]
pub struct Current {
    pub display: Display,
    pub context: Handle,
    pub drawable: u32,
}

const NOTHING: Current = Current { display: Display(0), context: Handle::NULL, drawable: 0 };

thread_local! {
    static CURRENT: Cell<Current> = const { Cell::new(NOTHING) };
}

pub fn current() -> Current {
    CURRENT.get()
}

/// A context that has been destroyed lives on while it is current.
fn find(handle: Handle) -> Result<Arc<Context>> {
    let still_current = || Context::current().filter(|_| !handle.is_null() && current().context == handle);
    Ok(CONTEXTS.get(handle).map(|entry| entry.0.clone()).or_else(still_current).ok_or(BAD_CONTEXT)?)
}

fn create(config: FbConfig, request: Request, share: Handle) -> Result<Handle> {
    let share = (!share.is_null()).then(|| find(share)).transpose()?;
    Ok(CONTEXTS.add((Context::new(config.config(), request, share.as_deref(), false)?, config)))
}

pub fn create_for_visual(display: Display, visual: In<VisualInfo>, share: Handle) -> Result<Handle> {
    create(FbConfig::of_visual(display, visual).ok_or(BAD_VALUE)?, Request::default(), share)
}

pub fn create_for_config(_: Display, config: usize, kind: i32, share: Handle) -> Result<Handle> {
    let config = FbConfig::from_handle(config).ok_or(BAD_FB_CONFIG)?;
    check_render_type(kind)?;
    create(config, Request::default(), share)
}

fn check_render_type(kind: i32) -> Result<()> {
    match kind {
        RGBA_TYPE => Ok(()),
        COLOR_INDEX_TYPE => Err(Error { code: BAD_MATCH, reason: Some(NO_COLOR_INDEX.to_owned()) }),
        _ => Err(BAD_VALUE.into()),
    }
}

pub fn create_with_attributes(_: Display, config: usize, share: Handle, _direct: i32, list: In<i32>) -> Result<Handle> {
    let (mut request, mut screen) = (Request::default(), 0);
    for (name, value) in pairs(list, 0) {
        match (name, value) {
            (CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
            (CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
            (CONTEXT_FLAGS, _) if value & !(CONTEXT_DEBUG_BIT | CONTEXT_FORWARD_COMPATIBLE_BIT) == 0 => {
                request.is_forward_compatible = value & CONTEXT_FORWARD_COMPATIBLE_BIT != 0;
            }
            (CONTEXT_PROFILE_MASK, CONTEXT_CORE_PROFILE_BIT) => request.profile = Profile::Core,
            (CONTEXT_PROFILE_MASK, CONTEXT_COMPATIBILITY_PROFILE_BIT) => request.profile = Profile::Compatibility,
            (CONTEXT_PROFILE_MASK, CONTEXT_ES_PROFILE_BIT) => request.profile = Profile::Embedded,
            (CONTEXT_PROFILE_MASK, _) => return Err(BAD_PROFILE.into()),
            (SCREEN, _) => screen = value,
            (RENDER_TYPE, _) => check_render_type(value)?,
            _ => {
                let reason = format!("a Mac has no context whose attribute {name:#x} is {value:#x}");
                return Err(Error { code: BAD_VALUE, reason: Some(reason) });
            }
        }
    }
    let config = if config == 0 { FbConfig::usual(screen) } else { FbConfig::from_handle(config) };
    create(config.ok_or(BAD_FB_CONFIG)?, request, share)
}

pub fn destroy(_: Display, context: Handle) -> Result<()> {
    if !context.is_null() {
        find(context)?;
        CONTEXTS.remove(context);
    }
    Ok(())
}

pub fn make_current(display: Display, drawable: u32, context: Handle) -> Result<bool> {
    make_current_with_read(display, drawable, drawable, context)
}

pub fn make_current_with_read(display: Display, drawable: u32, read: u32, context: Handle) -> Result<bool> {
    if (context.is_null() && drawable != 0) || (drawable == 0) != (read == 0) {
        return Err(BAD_MATCH.into());
    }
    if context.is_null() {
        Context::make_current(None)?;
        CURRENT.set(NOTHING);
        return Ok(true);
    }
    if read != drawable {
        let reason = "a Mac's context reads from the drawable that it draws into".to_owned();
        return Err(Error { code: BAD_MATCH, reason: Some(reason) });
    }
    let found = find(context)?;
    let target = (drawable != 0).then(|| drawables::find(display, drawable)).transpose()?;
    let target = target.as_ref().map(|target| &target.drawable);
    if target.is_some_and(|target| !target.measure()) {
        return Err(BAD_DRAWABLE.into());
    }
    Context::make_current(Some((&found, target)))?;
    CURRENT.set(Current { display, context, drawable });
    Ok(true)
}

pub fn copy(_: Display, source: Handle, destination: Handle, mask: u32) -> Result<()> {
    Ok(find(destination)?.copy_from(&*find(source)?, mask)?)
}

pub fn is_direct(_: Display, context: Handle) -> Result<bool> {
    find(context).map(|_| true)
}

pub fn query(_: Display, context: Handle, attribute: i32, value: Out<i32>) -> Result<i32> {
    let found = match attribute {
        FBCONFIG_ID => find(context)?.config.id(),
        RENDER_TYPE => find(context).map(|_| RGBA_TYPE)?,
        SCREEN => CONTEXTS.get(context).ok_or(BAD_CONTEXT)?.1.screen,
        _ => return Ok(BAD_ATTRIBUTE),
    };
    Ok(value.set(found).map_or(constants::BAD_VALUE, |()| SUCCESS))
}

/// Asking for the size waits for the server.
pub fn wait_for_x() -> Option<bool> {
    Some(Context::current()?.drawable()?.measure())
}

pub fn set_swap_interval(interval: i32, least: i32) -> i32 {
    let Some(drawable) = Context::current().and_then(|context| context.drawable()) else {
        return constants::BAD_CONTEXT;
    };
    if interval < least {
        return constants::BAD_VALUE;
    }
    drawable.set_swap_interval(interval);
    SUCCESS
}

pub fn swap_interval() -> Option<i32> {
    Some(Context::current()?.drawable()?.swap_interval())
}
