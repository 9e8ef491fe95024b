//! What an observer may ask and do between the calls of a replay.

use cgltrace_api::{HandleKind, NameKind, Table, gl};
use cgltrace_format::{Call, Handle};
use cgltrace_measure::Gl;

use crate::player::Player;
use crate::{Image, Skip};

/// The replay, on the thread of the call at hand. Objects go by the handles of the trace.
pub struct Scene<'p, 'a>(pub(crate) &'p mut Player<'a>);

impl<'a> Scene<'_, 'a> {
    pub fn table(&self) -> &'a Table {
        self.0.table
    }

    pub fn gl(&self) -> Gl<'a> {
        self.0.gl
    }

    /// The current context.
    #[inline]
    pub fn context(&self) -> Option<Handle> {
        self.0.thread.context
    }

    /// Whether any context is current, be it one that no call of the trace made.
    #[inline]
    pub fn has_context(&self) -> bool {
        self.0.thread.context_address != 0
    }

    /// The first context of those that share with the current one.
    pub fn share_group(&mut self) -> Option<Handle> {
        self.0.context().group
    }

    /// Between `glBegin` and `glEnd`, where any query is an error.
    #[inline]
    pub fn is_in_primitive(&mut self) -> bool {
        self.0.context().is_in_primitive
    }

    /// The first GL error since this was last asked. The trace's own `glGetError` still gets it.
    pub fn take_error(&mut self) -> u32 {
        self.0.keep_error();
        std::mem::replace(&mut self.0.raised, gl::GL_NO_ERROR)
    }

    /// Makes calls whose errors the trace does not see. Not for use in a primitive.
    pub fn quietly<T>(&mut self, work: impl FnOnce(Gl<'a>) -> T) -> T {
        self.0.quietly(work)
    }

    /// The backend's name for an object of the current context.
    pub fn live_name(&mut self, kind: NameKind, recorded: u32) -> u32 {
        self.0.contexts.name(self.0.thread.context, kind, recorded)
    }

    /// The trace's name for one of the backend's.
    pub fn recorded_name(&mut self, kind: NameKind, live: u32) -> u32 {
        self.0.contexts.recorded_name(self.0.thread.context, kind, live)
    }

    pub fn handle_at(&self, address: usize, kind: HandleKind) -> Option<Handle> {
        self.0.handles.at(address, kind)
    }

    /// That of the CGL context behind a context of any layer.
    pub fn context_address(&self, context: Handle) -> Option<usize> {
        self.0.contexts.address(context)
    }

    /// The memory that a client array points to, if all of it is the replay's.
    pub fn client_memory(&self, address: usize, len: usize) -> Option<&[u8]> {
        self.0.arrays.memory(address, len)
    }

    /// The size of the current context's drawable, if it has one.
    pub fn drawable_size(&mut self) -> Option<[i32; 2]> {
        let context = self.0.thread.context_address;
        // SAFETY: the backend said that this context is current.
        (context != 0).then(|| unsafe { self.0.drawable_size(context as *mut _) })?
    }

    /// What the current context is drawing into.
    pub fn frame(&mut self) -> Option<Image> {
        self.0.grab(&Call::default())
    }

    /// The frame that `call` would end.
    pub fn frame_ended_by(&mut self, call: &Call) -> Option<Image> {
        self.0.grab(call)
    }

    /// Makes a call as if the trace had it here. Gives it with its outputs, if it has any.
    pub fn play(&mut self, call: &Call) -> Result<Option<Call>, Skip> {
        self.0.play(call)
    }
}
