//! What a replay has to know of contexts: which is current, what it shares, and who holds it.
//!
//! A context goes by the handle that created it, be that of CGL, AGL or NSOpenGL.

use cgltrace_api::{HandleKind, NameKind};
use cgltrace_format::Handle;
use cgltrace_measure::ClientArray;
use rustc_hash::FxHashMap;

use crate::names::Names;

#[derive(Default)]
pub struct Context {
    /// The first context of its share group.
    pub group: Option<Handle>,
    /// The objects that a driver may keep to one context.
    own_names: FxHashMap<(NameKind, u32), u32>,
    /// The recorded name of the program that uniforms go to.
    pub program: u32,
    /// From `glBegin` until `glEnd`, GL answers no query.
    pub is_in_primitive: bool,
    /// The client arrays as they were at `glBegin`.
    pub arrays_at_begin: Option<Vec<ClientArray>>,
    /// What `glListBase` was given last, and whether that was after the last `glNewList`.
    pub list_base: u32,
    pub has_set_list_base: bool,
    pub has_drawn_to_drawable: bool,
    /// A GL error of the program's that the replay had to take out of the way.
    pub kept_error: u32,
    /// The thread that last drew with it, and may still have it bound.
    user: Option<u32>,
    /// The thread that holds its lock, and how many times.
    pub lock: Option<(u32, u32)>,
    /// That of its CGL context, once known.
    address: usize,
}

#[derive(Default)]
pub struct Contexts {
    all: FxHashMap<Option<Handle>, Context>,
    /// The names of each share group, and the number of its contexts.
    groups: FxHashMap<Option<Handle>, (Names, usize)>,
    by_address: FxHashMap<usize, Handle>,
    /// Whether some name or location differs from the recorded one.
    pub has_moved_names: bool,
}

pub fn is_context(handle: Handle) -> bool {
    matches!(handle.kind, HandleKind::Context | HandleKind::AglContext | HandleKind::NsContext)
}

/// Whether a driver may keep objects of this kind to one context.
pub fn is_unshared(kind: NameKind) -> bool {
    use NameKind::*;
    matches!(kind, Framebuffer | VertexArray | Query | Pipeline | TransformFeedback | Fence)
}

impl Contexts {
    /// `None` stands for no context at all.
    pub fn get(&mut self, context: Option<Handle>) -> &mut Context {
        self.all.entry(context).or_default()
    }

    pub fn names(&mut self, context: Option<Handle>) -> &mut Names {
        let group = self.get(context).group;
        &mut self.groups.entry(group).or_default().0
    }

    pub fn created(&mut self, context: Handle, share: Option<Handle>) {
        let group = share.and_then(|share| self.all.get(&Some(share))?.group).or(Some(context));
        self.all.insert(Some(context), Context { group, ..Context::default() });
        self.groups.entry(group).or_default().1 += 1;
    }

    pub fn released(&mut self, context: Handle) {
        let Some(Context { group, address, .. }) = self.all.remove(&Some(context)) else { return };
        self.by_address.retain(|at, known| *at != address || *known != context);
        if let Some((_, members)) = self.groups.get_mut(&group) {
            *members = members.saturating_sub(1);
            if *members == 0 {
                self.groups.remove(&group);
            }
        }
    }

    pub fn found_at(&mut self, context: Handle, address: usize) {
        self.get(Some(context)).address = address;
        self.by_address.insert(address, context);
    }

    pub fn at(&self, address: usize) -> Option<Handle> {
        self.by_address.get(&address).copied()
    }

    pub fn address(&self, context: Handle) -> Option<usize> {
        self.all.get(&Some(context)).map(|context| context.address).filter(|address| *address != 0)
    }

    /// Makes `thread` the user of a context, and gives the last one.
    pub fn take_over(&mut self, context: Handle, thread: u32) -> Option<u32> {
        self.all.get_mut(&Some(context))?.user.replace(thread)
    }

    pub fn holds_a_lock(&self, thread: u32) -> bool {
        self.all.values().any(|context| context.lock.is_some_and(|(holder, _)| holder == thread))
    }

    pub fn keep_error(&mut self, address: usize, error: u32) {
        let kept = &mut self.get(self.at(address)).kept_error;
        *kept = if *kept == 0 { error } else { *kept };
    }

    pub fn name_created(&mut self, context: Option<Handle>, kind: NameKind, recorded: u32, live: u32) {
        self.names(context).objects.created(kind, recorded, live);
        self.has_moved_names |= recorded != live;
        if is_unshared(kind) {
            self.get(context).own_names.insert((kind, recorded), live);
        }
    }

    pub fn recorded_name(&mut self, context: Option<Handle>, kind: NameKind, live: u32) -> u32 {
        if !self.has_moved_names {
            return live;
        }
        // A backend gives a deleted object's name out again, so several may lead to it.
        let shared = self.names(context).objects.recorded_name(kind, live);
        if self.name(context, kind, shared) == live {
            return shared;
        }
        let own = self.get(context).own_names.iter().filter(|((other, _), name)| *other == kind && **name == live);
        own.map(|((_, recorded), _)| *recorded).max().unwrap_or(shared)
    }

    pub fn name(&mut self, context: Option<Handle>, kind: NameKind, recorded: u32) -> u32 {
        if !self.has_moved_names {
            return recorded;
        }
        let own = self.get(context).own_names.get(&(kind, recorded)).copied();
        own.unwrap_or_else(|| self.names(context).objects.name(kind, recorded))
    }
}
