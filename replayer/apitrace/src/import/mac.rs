//! The CGL calls of a Mac. They keep their results; what apitrace leaves out of them is filled in.

use cgltrace_api::cgl::*;
use cgltrace_api::gl::*;
use cgltrace_api::{Group, HandleKind, Life, Shape, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;

use super::surfaces::Name;
use super::{Importer, int};
use crate::read::RawCall;

/// For each address and plane, the blank IOSurface that stands in, with its width, height and bytes a pixel.
pub type IoSurfaces = FxHashMap<(Handle, i64), (Handle, [i64; 3])>;

/// What a replay needs of a list whose end is lost, with the value to take where the trace gives no sign.
pub const ESSENTIAL: [(i32, i32); 6] = [
    (kCGLPFADoubleBuffer, 0),
    (kCGLPFAOpenGLProfile, 0),
    (kCGLPFADepthSize, 24),
    (kCGLPFAStencilSize, 8),
    (kCGLPFASampleBuffers, 0),
    (kCGLPFASamples, 0),
];

impl Importer {
    pub(super) fn cgl_call(&mut self, raw: RawCall) {
        let has_succeeded = raw.result.word() == Some(0) && raw.signature.function.is_some_and(returns_error);
        self.adopt_objects(&raw, has_succeeded);
        let mut call = self.convert(raw);
        if has_succeeded && call.function != id::ForeignCall {
            self.survey.note_cgl(&call);
            self.follow_cgl(&mut call);
        }
        self.push(call);
    }

    /// Makes the contexts and formats that the framework took, though no call of the program made them.
    fn adopt_objects(&mut self, raw: &RawCall, has_succeeded: bool) {
        let Some(function) = raw.signature.function.map(|function| function.info()) else { return };
        for (at, param) in function.params.iter().enumerate().filter(|(_, param)| param.shape == Shape::Value) {
            let address = raw.word(at);
            let is_sound = address != 0 && (has_succeeded || (param.life == Life::Retains && raw.has_returned));
            match param.handle_kind().filter(|kind| is_sound && self.handles.known(*kind, address).is_none()) {
                Some(HandleKind::Context) => _ = self.create_context(address, None, kCGLOGLPVersion_Legacy, 0),
                Some(kind @ HandleKind::PixelFormat) => {
                    let format = self.handles.create(kind, address, false);
                    self.choose_format(format, kCGLOGLPVersion_Legacy, 0);
                }
                _ => {}
            }
        }
    }

    fn follow_cgl(&mut self, call: &mut Call) {
        let number = |name: &str| call.int(name).unwrap_or(0) as i32;
        match (call.function, call.handle("ctx")) {
            (id::CGLChoosePixelFormat, _) => self.complete_attributes(call),
            (id::CGLCreateContext, Some(context)) => self.context(context).format = call.handle("pix"),
            (id::CGLSetCurrentContext, Some(context)) => _ = self.current.insert(self.thread, context),
            (id::CGLSetCurrentContext, None) => _ = self.current.remove(&self.thread),
            (id::CGLSetSurface, Some(context)) if number("wid") > 0 => {
                self.prepare_surface(context, Name { window: number("wid"), surface: number("sid") });
            }
            (id::CGLClearDrawable | id::CGLSetPBuffer | id::CGLSetOffScreen, Some(context))
            | (id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay, Some(context)) => {
                let context = self.context(context);
                (context.surface, context.has_other_drawable) = (None, call.function != id::CGLClearDrawable);
            }
            (id::CGLFlushDrawable, Some(context)) => {
                let format = self.context(context).format;
                self.survey.suggest(format, kCGLPFADoubleBuffer, 1);
                self.swapped(context);
            }
            (id::CGLSetParameter, Some(context)) if number("pname") == kCGLCPSurfaceBackingSize => {
                self.complete_backing_size(context, call);
            }
            (id::CGLTexImageIOSurface2D, _) => self.stand_in_for_io_surface(call),
            _ => {}
        }
    }

    /// apitrace ends an attribute list at its first zero, even if that is the value of an attribute.
    fn complete_attributes(&mut self, call: &mut Call) {
        let group = Group::named("CGLPixelFormatAttribute").expect("the description has the attributes");
        let (Some(mut list), Some(format)) = (call.args[0].as_ints(), call.handle("pix")) else { return };
        if list.last() != Some(&0) || group.list_len(|at| list.get(at).copied()).is_some() {
            return;
        }
        let (mut named, mut items) = (Vec::new(), list.iter().copied());
        while let Some(attribute) = items.next() {
            named.push(attribute);
            group.take_value.contains(&attribute.into()).then(|| items.next());
        }
        for (attribute, otherwise) in ESSENTIAL.into_iter().filter(|(attribute, _)| !named.contains(attribute)) {
            match self.survey.described.get(&(format, attribute)).copied().unwrap_or(otherwise) {
                0 => {}
                value if group.take_value.contains(&attribute.into()) => list.extend([attribute, value]),
                _ => list.push(attribute),
            }
        }
        list.push(0);
        call.args[0] = Value::ints(&list);
    }

    /// apitrace keeps one integer of a parameter, which here is the width. The height is the surface's.
    fn complete_backing_size(&mut self, handle: Handle, call: &mut Call) {
        let Some(&[width]) = call.args[2].as_ints().as_deref() else { return };
        let height = self.context(handle).surface.map_or(width, |name| self.size_of(name)[1]);
        self.context(handle).backing_width = (width > 0).then_some(width);
        call.args[2] = Value::ints(&[width, if width > 0 { height } else { 0 }]);
    }

    /// apitrace sees neither the creation of an IOSurface nor its pixels. Each plane becomes a blank one.
    fn stand_in_for_io_surface(&mut self, call: &mut Call) {
        let number = |name: &str| call.int(name).unwrap_or(0);
        let Some(place) = call.handle("ioSurface").map(|surface| (surface, number("plane"))) else { return };
        let shape = [number("width"), number("height"), pixel_bytes(number("format") as u32, number("type") as u32)];
        let surface = match self.io_surfaces.get(&place).copied() {
            Some((surface, known)) if known == shape => surface,
            outgrown => {
                outgrown.inspect(|(surface, _)| self.add(id::cgltraceIOSurfaceRelease, [Value::Handle(*surface)]));
                let surface = self.handles.fresh(HandleKind::IoSurface);
                let args = shape.into_iter().chain([0]).map(Value::Int).collect();
                self.push(Call::new(id::cgltraceIOSurfaceCreate, args).returning(Value::Handle(surface)));
                self.io_surfaces.insert(place, (surface, shape));
                surface
            }
        };
        call.args[7..].clone_from_slice(&[Value::Handle(surface), int(0)]);
    }
}

fn returns_error(function: cgltrace_api::FunctionId) -> bool {
    function.info().result.c_type == "CGLError"
}

/// Of the formats that an IOSurface can have.
fn pixel_bytes(format: u32, data_type: u32) -> i64 {
    let components = match format {
        GL_RGBA | GL_BGRA => 4,
        GL_RGB | GL_BGR => 3,
        GL_RG | GL_LUMINANCE_ALPHA => 2,
        _ => 1,
    };
    match data_type {
        GL_UNSIGNED_BYTE => components,
        GL_UNSIGNED_SHORT | GL_HALF_FLOAT => components * 2,
        GL_FLOAT => components * 4,
        GL_UNSIGNED_SHORT_8_8_APPLE | GL_UNSIGNED_SHORT_8_8_REV_APPLE | GL_UNSIGNED_SHORT_1_5_5_5_REV => 2,
        _ => 4,
    }
}
