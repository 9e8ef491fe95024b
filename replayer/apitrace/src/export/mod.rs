//! Turns our calls into apitrace's. Where glretrace needs a call that the program did not make, one is added and
//! marked as made up.

mod arrays;
mod drawables;
mod values;

use std::io;
use std::path::{Path, PathBuf};

use arrays::{Memory, Pointers};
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
    drawable: Option<Drawable>,
    /// The size of its drawable, until glretrace has been told.
    untold_size: Option<[i64; 2]>,
    viewport: Option<Vec<Value>>,
    scissor: Option<Vec<Value>>,
    draw_framebuffer: i64,
    /// The buffer or texture that is bound to each target.
    bound: FxHashMap<i64, i64>,
    /// The pixel buffers that textures show.
    links: FxHashMap<i64, Handle>,
    pointers: Pointers,
    pushed_pointers: Vec<Option<Pointers>>,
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

    fn fake_other(&mut self, thread: u32, name: &'static str, args: Vec<(&'static str, Out<'_>, bool)>) -> io::Result<()> {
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
        let (handle, attached) = (call.handle("ctx"), self.drawables.follow(call));
        if call.function == id::CGLSetCurrentContext {
            self.thread(call.thread).context = handle;
        }
        if let (id::CGLTexImagePBuffer, Some(pbuffer)) = (call.function, call.handle("pbuffer")) {
            let context = self.contexts.entry(handle).or_default();
            let texture = self.drawables.target(pbuffer).and_then(|target| context.bound.get(&target));
            context.links.extend(texture.map(|texture| (*texture, pbuffer)));
            return self.copy_to_texture(call.thread, handle, pbuffer);
        }
        let Some(handle) = handle.filter(|_| attached.is_some() || call.function == id::CGLUpdateContext) else {
            return Ok(());
        };
        let context = self.contexts.entry(Some(handle)).or_default();
        context.drawable = attached.or(context.drawable);
        context.untold_size = context.drawable.and_then(|drawable| self.drawables.size(drawable));
        context.viewport.take_if(|_| call.function == id::CGLSetOffScreen);
        let Some(drawable) = attached else { return Ok(()) };
        let attachment = self.drawables.attachment(handle, drawable);
        self.fake(call.thread, attachment.function, attachment.args)?;
        if self.thread(call.thread).context == Some(handle) {
            self.fake(call.thread, id::CGLSetCurrentContext, vec![Value::Handle(handle)])?;
        }
        Ok(())
    }

    /// glretrace has no textures of pixel buffers. The context visits the window of each image, and copies that.
    fn copy_to_texture(&mut self, thread: u32, context: Option<Handle>, pbuffer: Handle) -> io::Result<()> {
        let (Some(handle), current) = (context, self.thread(thread).context) else { return Ok(()) };
        let Context { drawable: home, draw_framebuffer, .. } = *self.contexts.entry(context).or_default();
        let bind = |name: i64| vec![Value::Int(GL_FRAMEBUFFER.into()), Value::Int(name)];
        for (drawable, arguments) in self.drawables.copies(pbuffer) {
            let visit = self.drawables.attachment(handle, drawable);
            let mut calls = vec![(visit.function, visit.args), (id::CGLSetCurrentContext, vec![Value::Handle(handle)])];
            let copy = (id::glCopyTexImage2D, arguments.map(Value::Int).to_vec());
            match draw_framebuffer {
                0 => calls.push(copy),
                bound => calls.extend([(id::glBindFramebuffer, bind(0)), copy, (id::glBindFramebuffer, bind(bound))]),
            }
            calls.extend(home.map(|home| self.drawables.attachment(handle, home)).map(|it| (it.function, it.args)));
            calls.push((id::CGLSetCurrentContext, vec![current.map_or(Value::Null, Value::Handle)]));
            calls.into_iter().try_for_each(|(function, args)| self.fake(thread, function, args))?;
        }
        Ok(())
    }

    /// A viewport sizes glretrace's window only while no framebuffer object is bound, and resets the scissor box.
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
                link.map_or(Ok(()), |pbuffer| self.copy_to_texture(call.thread, context, pbuffer))
            }
            _ => self.real(call),
        }
    }

    fn follow_gl(&mut self, call: &Call) {
        let (context, number) = (self.current(call.thread), |at: usize| call.args[at].as_int().unwrap_or(0));
        context.pointers.follow(call);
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
            id::glPushClientAttrib if context.pushed_pointers.len() < CLIENT_STACK => {
                let saves = number(0) as u32 & GL_CLIENT_VERTEX_ARRAY_BIT != 0;
                context.pushed_pointers.push(saves.then(|| context.pointers.clone()));
            }
            id::glPopClientAttrib => {
                context.pushed_pointers.pop().flatten().into_iter().for_each(|saved| context.pointers = saved);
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
