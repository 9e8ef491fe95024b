//! The model of CGL.

use cgltrace_api::{Family, cgl, id};
use cgltrace_format::Call;

use crate::judge::{Judge, Tally};
use crate::rule;

#[derive(Default)]
pub(crate) struct Model;

impl Model {
    pub(crate) fn can_ignore(&self, call: &Call) -> bool {
        call.info().family == Family::Gl
    }

    pub(crate) fn observe(&mut self, judge: &mut Judge) {
        let call = judge.call;
        if let (id::CGLGetOption, Some(502), Some(value)) = (call.function, call.int("pname"), call.int("param")) {
            judge.equal(rule::GLOBAL_TRIGGERS_READ_FALSE, "param", cgl::kCGLNoError.into(), value);
        }
    }

    pub(crate) fn finish(&mut self, _tally: &mut Tally) {}
}
