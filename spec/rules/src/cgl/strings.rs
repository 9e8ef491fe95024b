//! What the library says about itself: its version, and the words for its errors.

use std::collections::BTreeMap;

use cgltrace_api::cgl::*;
use cgltrace_format::Value;

use super::step::{Step, int, is_member};
use crate::rule;

const NO_SUCH_CODE: &str = "No such error code";

/// For each code: what a Mac was seen to say, and words of which a description is likely to have one.
const SUBJECTS: [(i32, &str, &[&str]); 19] = [
    (kCGLNoError, "", &["no error", "noerror", "success"]),
    (kCGLBadAttribute, "invalid pixel format attribute", &["attribute"]),
    (kCGLBadProperty, "", &["property"]),
    (kCGLBadPixelFormat, "invalid pixel format", &["format"]),
    (kCGLBadRendererInfo, "", &["info"]),
    (kCGLBadContext, "invalid context", &["context"]),
    (kCGLBadDrawable, "invalid drawable", &["drawable"]),
    (kCGLBadDisplay, "", &["display", "device"]),
    (kCGLBadState, "", &["state"]),
    (kCGLBadValue, "invalid numerical value", &["value"]),
    (kCGLBadMatch, "invalid share context", &["share", "match"]),
    (kCGLBadEnumeration, "", &["enum", "constant"]),
    (kCGLBadOffScreen, "", &["offscreen", "off-screen", "off screen"]),
    (kCGLBadFullScreen, "invalid fullscreen drawable", &["fullscreen", "full-screen", "full screen"]),
    (kCGLBadWindow, "", &["window"]),
    (kCGLBadAddress, "", &["address", "pointer"]),
    (kCGLBadCodeModule, "", &["module"]),
    (kCGLBadAlloc, "", &["alloc", "out of memory"]),
    (kCGLBadConnection, "invalid CoreGraphics connection", &["connect"]),
];

#[derive(Default)]
pub(super) struct Strings {
    version: Option<(i32, i32)>,
    errors: BTreeMap<i32, String>,
}

impl Strings {
    pub(super) fn version(&mut self, step: &mut Step) -> Option<()> {
        step.check_written();
        step.output(rule::VERSION_MAJOR, "majorvers", 1);
        let version = (int(step.call, "majorvers")?, int(step.call, "minorvers")?);
        let earlier = *self.version.get_or_insert(version);
        step.check(rule::VERSION_STABLE, version == earlier && version.1 >= 0, || {
            (
                format!("{}.{} again, and no negative number", earlier.0, earlier.1),
                format!("{}.{}", version.0, version.1),
            )
        });
        Some(())
    }

    pub(super) fn error_string(&mut self, step: &mut Step) -> Option<()> {
        let (call, code) = (step.call, int(step.call, "error")?);
        if call.result == Value::Unknown {
            return None;
        }
        let text = String::from_utf8_lossy(call.result.as_bytes().unwrap_or_default()).into_owned();
        // The reference puts its full stop inside the quotation marks, so the string may lack it.
        let denies = text.strip_suffix('.').unwrap_or(&text) == NO_SUCH_CODE;
        if !is_member("CGLError", code) {
            step.check(rule::ERROR_STRING_INVALID_CODE, denies, || {
                (format!("\"{NO_SUCH_CODE}.\""), format!("{text:?}"))
            });
            return Some(());
        }
        let &(_, on_macs, words) = SUBJECTS.iter().find(|subject| subject.0 == code)?;
        let lower = text.to_lowercase();
        let mentions = |words: &[&str]| words.iter().any(|word| lower.contains(word));
        let off_subject = !mentions(words) && SUBJECTS.iter().any(|subject| mentions(subject.2));
        step.check(rule::ERROR_STRING_DESCRIBES, !text.trim().is_empty() && !denies && !off_subject, || {
            (format!("words about \"{}\"", words[0]), format!("{text:?}"))
        });
        let is_own = self.errors.iter().all(|(&other, earlier)| (other == code) == (*earlier == text));
        step.check(rule::ERROR_STRING_DISTINCT, is_own, || ("this code's one string".to_owned(), format!("{text:?}")));
        if !on_macs.is_empty() {
            step.equal(rule::ERROR_STRING_ON_MACS, "text", on_macs, &text);
        }
        self.errors.insert(code, text);
        Some(())
    }
}
