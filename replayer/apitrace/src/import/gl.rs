//! GL calls, and the calls that apitrace makes up around them.

use std::collections::BTreeSet;

use cgltrace_api::cgl::{kCGLOGLPVersion_GL3_Core, kCGLPFAOpenGLProfile, kCGLPFASampleBuffers, kCGLPFASamples};
use cgltrace_api::gl::*;
use cgltrace_api::{Family, Role, id};
use cgltrace_format::{Call, Handle, Value, limits};
use rustc_hash::FxHashMap;

use super::{Importer, foreign};
use crate::read::{Raw, RawCall, Result, within};

/// More than are mapped at one time. Addresses of mappings that are gone do no harm.
const REMEMBERED_MAPPINGS: usize = 4096;
const WAITING_WRITES: usize = 1 << 16;

/// apitrace records a write to a mapped buffer as a `memcpy`. The unmap or flush after it tells which buffer that is.
#[derive(Default)]
pub struct Mappings {
    addresses: BTreeSet<u64>,
    /// By thread.
    waiting: FxHashMap<u32, Vec<RawCall>>,
    waiting_calls: usize,
    waiting_bytes: usize,
}

fn written(memcpy: &RawCall) -> usize {
    if let Raw::Blob(bytes) = memcpy.arg(1) { bytes.len() } else { 0 }
}

/// Answers that depend on the window system's visual and the driver's version, neither of which an import keeps.
fn is_about_visual(name: u32) -> bool {
    let is_buffer = matches!(name, GL_AUX_BUFFERS..=GL_READ_BUFFER | GL_DOUBLEBUFFER | GL_STEREO);
    is_buffer || matches!(name, GL_RED_BITS..=GL_ACCUM_ALPHA_BITS | GL_SAMPLE_BUFFERS | GL_SAMPLES)
}

impl Importer {
    pub(super) fn hold_write(&mut self, mut raw: RawCall) -> Result<()> {
        if !matches!(raw.args[..], [Raw::Pointer(_), Raw::Blob(_), Raw::Int(_)]) {
            self.push(foreign::call(&raw));
            return Ok(());
        }
        let Mappings { waiting, waiting_calls, waiting_bytes, .. } = &mut self.mappings;
        *waiting_calls = within(*waiting_calls as u64 + 1, WAITING_WRITES, "writes to mapped buffers in a row")?;
        *waiting_bytes = within((*waiting_bytes + written(&raw)) as u64, limits::BLOB_BYTES, "bytes in a call")?;
        raw.result = Raw::Missing;
        waiting.entry(self.thread).or_default().push(raw);
        Ok(())
    }

    /// Adds the writes that wait for this thread's `next` call.
    pub(super) fn settle_writes(&mut self, next: &RawCall) {
        if self.mappings.waiting.is_empty() || next.name() == "memcpy" {
            return;
        }
        let role = next.signature.function.map(|function| function.info().role);
        let is_for_next = matches!(role, Some(Role::Unmap | Role::FlushMapped));
        for mut write in self.mappings.waiting.remove(&self.thread).unwrap_or_default() {
            self.mappings.waiting_calls -= 1;
            self.mappings.waiting_bytes -= written(&write);
            let (address, known) = (write.word(0), &self.mappings.addresses);
            let start = known.get(&address.wrapping_sub(next.word(1))).or_else(|| known.range(..=address).next_back());
            match (start.map(|start| address.wrapping_sub(*start)).filter(|_| is_for_next), &mut write.args[1]) {
                (Some(offset), Raw::Blob(bytes)) => {
                    let (target, data) =
                        (Value::Int((next.word(0) as u32).into()), Value::Bytes(std::mem::take(bytes)));
                    self.add(id::MappedWrite, [target, Value::Int(offset as i64), data]);
                }
                _ => self.push(foreign::call(&write)),
            }
        }
    }

    pub(super) fn gl_call(&mut self, raw: RawCall) {
        let (is_fake, address) = (raw.is_fake, raw.result.word());
        let mut call = self.convert(raw);
        match (call.info().role, call.info().canonical) {
            (Role::Map, _) => {
                if self.mappings.addresses.len() >= REMEMBERED_MAPPINGS {
                    self.mappings.addresses.clear();
                }
                self.mappings.addresses.extend(address.filter(|address| *address != 0));
            }
            (Role::Swap, _) => self.survey.has_swaps = true,
            // Our export stands this in for a pixel buffer's texture.
            (_, id::glCopyTexImage2D) if is_fake => return,
            (_, id::glGetError) if call.result.as_int().is_some_and(|error| error != 0) => self.forget_last_outputs(),
            (_, id::glAccum) => self.survey.accumulates = true,
            (_, id::glBindAttribLocation) if is_fake => {
                call.function = id::AttributeLocation;
                call.args[0] = Value::Int((call.int("program").unwrap_or(0) as u32).into());
            }
            _ => {}
        }
        if let Some(context) = self.current() {
            self.follow_gl(context, &call);
        }
        if call.info().role == Role::Query && !self.survey.is_mac {
            forget_visual(&mut call);
        }
        self.push(call);
    }

    /// apitrace records the outputs of a query that GL refused, which hold what the program had there before.
    fn forget_last_outputs(&mut self) {
        let is_query = |call: &&mut Call| call.thread == self.thread && call.info().role == Role::Query;
        let Some(call) = self.out.back_mut().filter(is_query).filter(|it| it.info().family == Family::Gl) else {
            return;
        };
        let outputs = call.info().params.iter().zip(&mut call.args).filter(|(param, _)| param.is_output());
        outputs.filter(|(_, value)| matches!(value, Value::Bytes(_))).for_each(|(_, value)| *value = Value::Unknown);
    }

    fn follow_gl(&mut self, handle: Handle, call: &Call) {
        let number = |at: usize| call.args[at].as_f64().unwrap_or(0.0);
        let is = |constant: u32| call.args[0].as_int() == Some(constant.into());
        let deletes = |name: i64| call.args[1].as_ints().is_some_and(|names| names.contains(&(name as i32)));
        let floats = |at: usize| call.args[at].as_floats().unwrap_or_default().into_iter().map(f64::from).collect();
        match (call.info().role, call.info().canonical) {
            (_, id::glViewport) => self.viewport(handle, (0..4).map(number).collect()),
            (_, id::glViewportIndexedf) if is(0) => self.viewport(handle, (1..5).map(number).collect()),
            (_, id::glViewportIndexedfv) if is(0) => self.viewport(handle, floats(1)),
            (_, id::glViewportArrayv) if is(0) => self.viewport(handle, floats(2)),
            (_, id::glGetIntegerv) if is(GL_VIEWPORT) && self.context(handle).viewport.is_none() => {
                self.viewport(handle, call.args[1].as_ints().unwrap_or_default().into_iter().map(f64::from).collect());
            }
            (_, id::glGetIntegerv) if is(GL_SAMPLES) && self.context(handle).draw_framebuffer == 0 => {
                let format = self.context(handle).format;
                if let Some(&[samples @ 2..=64]) = call.args[1].as_ints().as_deref() {
                    self.survey.suggest(format, kCGLPFASampleBuffers, 1);
                    self.survey.suggest(format, kCGLPFASamples, samples);
                }
            }
            (_, id::glBlitFramebuffer) => {
                self.about_to_draw(handle, Some([number(4).max(number(6)) as i32, number(5).max(number(7)) as i32]));
            }
            (Role::Render | Role::Draw | Role::Begin, _) => self.about_to_draw(handle, None),
            (_, id::glBindFramebuffer | id::glBindFramebufferEXT) if !is(GL_READ_FRAMEBUFFER) => {
                self.context(handle).draw_framebuffer = number(1) as i64;
            }
            (_, id::glDeleteFramebuffers) if deletes(self.context(handle).draw_framebuffer) => {
                self.context(handle).draw_framebuffer = 0;
            }
            (_, id::glBindBuffer) if is(GL_PIXEL_PACK_BUFFER) => self.context(handle).pack_buffer = number(1) as i64,
            (_, id::glDeleteBuffers) if deletes(self.context(handle).pack_buffer) => {
                self.context(handle).pack_buffer = 0
            }
            (_, id::glGetString) => match call.result.as_bytes() {
                Some(name) if is(GL_RENDERER) && self.survey.renderer.is_none() => {
                    self.survey.renderer = Some(String::from_utf8_lossy(&name[..name.len().min(200)]).into_owned());
                }
                Some([b'3' | b'4', ..]) if is(GL_VERSION) => {
                    let format = self.context(handle).format;
                    self.survey.suggest(format, kCGLPFAOpenGLProfile, kCGLOGLPVersion_GL3_Core);
                }
                _ => {}
            },
            _ => {}
        }
    }
}

/// The rules would hold these answers of another window system against a pixel format that is our invention.
fn forget_visual(call: &mut Call) {
    let name = call.args.first().and_then(Value::as_int).unwrap_or(0) as u32;
    match call.function {
        id::glGetString if matches!(name, GL_VERSION | GL_SHADING_LANGUAGE_VERSION | GL_EXTENSIONS) => {
            call.result = Value::Unknown;
        }
        id::glGetBooleanv | id::glGetIntegerv | id::glGetFloatv | id::glGetDoublev if is_about_visual(name) => {
            call.args[1] = Value::Unknown;
        }
        _ => {}
    }
}
