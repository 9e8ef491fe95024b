//! Finds the flushes by which one context hands its work to another, or to the program's own memory.

use cgltrace_api::{Family, HandleKind, Role, id};
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

/// What is to become of a flush that something depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kept {
    Whole,
    /// A swap flushes too, but would add a frame.
    AsFlush,
}

/// A context's last `glFinish` and last other flush, which make its earlier ones idle.
type Last = [Option<(u64, Kept)>; 2];

#[derive(Default)]
pub(super) struct Flushes {
    /// By the numbers of their calls.
    pub(super) kept: FxHashMap<u64, Kept>,
    current: FxHashMap<u32, Option<Handle>>,
    /// Those that no other context has followed yet.
    pending: FxHashMap<Option<Handle>, Last>,
    /// The first context to be given each drawable or IOSurface.
    users: FxHashMap<Place, Handle>,
    /// Whether any two contexts have objects or pixels in common.
    is_shared: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Place {
    Object(Handle),
    Window(i64),
    Screen,
}

fn is_context(handle: &Handle) -> bool {
    matches!(handle.kind, HandleKind::Context | HandleKind::AglContext | HandleKind::NsContext)
}

impl Flushes {
    /// Give it every call in order. Says whether this one may see what another context has flushed.
    pub(super) fn observe(&mut self, number: u64, call: &Call) -> bool {
        let (function, current) = (call.info(), self.current.get(&call.thread).copied().flatten());
        let named = || call.values().filter_map(|(_, value)| value.as_handle());
        match (function.role, function.family) {
            _ if call.depth > 0 => {}
            (Role::Flush, _) if call.function == id::glFinish => {
                self.pending.insert(current, [Some((number, Kept::Whole)), None]);
            }
            (Role::Flush, _) => self.pending.entry(current).or_default()[1] = Some((number, Kept::Whole)),
            (Role::Swap, _) => {
                let context = named().next().or(current);
                let kept = if context == current { Kept::AsFlush } else { Kept::Whole };
                self.pending.entry(context).or_default()[1] = Some((number, kept));
            }
            _ if matches!(call.function, id::MemoryRead | id::IOSurfaceLock) => return self.keep(|_| true),
            (_, Family::Gl) => return self.is_shared && self.keep(|context| context != current),
            (Role::Query | Role::Lock | Role::Unlock, _) | (_, Family::Record) => {}
            _ if function.name.ends_with("CurrentContext") => _ = self.current.insert(call.thread, named().next()),
            _ => self.note_sharing(call, named().collect()),
        }
        false
    }

    fn note_sharing(&mut self, call: &Call, named: Vec<Handle>) {
        let (contexts, others): (Vec<Handle>, Vec<Handle>) = named.into_iter().partition(is_context);
        let Some(&context) = contexts.first() else { return };
        let name = call.function.name();
        self.is_shared |= contexts.iter().any(|other| *other != context) || super::overdraw::makes_texture(call);
        let is_format = |it: &Handle| {
            matches!(it.kind, HandleKind::PixelFormat | HandleKind::AglPixelFormat | HandleKind::NsPixelFormat)
        };
        let objects = others.into_iter().filter(|it| !is_format(it)).map(Place::Object);
        let screen = name.contains("FullScreen").then_some(Place::Screen);
        for place in objects.chain(call.int("wid").map(Place::Window)).chain(screen) {
            self.is_shared |= *self.users.entry(place).or_insert(context) != context;
        }
    }

    fn keep(&mut self, is_seen: impl Fn(Option<Handle>) -> bool) -> bool {
        let before = self.kept.len();
        self.kept.extend(self.pending.extract_if(|context, _| is_seen(*context)).flat_map(|(_, last)| last).flatten());
        self.kept.len() > before
    }
}
