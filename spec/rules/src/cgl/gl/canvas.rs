//! The colour buffers of drawables, and the objects of share groups.

use cgltrace_api::{NameKind, cgl::*, gl::*};
use cgltrace_format::Handle;
use rustc_hash::{FxHashMap, FxHashSet};

use super::picture::Picture;
use super::textures::Texture;
use crate::cgl::request::Request;
use crate::rule::RuleId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cgl) enum CanvasId {
    /// Of this context.
    OffScreen(Handle),
    PBuffer(Handle),
    FullScreen,
    Surface(i32, i32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cgl) enum Buffer {
    Front,
    Back,
    FrontRight,
    BackRight,
    Aux(i32),
}

impl Buffer {
    /// The buffer that `glReadBuffer` means by `name`.
    pub(in crate::cgl) fn read_from(name: u32) -> Option<Self> {
        match name {
            GL_FRONT | GL_FRONT_LEFT | GL_LEFT => Some(Self::Front),
            GL_BACK | GL_BACK_LEFT => Some(Self::Back),
            GL_FRONT_RIGHT | GL_RIGHT => Some(Self::FrontRight),
            GL_BACK_RIGHT => Some(Self::BackRight),
            GL_AUX0..=GL_AUX3 => Some(Self::Aux((name - GL_AUX0) as i32)),
            _ => None,
        }
    }

    /// The buffers that `glDrawBuffer` means by `name`, where they exist.
    pub(super) fn drawn_by(name: u32) -> Vec<Self> {
        match name {
            GL_FRONT => vec![Self::Front, Self::FrontRight],
            GL_BACK => vec![Self::Back, Self::BackRight],
            GL_LEFT => vec![Self::Front, Self::Back],
            GL_RIGHT => vec![Self::FrontRight, Self::BackRight],
            GL_FRONT_AND_BACK => vec![Self::Front, Self::Back, Self::FrontRight, Self::BackRight],
            _ => Self::read_from(name).into_iter().collect(),
        }
    }

    /// Whether a format that was chosen by `request` has it.
    pub(in crate::cgl) fn is_in(self, request: &Request) -> Option<bool> {
        let (double, stereo) = (request.double_buffered()?, request.has(kCGLPFAStereo));
        let aux = request.value(kCGLPFAAuxBuffers);
        match self {
            Self::Front => Some(true),
            Self::Back => Some(double),
            Self::FrontRight => Some(stereo),
            Self::BackRight => Some(double && stereo),
            // A format may have more than it asked for, or, if it asked for many, fewer.
            Self::Aux(_) if aux == 0 => Some(false),
            Self::Aux(index) => (index < aux.min(2)).then_some(true),
        }
    }
}

/// A cube face or 0, a mipmap level, and a buffer.
pub(super) type Image = (u32, i32, Buffer);

#[derive(Default)]
pub(super) struct Canvas {
    pub(super) images: FxHashMap<Image, Picture>,
    /// Counts changes, so that a texture can tell whether it is still in step.
    pub(super) version: u64,
    /// The context whose drawing has not been flushed. No other need see it.
    pub(super) pending: Option<Handle>,
    /// A context that the model has lost can draw here.
    spoiled: bool,
}

impl Canvas {
    pub(super) fn relabel(&mut self, why: impl Fn(Image) -> RuleId) {
        self.images.iter_mut().for_each(|(&image, picture)| picture.why = why(image));
    }
}

#[derive(Default)]
pub(super) struct Group {
    members: u32,
    pub(super) names: FxHashSet<(NameKind, u32)>,
    pub(super) textures: FxHashMap<u32, Texture>,
    /// A context that the model has lost is a member.
    pub(super) spoiled: bool,
}

/// The GL state that belongs to no one context.
#[derive(Default)]
pub(in crate::cgl) struct Shared {
    canvases: FxHashMap<CanvasId, Canvas>,
    pub(super) groups: FxHashMap<Handle, Group>,
    /// A thread whose GL commands, other than queries, can tell the model nothing.
    pub(in crate::cgl) idle_thread: Option<u32>,
}

impl Shared {
    pub(in crate::cgl) fn join(&mut self, group: Handle) {
        self.groups.entry(group).or_default().members += 1;
    }

    pub(in crate::cgl) fn leave(&mut self, group: Handle) {
        self.groups.entry(group).and_modify(|group| group.members -= 1);
        self.groups.retain(|_, group| group.members > 0);
    }

    pub(super) fn group(&mut self, group: Handle) -> Option<&mut Group> {
        self.groups.get_mut(&group).filter(|group| !group.spoiled)
    }

    pub(super) fn canvas(&self, id: CanvasId) -> Option<&Canvas> {
        self.canvases.get(&id).filter(|canvas| !canvas.spoiled)
    }

    /// The canvas, about to be changed by `context`.
    pub(super) fn change(&mut self, id: CanvasId, context: Handle) -> &mut Canvas {
        let canvas = self.canvases.entry(id).or_default();
        if canvas.pending.replace(context).is_some_and(|other| other != context) {
            canvas.images.clear();
        }
        canvas.version += 1;
        canvas
    }

    pub(super) fn flush(&mut self, id: CanvasId, context: Handle) {
        self.canvases.entry(id).or_default().pending.take_if(|pending| *pending == context);
    }

    /// What `reader` must see in one image.
    pub(in crate::cgl) fn picture(&self, id: CanvasId, image: Image, reader: Handle) -> Option<&Picture> {
        self.canvas(id).filter(|canvas| canvas.pending.is_none_or(|pending| pending == reader))?.images.get(&image)
    }

    /// Its pixels are no longer known.
    pub(in crate::cgl) fn blur(&mut self, id: CanvasId) {
        let canvas = self.canvases.entry(id).or_default();
        canvas.images.clear();
        canvas.version += 1;
    }

    /// `context` leaves it, perhaps without a flush.
    pub(in crate::cgl) fn abandon(&mut self, id: CanvasId, context: Handle) {
        if self.canvases.get(&id).is_some_and(|canvas| canvas.pending == Some(context)) {
            self.blur(id);
            self.flush(id, context);
        }
    }

    /// Its pixels will never be known again.
    pub(in crate::cgl) fn spoil(&mut self, id: CanvasId) {
        self.canvases.insert(id, Canvas { spoiled: true, ..Canvas::default() });
    }

    pub(in crate::cgl) fn discard(&mut self, id: CanvasId) {
        self.canvases.remove(&id);
    }
}
