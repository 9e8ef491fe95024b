//! Turns our calls into apitrace's. Where glretrace needs a call that the program did not make, one is added and
//! marked as made up.

mod apple;
mod arrays;
mod drawables;
mod glx;
mod values;

use std::io;
use std::path::{Path, PathBuf};

use apple::Apple;
use arrays::{Memory, Pointers};
use cgltrace_api::cgl::kCGLPFAOpenGLProfile;
use cgltrace_api::gl::*;
use cgltrace_api::{Family, FunctionId, Role, id};
use cgltrace_format::{Call, Error, Frames, Handle, Header, Output, Problem, Sink, Value};
use cgltrace_machine::Machine;
use drawables::{Drawable, Drawables};
use rustc_hash::FxHashMap;

use crate::wire;
use crate::write::{Encoder, Out, OutCall};

/// GL's least depth of the client attribute stack, and Mesa's most.
const CLIENT_STACK: usize = 16;

#[derive(Default)]
struct Context {
    /// Beyond the first.
    references: u32,
    drawable: Option<Drawable>,
    /// The size of its drawable, until a viewport has told of it.
    untold_size: Option<[i64; 2]>,
    viewport: Option<Vec<Value>>,
    scissor: Option<Vec<Value>>,
    draw_framebuffer: i64,
    /// The buffer or texture that is bound to each target.
    bound: FxHashMap<i64, i64>,
    /// The pixel buffers that textures show.
    links: FxHashMap<i64, Handle>,
    pointers: Pointers,
    apple: Apple,
    /// The client attribute stack: each mask, with the state at the time.
    pushed: Vec<(u32, Pointers, Apple)>,
}

#[derive(Default)]
struct Thread {
    context: Option<Handle>,
    /// Whether the last call of the program was one of AGL or NSOpenGL, for which the calls nested in it stand.
    is_in_layer: bool,
    memory: Memory,
    /// The calls since `glBegin`. The memory of their arrays has to come before them.
    primitive: Vec<Call>,
}

pub struct Writer {
    encoder: Encoder<Output>,
    path: PathBuf,
    frames: Frames,
    drawables: Drawables,
    contexts: FxHashMap<Option<Handle>, Context>,
    threads: FxHashMap<u32, Thread>,
    /// Of each pixel format that asks for one.
    profiles: FxHashMap<Handle, i32>,
}

impl Writer {
    /// `machine` is the one that the trace was recorded on.
    pub fn create(path: &Path, header: &Header, machine: &Machine, frames: Frames) -> Result<Self, Error> {
        let dialect = if header.dialect.is_empty() { machine.dialect.name() } else { &header.dialect };
        let mut properties = vec![(wire::MACHINE_PROPERTY, &*header.machine), (wire::DIALECT_PROPERTY, dialect)];
        properties.extend(header.properties.get("program").map(|program| (wire::PROGRAM_PROPERTY, &**program)));
        let screen = machine.displays.first().map_or([0; 2], |main| [main.width, main.height].map(i64::from));
        Ok(Self {
            encoder: Encoder::new(Output::create(path)?, &properties).map_err(Error::io(path))?,
            path: path.to_owned(),
            frames,
            drawables: Drawables::new(screen),
            contexts: FxHashMap::default(),
            threads: FxHashMap::default(),
            profiles: FxHashMap::default(),
        })
    }

    fn thread(&mut self, thread: u32) -> &mut Thread {
        self.threads.entry(thread).or_default()
    }

    fn current(&mut self, thread: u32) -> &mut Context {
        let context = self.thread(thread).context;
        self.contexts.entry(context).or_default()
    }

    fn real(&mut self, call: &Call) -> io::Result<()> {
        self.encoder.call(&values::call(call, false))
    }

    fn fake(&mut self, thread: u32, function: FunctionId, args: Vec<Value>) -> io::Result<()> {
        self.encoder.call(&values::call(&Call::new(function, args).on_thread(thread), true))
    }

    fn fake_other(
        &mut self,
        thread: u32,
        name: &'static str,
        args: Vec<(&'static str, Out<'_>, bool)>,
    ) -> io::Result<()> {
        self.encoder.call(&OutCall { name, args, result: None, thread, is_fake: true, has_returned: true })
    }

    fn export(&mut self, call: &Call) -> io::Result<()> {
        let (function, thread) = (call.info(), self.thread(call.thread));
        if call.depth == 0 {
            thread.is_in_layer = matches!(function.family, Family::Agl | Family::NsOpenGl);
        } else if !thread.is_in_layer || call.depth > 1 {
            return Ok(());
        }
        if self.frames.ends_frame(call) && function.role != Role::Swap {
            self.fake_other(call.thread, wire::FRAME_END, Vec::new())?;
        }
        match function.family {
            Family::Gl => self.gl_call(call)?,
            Family::Cgl => self.cgl_call(call)?,
            Family::Agl | Family::NsOpenGl => self.real(call)?,
            Family::System => _ = self.drawables.follow(call),
            Family::Record => self.record(call)?,
        }
        self.tell_size(call.thread)
    }

    fn cgl_call(&mut self, call: &Call) -> io::Result<()> {
        self.real(call)?;
        if call.info().result.c_type == "CGLError" && call.result.as_int().is_some_and(|code| code != 0) {
            return Ok(());
        }
        let (thread, attached) = (call.thread, self.drawables.follow(call));
        if let Some((format, list)) = call.handle("pix").zip(call.arg("attribs").as_ints()) {
            self.profiles.extend(list.windows(2).find(|it| it[0] == kCGLPFAOpenGLProfile).map(|it| (format, it[1])));
        }
        if call.function == id::CGLSetCurrentContext {
            self.thread(thread).context = call.handle("ctx");
        }
        let Some(handle) = call.handle("ctx") else { return Ok(()) };
        let context = self.contexts.entry(Some(handle)).or_default();
        match call.function {
            id::CGLCreateContext => {
                let profile = call.handle("pix").and_then(|format| self.profiles.get(&format)).copied();
                self.encoder.call(&glx::create_context(thread, handle, call.handle("share"), profile.unwrap_or(0)))
            }
            id::CGLRetainContext => {
                context.references += 1;
                Ok(())
            }
            id::CGLReleaseContext | id::CGLDestroyContext if context.references > 0 => {
                context.references -= 1;
                Ok(())
            }
            id::CGLReleaseContext | id::CGLDestroyContext => {
                self.contexts.remove(&Some(handle));
                self.thread(thread).context.take_if(|current| *current == handle);
                self.encoder.call(&glx::destroy_context(thread, handle))
            }
            id::CGLTexImagePBuffer => {
                let Some(pbuffer) = call.handle("pbuffer") else { return Ok(()) };
                let texture = self.drawables.target(pbuffer).and_then(|target| context.bound.get(&target));
                context.links.extend(texture.map(|texture| (*texture, pbuffer)));
                self.copy_to_texture(thread, handle, pbuffer)
            }
            id::CGLSetCurrentContext => self.restore_current(thread),
            _ if attached.is_some() || call.function == id::CGLUpdateContext => {
                context.drawable = attached.or(context.drawable).filter(|drawable| *drawable != Drawable::None);
                context.untold_size = context.drawable.and_then(|drawable| self.drawables.size(drawable));
                context.viewport.take_if(|_| call.function == id::CGLSetOffScreen);
                if self.thread(thread).context == Some(handle) { self.restore_current(thread) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    fn make_current(&mut self, thread: u32, context: Handle, drawable: Drawable) -> io::Result<()> {
        let (id, new_size) = self.drawables.stand_in(drawable);
        new_size.map_or(Ok(()), |size| self.encoder.call(&glx::create_pbuffer(thread, id, size)))?;
        self.encoder.call(&glx::make_current(thread, context, id))
    }

    /// Makes the twin of the thread's context current, on the stand-in for its drawable.
    fn restore_current(&mut self, thread: u32) -> io::Result<()> {
        let drawable = self.current(thread).drawable.unwrap_or(Drawable::None);
        self.thread(thread).context.map_or(Ok(()), |context| self.make_current(thread, context, drawable))
    }

    /// glretrace has no textures of pixel buffers. The context visits the stand-in of each image, and copies that.
    fn copy_to_texture(&mut self, thread: u32, context: Handle, pbuffer: Handle) -> io::Result<()> {
        let bound = self.contexts.entry(Some(context)).or_default().draw_framebuffer;
        let bind = |name: i64| (bound != 0).then(|| (id::glBindFramebuffer, vec![GL_FRAMEBUFFER.into(), name]));
        for (drawable, arguments) in self.drawables.copies(pbuffer) {
            self.make_current(thread, context, drawable)?;
            for (function, args) in
                [bind(0), Some((id::glCopyTexImage2D, arguments.to_vec())), bind(bound)].into_iter().flatten()
            {
                self.fake(thread, function, args.into_iter().map(Value::Int).collect())?;
            }
        }
        self.restore_current(thread)
    }

    /// A reader of the file learns a drawable's size from a viewport that is set while no framebuffer object is bound.
    fn tell_size(&mut self, thread: u32) -> io::Result<()> {
        let context = self.current(thread);
        let is_due = context.draw_framebuffer == 0;
        let Some([width, height]) = context.untold_size.take_if(|_| is_due) else { return Ok(()) };
        let whole = [0, 0, width, height].map(Value::Int).to_vec();
        let [viewport, scissor] =
            [&mut context.viewport, &mut context.scissor].map(|area| area.get_or_insert_with(|| whole.clone()).clone());
        let restores = viewport != whole;
        self.fake(thread, id::glViewport, whole)?;
        if restores {
            self.fake(thread, id::glViewport, viewport)?;
        }
        self.fake(thread, id::glScissor, scissor)
    }

    fn gl_call(&mut self, call: &Call) -> io::Result<()> {
        let (role, thread) = (call.info().role, self.thread(call.thread));
        if role == Role::Begin || !thread.primitive.is_empty() {
            thread.primitive.push(call.clone());
            return if role == Role::End { self.draw(call.thread) } else { Ok(()) };
        }
        self.follow_gl(call);
        if let Some(calls) = self.without_apples_extensions(call) {
            self.draw(call.thread)?;
            return calls.into_iter().try_for_each(|plain| self.fake(call.thread, plain.function, plain.args));
        }
        match role {
            Role::Draw | Role::Element => self.draw(call.thread).and_then(|()| self.real(call)),
            Role::Map if call.result != Value::Null => {
                let result = Some(Out::Pointer(self.mapping(call)));
                self.encoder.call(&OutCall { result, ..values::call(call, false) })
            }
            // Binding a pixel buffer's texture again brings it up to date.
            _ if call.info().canonical == id::glBindTexture => {
                self.real(call)?;
                let link = self.current(call.thread).links.get(&call.int("texture").unwrap_or(0)).copied();
                let context = self.thread(call.thread).context;
                context
                    .zip(link)
                    .map_or(Ok(()), |(context, pbuffer)| self.copy_to_texture(call.thread, context, pbuffer))
            }
            _ => self.real(call),
        }
    }

    fn without_apples_extensions(&mut self, call: &Call) -> Option<Vec<Call>> {
        let indices =
            (call.info().role == Role::Draw).then(|| self.thread(call.thread).memory.take_elements()).flatten();
        let Context { apple, bound, .. } = self.current(call.thread);
        match indices {
            Some(indices) => {
                Some(apple.draw(call, &indices, bound.get(&GL_ELEMENT_ARRAY_BUFFER.into()).copied().unwrap_or(0)))
            }
            None => apple.upload(call),
        }
    }

    fn follow_gl(&mut self, call: &Call) {
        let (context, number) = (self.current(call.thread), |at: usize| call.args[at].as_int().unwrap_or(0));
        context.pointers.follow(call);
        context.apple.follow(call);
        match call.info().canonical {
            id::glViewport => context.viewport = Some(call.args.clone()),
            id::glScissor => context.scissor = Some(call.args.clone()),
            id::glDeleteTextures => {
                call.args[1].as_ints().into_iter().flatten().for_each(|name| _ = context.links.remove(&name.into()));
            }
            id::glBindBuffer | id::glBindTexture => _ = context.bound.insert(number(0), number(1)),
            id::glBindBufferBase | id::glBindBufferRange => _ = context.bound.insert(number(0), number(2)),
            id::glBindFramebuffer | id::glBindFramebufferEXT if number(0) != i64::from(GL_READ_FRAMEBUFFER) => {
                context.draw_framebuffer = number(1);
            }
            id::glPushClientAttrib if context.pushed.len() < CLIENT_STACK => {
                context.pushed.push((number(0) as u32, context.pointers.clone(), context.apple));
            }
            id::glPopClientAttrib => {
                let Some((mask, pointers, apple)) = context.pushed.pop() else { return };
                context.apple.restore(apple, mask);
                if mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0 {
                    context.pointers = pointers;
                }
            }
            _ => {}
        }
    }

    /// Writes the memory of the client arrays, and then the primitive that waits for it.
    fn draw(&mut self, thread: u32) -> io::Result<()> {
        let Thread { memory, primitive, .. } = self.thread(thread);
        let (memory, primitive) = (std::mem::take(memory), std::mem::take(primitive));
        for call in self.current(thread).pointers.supply(memory) {
            self.fake(thread, call.function, call.args)?;
        }
        primitive.iter().try_for_each(|call| self.real(call))
    }

    /// The address at which the buffer at the call's target is said to be mapped.
    fn mapping(&mut self, call: &Call) -> u64 {
        let buffer = self.current(call.thread).bound.get(&call.int("target").unwrap_or(0)).copied();
        1 << 46 | u64::from(buffer.unwrap_or(0) as u32 % (1 << 30)) << 32
    }

    fn record(&mut self, call: &Call) -> io::Result<()> {
        match (call.function, call.arg("data")) {
            (id::ClientArray, _) => self.thread(call.thread).memory.add(call).map_err(io::Error::other),
            (id::AttributeLocation, _) => self.fake(call.thread, id::glBindAttribLocation, call.args.clone()),
            (id::MappedWrite, Value::Bytes(data)) => {
                let place = Out::Pointer(self.mapping(call).wrapping_add(call.int("offset").unwrap_or(0) as u64));
                let args = [("dest", place), ("src", Out::Blob(data)), ("n", Out::Int(data.len() as i64))];
                self.fake_other(call.thread, "memcpy", args.into_iter().map(|(name, it)| (name, it, false)).collect())
            }
            _ => Ok(()),
        }
    }
}

impl Sink for Writer {
    fn write(&mut self, call: &Call) -> Result<(), Error> {
        call.validate().map_err(|cause| Problem::Invalid(cause).at(&self.path))?;
        self.export(call).map_err(Error::io(&self.path))
    }

    fn finish(mut self: Box<Self>) -> Result<(), Error> {
        let mut threads: Vec<u32> = self.threads.keys().copied().collect();
        threads.sort_unstable();
        threads.into_iter().try_for_each(|thread| self.draw(thread)).map_err(Error::io(&self.path))?;
        self.encoder.finish().map_err(Error::io(&self.path))?.commit()
    }
}
