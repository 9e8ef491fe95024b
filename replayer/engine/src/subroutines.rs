//! Subroutines and their uniforms, which each linker numbers in its own way.

use cgltrace_api::gl::*;
use cgltrace_api::{Meaning, NameKind};
use cgltrace_format::Call;

use crate::names::Stage;
use crate::player::Player;

impl Player<'_> {
    /// What is known of the program and shader type that `call` is about.
    pub(crate) fn stage(&mut self, call: &Call) -> &mut Stage {
        let (context, stage) = (self.thread.context, call.int("shadertype").unwrap_or(0) as u32);
        let program = call.int("program").map(|program| program as u32).unwrap_or_else(|| {
            let live = self.quietly(|gl| gl.program_for(stage));
            self.contexts.recorded_name(context, NameKind::Program, live)
        });
        self.contexts.names(context).stage(program, stage)
    }

    /// A program may find its subroutines by going through their names.
    pub(crate) fn learn_subroutine(&mut self, call: &Call) -> Option<u32> {
        let name = [call.arg("name").as_bytes()?, &[0]].concat();
        let (recorded, table) = (call.int("index")? as u32, self.table);
        let program = self.contexts.name(self.thread.context, NameKind::Program, call.int("program")? as u32);
        let stage = call.int("shadertype")? as u32;
        // SAFETY: the name ends in a zero byte.
        let live = self.quietly(|_| unsafe { table.glGetSubroutineIndex(program, stage, name.as_ptr().cast()) });
        (live != GL_INVALID_INDEX).then(|| self.stage(call).found(Meaning::SubroutineIndex, recorded, live))?;
        self.contexts.has_moved_names |= live != recorded;
        Some(live)
    }
}
