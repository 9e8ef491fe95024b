//! Display lists, whose names come in ranges that programs compute with.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, Scalar};
use cgltrace_format::{Call, elements};

use crate::frame::Frame;
use crate::player::Player;

/// Longer ranges are mapped this far. A font of all of Unicode has fewer lists.
const MOST_LISTS: i64 = 1 << 21;

fn range(call: &Call, first: i64) -> impl Iterator<Item = u32> {
    (0..call.int("range").unwrap_or(0).min(MOST_LISTS)).map(move |at| (first + at) as u32)
}

/// The offsets that `glCallLists` is given.
fn offsets(call: &Call) -> Option<Vec<u32>> {
    let (bytes, data_type) = (call.arg("lists").as_bytes()?, call.int("type")? as u32);
    let scalar = match data_type {
        GL_BYTE => Scalar::I8,
        GL_UNSIGNED_BYTE => Scalar::U8,
        GL_SHORT => Scalar::I16,
        GL_UNSIGNED_SHORT => Scalar::U16,
        GL_INT | GL_UNSIGNED_INT => Scalar::I32,
        GL_FLOAT => Scalar::F32,
        GL_2_BYTES..=GL_4_BYTES => {
            let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |all, byte| all << 8 | u32::from(*byte));
            return Some(bytes.chunks_exact((data_type - GL_2_BYTES) as usize + 2).map(big_endian).collect());
        }
        _ => return None,
    };
    elements(scalar, bytes).map(|offset| Some(offset.as_f64()? as i32 as u32)).collect()
}

impl Player<'_> {
    /// `glGenLists` has given the range from `live`.
    pub(crate) fn lists_created(&mut self, call: &Call, live: u32) {
        let Some(recorded @ 1..) = call.result.as_int().filter(|_| live != 0) else { return };
        if self.contexts.has_moved_names || recorded != i64::from(live) {
            for (recorded, live) in range(call, recorded).zip(range(call, live.into())) {
                self.contexts.name_created(self.thread.context, NameKind::List, recorded, live);
            }
        }
    }

    /// Deletes a range list by list, since the backend may have them apart, and leaves the call none to delete.
    pub(crate) fn delete_lists(&mut self, call: &Call, frame: &mut Frame) {
        let context = self.thread.context;
        for recorded in range(call, call.int("list").unwrap_or(0)) {
            if let Some(live) = self.contexts.names(context).objects.known(NameKind::List, recorded) {
                // SAFETY: it takes no pointer.
                unsafe { self.table.glDeleteLists(live, 1) };
            }
            frame.words[1] = 0;
        }
    }

    /// Turns the offsets of `glCallLists` into those from the backend's name of the base.
    pub(crate) fn map_list_offsets(&mut self, call: &Call, frame: &mut Frame) {
        let Some(offsets) = offsets(call).filter(|_| frame.lack.is_none()) else { return };
        let (base, context) = (self.list_base(), self.thread.context);
        let mut live = |list: u32| self.contexts.name(context, NameKind::List, list);
        let live_base = live(base);
        let offsets = offsets.iter().map(|offset| live(base.wrapping_add(*offset)).wrapping_sub(live_base));
        let address = frame.keep(offsets.flat_map(u32::to_ne_bytes).collect(), 0);
        (frame.words[1], frame.words[2]) = (GL_UNSIGNED_INT.into(), address);
    }

    /// As the trace names it. Lists and `glPopAttrib` set it too, so GL is asked wherever it can know and answer.
    fn list_base(&mut self) -> u32 {
        let (gl, context) = (self.gl, self.context());
        if context.is_in_primitive || (context.has_set_list_base && gl.integer(GL_LIST_INDEX) != 0) {
            return context.list_base;
        }
        self.contexts.recorded_name(self.thread.context, NameKind::List, gl.integer(GL_LIST_BASE) as u32)
    }
}
