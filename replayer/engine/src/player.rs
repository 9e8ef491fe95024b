//! Makes one call of a trace on the current thread.

use cgltrace_api::{
    FUNCTIONS, Family, Function, HandleKind, Life, MAX_PARAMS, Meaning, NameKind, Role, Shape, Table, gl, id,
};
use cgltrace_format::{Call, Handle, Value};
use cgltrace_measure::{Arguments, ClientArray, Gl, Handles, Mappings};

use crate::client_arrays::ClientArrays;
use crate::contexts::{Contexts, is_context};
use crate::memory::{Block, OffScreen};
use crate::{Backend, Skip};

/// The pixel-store settings for blocks of compressed textures, of GL 4.2. They would change how much a call reads.
const COMPRESSED_BLOCK_SETTINGS: std::ops::RangeInclusive<u32> = 0x9127..=0x912E;

/// What a replay knows of one recorded thread.
#[derive(Default)]
pub struct Thread {
    pub number: u32,
    pub context: Option<Handle>,
    pub context_address: usize,
    /// The client arrays at `glBegin`; until `glEnd`, GL answers no query.
    arrays_at_begin: Option<Vec<ClientArray>>,
}

pub struct Player<'a> {
    pub(crate) table: &'a Table,
    pub(crate) gl: Gl<'a>,
    /// For each function, its address if its numbers can be passed on as they are, and else zero.
    direct: Vec<usize>,
    is_ours: bool,
    pub(crate) thread: Thread,
    pub(crate) handles: Handles,
    pub(crate) contexts: Contexts,
    pub(crate) arrays: ClientArrays,
    pub(crate) mappings: Mappings,
    pub(crate) off_screen: OffScreen,
    pub(crate) kept: Vec<Block>,
    /// What a handle that no call produced points to.
    pub(crate) never_issued: Block,
}

fn needs_mapping(function: &Function) -> bool {
    let is_mapped = |meaning| matches!(meaning, Meaning::Name(_) | Meaning::UniformLocation | Meaning::UniformBlock);
    function.params.iter().any(|param| is_mapped(param.meaning) && param.meaning != Meaning::Name(NameKind::List))
}

fn is_direct(function: &Function) -> bool {
    let is_watched = matches!(
        function.canonical,
        id::glPixelStorei | id::glPixelStoref | id::glEnableClientState | id::glEnableVertexAttribArray | id::glEnable
    );
    let is_bare = matches!(function.role, Role::State | Role::Render | Role::Flush | Role::Swap);
    function.plain_words.is_some() && is_bare && !is_watched && !needs_mapping(function)
}

impl<'a> Player<'a> {
    pub fn new(backend: &'a Backend) -> Result<Self, Skip> {
        let table = backend.table();
        Ok(Self {
            table,
            // SAFETY: the table is that of a loaded backend.
            gl: unsafe { Gl::new(table) },
            direct: FUNCTIONS.iter().map(|it| if is_direct(it) { table.address(it.id) } else { 0 }).collect(),
            is_ours: backend.is_ours(),
            thread: Thread::default(),
            handles: Handles::default(),
            contexts: Contexts::default(),
            arrays: ClientArrays::default(),
            mappings: Mappings::default(),
            off_screen: OffScreen::default(),
            kept: Vec::new(),
            never_issued: Block::new(1 << 16)?,
        })
    }

    /// Gives the call with the backend's outputs, or `None` for one that has no outputs.
    #[inline]
    pub fn play(&mut self, call: &Call) -> Result<Option<Call>, Skip> {
        let address = self.direct[call.function.index()];
        if address == 0 {
            return self.play_indirect(call);
        }
        let mut words = [0; MAX_PARAMS];
        words.iter_mut().zip(&call.args).for_each(|(word, value)| *word = value.to_word().unwrap_or(0));
        // SAFETY: the function takes only numbers.
        unsafe { call.info().invoke(address, &words) };
        Ok(None)
    }

    fn play_indirect(&mut self, call: &Call) -> Result<Option<Call>, Skip> {
        let function = call.info();
        if function.family == Family::Record {
            return self.record(call);
        }
        // A backend may export an extension's function under its later name alone.
        let address =
            [function.id, function.canonical].map(|id| self.table.address(id)).into_iter().find(|it| *it != 0);
        let address = address.ok_or(Skip::Unsupported)?;
        let mut frame = self.arguments(call)?;
        self.prepare(call, &mut frame.words)?;
        // SAFETY: `arguments` has held every pointer against what the call touches, and `prepare` the vertex arrays.
        let mut result = unsafe { function.invoke(address, &frame.words) };
        if function.family == Family::Gl {
            result = self.follow_gl(Arguments { function, words: &frame.words }, call, result);
            if !function.returns() && !function.params.iter().any(|param| param.is_output()) {
                return Ok(None);
            }
        }
        let mut actual = Call { reason: None, unfinished: false, ..call.clone() };
        for value in
            actual.args.iter_mut().zip(function.params).filter(|(_, it)| it.shape == Shape::Value).map(|it| it.0)
        {
            if value.as_handle().is_some_and(|handle| self.handles.address(handle) == Some(0)) {
                *value = Value::Null;
            }
        }
        self.collect(frame, result, &mut actual);
        if function.family != Family::Gl {
            self.follow_objects(&actual);
        }
        self.follow_location(call, &mut actual);
        Ok(Some(actual))
    }

    /// Refuses a call that is unsafe in the backend's present state.
    fn prepare(&mut self, call: &Call, words: &mut [u64; MAX_PARAMS]) -> Result<(), Skip> {
        let function = call.info();
        match (function.role, function.canonical) {
            (Role::Begin, _) if self.arrays.are_used && self.thread.arrays_at_begin.is_none() => {
                self.thread.arrays_at_begin = Some(self.arrays.prepare(self.gl)?);
            }
            (Role::End, _) => self.thread.arrays_at_begin = None,
            (Role::Draw | Role::Element, _) if self.arrays.are_used => {
                let arrays = self.thread.arrays_at_begin.clone().map_or_else(|| self.arrays.prepare(self.gl), Ok)?;
                // SAFETY: the pointers among the words have been checked.
                unsafe { self.arrays.check(self.gl, Arguments { function, words }, &arrays)? };
            }
            (Role::Unmap, _) => _ = self.mappings.take(self.gl, words[0] as u32),
            (Role::Lock, _) => {
                let lock = self.contexts.get(self.contexts.at(words[0] as usize)).lock;
                if let Some((holder, _)) = lock.filter(|(holder, _)| *holder != call.thread) {
                    return Err(Skip::Unsafe(format!("it would wait for ever, since thread {holder} holds the lock")));
                }
            }
            (_, id::glGetStringi) => _ = self.keep_error(),
            // Mesa lets glEnable switch a vertex array on too.
            (_, id::glEnable) => self.arrays.are_used |= is_array_name(words[0] as u32),
            (_, id::glEnableClientState | id::glEnableVertexAttribArray | id::glInterleavedArrays) => {
                self.arrays.are_used = true
            }
            (_, id::glPixelStorei | id::glPixelStoref) => match words[0] as u32 {
                name if COMPRESSED_BLOCK_SETTINGS.contains(&name) => return Err(Skip::Unsupported),
                // Apple's driver would go on reading a texture from memory that is gone after the call.
                gl::GL_UNPACK_CLIENT_STORAGE_APPLE if !self.is_ours => words[1] = 0,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    /// Takes GL's error, and keeps it for the trace's own `glGetError`.
    pub(crate) fn keep_error(&mut self) -> u32 {
        // SAFETY: it takes no pointer.
        let error = unsafe { self.table.glGetError() };
        self.contexts.keep_error(self.thread.context_address, error);
        error
    }

    /// Notes what a GL call changed, and gives its result.
    fn follow_gl(&mut self, args: Arguments<'_>, call: &Call, result: u64) -> u64 {
        let (context, program) = (self.thread.context, || call.int("program").unwrap_or(0) as u32);
        match (args.function.role, args.function.canonical) {
            (Role::Map, _) => self.mappings.mapped(self.gl, args, result as usize),
            (Role::Link, _) | (_, id::glDeleteProgram) => self.contexts.names(context).forget_locations(program()),
            (_, id::glUseProgram | id::glActiveShaderProgram) => self.contexts.get(context).program = program(),
            // The recorded machine had more extensions than this one, so the error is not the program's.
            // SAFETY: it takes no pointer.
            (_, id::glGetStringi) if call.result.as_bytes().is_some() => _ = unsafe { self.table.glGetError() },
            (_, id::glGetError) => match std::mem::take(&mut self.contexts.get(context).kept_error) {
                0 => {}
                kept => return kept.into(),
            },
            _ => {}
        }
        result
    }

    fn follow_location(&mut self, recorded: &Call, actual: &mut Call) {
        let meaning = recorded.info().result.meaning;
        if !matches!(meaning, Meaning::UniformLocation | Meaning::UniformBlock | Meaning::AttributeLocation) {
            return;
        }
        let (Some(wanted), Some(found)) = (recorded.result.as_int(), actual.result.as_int()) else { return };
        let (context, program) = (self.thread.context, recorded.int("program").unwrap_or(0) as u32);
        if meaning != Meaning::AttributeLocation {
            self.contexts.names(context).located(program, meaning, wanted as i32, found as i32);
            self.contexts.has_moved_names |= wanted != found;
        } else if wanted >= 0 && found >= 0 {
            // Attribute indices are not tied to a program, so they cannot be mapped. The program has to follow them.
            let name = recorded.arg("name").as_bytes().unwrap_or_default();
            let attributes = self.contexts.names(context).attribute(program, name, wanted as u32).to_vec();
            if wanted != found {
                let live = self.contexts.name(context, NameKind::Program, program);
                attributes.iter().for_each(|(name, index)| self.bind_attribute(live, *index, name));
                // SAFETY: it takes no pointer.
                unsafe { self.table.glLinkProgram(live) };
            }
        }
        if wanted as i32 >= 0 && found as i32 >= 0 {
            actual.result = Value::Int(wanted);
        }
    }

    /// Notes what a call outside GL did to the objects, and which context is current after it.
    fn follow_objects(&mut self, actual: &Call) {
        let function = actual.info();
        let has_failed = function.result.c_type == "CGLError" && actual.result.as_int() != Some(0);
        for (param, handle) in actual.values().filter_map(|(param, value)| Some((param, value.as_handle()?))) {
            if param.life == Life::Creates && is_context(handle) {
                self.contexts.created(handle, actual.handle("share"));
                let address = self.handles.address(handle).filter(|_| handle.kind == HandleKind::Context);
                address.inspect(|address| self.contexts.found_at(handle, *address));
            }
            if !has_failed && param.handle_kind() == Some(handle.kind) && self.handles.count(handle, param.life) {
                self.contexts.released(handle);
                self.off_screen.released(handle);
            }
        }
        let subject = actual.args.first().and_then(Value::as_handle).filter(|handle| is_context(*handle));
        if let Some(subject) = subject.filter(|_| !has_failed) {
            self.follow_context(function, subject);
        }
        if function.role != Role::Query {
            // SAFETY: it takes no pointer.
            let address = unsafe { self.table.CGLGetCurrentContext() } as usize;
            if let Some(subject) = subject.filter(|_| address != self.thread.context_address && address != 0)
                && self.contexts.at(address).is_none()
            {
                self.contexts.found_at(subject, address);
            }
            (self.thread.context, self.thread.context_address) = (self.contexts.at(address), address);
        }
    }

    fn follow_context(&mut self, function: &Function, subject: Handle) {
        if function.id == id::CGLSetOffScreen {
            self.off_screen.settle(subject);
        }
        let Some(context) = self.handles.address(subject).and_then(|address| self.contexts.at(address)) else { return };
        let lock = &mut self.contexts.get(Some(context)).lock;
        match (function.role, *lock) {
            (Role::Lock, held) => *lock = Some((self.thread.number, held.map_or(0, |(_, times)| times) + 1)),
            (Role::Unlock, Some((holder, times))) => *lock = (times > 1).then_some((holder, times - 1)),
            _ => {}
        }
    }
}

fn is_array_name(name: u32) -> bool {
    matches!(name, gl::GL_VERTEX_ARRAY..=gl::GL_EDGE_FLAG_ARRAY | gl::GL_FOG_COORD_ARRAY | gl::GL_SECONDARY_COLOR_ARRAY)
}
