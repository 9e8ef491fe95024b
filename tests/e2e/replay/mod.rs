//! What the recorder stores, what a replay repeats, and what `diagnose` finds.

mod diagnose;
mod frames;
mod names;
mod stored;
mod unfollowed;

use cgltrace_format::{Call, Trace};
use cgltrace_tests::Scratch;

use crate::remapping::START;

/// The scenario `t.ron`: a legacy context with a pixel buffer of 4 by 4, and then `calls`.
fn scenario(calls: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("t.ron", format!("Trace(calls: [{START} {calls}])"));
    scratch
}

/// Goes on in a new core context on the same pixel buffer.
const CORE: &str = "
    CGLChoosePixelFormat([kCGLPFAOpenGLProfile, kCGLOGLPVersion_3_2_Core, 0], core, _),
    CGLCreateContext(core, NULL, modern), CGLSetPBuffer(modern, pbuffer, 0, 0, 0), CGLSetCurrentContext(modern),";

fn calls(scratch: &Scratch, trace: &str) -> Vec<Call> {
    Trace::read_all(&mut *cgltrace_format::open(&scratch.join(trace)).unwrap()).unwrap().calls
}
