//! Calls whose memory the trace lacks.
//!
//! A program may pass any pointer to a call that GL refuses, and its trace then has nothing behind it. Such a call is
//! made in a form that touches no memory of the trace's, so that GL can refuse it again. If GL takes it instead, the
//! trace is at fault, unless the recorder saw the call come back from memory that was not there.

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Function, Len, Role, id};
use cgltrace_format::{Call, Value};
use cgltrace_measure::may_be_null;

use crate::Skip;
use crate::frame::{Frame, MOST_IDLE_BYTES};
use crate::player::Player;

/// More than GL's limit for any counted array, and few enough to do no harm where it has none.
const MOST_ELEMENTS: i64 = 1 << 16;

/// Makes a call one of no elements. GL still checks all else. False if it has no count.
fn empty(frame: &mut Frame, function: &Function, counts: &[&str]) -> bool {
    let count = counts.iter().find_map(|name| function.position(name));
    // A negative count is an error of its own.
    count.inspect(|at| frame.words[*at] = (frame.words[*at] as i32).min(0) as u64).is_some()
}

impl Player<'_> {
    /// What to pass as argument `at`, for which the trace does not have the `needed` bytes.
    pub(crate) fn stand_in(
        &mut self,
        frame: &mut Frame,
        call: &Call,
        (at, len): (usize, Len),
        needed: usize,
        lack: Skip,
    ) -> Result<u64, Skip> {
        let function = call.info();
        if function.family != Family::Gl && !self.is_unreadable {
            return Err(lack);
        }
        frame.lack.get_or_insert_with(|| lack.clone());
        let counts: &[&str] = match len {
            Len::Texts(count) => &[count],
            Len::Lists => &["n"],
            _ if function.role == Role::Draw => &["drawcount", "count"],
            _ => &[],
        };
        match (empty(frame, function, counts), len) {
            (true, _) => Ok(frame.text(&[])),
            _ if needed > MOST_IDLE_BYTES && may_be_null(&function.params[at], len) => Ok(0),
            // Drivers ignore a null matrix, which a matrix of zeros would not repeat.
            (_, Len::Fixed(16)) if call.args == [Value::Null] && !self.context().is_in_primitive => {
                frame.is_void = true;
                Ok(0)
            }
            (_, Len::Count(count, _)) if function.role != Role::Query && call.int(count) > Some(MOST_ELEMENTS) => {
                function.position(count).inspect(|at| frame.words[*at] = MOST_ELEMENTS as u64);
                frame.untouched(needed / call.int(count).unwrap_or(1) as usize * MOST_ELEMENTS as usize)
            }
            _ => frame.untouched(needed).map_err(|_| lack),
        }
    }

    /// For a draw that would read vertices which the trace lacks.
    pub(crate) fn draw_nothing(&mut self, frame: &mut Frame, function: &Function, lack: Skip) -> Result<(), Skip> {
        if function.role != Role::Draw || !empty(frame, function, &["drawcount", "count"]) {
            return Err(lack);
        }
        frame.lack.get_or_insert(lack);
        Ok(())
    }

    /// Makes a call that has a stand-in, and finds out whether it was harmless to lack the memory.
    pub(crate) fn try_out(&mut self, call: &Call, lack: Skip, invoke: impl FnOnce() -> u64) -> Result<u64, Skip> {
        self.keep_error();
        let result = invoke();
        let is_refused = if self.context().is_in_primitive {
            matches!(call.info().role, Role::Draw | Role::Query)
        } else {
            self.thread.context_address == 0 || self.keep_error() != GL_NO_ERROR
        };
        if !is_refused && self.is_unreadable && call.info().canonical == id::glShaderSource {
            // The shader is sound, so the driver came as far as the null pointer, and refused that.
            self.raise(if *call.arg("string") == Value::Null { GL_INVALID_VALUE } else { GL_INVALID_OPERATION });
        }
        if is_refused || self.is_unreadable { Ok(result) } else { Err(lack) }
    }

    /// Takes GL's error, and keeps it for the trace's own `glGetError`.
    pub(crate) fn keep_error(&mut self) -> u32 {
        if self.context().is_in_primitive {
            return GL_NO_ERROR;
        }
        // SAFETY: it takes no pointer.
        let error = unsafe { self.table.glGetError() };
        if error != GL_NO_ERROR {
            self.raise(error);
        }
        error
    }

    fn raise(&mut self, error: u32) {
        self.contexts.keep_error(self.thread.context_address, error);
        self.raised = if self.raised == GL_NO_ERROR { error } else { self.raised };
    }
}
