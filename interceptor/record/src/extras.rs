//! The records that go with a call: memory that it reads or fills, but that none of its arguments points to.

use std::sync::atomic::Ordering::Relaxed;

use cgltrace_api::{FunctionId, HandleKind, Life, Role, Shape, gl, id};
use cgltrace_format::live::{Record, Stored};
use cgltrace_measure::{Arguments, ClientArray};

use crate::session::Session;
use crate::thread::{Buffers, Thread};
use crate::{memory, sites};

/// The option of `IOSurfaceLock` by which a program promises not to write.
pub(crate) const READ_ONLY: u32 = 1;

fn record(function: FunctionId, args: impl Into<Vec<Stored>>) -> Record {
    Record::new(function, args.into())
}

fn int(value: impl TryInto<i64>) -> Stored {
    Stored::Int(value.try_into().unwrap_or(0))
}

impl Session {
    /// What has to be read before the call runs.
    ///
    /// # Safety
    /// The arguments are those that the program passed.
    pub unsafe fn records_before(&self, thread: &Thread, args: Arguments<'_>, is_unreadable: bool) -> Vec<Record> {
        if sites::are_wanted() {
            self.note_site(thread);
        }
        if is_unreadable {
            return vec![record(id::Unreadable, [])];
        }
        // SAFETY: the caller vouches for the arguments, and their memory is there.
        unsafe { self.memory_before(thread, args) }
    }

    /// It goes into the trace at once, so that a call which ends the program has its site too.
    fn note_site(&self, thread: &Thread) {
        let Some((_, lane)) = thread.join() else { return };
        let Buffers { sites, words, bytes, .. } = &mut *thread.buffers.borrow_mut();
        if let Some(places) = sites.changed() {
            words.clear();
            record(id::CallSite, [self.store(Some(places.as_bytes()))]).write(words, bytes, &mut &*self.recording);
            self.recording.order().add_all(lane, words);
        }
    }

    /// A forked child may use a window that its parent made, and a replay of the child has to make it.
    fn inherited_window(&self, args: Arguments<'_>) -> Option<Record> {
        let at = args.function.params.iter().position(|param| param.handle_kind() == Some(HandleKind::Window))?;
        let address = args.words[at] as usize;
        let handle = self.handles.lock().at(address, HandleKind::Window)?;
        let ([mut x, mut y, mut width, mut height], table) = ([0; 4], self.below);
        let is_inherited = args.function.params[at].life == Life::Uses
            && !self.handles.lock().is_held(handle)
            && table.has(id::cgltraceWindowGetBounds)
            // SAFETY: the backend checks the handle, and writes four values.
            && unsafe { table.cgltraceWindowGetBounds(address as *mut _, &mut x, &mut y, &mut width, &mut height) } == 0;
        is_inherited.then(|| {
            self.handles.lock().count(handle, Life::Retains);
            Record {
                result: Stored::Handle(handle),
                ..record(id::cgltraceWindowCreate, [x, y, width, height].map(int))
            }
        })
    }

    unsafe fn memory_before(&self, thread: &Thread, args: Arguments<'_>) -> Vec<Record> {
        let function = args.function;
        // SAFETY: the caller vouches for the arguments.
        unsafe {
            match function.role {
                Role::Begin | Role::End | Role::Draw | Role::Element if !self.has_client_arrays.load(Relaxed) => {
                    Vec::new()
                }
                Role::Begin | Role::End => {
                    thread.buffers.borrow_mut().arrays = (function.role == Role::Begin).then(|| self.client_arrays());
                    Vec::new()
                }
                Role::Draw | Role::Element => {
                    let at_begin = thread.buffers.borrow().arrays.clone();
                    let mut arrays = at_begin.unwrap_or_else(|| self.client_arrays());
                    arrays.extend(self.gl().element_array(args));
                    self.array_records(args, &arrays)
                }
                Role::FlushMapped | Role::Unmap => self.mapped_write(args).into_iter().collect(),
                _ if function.family == cgltrace_api::Family::Gl => Vec::new(),
                _ => {
                    let memory = self.surface_write(args).or_else(|| self.memory_write(args));
                    memory.or_else(|| self.inherited_window(args)).into_iter().collect()
                }
            }
        }
    }

    /// What only the finished call can tell, though a replay needs it beforehand.
    pub fn records_after(&self, args: Arguments<'_>, result: u64) -> Vec<Record> {
        match args.function.role {
            Role::Map => self.mappings.lock().mapped(self.gl(), args, result as usize),
            Role::Link => return self.attribute_locations(args.constant("program")),
            _ => {}
        }
        Vec::new()
    }

    /// The mode that a `glRenderMode` is about to end. Zero for any other call.
    pub fn render_mode(&self, args: Arguments<'_>) -> u32 {
        let is_switch = args.function.id == id::glRenderMode && self.gl().is_legacy();
        if is_switch { self.gl().integer(gl::GL_RENDER_MODE) as u32 } else { 0 }
    }

    /// What GL left for the program on ending `mode`. A negative `count` says that the buffer ran over.
    ///
    /// # Safety
    /// Nothing unmaps the buffer during the call.
    pub unsafe fn render_results(&self, mode: u32, count: i32) -> Option<Record> {
        let (address, room) = (count != 0).then(|| self.gl().result_buffer(mode))??;
        // SAFETY: the caller vouches for the buffer.
        let word = |at: usize| unsafe { memory::array::<u32>(address + at * 4, 1) }?.next();
        let size = match usize::try_from(count) {
            // A hit is the number of its names, two depths, and the names.
            Ok(hits) if mode == gl::GL_SELECT => (0..hits).try_fold(0, |at, _| Some(at + 3 + word(at)? as usize))?,
            count => count.unwrap_or(room),
        }
        .min(room);
        // SAFETY: as above.
        let data = self.store(Some(unsafe { memory::bytes(address, size * 4) }?));
        Some(record(if mode == gl::GL_SELECT { id::SelectionRead } else { id::FeedbackRead }, [int(size), data]))
    }

    /// The call points an array at the program's own memory.
    pub fn note_client_array(&self, args: Arguments<'_>) {
        self.has_client_arrays.store(true, Relaxed);
        if let Some(index) = args.get("index") {
            self.client_attributes.fetch_max((index as u32).saturating_add(1), Relaxed);
        } else if self.gl().is_legacy() {
            let unit = (self.gl().integer(gl::GL_CLIENT_ACTIVE_TEXTURE) as u32).saturating_sub(gl::GL_TEXTURE0);
            self.client_units.fetch_max(unit + 1, Relaxed);
        }
    }

    fn client_arrays(&self) -> Vec<ClientArray> {
        self.gl().client_arrays_within(self.client_units.load(Relaxed), self.client_attributes.load(Relaxed))
    }

    unsafe fn array_records(&self, args: Arguments<'_>, arrays: &[ClientArray]) -> Vec<Record> {
        if arrays.is_empty() {
            return Vec::new();
        }
        // SAFETY: the arguments are the program's.
        let vertices = unsafe { self.gl().vertices(args) };
        let one = |array: &ClientArray| {
            let range = vertices.as_ref().map(|vertices| array.range(vertices));
            if range.as_ref().is_some_and(|range| range.is_empty()) {
                return None;
            }
            let start = range.as_ref().map_or(0, |range| range.start);
            // SAFETY: the draw is about to read this range.
            let bytes = range.and_then(|it| unsafe { memory::bytes(array.pointer.wrapping_add(start), it.len()) });
            let packed = bytes.and_then(|bytes| array.without_gaps(bytes));
            Some(record(
                id::ClientArray,
                [int(array.array), int(array.index), int(start), self.store(packed.as_deref().or(bytes))],
            ))
        };
        arrays.iter().filter_map(one).collect()
    }

    unsafe fn mapped_write(&self, args: Arguments<'_>) -> Option<Record> {
        let target = args.constant("target");
        let (mapping, offset, len) = if args.function.role == Role::Unmap {
            let mapping = self.mappings.lock().take(self.gl(), target).filter(|mapping| !mapping.is_explicit)?;
            (mapping, 0, mapping.len)
        } else {
            (self.mappings.lock().find(self.gl(), target)?, args.count("offset"), args.count("length"))
        };
        // SAFETY: the range lies within a mapping that is still there.
        let bytes = (offset + len <= mapping.len).then(|| unsafe { memory::bytes(mapping.address + offset, len) })?;
        Some(record(id::MappedWrite, [int(target), int(offset), self.store(bytes)]))
    }

    unsafe fn surface_write(&self, args: Arguments<'_>) -> Option<Record> {
        let surface = match args.function.id {
            id::IOSurfaceUnlock if args.constant("options") & READ_ONLY == 0 => args.int("surface"),
            id::CGLTexImageIOSurface2D => args.int("ioSurface"),
            _ => return None,
        } as usize;
        // A handle that no call produced may be anything at all.
        let handle = self.handles.lock().at(surface, HandleKind::IoSurface)?;
        // SAFETY: the backend issued the surface, and says where its memory is.
        let bytes = unsafe {
            let (table, surface) = (self.below, surface as *mut _);
            memory::bytes(
                table.IOSurfaceGetBaseAddress(surface) as usize,
                table.IOSurfaceGetAllocSize(surface) as usize,
            )
        };
        let bytes = bytes.filter(|bytes| !bytes.is_empty())?;
        Some(record(id::SurfaceWrite, [Stored::Handle(handle), int(0), self.store(Some(bytes))]))
    }

    /// What off-screen memory holds when it is attached is the picture that drawing starts from.
    unsafe fn memory_write(&self, args: Arguments<'_>) -> Option<Record> {
        args.function.position("baseaddr").filter(|at| args.function.params[*at].shape == Shape::Value)?;
        let address = args.int("baseaddr") as usize;
        // SAFETY: the program hands this memory over.
        let bytes = unsafe { memory::bytes(address, args.count("rowbytes") * args.count("height")) };
        let data = self.store(Some(bytes.filter(|bytes| !bytes.is_empty())?));
        Some(record(id::MemoryWrite, [self.handle(address, HandleKind::Memory, Life::Uses, false), int(0), data]))
    }

    fn attribute_locations(&self, program: u32) -> Vec<Record> {
        let table = self.below;
        let get = |name: u32| self.gl().program_integer(program, name).max(0);
        if get(gl::GL_LINK_STATUS) == 0 {
            return Vec::new();
        }
        let mut name = vec![0_u8; get(gl::GL_ACTIVE_ATTRIBUTE_MAX_LENGTH) as usize + 1];
        let one = |index: u32| {
            let (mut len, mut size, mut data_type) = (0, 0, 0);
            // SAFETY: `name` has the size that is passed, and the driver ends the name with a zero byte.
            let location = unsafe {
                let text = name.as_mut_ptr().cast();
                table.glGetActiveAttrib(program, index, name.len() as i32, &mut len, &mut size, &mut data_type, text);
                table.glGetAttribLocation(program, text)
            };
            let name = name.get(..len as usize).filter(|name| location >= 0 && !name.starts_with(b"gl_"))?;
            Some(record(id::AttributeLocation, [int(program), int(location), self.store(Some(name))]))
        };
        (0..get(gl::GL_ACTIVE_ATTRIBUTES) as u32).filter_map(one).collect()
    }
}
