//! Pixel buffers: making them, drawing into them, and texturing from them.

use cgltrace_api::{cgl::*, gl::*};
use cgltrace_format::{Handle, Value};

use super::Model;
use super::drawables::Drawable;
use super::formats::Format;
use super::gl::{Buffer, CanvasId};
use super::registry::Status;
use super::step::{Step, int};
use crate::rule;

/// Every OpenGL implementation that CGL ever had takes this much; the real limit is the renderer's.
const SURELY_FITS: i32 = 1024;

/// No `GL_MIN_PBUFFER_VIEWPORT_DIMS_APPLE` is known to be larger.
const SURELY_ENOUGH: i32 = 16;

pub(super) struct PBuffer {
    pub(super) size: (i32, i32),
    pub(super) target: u32,
    pub(super) internal_format: u32,
    pub(super) max_level: i32,
    /// The levels at which contexts have been attached, as bits.
    levels_used: u32,
    /// The format of the context that gave it its buffers.
    pub(super) format: Option<Format>,
    pub(super) textured: bool,
}

impl PBuffer {
    pub(super) fn size_at(&self, level: i32) -> (i32, i32) {
        ((self.size.0 >> level).max(1), (self.size.1 >> level).max(1))
    }
}

pub(super) fn is_cube_face(face: u32) -> bool {
    (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&face)
}

impl Model {
    pub(super) fn create_pbuffer(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (width, height, max_level) = (int(call, "width")?, int(call, "height")?, int(call, "max_level")?);
        let (target, internal_format) = (int(call, "target")? as u32, int(call, "internalFormat")? as u32);
        let is_target = matches!(target, GL_TEXTURE_2D | GL_TEXTURE_RECTANGLE | GL_TEXTURE_CUBE_MAP);
        let last_level = width.max(height).checked_ilog2().unwrap_or(0) as i32;
        step.refuse(max_level < 0, rule::PBUFFER_NEGATIVE_LEVEL, &[kCGLBadValue]);
        step.refuse(max_level > last_level, rule::PBUFFER_TOO_MANY_LEVELS, &[kCGLBadValue]);
        step.refuse(max_level > 0 && target == GL_TEXTURE_RECTANGLE, rule::PBUFFER_RECTANGLE_LEVELS, &[kCGLBadValue]);
        step.refuse(width != height && target == GL_TEXTURE_CUBE_MAP, rule::PBUFFER_CUBE_SQUARE, &[kCGLBadValue]);
        step.refuse_somehow(width <= 0 || height <= 0, rule::PBUFFER_SIZE_POSITIVE, &[kCGLBadValue]);
        step.refuse_somehow(!is_target, rule::PBUFFER_TARGET, &[kCGLBadEnumeration, kCGLBadValue]);
        let is_format = matches!(internal_format, GL_RGB | GL_RGBA);
        // NSOpenGLPixelBuffer, which is built on this function, also takes a depth format.
        let is_depth = internal_format == GL_DEPTH_COMPONENT;
        step.refuse_somehow(
            !is_format && !is_depth,
            rule::PBUFFER_INTERNAL_FORMAT,
            &[kCGLBadEnumeration, kCGLBadValue],
        );
        step.excuse(is_depth, &[kCGLBadEnumeration, kCGLBadValue]);
        let is_uneven = target != GL_TEXTURE_RECTANGLE && (width.count_ones() != 1 || height.count_ones() != 1);
        step.excuse(is_uneven || width.min(height) < SURELY_ENOUGH, &[kCGLBadValue]);
        step.excuse(width.max(height) > SURELY_FITS, &[kCGLBadValue, kCGLBadAlloc]);
        step.excuse(step.is_macos(), &[kCGLBadDrawable]);
        self.may_run_short(step);
        step.settle()?;
        if *call.arg("pbuffer") != Value::Unknown {
            step.equal(rule::PBUFFER_CREATED, "a pixel buffer is made", true, call.handle("pbuffer").is_some());
        }
        let (handle, size) = (call.handle("pbuffer")?, (width, height));
        self.registry.create(handle, step.number, call);
        let pbuffer =
            PBuffer { size, target, internal_format, max_level, levels_used: 0, format: None, textured: false };
        self.pbuffers.insert(handle, pbuffer);
        Some(())
    }

    pub(super) fn describe_pbuffer(&mut self, step: &mut Step) -> Option<()> {
        let pbuffer = self.pbuffers.get(&self.registry.live(step.call, "obj")?)?;
        step.settle()?;
        step.output(rule::PBUFFER_DESCRIBED, "width", pbuffer.size.0);
        step.output(rule::PBUFFER_DESCRIBED, "height", pbuffer.size.1);
        step.output(rule::PBUFFER_DESCRIBED, "target", pbuffer.target as i32);
        step.output(rule::PBUFFER_DESCRIBED, "internalFormat", pbuffer.internal_format as i32);
        // The reference can be read to mean the last level of the buffer, or the level that is attached.
        let attached = (0..pbuffer.max_level).filter(|level| pbuffer.levels_used.max(1) >> level & 1 != 0);
        let levels: Vec<i32> = [pbuffer.max_level].into_iter().chain(attached).collect();
        step.output_of(rule::PBUFFER_DESCRIBED_LEVEL, "mipmap", &levels);
        Some(())
    }

    pub(super) fn set_pbuffer(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (face, level, screen) = (int(call, "face")? as u32, int(call, "level")?, int(call, "screen")?);
        self.may_run_short(step);
        let (context, _) = self.context(call)?;
        self.format_of(context)?.vet_screen(step, screen, rule::PBUFFER_SCREEN_RANGE);
        self.vet_pbuffer_context(step, context, screen);
        let handle = self.registry.live(call, "pbuffer")?;
        let (format, pbuffer) = (self.format_of(context)?.clone(), self.pbuffers.get_mut(&handle)?);
        let is_face = if pbuffer.target == GL_TEXTURE_CUBE_MAP { is_cube_face(face) } else { face == 0 };
        step.refuse_somehow(!is_face, rule::PBUFFER_FACE, &[kCGLBadValue, kCGLBadEnumeration]);
        step.refuse_somehow(!(0..=pbuffer.max_level).contains(&level), rule::PBUFFER_LEVEL_RANGE, &[kCGLBadValue]);
        let (width, height) = pbuffer.size;
        step.leave_open(width.max(height) > SURELY_FITS || pbuffer.internal_format == GL_DEPTH_COMPONENT);
        let is_alike = pbuffer.format.as_ref().is_none_or(|first| first.request.list == format.request.list);
        let is_held =
            self.contexts.iter().any(|(&other, it)| other != context && it.drawable.pbuffer() == Some(handle));
        let clashes =
            is_held && pbuffer.format.as_ref().is_some_and(|first| first.same_renderers(&format) == Some(false));
        step.refuse(clashes, rule::PBUFFER_INCOMPATIBLE_CONTEXT, &[kCGLBadDrawable]);
        step.excuse(!is_alike, &[kCGLBadDrawable]);
        step.settle()?;
        let may_recover = (!self.ample || width.max(height) > SURELY_FITS) && !format.request.has(kCGLPFANoRecovery);
        pbuffer.levels_used |= 1 << level;
        pbuffer.format = Some(format);
        let size = pbuffer.size_at(level);
        if !is_alike || pbuffer.internal_format == GL_DEPTH_COMPONENT {
            self.spoil_pbuffer(handle);
        }
        self.attach(context, Drawable::PBuffer { handle, face, level, screen }, Some(size));
        self.move_to_screen(context, screen, rule::PBUFFER_SETS_SCREEN);
        // A renderer that runs out of memory hands the context to another.
        self.contexts.get_mut(&context)?.screen.take_if(|_| may_recover);
        Some(())
    }

    fn vet_pbuffer_context(&self, step: &mut Step, handle: Handle, screen: i32) -> Option<()> {
        let (context, request) = (self.contexts.get(&handle)?, &self.format_of(handle)?.request);
        let stays = context.screen.is_some_and(|fact| fact.value == screen);
        step.excuse(!stays && context.gl.ready_to_switch() != Some(true), &[kCGLBadState]);
        let lacks_extension = stays && context.gl.has_pbuffer_extension == Some(false);
        step.refuse_somehow(lacks_extension && !request.is_core(), rule::PBUFFER_NEEDS_EXTENSION, &[kCGLBadDrawable]);
        step.leave_open(request.is_core() || request.is_unclear);
        step.excuse(step.is_macos(), &[kCGLBadDrawable]);
        Some(())
    }

    pub(super) fn get_pbuffer(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let drawable = self.context(call)?.1.drawable;
        step.leave_open(drawable.pbuffer().is_none());
        step.settle()?;
        match drawable {
            Drawable::PBuffer { handle, face, level, screen } => {
                step.handle_is(rule::PBUFFER_ATTACHMENT, call.arg("pbuffer"), Some(handle));
                step.output(rule::PBUFFER_ATTACHMENT, "face", face as i32);
                step.output(rule::PBUFFER_ATTACHMENT, "level", level);
                // "The current virtual screen, as set by CGLSetPBuffer" is two things after CGLSetVirtualScreen.
                let current = self.context(call)?.1.screen?.value;
                step.output_of(
                    rule::PBUFFER_ATTACHMENT,
                    "screen",
                    &[screen, current][..if screen == current { 1 } else { 2 }],
                );
            }
            Drawable::Unknown => self.adopt(call),
            _ => step.handle_is(rule::PBUFFER_NONE_ATTACHED, call.arg("pbuffer"), None),
        }
        Some(())
    }

    pub(super) fn tex_image_pbuffer(&mut self, step: &mut Step) -> Option<()> {
        let (call, source) = (step.call, int(step.call, "source")? as u32);
        let codes = &[kCGLBadValue, kCGLBadEnumeration, kCGLBadDrawable, kCGLBadMatch, kCGLBadState];
        let buffer = Buffer::read_from(source);
        step.refuse_somehow(buffer.is_none() && source != GL_FRONT_AND_BACK, rule::TEXTURE_SOURCE_NAME, codes);
        self.may_run_short(step);
        let (context, handle) = (self.context(call)?.0, self.registry.live(call, "pbuffer")?);
        let pbuffer = self.pbuffers.get(&handle)?;
        let exists = buffer.zip(pbuffer.format.as_ref()).and_then(|(buffer, format)| buffer.is_in(&format.request));
        step.refuse_somehow(exists == Some(false), rule::TEXTURE_SOURCE_EXISTS, codes);
        let texture = self.contexts.get(&context)?.gl.bound_texture(pbuffer.target);
        let is_core = self.format_of(context)?.request.is_core();
        step.leave_open(
            exists.is_none() || texture == Some(0) || is_core || pbuffer.internal_format == GL_DEPTH_COMPONENT,
        );
        // What is bound is not known once the program has done more than the model follows.
        step.excuse(texture.is_none(), &[kCGLBadState]);
        step.settle()?;
        self.pbuffers.get_mut(&handle)?.textured = true;
        self.bind_pbuffer_texture(context, handle, buffer.filter(|_| exists.is_some()))
    }

    pub(super) fn spoil_pbuffer(&mut self, handle: Handle) {
        if self.pbuffers.contains_key(&handle) {
            self.gl.spoil(CanvasId::PBuffer(handle));
        }
    }

    pub(super) fn free_pbuffer(&mut self, handle: Handle) {
        let mut lingers = self.pbuffers.remove(&handle).is_some_and(|pbuffer| pbuffer.textured);
        for context in self.contexts.values_mut().filter(|context| context.drawable.pbuffer() == Some(handle)) {
            context.drawable = Drawable::Unknown;
            lingers = true;
        }
        self.gl.discard(CanvasId::PBuffer(handle));
        self.registry.set(handle, if lingers { Status::Lingering } else { Status::Destroyed });
    }
}
