//! RON as people type it, and in pieces.

use std::io::Read;
use std::path::Path;

use cgltrace_format::{Problem, Source, Trace, Value, ron, text};

const START: &str = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx),
    CGLCreatePBuffer(8, 8, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetOffScreen(ctx, 1, 1, 4, memory),";

fn open(source: &str) -> Result<Trace, String> {
    let read = ron::Reader::new(source.as_bytes(), Path::new("t")).and_then(|mut it| Trace::read_all(&mut it));
    read.map_err(|error| error.to_string())
}

/// `calls` stand on line 3.
fn scenario(calls: &str) -> Result<Trace, String> {
    open(&format!("Trace(calls: [{START}\n{calls}])"))
}

#[test]
fn a_mistyped_handle_is_refused_with_both_names() {
    let cases = [
        ("CGLSetCurrentContext(Ctx)", "t:3:22: no call makes `Ctx`; did you mean `ctx`?"),
        ("CGLSetCurrentContext(cxt)", "`cxt`; did you mean `ctx`?"),
        ("CGLSetCurrentContext(ctx1)", "`ctx1`; did you mean `ctx`?"),
        ("CGLDestroyPBuffer(p_bufer)", "`p_bufer`; did you mean `pbuffer`?"),
        ("MemoryRead(memroy, 0, 4, _)", "`memroy`; did you mean `memory`?"),
        ("CGLDestroyContext(Later), CGLCreateContext(pix, NULL, later)", "`Later`; did you mean `later`?"),
    ];
    for (calls, words) in cases {
        let error = scenario(calls).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    for calls in ["CGLSetCurrentContext(never_made)", "CGLCreateContext(pix, NULL, ctx11), CGLDestroyContext(ctx12)"] {
        scenario(calls).unwrap();
    }
}

#[test]
fn a_short_array_is_refused_with_both_counts() {
    let cases = [
        ("CGLSetParameter(ctx, kCGLCPSwapRectangle, [1])", "t:3:43: `params` of CGLSetParameter takes 4", 1),
        ("CGLSetParameter(ctx, kCGLCPSurfaceBackingSize, 64)", "takes 2", 1),
        ("CGLSetGlobalOption(kCGLGOFormatCacheSize, [])", "takes 1", 0),
        ("CGLChoosePixelFormat([kCGLPFAColorSize], other, _)", "takes 2", 1),
        ("aglSetInteger(NULL, AGL_SWAP_RECT, [0, 0])", "takes 4", 2),
        ("glGetIntegerv(GL_VIEWPORT, [0, 0, 8])", "takes 4", 3),
    ];
    for (calls, needed, given) in cases {
        let error = scenario(calls).unwrap_err();
        assert!(error.contains(&format!("{needed} values here, and this has {given}")), "{error}");
    }
}

#[test]
fn what_a_program_or_a_tool_made_is_no_slip() {
    let calls = format!("calls: [{START} CGLSetParameter(Ctx, kCGLCPSwapRectangle, [7])]");
    open(&format!("Trace({calls}, properties: {{\"imported-from\": \"apitrace\"}})")).unwrap();
    let written = open(&ron::scenario_text(&ron::parse(&format!("Trace({calls})")).unwrap())).unwrap();
    assert_eq!(*written.calls[4].arg("params"), Value::ints(&[7, 0, 0, 0]));
    assert_ne!(written.calls[4].arg("ctx"), written.calls[1].arg("ctx"));
}

#[test]
fn the_habits_of_c_read_as_c_means_them() {
    let typed = "glClear(GL_COLOR_BUFFER_BIT | /* too */ GL_DEPTH_BUFFER_BIT), glClear((0x100u|1024UL)),
        glColor3f(0.6f,\u{a0}1.F, -.5e1f), glClearDepth(0.1f), glVertex2fv([0.25f, 0xF])";
    let plain = "glClear(0x4100), glClear(0x500), glColor3f(0.6, 1, -5), glClearDepth(0.10000000149011612),
        glVertex2fv([0.25, 15])";
    assert_eq!(scenario(typed).unwrap(), scenario(plain).unwrap());
}

#[test]
fn what_does_not_read_is_told_in_plain_words() {
    let deep = format!("glClear({}1{})", "[".repeat(200), "]".repeat(200));
    let cases = [
        ("glGetUniformLocation(1, “tint”)", "t:3:25: `“` is a smart quote"),
        ("glGetUniformLocation(1, 'tint')", "t:3:25: `'` starts no string"),
        ("glGetUniformLocation(1, \"tint)", "t:3:25: this string is never closed"),
        ("glDepthRange(−1, 1)", "t:3:14: `−` is a typographic dash"),
        ("glFlush() glFinish()", "t:3:11: a comma is missing"),
        ("glFlush(); glFinish()", "t:3:10: `;` separates nothing"),
        ("glClear(mask = 0)", "t:3:14: `=` names no value"),
        ("glClear(0, glFinish()", "t:3:8: this `(` is closed by `]`"),
        ("glClear(1 | )", "t:3:12: expected a whole number"),
        ("/* glFlush()", "t:3:1: this comment is never closed"),
        ("\u{1b}[1mglFlush()", "t:3:1: this is a terminal's colour code"),
        (&deep, "nested more than 128 deep"),
    ];
    for (calls, words) in cases {
        let error = scenario(calls).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    assert!(open("Trace(calls: [glFlush(),").unwrap_err().contains("the file ends before"));
    assert!(open("Trace(about: \"\")").unwrap_err().contains("`calls` is missing"));
    assert!(open("Trace(calls: [glNew()], new: 1, version: 99)").unwrap_err().contains("format version 99"));
}

#[test]
fn files_of_other_kinds_get_the_same_words() {
    let deep = "[".repeat(500);
    let cases =
        [("[“a”]", "smart quote"), ("[1 | 2]", "write a list"), ("[0.6f]", "no suffix"), (&deep, "nested more")];
    for (source, words) in cases {
        let problem = text::parse_ron::<Vec<f32>>(source).unwrap_err();
        assert!(matches!(&problem, Problem::Text { cause, .. } if cause.contains(words)), "{problem:?}");
    }
}

/// The reader takes 64 KiB at a time, and this moves that border through every kind of token.
#[test]
fn it_does_not_matter_where_the_text_is_cut_into_pieces() {
    let body = "#![enable(implicit_some)] Trace(calls: [ /* ü /* ] */ */ glGetUniformLocation(1, r#\"𝄞\"]\"#), // )\r\n\
        Thread(2), glGetUniformLocation(program: 1, name: \"\\\"\\\\\")], about: \"a\r\nb\")";
    let expected = open(body).unwrap();
    assert_eq!((expected.header.about.as_str(), expected.calls[1].arg("name")), ("a\nb", &Value::text("\"\\")));
    for shift in 0..=body.len() {
        assert_eq!(open(&(" ".repeat(65536 - shift) + body)).unwrap(), expected, "{shift}");
        let wide: Vec<u8> = (" ".repeat(32768 - shift) + body).encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(Trace::read_all(&mut ron::Reader::new(&*wide, Path::new("t")).unwrap()).unwrap(), expected);
    }
    let late = format!("Trace(calls: [\n{}  glFlsh()])", "glFlush(),\n".repeat(20_000));
    assert!(open(&late).unwrap_err().starts_with("t:20002:3: unknown function"));
}

#[test]
fn calls_come_before_the_text_has_been_read_to_its_end() {
    #[derive(Clone)]
    struct Counted<'a>(&'a [u8], &'a std::sync::atomic::AtomicUsize);
    impl Read for Counted<'_> {
        fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(bytes).inspect(|_| self.1.store(self.0.len(), std::sync::atomic::Ordering::Relaxed))
        }
    }
    let source = format!("Trace(calls: [{} Thread(1), glFinish()])", "glFlush(),\n".repeat(30_000));
    let (left, mut call) = (Default::default(), Default::default());
    let open = || ron::Reader::new(Counted(source.as_bytes(), &left), Path::new("t")).unwrap();
    assert!(open().read(&mut call).unwrap());
    assert!(left.load(std::sync::atomic::Ordering::Relaxed) > source.len() / 2);

    let mut reader = open();
    assert_eq!(reader.seek(30_000).unwrap(), 30_000);
    assert!(reader.read(&mut call).unwrap() && call.function.name() == "glFinish" && call.thread == 1);
}
