//! The virtual screen of a context.

use cgltrace_api::cgl::*;
use cgltrace_format::{Handle, Value};

use super::step::{Step, int};
use super::{Fact, Model};
use crate::rule::{self, RuleId};

impl Model {
    pub(super) fn set_screen(&mut self, step: &mut Step) -> Option<()> {
        let (handle, screen) = (self.context(step.call)?.0, int(step.call, "screen")?);
        self.format_of(handle)?.vet_screen(step, screen, rule::SCREEN_RANGE);
        self.may_run_short(step);
        let context = self.contexts.get(&handle)?;
        let switches = context.screen.map(|fact| fact.value != screen);
        let validates = context.settings.is_enabled(kCGLCEStateValidation);
        match (context.gl.ready_to_switch(), switches) {
            (Some(true), _) => {}
            (Some(false), Some(true)) => step.refuse(true, rule::SCREEN_BAD_STATE, &[kCGLBadState]),
            (Some(false), _) if validates => step.refuse(true, rule::SCREEN_STATE_VALIDATION, &[kCGLBadState]),
            (_, Some(false)) if !validates => {
                if let Some(code) = step.code().filter(|_| !step.must_fail()) {
                    step.equal(rule::SCREEN_NO_NEEDLESS_CHECK, "result", kCGLNoError, code);
                }
            }
            _ => step.excuse(true, &[kCGLBadState]),
        }
        step.settle()?;
        self.move_to_screen(handle, screen, rule::SCREEN_KEPT)
    }

    pub(super) fn move_to_screen(&mut self, handle: Handle, screen: i32, why: RuleId) -> Option<()> {
        let context = self.contexts.get_mut(&handle)?;
        let moves = context.screen.is_none_or(|fact| fact.value != screen);
        context.screen = Some(Fact { value: screen, why });
        if moves {
            context.gl.change_renderer();
            // Objects and state move to the new renderer; no document says that a drawable's pixels do.
            let canvas = context.drawable.canvas(handle)?;
            self.gl.blur(canvas);
        }
        Some(())
    }

    pub(super) fn get_screen(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        if step.code().is_some_and(|code| code != kCGLNoError) && *call.arg("screen") != Value::Null {
            step.output(rule::SCREEN_FAILURE_MINUS_ONE, "screen", -1);
        }
        let (handle, _) = self.context(call)?;
        step.settle()?;
        let (screen, count) = (int(call, "screen")?, self.format_of(handle)?.screens.unwrap_or(i32::MAX));
        match self.contexts.get(&handle)?.screen {
            Some(fact) => step.output(fact.why, "screen", fact.value),
            None => step.check(rule::SCREEN_KEPT, (0..count).contains(&screen), || {
                ("one of the format's virtual screens".to_owned(), screen.to_string())
            }),
        }
        Some(())
    }
}
