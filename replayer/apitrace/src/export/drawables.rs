//! The drawables of a trace, their sizes, and the ids of what stands in for them.

use cgltrace_api::id;
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

type Size = [i64; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Drawable {
    /// GLX needs one even for a context that has none.
    None,
    /// With its face and level.
    PBuffer(Handle, i64, i64),
    Memory(Handle),
    FullScreen,
    /// A window's id and its own.
    Surface(i64, i64),
}

pub struct Drawables {
    screen: Size,
    /// Of pixel buffers, off-screen memory and windows.
    sizes: FxHashMap<Handle, Size>,
    /// The target and internal format of each pixel buffer.
    textures: FxHashMap<Handle, [i64; 2]>,
    windows: FxHashMap<i64, Handle>,
    bounds: FxHashMap<Drawable, Size>,
    stand_ins: FxHashMap<(Drawable, Option<Size>), i64>,
}

impl Drawables {
    pub fn new(screen: Size) -> Self {
        let (sizes, textures, windows, bounds, stand_ins) = Default::default();
        Self { screen, sizes, textures, windows, bounds, stand_ins }
    }

    /// Follows a call that succeeded, and gives the drawable that it attaches.
    pub fn follow(&mut self, call: &Call) -> Option<Drawable> {
        let number = |name: &str| call.int(name).unwrap_or(0);
        let (size, surface) = ([number("width"), number("height")], Drawable::Surface(number("wid"), number("sid")));
        match call.function {
            id::CGLCreatePBuffer => {
                self.sizes.insert(call.handle("pbuffer")?, size);
                self.textures.insert(call.handle("pbuffer")?, [number("target"), number("internalFormat")]);
            }
            id::cgltraceWindowCreate => _ = self.sizes.insert(call.result.as_handle()?, size),
            id::cgltraceWindowSetBounds => _ = self.sizes.insert(call.handle("window")?, size),
            id::cgltraceWindowGetID => _ = self.windows.insert(call.result.as_int()?, call.handle("window")?),
            id::cgltraceSetSurfaceBounds if size[0] == 0 => _ = self.bounds.remove(&surface),
            id::cgltraceSetSurfaceBounds => _ = self.bounds.insert(surface, size),
            id::CGLSetPBuffer => {
                return Some(Drawable::PBuffer(call.handle("pbuffer")?, number("face"), number("level")));
            }
            id::CGLSetOffScreen => {
                self.sizes.insert(call.handle("baseaddr")?, size);
                return Some(Drawable::Memory(call.handle("baseaddr")?));
            }
            id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay => return Some(Drawable::FullScreen),
            id::CGLClearDrawable => return Some(Drawable::None),
            id::CGLSetSurface => return Some(surface),
            _ => {}
        }
        None
    }

    pub fn size(&self, drawable: Drawable) -> Option<Size> {
        match drawable {
            Drawable::PBuffer(handle, _, level) => {
                Some(self.sizes.get(&handle)?.map(|it| (it >> level.clamp(0, 31)).max(1)))
            }
            Drawable::Memory(handle) => self.sizes.get(&handle).copied(),
            Drawable::None => Some([1, 1]),
            Drawable::FullScreen => Some(self.screen),
            Drawable::Surface(window, _) => {
                self.bounds.get(&drawable).or_else(|| self.sizes.get(self.windows.get(&window)?)).copied()
            }
        }
    }

    pub fn target(&self, pbuffer: Handle) -> Option<i64> {
        Some(self.textures.get(&pbuffer)?[0])
    }

    /// Each image of a pixel buffer that has been attached, with the arguments of `glCopyTexImage2D` for it.
    pub fn copies(&self, pbuffer: Handle) -> Vec<(Drawable, [i64; 8])> {
        let copy = |&(drawable, _): &(Drawable, Option<Size>)| {
            let Drawable::PBuffer(handle, face, level) = drawable else { return None };
            let ([target, format], [width, height]) = (*self.textures.get(&handle)?, self.size(drawable)?);
            (handle == pbuffer)
                .then_some((drawable, [if face == 0 { target } else { face }, level, format, 0, 0, width, height, 0]))
        };
        let mut copies: Vec<_> = self.stand_ins.keys().filter_map(copy).collect();
        copies.sort_by_key(|(_, arguments)| *arguments);
        copies
    }

    /// The id of the drawable's stand-in, with its size if that is known and the stand-in is new.
    pub fn stand_in(&mut self, drawable: Drawable) -> (i64, Option<Size>) {
        let (size, next) = (self.size(drawable), self.stand_ins.len() as i64 + 1);
        let id = *self.stand_ins.entry((drawable, size)).or_insert(next);
        (id, size.filter(|_| id == next))
    }
}
