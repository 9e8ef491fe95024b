//! Framebuffer configs and visuals.
//!
//! A visual says nothing of depth or double buffering, yet GLX 1.2 names a config by one. So each config gets a visual of
//! its own while the screen has enough. The rest share the default one, which stands for the config that was chosen last.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cgltrace_layer::edge::{In, Out};
use cgltrace_window_system::choice::{DONT_CARE, Offer};
use cgltrace_window_system::entry::{pairs, value_of};
use cgltrace_window_system::xlib::VisualInfo;
use cgltrace_window_system::{Config, LONGEST_SIDE};
use parking_lot::Mutex;

use crate::constants::*;
use crate::display::Display;

/// Handles look like addresses. The screen and the config's position lie in the lower half.
const FIRST_HANDLE: usize = 0x0C62_0000_0000;
pub const NO_COLOR_INDEX: &str = "a Mac has no colour-index mode";

static CHOSEN: Mutex<BTreeMap<u32, FbConfig>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy)]
pub struct FbConfig {
    pub screen: i32,
    position: usize,
}

impl FbConfig {
    pub fn from_handle(handle: usize) -> Option<Self> {
        let number = u32::try_from(handle.checked_sub(FIRST_HANDLE)?).ok()?;
        Some(Self { screen: (number >> 24) as i32, position: (number & 0xFF_FFFF) as usize / 16 })
            .filter(|it| it.position < Config::all().len())
    }

    fn handle(self) -> usize {
        FIRST_HANDLE + ((self.screen as usize) << 24) + self.position * 16
    }

    pub fn of_visual(display: Display, visual: In<VisualInfo>) -> Option<Self> {
        let VisualInfo { id, screen, .. } = visual.at(0).ok()?;
        Self::of_visual_id(display, screen, id as u32)
    }

    pub fn of_window(display: Display, window: u32) -> Option<Self> {
        let (screen, visual) = display.server()?.visual_of(window)?;
        Self::of_visual_id(display, screen, visual)
    }

    fn of_visual_id(display: Display, screen: i32, id: u32) -> Option<Self> {
        let server = display.server().filter(|server| server.can_show(screen, id))?;
        let position = server.visuals(screen).iter().take(Config::all().len()).position(|&other| other == id);
        let own = position.map(|position| Self { screen, position }).or_else(|| Self::usual(screen));
        CHOSEN.lock().get(&id).copied().or(own)
    }

    /// What a context has that names no config.
    pub fn usual(screen: i32) -> Option<Self> {
        (!Config::all().is_empty()).then_some(Self { screen, position: 0 })
    }

    pub fn config(self) -> &'static Config {
        &Config::all()[self.position]
    }

    fn visual(self, display: Display) -> Option<u32> {
        let visuals = display.server()?.visuals(self.screen);
        visuals.get(self.position).or(visuals.first()).copied()
    }

    fn visual_info(self, display: Display) -> Option<usize> {
        let visual = self.visual(display)?;
        CHOSEN.lock().insert(visual, self);
        display.visual_info(visual)
    }

    fn offer(self, display: Display, attribute: i32) -> Option<Offer> {
        use Offer::*;
        let config = self.config();
        Some(match attribute {
            FBCONFIG_ID => Exactly(config.id()),
            BUFFER_SIZE => AtLeast(config.color_bits()),
            LEVEL => Exactly(0),
            DOUBLEBUFFER => Exactly(config.is_double.into()),
            STEREO => Exactly(config.is_stereo.into()),
            AUX_BUFFERS => AtLeast(config.aux),
            RED_SIZE..=BLUE_SIZE => AtLeast(Config::CHANNEL_BITS),
            ALPHA_SIZE => AtLeast(config.alpha),
            DEPTH_SIZE => AtLeast(config.depth),
            STENCIL_SIZE => AtLeast(config.stencil),
            ACCUM_RED_SIZE..=ACCUM_ALPHA_SIZE => AtLeast(config.accum),
            SAMPLE_BUFFERS => AtLeast(config.samples.min(1)),
            SAMPLES => AtLeast(config.samples),
            FRAMEBUFFER_SRGB_CAPABLE => AtLeast(1),
            RENDER_TYPE => Bits(RGBA_BIT),
            DRAWABLE_TYPE => Bits(WINDOW_BIT | PIXMAP_BIT | PBUFFER_BIT),
            X_RENDERABLE => Exactly(1),
            X_VISUAL_TYPE => Exactly(TRUE_COLOR),
            CONFIG_CAVEAT | TRANSPARENT_TYPE => Exactly(NONE),
            TRANSPARENT_INDEX_VALUE..=TRANSPARENT_ALPHA_VALUE => Ignored(0),
            USE_GL | RGBA => Ignored(1),
            VISUAL_ID => Ignored(self.visual(display).unwrap_or(0) as i32),
            SCREEN => Ignored(self.screen),
            MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => Ignored(LONGEST_SIDE),
            MAX_PBUFFER_PIXELS => Ignored(LONGEST_SIDE * LONGEST_SIDE),
            _ => return None,
        })
    }
}

fn on_screen(display: Display, screen: i32) -> impl Iterator<Item = FbConfig> {
    let is_there = display.server().is_some_and(|server| server.screen(screen).is_some());
    (0..if is_there { Config::all().len() } else { 0 }).map(move |position| FbConfig { screen, position })
}

/// The configs that meet a list, the best first, in the order that GLX 1.4 gives.
fn matching(display: Display, screen: i32, wishes: &[(i32, i32)]) -> Vec<FbConfig> {
    let wish = |attribute| value_of(wishes, attribute);
    // An attribute of an extension that we lack is met by its absence.
    let meets = |it: &FbConfig, name| {
        it.offer(display, name).unwrap_or(Offer::Exactly(0)).meets(wish(name).unwrap_or_default())
    };
    let fits = |it: &FbConfig| match wish(FBCONFIG_ID) {
        None | Some(DONT_CARE) => meets(it, STEREO) && wishes.iter().all(|&(name, _)| meets(it, name)),
        Some(_) => meets(it, FBCONFIG_ID),
    };
    let mut found: Vec<FbConfig> = on_screen(display, screen).filter(fits).collect();
    let is_wanted = |attribute| wish(attribute).is_some_and(|size| size > 0);
    found.sort_by_key(|it| {
        let config = it.config();
        let depth = if is_wanted(DEPTH_SIZE) { -config.depth } else { config.depth };
        let alpha = Reverse(if is_wanted(ALPHA_SIZE) { config.alpha } else { 0 });
        (alpha, config.color_bits(), config.is_double, config.aux, config.samples, depth, config.stencil, config.accum)
    });
    found
}

/// An array that the program frees with `XFree`.
fn array(configs: Vec<FbConfig>, count: Out<i32>) -> Option<usize> {
    _ = count.set(configs.len() as i32);
    let handles: Vec<usize> = configs.into_iter().map(FbConfig::handle).collect();
    handles.first()?;
    // SAFETY: there is room for the handles unless the memory is null, which `set_all` refuses.
    unsafe {
        let memory = libc::malloc(size_of_val(handles.as_slice()));
        Out::new(memory.cast()).set_all(&handles).ok().map(|()| memory as usize)
    }
}

pub fn list(display: Display, screen: i32, count: Out<i32>) -> Option<usize> {
    array(on_screen(display, screen).collect(), count)
}

pub fn choose(display: Display, screen: i32, list: In<i32>, count: Out<i32>) -> Option<usize> {
    array(matching(display, screen, &pairs(list, 0)), count)
}

/// In this older list four attributes take no value, and mean no when they are left out.
pub fn choose_visual(display: Display, screen: i32, list: In<i32>) -> Option<usize> {
    let (mut wishes, mut at) = (vec![(DOUBLEBUFFER, 0), (RGBA, 0)], 0);
    while let Ok(name @ 1..) = list.at(at) {
        let is_flag = [USE_GL, RGBA, DOUBLEBUFFER, STEREO].contains(&name);
        wishes.push((name, if is_flag { 1 } else { list.at(at + 1).ok()? }));
        at += if is_flag { 1 } else { 2 };
    }
    if value_of(&wishes, RGBA) == Some(0) {
        cgltrace_window_system::refuse("glXChooseVisual", NO_COLOR_INDEX);
        return None;
    }
    matching(display, screen, &wishes).first()?.visual_info(display)
}

pub fn visual_info(display: Display, handle: usize) -> Option<usize> {
    FbConfig::from_handle(handle)?.visual_info(display)
}

fn answer(display: Display, config: FbConfig, attribute: i32, value: Out<i32>) -> i32 {
    let offer = config.offer(display, attribute);
    offer.map_or(BAD_ATTRIBUTE, |offer| value.set(offer.value()).map_or(BAD_VALUE, |()| SUCCESS))
}

pub fn describe(display: Display, handle: usize, attribute: i32, value: Out<i32>) -> i32 {
    FbConfig::from_handle(handle).map_or(BAD_VISUAL, |config| answer(display, config, attribute, value))
}

pub fn describe_visual(display: Display, visual: In<VisualInfo>, attribute: i32, value: Out<i32>) -> i32 {
    match FbConfig::of_visual(display, visual) {
        Some(config) => answer(display, config, attribute, value),
        None if attribute == USE_GL => value.set(0).map_or(BAD_VALUE, |()| SUCCESS),
        None => BAD_VISUAL,
    }
}
