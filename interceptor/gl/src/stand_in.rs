//! The framebuffer object that stands in for framebuffer 0.

use cgltrace_api::gl::*;
use cgltrace_drawable::{AUX_0, Buffer, Plane, View};
use cgltrace_driver::Gl;

use crate::session::{GlState, Session};

#[derive(Default)]
pub(crate) struct StandIn {
    /// Zero until the context is first bound.
    pub framebuffer: u32,
    /// Holds the resolved planes of a multisampled drawable.
    pub resolved: u32,
    pub view: Option<View>,
    /// The depth and stencil plane that is attached.
    pub depth_plane: Option<Plane>,
    /// The driver's names of the program's framebuffers that are bound; zero for the drawable.
    pub draw: u32,
    pub read: u32,
    /// Whether the driver's draw and read buffers may differ from the selection.
    pub unsettled: bool,
}

impl GlState {
    pub(crate) fn was_bound(&self) -> bool {
        self.stand_in.framebuffer != 0
    }

    /// Deletes our objects of a context that is bound for the last time.
    pub(crate) fn release(&mut self, gl: Gl) {
        gl.delete_framebuffer(self.stand_in.framebuffer);
        gl.delete_framebuffer(self.stand_in.resolved);
    }
}

impl Session<'_> {
    /// Makes the stand-in hold the buffers that the context's drawable has now.
    pub(crate) fn follow_drawable(&mut self) {
        if !self.state.was_bound() {
            crate::errors::watch_driver(self.context.driver());
            (self.state.stand_in.framebuffer, self.state.stand_in.resolved) =
                (self.new_stand_in(), self.new_stand_in());
            self.state.stand_in.unsettled = true;
            self.rebind();
        }
        let known = self.state.stand_in.view.as_ref().map_or(0, |view| view.stamp);
        match self.context.drawable().map(|drawable| drawable.store.view(&self.context.member, known)) {
            Some(Ok(None)) => {}
            Some(Ok(view)) => self.attach(view),
            Some(Err(_)) => {
                self.attach(None);
                self.raise(GL_OUT_OF_MEMORY, "there is no memory for the drawable's buffers");
            }
            None if known != 0 => self.attach(None),
            None => {}
        }
        let layout = self.state.stand_in.view.as_ref().map(|view| view.shape.layout);
        let layout = layout.unwrap_or_else(|| self.context.layout(self.context.screen()));
        self.state.stand_in.unsettled |= std::mem::replace(&mut self.state.layout, layout) != layout;
        self.settle();
    }

    fn new_stand_in(&self) -> u32 {
        let name = self.gl.new_framebuffer();
        self.gl.glBindFramebuffer(GL_FRAMEBUFFER, name);
        self.context.driver().orient_like_a_window(GL_FRAMEBUFFER);
        name
    }

    /// A display list records none of these commands, so one may be open.
    fn attach(&mut self, view: Option<View>) {
        let gl = self.gl;
        let buffer = |plane| view.as_ref().and_then(|view| view.buffer(plane));
        let color = |slot, plane| {
            let name = buffer(plane).map_or(0, Buffer::name);
            gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + slot, GL_RENDERBUFFER, name);
        };
        gl.glBindFramebuffer(GL_FRAMEBUFFER, self.state.stand_in.resolved);
        color(0, Plane::ResolvedColor);
        attach_depth(gl, buffer(Plane::ResolvedDepthStencil));
        gl.glBindFramebuffer(GL_FRAMEBUFFER, self.state.stand_in.framebuffer);
        (0..AUX_0 + 4).for_each(|slot| color(slot, Plane::Color(slot)));
        let depth_plane = self.depth_plane();
        attach_depth(gl, buffer(depth_plane));
        (self.state.stand_in.view, self.state.stand_in.depth_plane) = (view, Some(depth_plane));
        self.rebind();
    }

    fn depth_plane(&self) -> Plane {
        self.state.layout.depth_plane(self.draw_slots().first().copied().unwrap_or(0))
    }

    /// Applies what had to wait until no display list was open.
    pub(crate) fn settle(&mut self) {
        if self.state.list.is_some() {
            return;
        }
        let pending = self.context.take_pending();
        if let Some(size) = pending.viewport {
            self.gl.glViewport(0, 0, size.width, size.height);
        }
        if let Some(size) = pending.scissor {
            self.gl.glScissor(0, 0, size.width, size.height);
        }
        if std::mem::take(&mut self.state.stand_in.unsettled) {
            self.gl.glBindFramebuffer(GL_FRAMEBUFFER, self.state.stand_in.framebuffer);
            self.emit_selection();
            self.rebind();
        }
        if self.state.stand_in.depth_plane != Some(self.depth_plane()) {
            let view = self.state.stand_in.view.take();
            self.attach(view);
        }
    }

    /// Gives the driver the bindings that the program believes in. With no drawable that is its own framebuffer 0,
    /// which is undefined, as a Mac's is.
    pub(crate) fn rebind(&self) {
        let StandIn { draw, read, .. } = self.state.stand_in;
        self.gl.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, self.or_stand_in(draw));
        self.gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, self.or_stand_in(read));
    }

    pub(crate) fn or_stand_in(&self, framebuffer: u32) -> u32 {
        if framebuffer == 0 && self.has_drawable() { self.state.stand_in.framebuffer } else { framebuffer }
    }

    pub(crate) fn has_drawable(&self) -> bool {
        self.state.stand_in.view.is_some()
    }

    /// Whether framebuffer 0 is bound to `target`.
    pub(crate) fn is_default(&self, target: u32) -> bool {
        match target {
            GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => self.state.stand_in.draw == 0,
            GL_READ_FRAMEBUFFER => self.state.stand_in.read == 0,
            _ => false,
        }
    }
}

fn attach_depth(gl: Gl, buffer: Option<Buffer>) {
    gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, 0);
    if let Some(buffer) = buffer {
        gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, buffer.role().0, GL_RENDERBUFFER, buffer.name());
    }
}
