//! dump, diff and check.

use std::fs;

use cgltrace_tests::Scratch;

use super::{STAGE, shell, stage, write_frames};

#[test]
fn dump_picks_calls_by_frame_and_by_pattern() {
    let scratch = Scratch::new();
    write_frames(&scratch, "t.ron", &[0.0, 0.25, 0.5]);
    let numbers =
        |flags: &str| shell(&scratch, &format!("cgltrace dump t.ron {flags} | cut -d' ' -f1 | xargs")).success().stdout;
    assert_eq!(numbers("--frames 1"), "8 9 10\n");
    assert_eq!(numbers("--frames 1- --calls -11"), "8 9 10 11\n");
    assert_eq!(numbers("--grep 'red = 0.25'"), "8\n");
    assert_eq!(numbers("--frames 0,2 --grep '(?i)^(glclear\\(|cglflush)'"), "6 7 12 13\n");
    assert_eq!(shell(&scratch, "cgltrace dump t.ron --json --grep Flush").success().stdout.lines().count(), 3);
    scratch.cgltrace(&["dump", "t.ron", "--frames", "3"]).exits(2).says("it has 3 frames");
    scratch.cgltrace(&["dump", "t.ron", "--grep", "gl("]).exits(2).says("--grep");
}

#[test]
fn dump_has_colours_on_a_terminal_and_only_there() {
    let scratch = Scratch::new();
    write_frames(&scratch, "t.ron", &[0.5]);
    let plain = scratch.cgltrace(&["dump", "t.ron"]).success().stdout;
    let on_terminal = |variable: &str| {
        let line = format!("NO_COLOR={variable} TERM=xterm script -qec 'cgltrace dump t.ron' /dev/null");
        shell(&scratch, &line).success().stdout.replace('\r', "")
    };
    let coloured = on_terminal("");
    assert!(
        coloured.contains("\x1b[1mglClear\x1b[0m(mask = \x1b[36mGL_COLOR_BUFFER_BIT\x1b[0m)")
            && !plain.contains('\x1b')
    );
    assert_eq!(coloured.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect::<String>(), plain);
    assert_eq!(on_terminal("1"), plain);
}

#[test]
fn small_arrays_are_numbers_of_their_type() {
    let scratch = stage();
    shell(
        &scratch,
        "cgltrace capture -o a.cgltrace ./scene && cgltrace capture -o b.cgltrace ./scene tip=0.75 shade=0",
    )
    .success();
    let corners = "[-1.0, -1.0, 255, 0, 0, 255, 0.0, -1.0, 0, 255, 0, 255, -0.5, 0.25, 0, 0, 255, 255]";
    let dump = scratch.cgltrace(&["dump", "a.cgltrace"]).success().says(corners).says("// Gr\\xfcn\\r\\n");
    for line in dump.stdout.lines().filter(|line| line.contains("data = ")) {
        let alone = scratch.cgltrace(&["dump", "a.cgltrace", "--calls", line.split(' ').next().unwrap()]).success();
        assert_eq!(alone.stdout.trim_end(), line);
    }
    scratch.cgltrace(&["dump", "a.cgltrace", "--json"]).success().says(&corners.replace(' ', ""));
    let diff =
        scratch.cgltrace(&["diff", "a.cgltrace", "b.cgltrace"]).exits(1).says(corners).says("0.75, 0.25, 0, 0, 255");
    diff.says("? + line 4: \tgl_FragColor = vec4(0.0);");

    let calls =
        "glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 1), glBufferData(GL_ELEMENT_ARRAY_BUFFER, 8, Ints([7, 70000]), 0),
        glBindBuffer(GL_ARRAY_BUFFER, 2), glBufferData(GL_ARRAY_BUFFER, 4, Shorts([0x3800, 0xC000]), 0),
        glVertexAttribPointer(0, 2, GL_HALF_FLOAT, 0, 0, NULL), glDrawElements(GL_LINES, 2, GL_UNSIGNED_INT, NULL),
        glBindBuffer(GL_ARRAY_BUFFER, 3), glBufferData(GL_ARRAY_BUFFER, 8, Floats([1.5, 2]), 0)";
    scratch.write("t.ron", format!("(calls: [{calls}])"));
    scratch.cgltrace(&["dump", "t.ron"]).success().says("[7, 70000]").says("[0.5, -2.0]").says("[1.5, 2.0]");
}

#[test]
fn diff_passes_over_what_is_stored_alike_but_not_over_damage() {
    let scratch = Scratch::new();
    let calls: String = (0..30_000).map(|at| format!("glTexCoord2i({at}, 0),")).collect();
    for (name, last) in [("a", 1), ("b", 2)] {
        scratch.write("t.ron", format!("(calls: [{calls} CallSite(\"{name}.c:1\"), glTexCoord1i({last}), glFlush()])"));
        scratch.cgltrace(&["convert", "t.ron", &format!("{name}.cgltrace")]).success();
    }
    let digests =
        ["a.cgltrace", "b.cgltrace"].map(|name| cgltrace_format::open(&scratch.join(name)).unwrap().digests());
    assert!(digests[0].iter().any(|digest| digest.0 > 20_000 && digests[1].contains(digest)));
    let report =
        scratch.cgltrace(&["diff", "a.cgltrace", "b.cgltrace"]).exits(1).says("first divergence at call 30001 ");
    report.says("  29999 glTexCoord2i(s = 29999, t = 0)\n- 30001 glTexCoord1i(s = 1)\n+ 30001 glTexCoord1i(s = 2)\n");
    scratch.cgltrace(&["diff", "a.cgltrace", "a.cgltrace"]).success().says("the same 30003 calls");

    let mut bytes = fs::read(scratch.join("a.cgltrace")).unwrap();
    for at in [bytes.len() / 3, bytes.len() / 2, bytes.len() - 1] {
        bytes[at] ^= 4;
        scratch.write("damaged.cgltrace", &bytes);
        scratch.cgltrace(&["diff", "a.cgltrace", "damaged.cgltrace"]).exits(2).says("damaged at byte");
        bytes[at] ^= 4;
    }
}

#[test]
fn check_lists_gl_calls_with_no_current_context() {
    let scratch = Scratch::new();
    let cases = [("", 0), ("CGLSetCurrentContext(NULL),", 1), ("Thread(1),", 1), ("CGLDestroyContext(ctx),", 1)];
    for (before, count) in cases {
        scratch.write("t.ron", format!("Trace(calls: [{STAGE} {before} glFlush()])"));
        let report = scratch.cgltrace(&["check", "t.ron"]).success().says("Application faults").stdout;
        assert_eq!(report.matches("application.no-context").count(), count, "{before}: {report}");
    }
}
