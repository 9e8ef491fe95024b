//! Records any call: its inputs before it runs, and its outputs after.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cgltrace_api::{Family, FunctionId, MAX_PARAMS, Role, id};
use cgltrace_format::limits;
use cgltrace_format::live::{Lane, Order, Record};
use cgltrace_measure::Arguments;

use crate::foreign::Foreign;
use crate::session::Session;
use crate::thread::{MUTED, Thread};
use crate::values::Pending;
use crate::{SETUP, memory, tell};

/// # Safety
/// `words` are the arguments that the program passed for `function`.
pub unsafe fn record_call(function: FunctionId, words: &[u64]) -> u64 {
    let (info, thread) = (function.info(), Thread::current());
    let (depth, outer) = (thread.depth.get(), thread.inside.replace(info.wire));
    let beneath = SETUP.get().and_then(|setup| setup.beneath.as_ref()).filter(|_| depth > 0 && outer == info.wire);
    let address = beneath.or(SETUP.get().map(|setup| &setup.below)).map_or(0, |table| table.address(function));
    // SAFETY: the address is the backend's function, and the arguments are the program's or stand in for them.
    let invoke = |words: &[u64]| if address == 0 { missing(function) } else { unsafe { info.invoke(address, words) } };
    let result = if depth > limits::DEPTH || beneath.is_some() {
        invoke(words)
    } else {
        // SAFETY: the caller vouches for the arguments.
        unsafe { recorded(thread, Arguments { function: info, words }, invoke) }
    };
    thread.inside.set(outer);
    result
}

pub(crate) unsafe fn recorded(thread: &'static Thread, args: Arguments<'_>, invoke: impl FnOnce(&[u64]) -> u64) -> u64 {
    let (Arguments { function: info, words }, depth) = (args, thread.depth.get());
    thread.depth.set(MUTED);
    // SAFETY: the caller vouches for the arguments.
    let mut call =
        guarded(|| thread.join().map(|(session, lane)| unsafe { UnderWay::begin(session, lane, thread, depth, args) }));

    let mut passed = [0; MAX_PARAMS];
    passed[..words.len()].copy_from_slice(words);
    let outputs = call.iter_mut().flat_map(|call| &mut call.pending.outputs);
    outputs.for_each(|output| passed[output.position] = output.address() as u64);
    // An unlock must stand in the trace before the lock that it lets through.
    let order =
        call.as_ref().filter(|_| info.role == Role::Unlock && depth == 0).map(|call| call.session.recording.order());
    thread.depth.set(if order.is_some() { MUTED } else { depth + 1 });
    let result = invoke(&passed);

    thread.depth.set(MUTED);
    // SAFETY: the call has just returned.
    guarded(|| call.map(|call| unsafe { call.end(&passed, result, order) }));
    thread.depth.set(depth);
    result
}

/// A fault of the recorder costs the record of one call, and not the program.
fn guarded<T>(action: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(|_| {
        tell("the recorder failed on a call, which is missing from the trace");
        crate::destination::report_loss();
        None
    })
}

/// The result of a function that a foreign backend lacks.
#[cold]
fn missing(function: FunctionId) -> u64 {
    use std::sync::atomic::{AtomicBool, Ordering};
    static TOLD: [AtomicBool; cgltrace_api::FUNCTION_COUNT] = [const { AtomicBool::new(false) }; _];
    if !TOLD[function.index()].swap(true, Ordering::Relaxed) {
        tell(&format!("the backend lacks {}; its calls do nothing", function.name()));
    }
    if function.info().result.c_type == "CGLError" { cgltrace_api::cgl::kCGLBadCodeModule as u64 } else { 0 }
}

struct UnderWay<'a> {
    session: &'static Session,
    lane: Lane,
    thread: &'static Thread,
    args: Arguments<'a>,
    /// `None` for a call that goes into the trace as its bare words.
    record: Option<Record>,
    pending: Pending,
    /// For `glRenderMode`, the mode that it ends.
    render_mode: u32,
    /// The tool's own records, which go first.
    extras: Vec<Record>,
    /// Where the calls nested in this one start among the thread's nested records.
    nested_from: usize,
    depth: u8,
}

impl<'a> UnderWay<'a> {
    unsafe fn begin(
        session: &'static Session,
        lane: Lane,
        thread: &'static Thread,
        depth: u8,
        args: Arguments<'a>,
    ) -> Self {
        let mut pending = Pending::default();
        let record = (args.function.plain_words.is_none() || depth > 0).then(|| {
            // SAFETY: the caller vouches for the arguments.
            let values = (0..args.words.len()).map(|at| unsafe { session.argument(args, at, &mut pending) });
            Record { depth, unfinished: true, ..Record::new(args.function.id, values.collect()) }
        });
        let extras = if depth == 0 && !Foreign::get().is_some_and(|foreign| foreign.records_memory_of(args)) {
            // SAFETY: as above. A replay does not run nested calls, so they need no memory beyond their arguments.
            unsafe { session.records_before(thread, args, pending.is_unreadable) }
        } else {
            Vec::new()
        };
        let render_mode = if depth == 0 { session.render_mode(args) } else { 0 };
        let nested_from = thread.buffers.borrow().nested.len();
        let call = Self { session, lane, thread, args, record, pending, render_mode, extras, nested_from, depth };
        if depth == 0 {
            let buffers = &mut *thread.buffers.borrow_mut();
            buffers.words.clear();
            call.write(&mut buffers.words, &mut buffers.bytes);
            session.recording.begin(lane, &buffers.words);
        }
        call
    }

    fn write(&self, words: &mut Vec<u32>, bytes: &mut Vec<u8>) {
        match &self.record {
            Some(record) => record.write(words, bytes, &mut &*self.session.recording),
            None => cgltrace_format::live::write_plain(self.args.function, self.args.words.iter().copied(), words),
        }
    }

    unsafe fn end(mut self, passed: &[u64], result: u64, order: Option<Order<'_>>) {
        let (session, function) = (self.session, self.args.function);
        // SAFETY: the call has just returned, with these outputs and this result.
        unsafe {
            if let Some(record) = &mut self.record {
                for output in &self.pending.outputs {
                    record.args[output.position] = session.output(Arguments { function, words: passed }, output);
                }
                (record.result, record.unfinished) = (session.result(self.args, result), false);
                let has_failed =
                    function.family == Family::Cgl && function.result.c_type == "CGLError" && result as i32 != 0;
                if has_failed && session.below.has(id::cgltraceLastReason) {
                    let reason = memory::text(session.below.cgltraceLastReason() as usize).filter(|it| !it.is_empty());
                    record.reason = reason.map(|reason| String::from_utf8_lossy(reason).into());
                }
            }
        }
        if self.depth == 0 {
            self.extras.extend(session.records_after(self.args, result));
            if let Some(foreign) = Foreign::get() {
                // SAFETY: the arguments are the program's.
                self.extras.extend(unsafe { foreign.adopt(session, self.args, result, self.record.as_mut()) });
            }
        }
        // SAFETY: the program gave GL the buffer that the results are in.
        let results = unsafe { session.render_results(self.render_mode, result as i32) };
        self.commit(results, order);
    }

    /// `after` is a record of the tool's that follows the call.
    fn commit(self, after: Option<Record>, order: Option<Order<'_>>) {
        let buffers = &mut *self.thread.buffers.borrow_mut();
        let (words, mut recording) = (&mut buffers.words, &*self.session.recording);
        words.clear();
        self.extras.iter().for_each(|extra| extra.write(words, &mut buffers.bytes, &mut recording));
        let own_from = words.len();
        self.write(words, &mut buffers.bytes);
        if self.depth > 0 {
            buffers.nested.splice(self.nested_from..self.nested_from, words.iter().copied());
            return;
        }
        after.inspect(|after| after.write(&mut buffers.nested, &mut buffers.bytes, &mut recording));
        let mut order = order.unwrap_or_else(|| recording.order());
        order.add_all(self.lane, &words[..own_from]);
        order.commit(self.lane, &words[own_from..]);
        order.add_all(self.lane, &buffers.nested);
        buffers.nested.clear();
    }
}
