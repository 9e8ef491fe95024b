//! Turns apitrace's calls into ours.
//!
//! Some of what a call needs, such as the size of a window, shows only later in the trace. So a file is read twice:
//! once for a [`Survey`], and then call by call.

mod configs;
mod foreign;
mod gl;
mod handles;
mod mac;
mod machine;
mod reader;
mod surfaces;
mod survey;
mod values;
mod window_systems;

use std::collections::VecDeque;

use cgltrace_api::{Family, FunctionId};
use cgltrace_format::{Call, Handle, Value};
pub use reader::{IMPORTED_FROM, Reader, TORN};
use rustc_hash::FxHashMap;
use survey::Survey;

use crate::read::{RawCall, Result, within};

/// The objects, drawables and threads that an import keeps track of.
const OBJECTS: usize = 1 << 18;

/// What the import follows of a context.
#[derive(Default)]
struct Context {
    format: Option<Handle>,
    surface: Option<surfaces::Name>,
    /// It draws into a pbuffer, off-screen memory or a whole display.
    has_other_drawable: bool,
    /// The size of its surface when it was last attached or updated.
    fitted: Option<[i32; 2]>,
    /// The half of `kCGLCPSurfaceBackingSize` that apitrace keeps.
    backing_width: Option<i32>,
    viewport: Option<[i32; 2]>,
    draw_framebuffer: i64,
    pack_buffer: i64,
    has_drawn_into_nothing: bool,
    /// Of a context that the import made.
    profile: i32,
    /// The threads that have it current. GLX and EGL put off its end until there is none.
    users: u32,
    is_doomed: bool,
}

#[derive(Default)]
struct Importer {
    out: VecDeque<Call>,
    survey: Survey,
    threads: FxHashMap<u64, u32>,
    /// The thread of the call at hand.
    thread: u32,
    /// Whether the last call of the program became any call of ours, under which nested calls can stand.
    has_parent: bool,
    handles: handles::Handles,
    contexts: FxHashMap<Handle, Context>,
    current: FxHashMap<u32, Handle>,
    surfaces: FxHashMap<surfaces::Name, surfaces::Surface>,
    mappings: gl::Mappings,
    io_surfaces: mac::IoSurfaces,
    window_system: window_systems::WindowSystem,
}

impl Importer {
    /// Adds what `raw` becomes to `out`.
    fn import(&mut self, raw: RawCall) -> Result<()> {
        let objects = self.handles.len() + self.contexts.len() + self.threads.len();
        let drawables = self.surfaces.len() + self.io_surfaces.len() + self.window_system.len();
        within((objects + drawables) as u64, OBJECTS, "objects")?;
        let next = self.threads.len() as u32;
        self.thread = *self.threads.entry(raw.thread).or_insert(next);
        if raw.depth > 0 {
            if self.has_parent {
                let call = self.convert(raw);
                self.push(call);
            }
            return Ok(());
        }
        // What our own export makes up for glretrace's sake.
        if raw.is_fake && self.survey.is_mac && (raw.name().starts_with("glX") || raw.name() == crate::wire::FRAME_END)
        {
            return Ok(());
        }
        // Version 2 tells of the memory that arrays point to. Their contents come with each draw all the same.
        if matches!(raw.name(), "malloc" | "free") {
            return Ok(());
        }
        let before = self.out.len();
        self.survey.note_raw(&raw);
        self.settle_writes(&raw);
        match raw.signature.function.map(|function| function.info().family) {
            Some(Family::Cgl) => self.cgl_call(raw),
            Some(_) => self.gl_call(raw),
            None if raw.name() == "memcpy" => self.hold_write(raw)?,
            None => self.window_system_call(&raw),
        }
        self.has_parent = self.out.len() > before;
        Ok(())
    }

    fn push(&mut self, call: Call) {
        self.out.push_back(call.on_thread(self.thread));
    }

    /// Adds a call that the program did not make, though a replay needs it.
    fn add(&mut self, function: FunctionId, args: impl Into<Vec<Value>>) {
        // A Mac's trace holds Apple's answers only. Elsewhere the call stands for one that succeeded.
        let succeeded = !self.survey.is_mac && function.info().result.c_type == "CGLError";
        self.push(Call::new(function, args.into()).returning(if succeeded { Value::Int(0) } else { Value::Unknown }));
    }

    fn current(&self) -> Option<Handle> {
        self.current.get(&self.thread).copied()
    }

    fn context(&mut self, context: Handle) -> &mut Context {
        self.contexts.entry(context).or_default()
    }
}

fn int(value: i32) -> Value {
    Value::Int(value.into())
}
