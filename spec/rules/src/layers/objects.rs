//! What the program asked of the layers' objects, and what the backend said about them.

use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_api::{Group, HandleKind, Life};
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

use super::int;
use crate::judge::Judge;
use crate::rule;

/// Every implementation takes a pixel buffer between these sizes, if its sides are powers of two.
const SURE_SIDES: std::ops::RangeInclusive<i32> = 16..=1024;

/// An attribute list. A Boolean attribute that is present has the value 1.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Request(Arc<Vec<(i32, i32)>>);

impl Request {
    pub(super) fn parse(call: &Call, group: &str) -> Option<Self> {
        let (take_value, mut items) = (Group::named(group)?.take_value, call.arg("attribs").as_ints()?.into_iter());
        let mut pairs = Vec::new();
        while let Some(attribute) = items.next().filter(|&attribute| attribute != 0) {
            pairs.push((attribute, if take_value.contains(&attribute.into()) { items.next()? } else { 1 }));
        }
        Some(Self(Arc::new(pairs)))
    }

    pub(super) fn pairs(&self) -> &[(i32, i32)] {
        &self.0
    }

    pub(super) fn get(&self, attribute: i32) -> Option<i32> {
        self.0.iter().rev().find(|pair| pair.0 == attribute).map(|pair| pair.1)
    }

    pub(super) fn has(&self, attribute: i32) -> bool {
        self.get(attribute).is_some()
    }
}

/// A pixel format or renderer information; in AGL, one entry of a list of them.
#[derive(Clone, Default)]
pub(super) struct Entry {
    /// `None` for a format that the program made through CGL.
    pub(super) request: Option<Request>,
    pub(super) index: i32,
    /// The first entry, if this is a later one.
    pub(super) head: Option<Handle>,
    pub(super) next: Option<Option<Handle>>,
    /// Kept in the first entry: how long the list is, and how many devices were asked for.
    pub(super) length: Option<i32>,
    pub(super) devices: i32,
    /// How many renderers CGL has for the displays that this list of renderers is for.
    pub(super) expected: Option<i32>,
    pub(super) described: FxHashMap<i32, i32>,
    pub(super) cgl: Option<Handle>,
}

impl Entry {
    /// Whether the backend has named different renderers for the two. All three APIs number that attribute alike.
    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let renderer = |entry: &Self| entry.described.get(&cgltrace_api::cgl::kCGLPFARendererID).copied();
        renderer(self).zip(renderer(other)).is_some_and(|(a, b)| a != b)
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.request.is_some() && self.request == other.request && self.devices == 0 && other.devices == 0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drawable {
    None,
    /// A window or a view.
    Place(Handle),
    OffScreen([i32; 3]),
    FullScreen([i32; 2]),
    PBuffer {
        pbuffer: Handle,
        face: i32,
        level: i32,
        screen: i32,
    },
}

pub(super) struct Context {
    /// The first entry of its format, as far as that was known when the context was made.
    pub(super) format: Entry,
    /// What it may be drawing in. Empty: anything.
    pub(super) drawables: Vec<Drawable>,
    pub(super) switches: FxHashMap<i32, bool>,
    /// `None` for a parameter that the program has set to who knows what.
    pub(super) values: FxHashMap<i32, Option<Vec<i32>>>,
    /// What has not been set still has its first value.
    pub(super) has_defaults: bool,
    pub(super) screen: Option<i32>,
    pub(super) cgl: Option<Handle>,
    /// The size that it asked for when it last filled a display.
    pub(super) filled: Option<[i32; 2]>,
}

impl Context {
    pub(super) fn new(format: Entry) -> Self {
        let (switches, values) = Default::default();
        Self {
            format,
            drawables: vec![Drawable::None],
            switches,
            values,
            has_defaults: true,
            screen: None,
            cgl: None,
            filled: None,
        }
    }

    pub(super) fn forget(&mut self) {
        *self = Self { drawables: Vec::new(), has_defaults: false, cgl: self.cgl, ..Self::new(self.format.clone()) };
    }

    /// Whether its format was asked to have `attribute`, if that is known.
    pub(super) fn asked_for(&self, attribute: i32) -> Option<bool> {
        self.format.request.as_ref().map(|request| request.has(attribute))
    }

    /// Unless the attachment is `sure`, the old drawable may have stayed.
    pub(super) fn attach(&mut self, drawable: Drawable, sure: bool) {
        if sure {
            self.drawables = vec![drawable];
        } else if (1..4).contains(&self.drawables.len()) {
            self.drawables.insert(0, drawable);
        } else {
            self.drawables.clear();
        }
        self.screen = None;
    }

    /// What `part` gives for each drawable that the context may have.
    pub(super) fn candidates<T>(&self, part: impl Fn(Drawable) -> T) -> Vec<T> {
        self.drawables.iter().copied().map(part).collect()
    }
}

/// The arguments that a pixel buffer was made with.
#[derive(Clone, Copy)]
pub(super) struct Texture {
    pub(super) width: i32,
    pub(super) height: i32,
    pub(super) target: u32,
    pub(super) format: u32,
    pub(super) max_level: i32,
}

impl Texture {
    pub(super) fn of(call: &Call, format: &str) -> Option<Self> {
        let [width, height, target, format, max_level] =
            ["width", "height", "target", format, "max_level"].map(|name| int(call, name));
        Some(Self {
            width: width?,
            height: height?,
            target: target? as u32,
            format: format? as u32,
            max_level: max_level?,
        })
    }

    pub(super) fn has_target(self) -> bool {
        matches!(self.target, GL_TEXTURE_2D | GL_TEXTURE_RECTANGLE | GL_TEXTURE_CUBE_MAP)
    }

    /// Whether its size and levels fit each other and its target.
    pub(super) fn has_shape(self) -> bool {
        let levels =
            if self.target == GL_TEXTURE_RECTANGLE { Some(0) } else { self.width.max(self.height).checked_ilog2() };
        self.width.min(self.height) > 0
            && (0..=levels.unwrap_or(0) as i32).contains(&self.max_level)
            && (self.target != GL_TEXTURE_CUBE_MAP || self.width == self.height)
    }

    pub(super) fn is_modest(self) -> bool {
        [self.width, self.height].iter().all(|side| SURE_SIDES.contains(side) && side.count_ones() == 1)
    }

    pub(super) fn has_image(self, face: i32, level: i32) -> bool {
        let is_face = (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&(face as u32));
        (0..=self.max_level).contains(&level) && if self.target == GL_TEXTURE_CUBE_MAP { is_face } else { face == 0 }
    }
}

/// Something that contexts draw in: a window, a view or a pixel buffer.
#[derive(Default)]
pub(super) struct Target {
    pub(super) texture: Option<Texture>,
    pub(super) window: Option<Handle>,
    /// Of a window or a view.
    pub(super) size: Option<(i32, i32)>,
    pub(super) cgl: Option<Handle>,
    /// The format of the first context that came here.
    user: Option<Entry>,
}

impl Target {
    pub(super) fn pbuffer(texture: Option<Texture>, cgl: Option<Handle>) -> Self {
        Self { texture, cgl, ..Self::default() }
    }

    /// Whether a context of this format surely fits with those that came before.
    pub(super) fn welcomes(&mut self, format: &Entry) -> bool {
        self.user.get_or_insert_with(|| format.clone()).is_like(format)
    }

    /// The same, without taking note of the format.
    pub(super) fn would_welcome(&self, format: &Entry) -> bool {
        self.user.as_ref().unwrap_or(format).is_like(format)
    }
}

#[derive(Default)]
pub(super) struct Objects {
    pub(super) entries: FxHashMap<Handle, Entry>,
    pub(super) contexts: FxHashMap<Handle, Context>,
    pub(super) targets: FxHashMap<Handle, Target>,
    /// For each thread that has had a current context: which it is now, if that is known.
    pub(super) current: FxHashMap<u32, Option<Option<Handle>>>,
    /// The calls that made what the program has to destroy.
    pub(super) origins: FxHashMap<Handle, (u64, Call)>,
    /// The highest id that each kind has had. A lower one that is not alive has been destroyed.
    newest: FxHashMap<HandleKind, u32>,
}

impl Objects {
    pub(super) fn is_alive(&self, handle: Handle) -> bool {
        self.entries.contains_key(&handle) || self.contexts.contains_key(&handle) || self.targets.contains_key(&handle)
    }

    /// The argument `name`, if it is alive and of the kind that the function takes.
    pub(super) fn live(&self, call: &Call, name: &str) -> Option<Handle> {
        let kind = call.info().params[call.info().position(name)?].handle_kind();
        call.handle(name).filter(|&handle| Some(handle.kind) == kind && self.is_alive(handle))
    }

    pub(super) fn context(&mut self, call: &Call) -> Option<&mut Context> {
        self.live(call, "ctx").and_then(|handle| self.contexts.get_mut(&handle))
    }

    /// Notes the object that this call made, which the program now has to destroy.
    pub(super) fn born(&mut self, judge: &Judge) -> Option<Handle> {
        let (_, value) = judge.call.values().find(|(param, _)| param.life == Life::Creates)?;
        let handle = value.as_handle()?;
        self.origins.insert(handle, (judge.number, judge.call.clone()));
        self.issue(handle);
        Some(handle)
    }

    pub(super) fn issue(&mut self, handle: Handle) {
        let newest = self.newest.entry(handle.kind).or_default();
        *newest = handle.id.max(*newest);
    }

    pub(super) fn destroy(&mut self, handle: Handle, thread: u32) {
        self.origins.remove(&handle);
        self.targets.remove(&handle);
        self.contexts.remove(&handle);
        let mut entry = Some(handle);
        while let Some(removed) = entry.and_then(|entry| self.entries.remove(&entry)) {
            entry = removed.next.flatten();
        }
        for (&owner, current) in self.current.iter_mut().filter(|(_, current)| **current == Some(Some(handle))) {
            // A class may well retain its current context, and the class reference does not say.
            *current = (owner == thread && handle.kind != HandleKind::NsContext).then_some(None);
        }
        self.abandon(handle);
    }

    /// No document says what a context reports once its drawable has gone. Gives the contexts that had it.
    fn abandon(&mut self, target: Handle) -> Vec<Handle> {
        let is_it = |drawable: &Drawable| matches!(*drawable, Drawable::Place(it) | Drawable::PBuffer { pbuffer: it, .. } if it == target);
        let mut left = Vec::new();
        for (&handle, context) in self.contexts.iter_mut().filter(|(_, context)| context.drawables.iter().any(is_it)) {
            context.drawables.clear();
            left.push(handle);
        }
        left
    }

    pub(super) fn add_place(&mut self, place: Handle, window: Option<Handle>, size: Option<(i32, i32)>) {
        self.issue(place);
        self.targets.insert(place, Target { window, size, ..Target::default() });
    }

    /// The size of a window or a view. An empty view fills its window.
    pub(super) fn size_of(&self, place: Handle) -> Option<(i32, i32)> {
        let target = self.targets.get(&place)?;
        if target.size?.0.min(target.size?.1) > 0 { target.size } else { self.targets.get(&target.window?)?.size }
    }

    /// The size of the window or view that a context is surely in.
    pub(super) fn place_size(&self, context: Handle) -> Option<(i32, i32)> {
        let [Drawable::Place(place)] = self.contexts.get(&context)?.drawables[..] else { return None };
        self.size_of(place)
    }

    /// A window takes its views with it. Gives the contexts that were there.
    pub(super) fn remove_place(&mut self, place: Handle) -> Vec<Handle> {
        let gone = self.targets.extract_if(|&handle, target| handle == place || target.window == Some(place));
        gone.map(|(handle, _)| handle).collect::<Vec<_>>().into_iter().flat_map(|handle| self.abandon(handle)).collect()
    }

    /// What a layer may answer for its current context: that of the other layer is none of its own.
    pub(super) fn current_of(&self, thread: u32, kind: HandleKind) -> Vec<Option<Handle>> {
        let current = self.current.get(&thread).copied().unwrap_or(Some(None));
        current.filter(|current| current.is_none_or(|context| context.kind == kind)).into_iter().collect()
    }

    /// Holds the program to passing only objects that it has.
    pub(super) fn vet(&self, judge: &mut Judge) {
        let call = judge.call;
        for param in call.info().params.iter().filter(|param| !param.is_output()) {
            let (Some(handle), Some(kind)) = (call.handle(param.name), param.handle_kind()) else { continue };
            if kind < HandleKind::AglPixelFormat || self.live(call, param.name).is_some() {
                continue;
            }
            let was_issued = handle.kind == kind && self.newest.get(&kind).is_some_and(|&newest| handle.id <= newest);
            let (rule, fault) = if was_issued {
                (rule::APPLICATION_USE_AFTER_DESTROY, "use after destroy")
            } else {
                (rule::APPLICATION_UNKNOWN_HANDLE, "it was never given out as such")
            };
            judge.check(rule, false, || (format!("a live object in `{}`", param.name), fault.to_owned()));
        }
    }
}
