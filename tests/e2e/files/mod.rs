//! The files that the verbs read and write.

mod inputs;
mod outputs;
mod projects;
mod reading;
mod review;
mod snapshot;

use cgltrace_tests::{Ran, Run, Scratch, clean, compile, prefix};

const STAGE: &str = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx),
    CGLCreatePBuffer(16, 16, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetPBuffer(ctx, pbuffer, 0, 0, 0),
    CGLSetCurrentContext(ctx),";

/// Writes a trace with one frame for each of `reds`.
fn write_frames(scratch: &Scratch, name: &str, reds: &[f32]) {
    let frame = |red| format!("glClearColor({red}, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT), CGLFlushDrawable(ctx),\n");
    scratch.write(name, format!("Trace(calls: [{STAGE}\n{}])", reds.iter().map(frame).collect::<String>()));
}

/// A folder with the program `scene` in it.
fn stage() -> Scratch {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(compile("clients/review/scene.c"), scratch.join("scene")).unwrap();
    scratch
}

/// Runs a line of bash in the folder, with the command on the path.
#[track_caller]
fn shell(scratch: &Scratch, line: &str) -> Ran {
    let path = format!("{}:{}", prefix().join("bin").display(), std::env::var("PATH").unwrap());
    clean("bash").current_dir(scratch.path()).env("PATH", path).args(["-o", "pipefail", "-c", line]).run()
}

/// The names in a folder of `scratch`, in order.
fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(scratch.join(folder)).unwrap();
    let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
