//! Fences. Any thread may wait for one, with or without a context, which no fence of GL allows. So making one waits
//! for the commands before it, and it is signalled from the start.

use cgltrace_layer::edge::Out;
use cgltrace_layer::{Handle, Registry};
use cgltrace_window_system::Context;

use crate::constants::*;
use crate::displays;
use crate::error::Result;

static FENCES: Registry<()> = Registry::new();

fn check(display: Handle, fence: Handle) -> Result<()> {
    displays::find(display)?;
    Ok(FENCES.get(fence).map(drop).ok_or(BAD_PARAMETER)?)
}

pub fn create(display: Handle, kind: i32) -> Result<Handle> {
    displays::find(display)?;
    if kind != SYNC_FENCE {
        return Err(BAD_PARAMETER.into());
    }
    Context::current().ok_or(BAD_MATCH)?;
    Context::finish();
    Ok(FENCES.add(()))
}

pub fn destroy(display: Handle, fence: Handle) -> Result<bool> {
    check(display, fence).map(|()| FENCES.remove(fence).is_some())
}

pub fn client_wait(display: Handle, fence: Handle) -> Result<i32> {
    check(display, fence).map(|()| CONDITION_SATISFIED)
}

pub fn wait(display: Handle, fence: Handle) -> Result<bool> {
    check(display, fence).map(|()| true)
}

pub fn attribute<T: Copy + From<i32>>(display: Handle, fence: Handle, name: i32, value: Out<T>) -> Result<bool> {
    check(display, fence)?;
    let found = match name {
        SYNC_TYPE => SYNC_FENCE,
        SYNC_STATUS => SIGNALED,
        SYNC_CONDITION => SYNC_PRIOR_COMMANDS_COMPLETE,
        _ => return Err(BAD_ATTRIBUTE.into()),
    };
    Ok(value.set(found.into()).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}
