//! The state of a context that decides where drawing goes, what it reads, and what a clear covers.

use cgltrace_api::gl::*;
use cgltrace_api::id;
use cgltrace_format::{Call, Value};
use rustc_hash::FxHashMap;

use super::images::{Id, Part};
use crate::class::word;
use crate::lists::List;

pub const PLANES: u32 = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
/// GL's least, which is also Mesa's and Apple's.
const ATTRIBUTE_STACK_DEPTH: usize = 16;

#[derive(Clone, Copy)]
pub struct Attachment {
    pub point: u32,
    pub object: Id,
    pub part: Part,
}

#[derive(Clone)]
pub struct Framebuffer {
    pub attachments: Vec<Attachment>,
    /// The draw buffers. A drawable's back buffer goes by `GL_COLOR_ATTACHMENT0`.
    pub selection: Vec<u32>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self { attachments: Vec::new(), selection: vec![GL_COLOR_ATTACHMENT0] }
    }
}

impl Framebuffer {
    pub fn attach(&mut self, point: u32, image: Option<(Id, Part)>) {
        let plane = match point {
            GL_DEPTH_STENCIL_ATTACHMENT => {
                return [GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT].into_iter().for_each(|it| self.attach(it, image));
            }
            GL_DEPTH_ATTACHMENT => GL_DEPTH_BUFFER_BIT,
            GL_STENCIL_ATTACHMENT => GL_STENCIL_BUFFER_BIT,
            _ => GL_COLOR_BUFFER_BIT,
        };
        self.attachments.retain(|attachment| attachment.point != point);
        self.attachments.extend(image.map(|(object, part)| Attachment { point, object, part: Part { plane, ..part } }));
    }

    /// The attachments that drawing into these planes changes.
    pub fn written(&self, planes: u32) -> impl Iterator<Item = &Attachment> {
        let is_selected = |it: &Attachment| it.part.plane != GL_COLOR_BUFFER_BIT || self.selection.contains(&it.point);
        self.attachments.iter().filter(move |it| it.part.plane & planes != 0 && is_selected(it))
    }

    /// Whether drawing goes only where `written` says: not to a front, right or auxiliary buffer.
    pub fn is_followed(&self) -> bool {
        let is_known = |name: &u32| matches!(*name, GL_NONE | GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT15);
        !self.attachments.is_empty() && self.selection.iter().all(is_known)
    }
}

/// What `glPushAttrib` saves of it.
#[derive(Clone, Default)]
pub struct Settings {
    pub is_scissored: bool,
    /// The planes whose write masks are not full.
    pub masked: u32,
    /// The planes whose tests are on.
    pub tested: u32,
    pub unit: u32,
    /// By unit and target.
    pub textures: FxHashMap<(u32, u32), Id>,
}

#[derive(Default)]
pub struct Context {
    /// The position of the first context of its share group.
    pub group: usize,
    pub settings: Settings,
    pushed: Vec<(u32, Settings, Option<Id>, Vec<u32>)>,
    pub drawable: Option<Id>,
    /// `None` is the drawable.
    pub framebuffers: FxHashMap<Option<Id>, Framebuffer>,
    pub draw: Option<Id>,
    pub read: Option<Id>,
    pub renderbuffer: Option<Id>,
    /// By target.
    pub queries: Vec<(u32, Id)>,
    pub is_in_primitive: bool,
    /// The open display list: its name, and whether its calls also take effect.
    pub list: Option<(u32, bool, List)>,
}

fn with_bits(bits: u32, which: u32, are_set: bool) -> u32 {
    if are_set { bits | which } else { bits & !which }
}

impl Context {
    pub fn in_group(group: usize) -> Self {
        Self { group, ..Self::default() }
    }

    pub fn framebuffer(&mut self, which: Option<Id>) -> &mut Framebuffer {
        self.framebuffers.entry(which).or_default()
    }

    pub fn bound_texture(&self, target: u32) -> Option<Id> {
        let is_face = (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&target);
        self.settings.textures.get(&(self.settings.unit, if is_face { GL_TEXTURE_CUBE_MAP } else { target })).copied()
    }

    /// Follows a call that names no object. False if its effect is beyond what this knows.
    pub fn follow(&mut self, call: &Call) -> bool {
        let (function, first, settings) = (call.info().canonical, word(call, 0), &mut self.settings);
        let mut mask = |plane, is_full: bool| settings.masked = with_bits(settings.masked, plane, !is_full);
        match (function, first) {
            (id::glColorMask, _) => mask(GL_COLOR_BUFFER_BIT, !call.args.contains(&Value::Int(0))),
            (id::glColorMaski, _) => mask(GL_COLOR_BUFFER_BIT, false),
            (id::glDepthMask, _) => mask(GL_DEPTH_BUFFER_BIT, first != 0),
            (id::glStencilMask, _) => mask(GL_STENCIL_BUFFER_BIT, first & 0xFF == 0xFF),
            (id::glStencilMaskSeparate, GL_BACK) => {}
            (id::glStencilMaskSeparate, _) => mask(GL_STENCIL_BUFFER_BIT, word(call, 1) & 0xFF == 0xFF),
            (id::glEnable | id::glDisable, GL_SCISSOR_TEST) => settings.is_scissored = function == id::glEnable,
            (id::glEnablei, GL_SCISSOR_TEST) => settings.is_scissored = true,
            (id::glEnable | id::glDisable, GL_DEPTH_TEST | GL_STENCIL_TEST) => {
                let plane = if first == GL_DEPTH_TEST { GL_DEPTH_BUFFER_BIT } else { GL_STENCIL_BUFFER_BIT };
                settings.tested = with_bits(settings.tested, plane, function == id::glEnable);
            }
            (id::glActiveTexture, _) => settings.unit = first.wrapping_sub(GL_TEXTURE0),
            (id::glDrawBuffer, _) => self.select(vec![first as i32]),
            (id::glDrawBuffers, _) => self.select(call.arg("bufs").as_ints().unwrap_or_default()),
            (id::glPushAttrib, _) if self.pushed.len() < ATTRIBUTE_STACK_DEPTH => {
                let selection = self.framebuffer(self.draw).selection.clone();
                self.pushed.push((first, self.settings.clone(), self.draw, selection));
            }
            (id::glPopAttrib, _) => return self.pop(),
            (id::glEndQuery | id::glEndQueryIndexed, _) => self.queries.retain(|(target, _)| *target != first),
            (id::glRenderMode, GL_RENDER) => {}
            (id::glEnable, GL_RASTERIZER_DISCARD | GL_STENCIL_TEST_TWO_SIDE_EXT) | (id::glRenderMode, _) => {
                return false;
            }
            _ => return !call.function.name().starts_with("glBegin"),
        }
        true
    }

    fn select(&mut self, names: Vec<i32>) {
        let name = |name: i32| if name as u32 == GL_BACK { GL_COLOR_ATTACHMENT0 } else { name as u32 };
        self.framebuffer(self.draw).selection = names.into_iter().map(name).collect();
    }

    fn pop(&mut self) -> bool {
        let Some((mask, saved, framebuffer, selection)) = self.pushed.pop() else { return true };
        let settings = &mut self.settings;
        let tests = if mask & GL_ENABLE_BIT != 0 { PLANES } else { mask };
        settings.tested = settings.tested & !tests | saved.tested & tests;
        settings.masked = settings.masked & !mask | saved.masked & mask;
        if mask & (GL_ENABLE_BIT | GL_SCISSOR_BIT) != 0 {
            settings.is_scissored = saved.is_scissored;
        }
        if mask & GL_TEXTURE_BIT != 0 {
            (settings.unit, settings.textures) = (saved.unit, saved.textures);
        }
        if mask & GL_COLOR_BUFFER_BIT == 0 {
            return true;
        }
        if framebuffer == self.draw {
            self.framebuffer(framebuffer).selection = selection;
            return true;
        }
        // Drivers differ on what becomes of another framebuffer's draw buffers.
        false
    }
}
