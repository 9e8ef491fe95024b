use cgltrace_api::{HandleKind, id};
use cgltrace_format::{Call, Header, Printer, Problem, Trace, Value, ron, text};

const SCENARIO: &str = r#"// A comment.
Trace(
    about: "Größe",
    calls: [
        CGLChoosePixelFormat([kCGLPFAColorSize, 0x18, /* inside */ 0], pix, _),
        CGLCreateContext(pix, NULL, first, kCGLNoError,), // after
        CGLCreateContext(pix: pix, share: first, ctx: ctx1),
        Thread(1),
        glClear([GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT]),
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST),
        glColor3f(1, -0.5, 1e-3),
        glFinish(),
        CGLDestroyContext(pix),
    ],
)
"#;

fn lines(trace: &Trace) -> Vec<String> {
    trace.calls.iter().map(|call| Printer::new(&trace.header).call(call)).collect()
}

#[test]
fn a_scenario_reads_as_written() {
    let trace = ron::parse(SCENARIO).unwrap();
    let expected = [
        "CGLChoosePixelFormat(attribs = [kCGLPFAColorSize, 24, 0], pix = pix, npix = _)",
        "CGLCreateContext(pix = pix, share = NULL, ctx = first) = kCGLNoError",
        "CGLCreateContext(pix = pix, share = first, ctx = ctx1)",
        "@1 glClear(mask = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)",
        "@1 glTexParameterf(target = GL_TEXTURE_2D, pname = GL_TEXTURE_MIN_FILTER, param = 9728.0)",
        "@1 glColor3f(red = 1.0, green = -0.5, blue = 0.001)",
        "@1 glFinish()",
        "@1 CGLDestroyContext(ctx = pix)",
    ];
    assert_eq!(lines(&trace), expected);
    assert_ne!(trace.calls[2].arg("share"), trace.calls[2].arg("ctx"));
    assert_eq!(trace.calls[7].handle("ctx").unwrap().kind, HandleKind::PixelFormat);
    assert_eq!(ron::parse(&ron::to_string(&trace)).unwrap(), trace);
}

#[test]
fn a_name_created_again_is_a_new_object() {
    let create = "CGLCreateContext(NULL, NULL, ctx), CGLDestroyContext(ctx),";
    let trace = ron::parse(&format!("(calls: [{create} {create}])")).unwrap();
    let ids: Vec<u32> = trace.calls.iter().map(|call| call.handle("ctx").unwrap().id).collect();
    assert_eq!(ids, [1, 1, 2, 2]);
    assert_eq!(ron::parse(&ron::to_string(&trace)).unwrap(), trace);
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let windows = SCENARIO.replace('\n', "\r\n");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{windows}");
    let forms = [
        marked.clone().into_bytes(),
        SCENARIO.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("with a space.txt");
    for bytes in forms {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            Trace::read_all(&mut *cgltrace_format::open(&path).unwrap()).unwrap(),
            ron::parse(SCENARIO).unwrap()
        );
    }
    assert!(matches!(text::decode(b"(\n about: \"\xF6\")"), Err(Problem::Text { line: 2, column: 10, .. })));
}

#[test]
fn a_mistake_has_its_place_and_the_nearest_name() {
    let cases = [
        ("kCGLPFAColorSize", "kCGLPFAColourSize", 5, 31, "did you mean `kCGLPFAColorSize`?"),
        ("glFinish", "glFinsh", 12, 9, "did you mean `glFinish`?"),
        ("share: first", "shar: first", 7, 36, "did you mean `share`?"),
        ("about", "abuot", 3, 5, "did you mean `about`?"),
        ("1, -0.5, 1e-3", "1, 2", 11, 9, "`blue` is missing"),
        ("1e-3", "1, 7", 11, 31, "one value too many"),
        ("0x18", "0x100000000", 5, 49, "does not fit in 32 bits"),
        ("(pix),", "(12),", 13, 27, "the name of a handle"),
        ("-0.5", "NULL", 11, 22, "cannot be `green`"),
    ];
    for (right, wrong, at_line, at_column, words) in cases {
        match ron::parse(&SCENARIO.replace(right, wrong)) {
            Err(Problem::Text { line, column, cause }) => {
                assert_eq!((line, column), (at_line, at_column), "{cause}");
                assert!(cause.contains(words), "{cause}");
            }
            other => panic!("{wrong}: {other:?}"),
        }
    }
}

#[test]
fn text_from_a_trace_cannot_drive_a_terminal() {
    let hostile = "\u{1b}[2J\u{9b}\n\u{202e}";
    let mut call = Call::new(id::glGetUniformLocation, vec![Value::Int(1), Value::text(hostile)]);
    call.reason = Some(hostile.into());
    let printer = Printer::new(&Header::default());
    for line in [printer.call(&call), printer.json(0, &call)] {
        assert!(line.is_ascii() && !line.contains(char::is_control), "{line:?}");
    }
    let json: serde_json::Value = serde_json::from_str(&printer.json(0, &call)).unwrap();
    assert_eq!(json["args"]["name"], hostile);
}
