//! AGL's counterpart of each CGL call.

use cgltrace_api::agl::*;
use cgltrace_api::cgl::*;
use cgltrace_api::{constant_name, id};
use cgltrace_format::{Call, Handle, Header, Value};

use super::{attributes, call, made, number, passing};

/// So many entries of a list are reached. No built-in machine has more virtual screens without asking.
const ENTRIES: u32 = 3;
/// The handles of the later entries count from here.
const FIRST_ENTRY: u32 = 10_000;

/// Where CGL takes the number of a virtual screen, AGL takes an entry of a list.
pub(super) struct Lists {
    /// Whether the scenario looks beyond the first virtual screen.
    is_walked: bool,
    heads: Vec<Handle>,
}

fn entry(head: Handle, index: u32) -> Handle {
    if index == 0 { head } else { Handle { id: FIRST_ENTRY + head.id * (ENTRIES + 1) + index, ..head } }
}

impl Lists {
    pub(super) fn of(calls: &[Call]) -> Self {
        let looks = |call: &Call| ["pix_num", "screen"].iter().any(|name| matches!(call.arg(name), Value::Int(1..)));
        Self { is_walked: calls.iter().any(looks), heads: Vec::new() }
    }

    /// A list may be of any length, so no later entry need be there.
    pub(super) fn name_entries(&self, header: &mut Header) {
        for &head in &self.heads {
            header.names.extend((1..=ENTRIES).map(|index| (entry(head, index), format!("maybe_{}_{index}", head.id))));
        }
    }

    fn walk(&mut self, head: Option<Handle>) -> Vec<Call> {
        let Some(head) = head.filter(|_| self.is_walked) else { return Vec::new() };
        self.heads.push(head);
        let entry = |index| Value::Handle(entry(head, index));
        (0..ENTRIES).map(|index| call(id::aglNextPixelFormat, [entry(index)]).returning(entry(index + 1))).collect()
    }
}

pub(super) fn attribute(cgl: i32) -> Option<i32> {
    match cgl {
        kCGLPFAColorSize => Some(AGL_PIXEL_SIZE),
        kCGLPFATripleBuffer | kCGLPFAAccumSize => None,
        // The reference lacks these two, so a backend need not have them.
        AGL_DISPLAY_MASK | AGL_ALLOW_OFFLINE_RENDERERS => None,
        _ => constant_name("CGLPixelFormatAttribute", cgl.into())
            .and(constant_name("AGLAttribute", cgl.into()))
            .map(|_| cgl),
    }
}

fn list(from: &Call) -> Option<Value> {
    let mut list = vec![AGL_RGBA];
    for (cgl, value) in attributes(from)? {
        match (attribute(cgl), value) {
            (Some(own), _) => list.extend([own].into_iter().chain(value)),
            (None, Some(bits)) if cgl == kCGLPFAAccumSize => {
                list.extend((AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE).flat_map(|channel| [channel, bits / 4]));
            }
            _ => {}
        }
    }
    Some(Value::ints(&[list, vec![AGL_NONE]].concat()))
}

fn setting(from: &Call) -> Option<Value> {
    let is_option = !matches!(from.function, id::CGLSetParameter | id::CGLGetParameter);
    Some(number(match (from.int("pname")? as i32, is_option) {
        (kCGLCESwapRectangle, true) | (kCGLCPSwapRectangle, false) => AGL_SWAP_RECT,
        (kCGLCERasterization, true) => AGL_RASTERIZATION,
        (kCGLCEStateValidation, true) => AGL_STATE_VALIDATION,
        (kCGLCESurfaceBackingSize, true) => AGL_ENABLE_SURFACE_BACKING_SIZE,
        (same @ (kCGLCPSwapInterval | kCGLCPSurfaceOrder | kCGLCPSurfaceOpacity | kCGLCPSurfaceBackingSize), false) => {
            same
        }
        _ => return None,
    }))
}

/// Each is followed by a look at the error flag, which a success has to leave clear.
pub(super) fn calls(from: &Call, lists: &mut Lists) -> Option<Vec<Call>> {
    let (same, ctx) = (|function, names| passing(function, from, names), || from.arg("ctx").clone());
    let first = match from.function {
        id::CGLChoosePixelFormat => {
            call(id::aglChoosePixelFormat, [Value::Null, number(0), list(from)?]).returning(made(from))
        }
        id::CGLDescribePixelFormat => {
            let index = u32::try_from(from.int("pix_num")?).ok().filter(|index| *index < ENTRIES)?;
            let entry = from.handle("pix").map_or(Value::Null, |head| Value::Handle(entry(head, index)));
            let cgl = from.int("attrib")? as i32;
            let attribute = if cgl == kCGLPFAAccumSize { AGL_ACCUM_RED_SIZE } else { attribute(cgl)? };
            call(id::aglDescribePixelFormat, [entry, number(attribute)])
        }
        // A later list may have its entries at the same addresses, and they would be taken for these.
        id::CGLDestroyPixelFormat if !lists.is_walked => same(id::aglDestroyPixelFormat, "pix"),
        id::CGLCreateContext => same(id::aglCreateContext, "pix share").returning(made(from)),
        id::CGLDestroyContext | id::CGLReleaseContext => same(id::aglDestroyContext, "ctx"),
        id::CGLCopyContext => same(id::aglCopyContext, "src dst mask"),
        id::CGLSetCurrentContext => same(id::aglSetCurrentContext, "ctx"),
        id::CGLGetCurrentContext => same(id::aglGetCurrentContext, ""),
        id::CGLEnable => call(id::aglEnable, [ctx(), setting(from)?]),
        id::CGLDisable => call(id::aglDisable, [ctx(), setting(from)?]),
        id::CGLIsEnabled => call(id::aglIsEnabled, [ctx(), setting(from)?]),
        id::CGLSetParameter => call(id::aglSetInteger, [ctx(), setting(from)?, from.arg("params").clone()]),
        id::CGLGetParameter => call(id::aglGetInteger, [ctx(), setting(from)?]),
        id::CGLSetOffScreen => same(id::aglSetOffScreen, "ctx width height rowbytes baseaddr"),
        id::CGLGetOffScreen => call(id::aglGetInteger, [ctx(), number(AGL_OFFSCREEN)]),
        id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay => {
            call(id::aglSetFullScreen, [ctx(), number(0), number(0), number(0), number(0)])
        }
        id::CGLClearDrawable => call(id::aglSetDrawable, [ctx(), Value::Null]),
        id::CGLFlushDrawable => same(id::aglSwapBuffers, "ctx"),
        id::CGLUpdateContext => same(id::aglUpdateContext, "ctx"),
        id::CGLCreatePBuffer => {
            let mut create = same(id::aglCreatePBuffer, "width height target internalFormat max_level");
            create.args[5] = made(from);
            create
        }
        id::CGLDestroyPBuffer => same(id::aglDestroyPBuffer, "pbuffer"),
        id::CGLDescribePBuffer => same(id::aglDescribePBuffer, "obj"),
        id::CGLSetPBuffer => same(id::aglSetPBuffer, "ctx pbuffer face level screen"),
        id::CGLGetPBuffer => same(id::aglGetPBuffer, "ctx"),
        id::CGLTexImagePBuffer => same(id::aglTexImagePBuffer, "ctx pbuffer source"),
        id::CGLSetVirtualScreen => same(id::aglSetVirtualScreen, "ctx screen"),
        id::CGLGetVirtualScreen => same(id::aglGetVirtualScreen, "ctx"),
        id::CGLSetOption if (501..=503).contains(&from.int("pname")?) && from.int("param")? >= 0 => {
            same(id::aglConfigure, "pname param")
        }
        id::CGLGetOption => same(id::CGLGetOption, "pname"),
        _ => return None,
    };
    let walk = lists.walk(first.result.as_handle().filter(|_| from.function == id::CGLChoosePixelFormat));
    let own = [first].into_iter().chain(walk).filter(|call| call.validate().is_ok());
    Some(own.flat_map(|own| [own, call(id::aglGetError, [])]).collect())
}
