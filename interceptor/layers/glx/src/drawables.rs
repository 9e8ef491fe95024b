//! Windows, pixmaps and pbuffers by their X ids.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use cgltrace_layer::edge::{In, Out};
use cgltrace_window_system::entry::{pairs, value_of};
use cgltrace_window_system::xlib::VisualInfo;
use cgltrace_window_system::{Canvas, Context, Drawable, LONGEST_INTERVAL, LONGEST_SIDE, Server};
use parking_lot::Mutex;

use crate::configs::FbConfig;
use crate::constants::*;
use crate::display::{
    BAD_ALLOC, BAD_DRAWABLE, BAD_FB_CONFIG, BAD_GLX_WINDOW, BAD_PIXMAP, BAD_VALUE, BAD_WINDOW, Code, Display, Result,
};

static DRAWABLES: Mutex<BTreeMap<u32, Arc<Entry>>> = Mutex::new(BTreeMap::new());

pub struct Entry {
    pub drawable: Arc<Drawable>,
    server: Arc<Server>,
    /// `None` for a plain X window.
    config: Option<FbConfig>,
    /// The X window or pixmap that it was made for, or zero.
    base: u32,
    /// No event is ever due: our buffers are never clobbered.
    events: AtomicU32,
}

/// Also forgets what the program has closed or destroyed without a word to GLX.
fn add(id: u32, server: Arc<Server>, drawable: Arc<Drawable>, config: Option<FbConfig>, base: u32) -> Arc<Entry> {
    let is_gone = |entry: &Entry| !entry.server.is_open() || (entry.config.is_none() && !entry.drawable.measure());
    let known = DRAWABLES.lock().clone();
    known.iter().filter(|(_, entry)| is_gone(entry)).for_each(|(id, _)| _ = DRAWABLES.lock().remove(id));
    let entry = Arc::new(Entry { drawable, server, config, base, events: AtomicU32::new(0) });
    DRAWABLES.lock().insert(id, entry.clone());
    entry
}

/// An X window is a drawable as it is.
pub fn find(display: Display, id: u32) -> Result<Arc<Entry>> {
    if let Some(entry) = DRAWABLES.lock().get(&id).filter(|entry| entry.server.is_open()) {
        return Ok(entry.clone());
    }
    let server = display.server().ok_or(BAD_DRAWABLE)?;
    let drawable = Drawable::on(Canvas::new(&server, id).ok_or(BAD_DRAWABLE)?);
    Ok(add(id, server, drawable, None, id))
}

fn name(display: Display, drawable: Arc<Drawable>, config: FbConfig, base: u32) -> Result<u32> {
    let server = display.server().ok_or(BAD_VALUE)?;
    let id = server.fresh_id().ok_or(BAD_ALLOC)?;
    add(id, server, drawable, Some(config), base);
    Ok(id)
}

/// Both names then mean the same buffers.
fn wrap(display: Display, config: Option<FbConfig>, base: u32, missing: Code) -> Result<u32> {
    let config = config.ok_or(BAD_FB_CONFIG)?;
    name(display, find(display, base).map_err(|_| missing)?.drawable.clone(), config, base)
}

pub fn create_window(display: Display, config: usize, window: u32) -> Result<u32> {
    wrap(display, FbConfig::from_handle(config), window, BAD_WINDOW)
}

pub fn create_pixmap(display: Display, config: usize, pixmap: u32) -> Result<u32> {
    wrap(display, FbConfig::from_handle(config), pixmap, BAD_PIXMAP)
}

pub fn create_pixmap_for_visual(display: Display, visual: In<VisualInfo>, pixmap: u32) -> Result<u32> {
    wrap(display, FbConfig::of_visual(display, visual), pixmap, BAD_PIXMAP)
}

pub fn create_pbuffer(display: Display, config: usize, list: In<i32>) -> Result<u32> {
    let (config, list) = (FbConfig::from_handle(config).ok_or(BAD_FB_CONFIG)?, pairs(list, 0));
    let [width, height, largest] =
        [PBUFFER_WIDTH, PBUFFER_HEIGHT, LARGEST_PBUFFER].map(|it| value_of(&list, it).unwrap_or(0));
    if width.min(height) < 0 || (width.max(height) > LONGEST_SIDE && largest == 0) {
        return Err(BAD_ALLOC.into());
    }
    name(display, Drawable::hidden([width, height].map(|side| side.min(LONGEST_SIDE))), config, 0)
}

/// Its buffers go when no context is attached any more.
pub fn destroy(id: u32, missing: Code) -> Result<Option<Arc<Entry>>> {
    if id == 0 {
        return Ok(None);
    }
    let entry = DRAWABLES.lock().remove(&id).ok_or(missing)?;
    // Not dropped under the lock, since that may call CGL.
    let _base = DRAWABLES.lock().remove(&entry.base);
    Ok(Some(entry))
}

/// A GLX window goes with its X window, while a GLX pixmap outlives its X pixmap.
pub fn destroy_window(_: Display, id: u32) -> Result<()> {
    let had_gone = destroy(id, BAD_GLX_WINDOW)?.is_some_and(|entry| !entry.drawable.measure());
    if had_gone { Err(BAD_GLX_WINDOW.into()) } else { Ok(()) }
}

pub fn query(display: Display, id: u32, attribute: i32, value: Out<i32>) -> Result<()> {
    let entry = find(display, id)?;
    let side = |at: usize| entry.drawable.measure().then(|| entry.drawable.size()[at]).ok_or(BAD_DRAWABLE);
    let found = match attribute {
        WIDTH => side(0)?,
        HEIGHT => side(1)?,
        FBCONFIG_ID => entry.config.or_else(|| FbConfig::of_window(display, id)).map_or(0, |it| it.config().id()),
        PRESERVED_CONTENTS => 1,
        LARGEST_PBUFFER => 0,
        EVENT_MASK => entry.events.load(Ordering::Relaxed) as i32,
        SWAP_INTERVAL => entry.drawable.swap_interval(),
        MAX_SWAP_INTERVAL => LONGEST_INTERVAL,
        _ => return Ok(()),
    };
    Ok(value.set(found).map_err(|_| BAD_VALUE)?)
}

pub fn select_events(display: Display, id: u32, mask: u32) -> Result<()> {
    find(display, id).map(|entry| entry.events.store(mask, Ordering::Relaxed))
}

pub fn selected_events(display: Display, id: u32, mask: Out<u64>) -> Result<()> {
    Ok(mask.set(find(display, id)?.events.load(Ordering::Relaxed).into()).map_err(|_| BAD_VALUE)?)
}

pub fn swap(display: Display, id: u32) -> Result<()> {
    Ok(Context::swap(&find(display, id)?.drawable)?)
}

pub fn set_swap_interval(display: Display, id: u32, interval: i32) -> Result<()> {
    if interval < 0 {
        return Err(BAD_VALUE.into());
    }
    find(display, id)?.drawable.set_swap_interval(interval);
    Ok(())
}
