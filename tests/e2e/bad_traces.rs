//! A trace is untrusted. Everything here runs under a cap of 2 GiB on the address space.

use std::fs;

use cgltrace_tests::{Ran, Run, Scratch, clean, compile, compile_with, prefix};

use crate::remapping::START;

fn capped(scratch: &Scratch, args: &[&str]) -> Ran {
    let mut command = clean("sh");
    command.current_dir(scratch.path()).args(["-c", "ulimit -v 2097152; exec \"$@\"", "sh"]);
    command.arg(prefix().join("bin/cgltrace")).args(args).run()
}

#[test]
fn a_call_that_would_touch_memory_which_the_trace_lacks_is_refused() {
    let array = "glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, Floats([0, 0, 1, 0, 0, 1])),";
    let cases = [
        (
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, [1, 2]),",
            "reads 1048576 bytes",
        ),
        ("glPixelStorei(GL_UNPACK_SKIP_ROWS, 9000), glDrawPixels(1, 1, GL_RED, GL_BYTE, [1]),", "reads 36001 bytes"),
        ("glDrawPixels(1, 1, GL_RED, GL_BYTE, Offset(0x7fff0000)),", "no buffer object is bound"),
        (
            "glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 100000, [1], GL_STREAM_DRAW),",
            "reads 100000",
        ),
        ("glVertex3fv(NULL),", "reads 12 bytes"),
        ("glUniformMatrix4fv(0, 1000000, 0, [1]),", "reads 64000000 bytes"),
        ("glShaderSource(1, 5, [\"one\"], NULL),", "reads 5 pointers"),
        ("glCallLists(1000000, GL_INT, [1]),", "reads 4000000 bytes"),
        ("glReadPixels(0, 0, 100000, 100000, GL_RGBA, GL_FLOAT, _),", "the limit is 1024 MiB"),
        ("glGenTextures(2000000000, _),", "the limit is 1024 MiB"),
        ("CGLSetOffScreen(ctx, 100000, 100000, 400000, memory),", "the limit is 1024 MiB"),
        ("MappedWrite(GL_ARRAY_BUFFER, 0, [1]),", "no buffer is mapped"),
        (
            "glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STREAM_DRAW),
             glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), MappedWrite(GL_ARRAY_BUFFER, 3, [1, 2]),",
            "into a mapping of 4 bytes",
        ),
        (&format!("{array} glDrawArrays(GL_TRIANGLES, 1, 3),"), "reads the bytes 8..32 of GL_VERTEX_ARRAY"),
        (
            &format!("{array} glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, Ints([900000000])),"),
            "the trace gives 0..24",
        ),
        (&format!("{array} glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, Offset(64)),"), "no buffer object is bound"),
        (&format!("{array} glBegin(GL_POINTS), glArrayElement(3), glEnd(),"), "the trace gives 0..24"),
        (
            "glEnableClientState(GL_VERTEX_ARRAY), glBindBuffer(GL_ARRAY_BUFFER, 1),
             glVertexPointer(2, GL_FLOAT, 0, Offset(0x10000)), glDeleteBuffers(1, [1]), glDrawArrays(GL_POINTS, 0, 1),",
            "the trace gives 0..0",
        ),
        ("CGLLockContext(ctx), Thread(1), CGLLockContext(ctx),", "would wait for ever"),
    ];
    let scratch = Scratch::new();
    for (calls, cause) in cases {
        scratch.write("t.ron", format!("Trace(calls: [{START} {calls}])"));
        capped(&scratch, &["replay", "t.ron"]).exits(2).says("t.ron: call ").says(cause);
    }
}

#[test]
fn calls_that_cannot_be_made_are_reported_once_by_name() {
    let scratch = Scratch::new();
    let foreign = "ForeignCall(\"glFuture\\u{1b}\", \"\"),".repeat(3);
    scratch.write("t.ron", format!("Trace(calls: [{foreign} CGLGetVersion(_, _), glFlush(), glFlush()])"));
    let ran = scratch.cgltrace(&["replay", "t.ron"]).success();
    assert_eq!(
        ran.stderr,
        "cgltrace: t.ron: glFuture\\u{1b} is skipped, first at call 0: cgltrace does not know this function\n"
    );

    let source = scratch.write("tiny.c", "void CGLGetVersion(int *major, int *minor) { *major = 1; *minor = 2; }");
    let library = compile_with(source, &["-shared", "-fPIC", "-Wl,--as-needed"]);
    let ran = scratch.cgltrace(&["replay", "t.ron", "--backend", library.to_str().unwrap()]).exits(1);
    assert_eq!(ran.stderr.matches("glFlush is skipped, first at call 4").count(), 1, "{}", ran.stderr);
}

#[test]
fn a_damaged_trace_gives_its_sound_calls_and_never_passes() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("clients/recording/endings.c"), &["return", "200000"]).success();
    let mut bytes = fs::read(scratch.join("t.cgltrace")).unwrap();
    let late = bytes.len() * 9 / 10;
    scratch.write("cut.cgltrace", &bytes[..late]);
    bytes[late] ^= 0x10;
    scratch.write("flipped.cgltrace", bytes);
    scratch.write("kept.ron", "precious");
    for (file, cause) in [("cut.cgltrace", "cut short"), ("flipped.cgltrace", "a checksum is wrong")] {
        let dump = capped(&scratch, &["dump", file]).exits(2).says(&format!("{file}: damaged at byte ")).says(cause);
        let sound = dump.stdout.lines().count();
        assert!(sound > 100_000, "{sound}");
        dump.says(&format!("after {sound} sound calls"));
        for verb in ["info", "check", "replay"] {
            capped(&scratch, &[verb, file]).exits(2).says(cause);
        }
        capped(&scratch, &["convert", file, "kept.ron"]).exits(2).says("--salvage");
        assert_eq!(fs::read(scratch.join("kept.ron")).unwrap(), b"precious");
        scratch.cgltrace(&["convert", "--salvage", file, "salvaged.cgltrace"]).success();
        scratch.cgltrace(&["info", "salvaged.cgltrace"]).success().says(&format!("calls:       {sound} "));
    }
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 5, "a draft was left behind");
}

#[test]
fn sizes_beyond_the_limits_are_refused_before_anything_is_allocated() {
    let scratch = Scratch::new();
    scratch.write("t.ron", "Trace(calls: [glFlush()])");
    scratch.cgltrace(&["convert", "t.ron", "t.cgltrace"]).success();
    let mut bytes = fs::read(scratch.join("t.cgltrace")).unwrap();
    // The unpacked size in the head of the first block.
    bytes[20..24].copy_from_slice(&u32::MAX.to_le_bytes());
    scratch.write("huge.cgltrace", bytes);
    capped(&scratch, &["dump", "huge.cgltrace"]).exits(2).says("the limit of 8 MiB");

    scratch.write("deep.ron", format!("Trace(calls: [glClear({})])", "[".repeat(1_000_000)));
    capped(&scratch, &["dump", "deep.ron"]).exits(2).says("deep.ron:1:").says("nested more than 128 deep");
    scratch.write("nested.ron", "Trace(calls: [glFlush(nested: 17)])");
    capped(&scratch, &["dump", "nested.ron"]).exits(2).says("a nesting of 16");
}
