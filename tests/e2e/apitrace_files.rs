//! apitrace's files of each version and container, written here from its format document, as a Mac would have them.

use std::io::Write;

use cgltrace_tests::{Run, Scratch, clean, pixel};

#[derive(Clone)]
enum Value {
    Int(u8),
    Wide(u64),
    Float(f32),
    Pointer(u64),
    Array(Vec<Value>),
    Constant(u64),
}
use Value::*;

struct File {
    version: u8,
    bytes: Vec<u8>,
    functions: Vec<&'static str>,
    constants: Vec<u64>,
    calls: u64,
}

impl File {
    fn new(version: u8) -> Self {
        let bytes = if version >= 6 { vec![version, version, 0] } else { vec![version] };
        Self { version, bytes, functions: Vec::new(), constants: Vec::new(), calls: 0 }
    }

    fn uint(&mut self, value: u64) {
        self.bytes.push(value as u8 & 0x7F | if value > 0x7F { 0x80 } else { 0 });
        (value > 0x7F).then(|| self.uint(value >> 7));
    }

    fn value(&mut self, value: &Value) {
        match *value {
            Int(int) => self.value(&Wide(int.into())),
            Wide(int) => (self.bytes.push(4), self.uint(int)).1,
            Float(float) => self.bytes.extend([5].into_iter().chain(float.to_le_bytes())),
            Pointer(0) => self.bytes.push(0),
            Pointer(address) => (self.bytes.push(13), self.uint(address)).1,
            // Each is an enumeration of its own. Before version 3, its description stood for its value.
            Constant(value) => {
                let known = self.constants.iter().position(|it| *it == value);
                self.bytes.extend([9, known.unwrap_or(self.constants.len()) as u8]);
                if known.is_none() {
                    self.constants.push(value);
                    self.bytes.extend(if self.version >= 3 { &b"\x01\x01C"[..] } else { b"\x01C" });
                    self.value(&Wide(value));
                }
                (self.version >= 3).then(|| self.value(&Wide(value)));
            }
            Array(ref items) => {
                self.bytes.extend([11, items.len() as u8]);
                items.iter().for_each(|item| self.value(item));
            }
        }
    }

    fn enter(&mut self, name: &'static str, args: &[Value]) -> u64 {
        self.bytes.extend(if self.version >= 4 { &[0, 0][..] } else { &[0] });
        let known = self.functions.iter().position(|it| *it == name);
        self.uint(known.unwrap_or(self.functions.len()) as u64);
        if known.is_none() {
            self.functions.push(name);
            self.bytes.extend(
                [&[name.len() as u8], name.as_bytes(), &[args.len() as u8], &b"\x01a".repeat(args.len())].concat(),
            );
        }
        for (at, arg) in args.iter().enumerate() {
            self.bytes.extend([1, at as u8]);
            self.value(arg);
        }
        if self.version >= 5 {
            // A backtrace of one new frame, with a line number.
            self.bytes.extend([4, 1]);
            self.uint(self.calls);
            self.bytes.extend([4, 9, 0]);
        }
        self.bytes.push(0);
        self.calls += 1;
        self.calls - 1
    }

    fn leave(&mut self, number: u64, result: Option<u64>) {
        self.bytes.push(1);
        self.uint(number);
        result.inspect(|result| (self.bytes.push(2), self.value(&Wide(*result))).1);
        self.bytes.push(0);
    }

    fn call(&mut self, name: &'static str, args: &[Value], result: u64) {
        let number = self.enter(name, args);
        self.leave(number, name.starts_with("CGL").then_some(result));
    }

    fn snappy(&self) -> Vec<u8> {
        let chunk = |bytes: &[u8]| {
            let packed = snap::raw::Encoder::new().compress_vec(bytes).unwrap();
            [&(packed.len() as u32).to_le_bytes()[..], &packed].concat()
        };
        b"at".iter().copied().chain(self.bytes.chunks(200).flat_map(chunk)).collect()
    }

    fn gzip(&self) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(&self.bytes).unwrap();
        encoder.finish().unwrap()
    }

    /// As a real packer writes it.
    fn packed_by(&self, packer: &str) -> Vec<u8> {
        let scratch = Scratch::new();
        clean(packer).arg(scratch.write("plain", &self.bytes)).arg("-o").arg(scratch.join("packed")).run().success();
        std::fs::read(scratch.join("packed")).unwrap()
    }
}

/// A windowed program, whose swap interval reads as `interval`.
fn mac_program(version: u8, interval: u8) -> File {
    let (mut file, format, context) = (File::new(version), Pointer(0x7F80_1000), Pointer(0x7F80_2000));
    let one = |value: &Value| Array(vec![value.clone()]);
    let choose =
        file.enter("CGLChoosePixelFormat", &[Array(vec![Int(5), Wide(1262), Int(0)]), one(&format), one(&Int(2))]);
    file.call("CGLDestroyPixelFormat", &[Pointer(0x99)], 0);
    file.leave(choose, Some(0));
    file.call("CGLCreateContext", &[format.clone(), Pointer(0), one(&context)], 0);
    file.call("CGLGetParameter", &[context.clone(), Int(222), one(&Int(interval))], 0);
    file.call("CGLSetParameter", &[context.clone(), Int(200), one(&Int(3))], 0);
    file.call("CGLSetParameter", &[context.clone(), Wide(997), one(&Int(1))], 0);
    file.call("CGLSetSurface", &[context.clone(), Wide(50_123), Wide(812), Wide(77_001)], 0);
    file.call("CGLSetCurrentContext", std::slice::from_ref(&context), 0);
    (version == 2).then(|| file.call("malloc", &[Int(8)], 0));
    file.call("glViewport", &[Int(0), Int(0), Int(40), Int(30)], 0);
    for [red, green] in [[1.0, 0.0], [0.0, 1.0]] {
        file.call("glClearColor", &[Float(red), Float(green), Float(0.0), Float(1.0)], 0);
        file.call("glClear", &[Constant(0x4000)], 0);
        let swap = file.enter("CGLFlushDrawable", std::slice::from_ref(&context));
        // If a replay made this call of the framework's, the next frame would show it.
        file.call("glColorMask", &[Int(0), Int(0), Int(0), Int(0)], 0);
        file.leave(swap, Some(0));
    }
    file.call("CGLDestroyContext", &[context], 0);
    file.call("CGLDestroyPixelFormat", &[format], 0);
    file
}

#[test]
fn each_version_and_container_of_a_macs_trace_is_checked_and_replayed() {
    let scratch = Scratch::new();
    let files = (1..=6).map(|version| mac_program(version, 1)).flat_map(|file| [file.snappy(), file.gzip()]);
    // Zstandard's seekable form is several frames, and then one to be skipped.
    let whole = mac_program(6, 1);
    let frames = whole.bytes.chunks(300).flat_map(|part| File { bytes: part.into(), ..File::new(6) }.packed_by("zstd"));
    let seekable = frames.chain(*b"\x5E\x2A\x4D\x18\x02\0\0\0ab").collect();
    let files = files.chain([whole.packed_by("brotli"), whole.packed_by("zstd"), seekable]);
    for (index, bytes) in files.enumerate() {
        let name = format!("{index}.trace");
        scratch.write(&name, bytes);
        let dump = scratch.cgltrace(&["dump", &name]).success().says("> CGLDestroyPixelFormat").says("> glColorMask");
        assert!(!dump.stdout.contains("ForeignCall"), "{}", dump.stdout);
        scratch
            .cgltrace(&["check", &name])
            .success()
            .says("macos dialect; 0 backend faults, 0 warnings, 0 application");
        let frames: Vec<_> =
            scratch.replay_frames(&name).iter().map(|it| (it.width, it.height, pixel(it, 39, 29))).collect();
        assert_eq!(frames, [(40, 30, [255, 0, 0]), (40, 30, [0, 255, 0])]);
    }
}

#[test]
fn check_judges_the_macs_own_answers() {
    let scratch = Scratch::new();
    scratch.write("t.trace", mac_program(6, 0).snappy());
    scratch.cgltrace(&["check", "t.trace"]).exits(1).says("parameter.swap-interval-on-macs");
}

#[test]
fn a_torn_file_gives_its_calls_and_says_where_it_ends() {
    let (scratch, file) = (Scratch::new(), mac_program(6, 1));
    for bytes in [file.snappy(), file.gzip()] {
        scratch.write("t.trace", &bytes[..bytes.len() - 30]);
        scratch.cgltrace(&["dump", "t.trace"]).exits(2).says("glViewport").says("cut short");
        scratch.cgltrace(&["convert", "t.trace", "t.cgltrace"]).success().says("only those are written");
        scratch.cgltrace(&["replay", "t.cgltrace"]).success().says("the apitrace file was cut");
    }
}

#[test]
fn a_long_stream_that_is_torn_gives_its_calls_and_one_of_something_else_is_refused() {
    let (scratch, mut file) = (Scratch::new(), mac_program(6, 1));
    (0..30_000).for_each(|at| file.call("glTexCoord2i", &[Wide(at * at % 65_521), Int(0)], 0));
    for packer in ["brotli", "zstd"] {
        let bytes = file.packed_by(packer);
        scratch.write("t.trace", &bytes[..bytes.len() - 30]);
        scratch.cgltrace(&["dump", "t.trace"]).exits(2).says("glTexCoord2i").says("cut short");
        scratch.write("t.trace", File { bytes: b"some text, ".repeat(99), ..File::new(6) }.packed_by(packer));
        scratch.cgltrace(&["dump", "t.trace"]).exits(2).says("t.trace: not a cgltrace file");
    }
}

#[test]
fn other_versions_and_other_apis_are_refused_by_name() {
    let scratch = Scratch::new();
    let mut direct3d = File::new(6);
    direct3d.call("D3D11CreateDevice", &[], 0);
    for (file, words) in [(File::new(0), "version 0"), (File::new(7), "version 7"), (direct3d, "D3D11CreateDevice")] {
        scratch.write("t.trace", file.snappy());
        scratch.cgltrace(&["dump", "t.trace"]).exits(2).says("t.trace").says(words);
    }
}

#[test]
fn a_call_that_is_not_known_is_reported_once() {
    let (scratch, mut file) = (Scratch::new(), mac_program(6, 1));
    (0..3).for_each(|_| file.call("glDispatchCompute", &[Int(1), Int(1), Int(1)], 0));
    scratch.write("t.trace", file.snappy());
    assert_eq!(scratch.cgltrace(&["replay", "t.trace"]).success().stderr.matches("glDispatchCompute").count(), 1);
}
