//! Makes one call of a trace on the current thread.

use cgltrace_api::{
    FUNCTIONS, Family, Function, HandleKind, Len, Life, MAX_PARAMS, Meaning, NameKind, Role, Shape, Table, gl, id,
};
use cgltrace_format::{Call, Handle, Source, Value};
use cgltrace_measure::{Arguments, Gl, Handles, Mappings};

use crate::client_arrays::ClientArrays;
use crate::contexts::{Context, Contexts, is_context};
use crate::frame::Frame;
use crate::grab::Drawn;
use crate::memory::{Block, Kept, OffScreen};
use crate::names::Renaming;
use crate::probes::Probes;
use crate::{Backend, Skip};

/// The pixel-store settings for blocks of compressed textures, of GL 4.2. They would change how much a call reads.
const COMPRESSED_BLOCK_SETTINGS: std::ops::RangeInclusive<u32> = 0x9127..=0x912E;

/// What a replay knows of one recorded thread.
#[derive(Default)]
pub struct Thread {
    pub number: u32,
    pub context: Option<Handle>,
    pub context_address: usize,
}

pub struct Player<'a> {
    pub(crate) table: &'a Table,
    pub(crate) gl: Gl<'a>,
    /// For each function, its address if its numbers can be passed on as they are, and else zero.
    direct: Vec<usize>,
    /// Whether `direct` has lost the functions that take names.
    maps_names: bool,
    /// Whether the trace has switched APPLE_client_storage on.
    uses_client_storage: bool,
    /// Whether the record before the call at hand says that GL never read its memory.
    pub(crate) is_unreadable: bool,
    /// The first GL error that was taken since an observer last asked.
    pub(crate) raised: u32,
    /// Whether the calls were written, and not recorded.
    pub(crate) is_scenario: bool,
    pub(crate) probes: Probes,
    pub(crate) windows: Renaming<()>,
    pub(crate) drawn: Option<Drawn>,
    pub(crate) thread: Thread,
    pub(crate) handles: Handles,
    pub(crate) contexts: Contexts,
    pub(crate) arrays: ClientArrays,
    pub(crate) mappings: Mappings,
    pub(crate) off_screen: OffScreen,
    pub(crate) kept: Kept,
    /// What a handle that no call produced points to.
    pub(crate) never_issued: Block,
}

fn needs_mapping(function: &Function) -> bool {
    let is_mapped = |meaning| matches!(meaning, Meaning::Name(_) | Meaning::UniformLocation | Meaning::UniformBlock);
    function.params.iter().any(|param| is_mapped(param.meaning))
}

fn is_direct(function: &Function) -> bool {
    let is_watched = matches!(
        function.canonical,
        id::glPixelStorei
            | id::glPixelStoref
            | id::glEnableClientState
            | id::glEnableVertexAttribArray
            | id::glEnable
            | id::glUseProgram
            | id::glActiveShaderProgram
            | id::glDeleteProgram
            | id::glListBase
            | id::glFinishObjectAPPLE
            | id::glNewList
            | id::glEndList
    );
    let is_bare = matches!(function.role, Role::State | Role::Render | Role::Flush | Role::Swap);
    function.plain_words.is_some() && is_bare && !is_watched
}

impl<'a> Player<'a> {
    pub fn new(backend: &'a Backend, is_scenario: bool) -> Result<Self, Skip> {
        let table = backend.table();
        Ok(Self {
            table,
            // SAFETY: the table is that of a loaded backend.
            gl: unsafe { Gl::new(table) },
            direct: FUNCTIONS.iter().map(|it| if is_direct(it) { table.address(it.id) } else { 0 }).collect(),
            maps_names: false,
            uses_client_storage: false,
            is_unreadable: false,
            raised: gl::GL_NO_ERROR,
            is_scenario,
            probes: Probes::default(),
            windows: Renaming::default(),
            drawn: None,
            thread: Thread::default(),
            handles: Handles::default(),
            contexts: Contexts::default(),
            arrays: ClientArrays::default(),
            mappings: Mappings::default(),
            off_screen: OffScreen::default(),
            kept: Kept::default(),
            never_issued: Block::new(1 << 16)?,
        })
    }

    /// Gives the call with the backend's outputs, or `None` for one that has no outputs.
    #[inline]
    pub fn play(&mut self, call: &Call) -> Result<Option<Call>, Skip> {
        let address = self.direct[call.function.index()];
        if address == 0 {
            let played = self.play_indirect(call);
            self.is_unreadable = call.function == id::Unreadable;
            if self.contexts.has_moved_names && !self.maps_names {
                self.start_mapping();
            }
            return played;
        }
        let mut words = [0; MAX_PARAMS];
        words.iter_mut().zip(&call.args).for_each(|(word, value)| *word = value.to_word().unwrap_or(0));
        // SAFETY: the function takes only numbers.
        unsafe { call.info().invoke(address, &words) };
        Ok(None)
    }

    /// Makes the next calls for as long as they go the short way, and gives their number.
    pub fn play_plain(&self, source: &mut dyn Source) -> u64 {
        let mut words = [0; MAX_PARAMS];
        source.offer_plain(self.thread.number, &mut |function, body| {
            let address = self.direct[function.index()];
            if address != 0 {
                words.iter_mut().zip(body).for_each(|(word, value)| *word = (*value).into());
                // SAFETY: the function takes only numbers.
                unsafe { function.info().invoke(address, &words) };
            }
            address != 0
        })
    }

    /// Until a name differs from the recorded one, calls that take names go the short way.
    #[cold]
    fn start_mapping(&mut self) {
        self.maps_names = true;
        FUNCTIONS.iter().filter(|it| needs_mapping(it)).for_each(|it| self.direct[it.id.index()] = 0);
    }

    /// What is known of the current context.
    #[inline]
    pub(crate) fn context(&mut self) -> &mut Context {
        self.contexts.get(self.thread.context)
    }

    /// Makes calls of the replay's own. The trace sees none of their errors, and still sees its own.
    pub(crate) fn quietly<T>(&mut self, work: impl FnOnce(Gl<'a>) -> T) -> T {
        self.keep_error();
        let result = work(self.gl);
        // SAFETY: it takes no pointer.
        unsafe { self.table.glGetError() };
        result
    }

    /// With APPLE_client_storage a driver goes on reading a texture from memory that here is gone after the call. So
    /// the setting is off for the length of an upload, where no query of the trace can see it.
    fn without_client_storage(
        &mut self,
        function: &Function,
        upload: impl FnOnce(&mut Self) -> Result<u64, Skip>,
    ) -> Result<u64, Skip> {
        const SETTING: u32 = gl::GL_UNPACK_CLIENT_STORAGE_APPLE;
        let is_image =
            |shape| matches!(shape, Shape::In(Len::Image1(_) | Len::Image2(..) | Len::Image3(..) | Len::Transfer(_)));
        let is_on = self.uses_client_storage
            && function.params.iter().any(|param| is_image(param.shape))
            && !self.context().is_in_primitive
            && self.quietly(|gl| gl.integer(SETTING)) != 0;
        let table = self.table;
        // SAFETY: it takes no pointer.
        let set = |value| is_on.then(|| unsafe { table.glPixelStorei(SETTING, value) });
        set(0);
        let result = upload(self);
        set(1);
        result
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
        let mut frame = match self.arguments(call) {
            // With no context GL does nothing, whatever it is given.
            Err(_) if function.family == Family::Gl && self.thread.context_address == 0 => return Ok(None),
            frame => frame?,
        };
        self.prepare(call, &mut frame)?;
        let (lack, words) = (frame.lack.take(), &frame.words);
        // SAFETY: `arguments` has held every pointer against what the call touches, and `prepare` the vertex arrays.
        let invoke = || if frame.is_void { 0 } else { unsafe { function.invoke(address, words) } };
        let mut result = self.without_client_storage(function, |player| match lack {
            Some(lack) => player.try_out(call, lack, invoke),
            None => Ok(invoke()),
        })?;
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
    fn prepare(&mut self, call: &Call, frame: &mut Frame) -> Result<(), Skip> {
        let (function, words) = (call.info(), frame.words);
        match (function.role, function.canonical) {
            (Role::Begin, _) if !self.context().is_in_primitive => {
                let arrays = self.arrays.are_used.then(|| self.arrays.prepare(self.gl)).transpose()?;
                let is_taken = words[0] <= gl::GL_PATCHES.into() && self.thread.context_address != 0;
                let context = self.context();
                (context.is_in_primitive, context.arrays_at_begin) = (is_taken, arrays.filter(|_| is_taken));
            }
            (Role::End, _) | (_, id::glEndList) => {
                let context = self.context();
                (context.is_in_primitive, context.arrays_at_begin) = (false, None);
            }
            (Role::Draw | Role::Element, _) if self.arrays.are_used => {
                let at_begin = self.context().arrays_at_begin.clone();
                let arrays = at_begin.map_or_else(|| self.arrays.prepare(self.gl), Ok)?;
                // SAFETY: the pointers among the words have been checked.
                let checked = unsafe { self.arrays.check(self.gl, Arguments { function, words: &words }, &arrays) };
                checked.or_else(|lack| self.draw_nothing(frame, function, lack))?;
            }
            (_, id::glNewList) => self.context().has_set_list_base = false,
            (_, id::glListBase) => {
                let context = self.context();
                (context.list_base, context.has_set_list_base) = (call.int("base").unwrap_or(0) as u32, true);
            }
            (_, id::glCallLists) if self.contexts.has_moved_names => self.map_list_offsets(call, frame),
            (_, id::glDeleteLists) if self.contexts.has_moved_names => self.delete_lists(call, frame),
            (_, id::glGetActiveSubroutineName) => {
                frame.words[2] = self.learn_subroutine(call).map_or(words[2], u64::from)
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
                gl::GL_UNPACK_CLIENT_STORAGE_APPLE => self.uses_client_storage |= words[1] != 0,
                _ => {}
            },
            _ => {}
        }
        Ok(())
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
            (_, id::glGenLists) => self.lists_created(call, result as u32),
            (_, id::glGetError) => {
                let context = self.contexts.get(context);
                // In a primitive GL would have answered nothing, so it has refused the glBegin.
                context.is_in_primitive &= result as u32 == gl::GL_NO_ERROR;
                if !context.is_in_primitive && context.kept_error != gl::GL_NO_ERROR {
                    return std::mem::take(&mut context.kept_error).into();
                }
            }
            _ => {}
        }
        result
    }

    fn follow_location(&mut self, recorded: &Call, actual: &mut Call) {
        let meaning = recorded.info().result.meaning;
        let is_subroutine = matches!(meaning, Meaning::SubroutineIndex | Meaning::SubroutineLocation);
        if !is_subroutine
            && !matches!(meaning, Meaning::UniformLocation | Meaning::UniformBlock | Meaning::AttributeLocation)
        {
            return;
        }
        let (Some(wanted), Some(found)) = (recorded.result.as_int(), actual.result.as_int()) else { return };
        let (context, program) = (self.thread.context, recorded.int("program").unwrap_or(0) as u32);
        if is_subroutine {
            if wanted as i32 >= 0 && found as i32 >= 0 {
                self.stage(recorded).found(meaning, wanted as u32, found as u32);
                self.contexts.has_moved_names |= wanted != found;
            }
        } else if meaning != Meaning::AttributeLocation {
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
