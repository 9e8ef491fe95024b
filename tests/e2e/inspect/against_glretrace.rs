//! The state in real programs that apitrace traced, against what `glretrace -D` says of the same call.

use std::process::Command;

use cgltrace_tests::{Image, Run, Scratch, Xvfb, assert_same_frames, clean, read_image, root};
use serde_json::Value as Json;

use super::{calls_with, json};

/// These are of the context and its window, which are a Mac's for us and GLX's for glretrace.
const OF_THE_SYSTEM: [&str; 10] = [
    "GL_CONTEXT_FLAGS",
    "GL_VERSION",
    "GL_RENDERER",
    "GL_VENDOR",
    "GL_SHADING_LANGUAGE_VERSION",
    "GL_MAJOR_VERSION",
    "GL_MINOR_VERSION",
    "GL_CONTEXT_PROFILE_MASK",
    "GL_ALPHA_BITS",
    "GL_SCISSOR_BOX",
];

/// Both sides as numbers: glretrace has its own names for some constants, and prints floats in seven digits.
fn numbers(value: &Json) -> Vec<f64> {
    match value {
        Json::Array(items) => items.iter().flat_map(numbers).collect(),
        Json::Bool(flag) => vec![f64::from(*flag)],
        Json::String(name) => vec![cgltrace_api::constant(name).map_or(f64::NAN, |value| value as f64)],
        _ => vec![value.as_f64().unwrap_or(f64::NAN)],
    }
}

/// Holds each value that both have, and gives their number.
fn compare(place: &str, ours: &Json, theirs: &Json, differences: &mut Vec<String>) -> usize {
    let both = ours.as_object().into_iter().flatten().filter_map(|(name, ours)| Some((name, ours, theirs.get(name)?)));
    let both: Vec<_> = both
        .filter(|(name, ours, theirs)| {
            !OF_THE_SYSTEM.contains(&name.as_str()) && !ours.is_object() && !theirs.is_object()
        })
        .collect();
    for (name, ours, theirs) in &both {
        let (ones, others) = (numbers(ours), numbers(theirs));
        let is_near = |(one, other): (&f64, &f64)| (one - other).abs() <= 1e-5 * one.abs().max(1.0);
        if ones.len() != others.len() || !ones.iter().zip(&others).all(is_near) {
            differences.push(format!("{place} {name}: {ours}, and not {theirs}"));
        }
    }
    both.len()
}

fn decode(scratch: &Scratch, image: &Json) -> Image {
    scratch.write("image.txt", image["__data__"].as_str().unwrap());
    Command::new("sh").current_dir(scratch.path()).args(["-c", "base64 -di image.txt > image.png"]).run().success();
    read_image(&scratch.join("image.png"))
}

struct Traced(Scratch, Xvfb);

impl Traced {
    fn new(command: &str) -> Self {
        let (scratch, server) = (Scratch::new(), Xvfb::start(320, 320));
        let mut compiler = Command::new("cc");
        compiler.current_dir(scratch.path()).args(["-shared", "-fPIC", "-o", "limit.so"]);
        compiler.arg(root().join("tests/clients/frame_limit.c")).run().success();
        let mut apitrace = clean("apitrace");
        apitrace.current_dir(scratch.path()).env("DISPLAY", &server.display);
        apitrace.args(["trace", "-o", "t.trace", "sh", "-c", command]).run().success();
        Self(scratch, server)
    }

    /// Both states at a call of this function, counted from the last. The two tools number calls differently.
    fn states(&self, function: &str, from_last: usize) -> [Json; 2] {
        let Self(scratch, server) = self;
        let run = |program, args: &[&str]| {
            clean(program).current_dir(scratch.path()).env("DISPLAY", &server.display).args(args).run().success().stdout
        };
        let dump = run("apitrace", &["dump", "--color=never", &format!("--grep=^{function}$"), "t.trace"]);
        let theirs = dump.lines().filter_map(|line| line.split_once(' ')).nth_back(from_last).unwrap().0;
        let ours = calls_with(scratch, "t.trace", &format!(" {function}(")).into_iter().nth_back(from_last).unwrap();
        // Its strings have raw line ends, which JSON forbids.
        let mut is_in_string = false;
        let escape = |(before, it): (char, char)| {
            is_in_string ^= it == '"' && before != '\\';
            if is_in_string && it.is_control() { format!("\\u{:04x}", u32::from(it)) } else { it.into() }
        };
        let text = run("glretrace", &["-D", theirs, "t.trace"]);
        let text: String = " ".chars().chain(text.chars()).zip(text.chars()).map(escape).collect();
        [
            json(scratch, &["state", "t.trace", "--call", &ours.to_string(), "--images", "out"]),
            serde_json::from_str(&text).unwrap(),
        ]
    }

    fn assert_agrees(&self, function: &str, from_last: usize) -> [Json; 2] {
        let ([ours, theirs], mut differences) = (self.states(function, from_last), Vec::new());
        let parameters = &theirs["parameters"];
        assert!(compare("", &ours["parameters"], parameters, &mut differences) > 240);
        for (name, object) in
            ["lighting", "vertex_arrays", "buffers"].iter().flat_map(|it| ours[it].as_object().unwrap())
        {
            let is_fixed_array = name.ends_with("_ARRAY");
            assert!(
                compare(name, object, if is_fixed_array { parameters } else { &parameters[name] }, &mut differences)
                    > 2,
                "{name}"
            );
        }
        for (unit, targets) in ours["textures"].as_object().unwrap() {
            assert!(
                compare(unit, &targets["GL_TEXTURE_2D"], &parameters[unit]["GL_TEXTURE_2D"], &mut differences) > 15
            );
        }
        let program = &ours["programs"]["GL_CURRENT_PROGRAM"];
        let uniforms = compare("uniform", &program["uniforms"], &theirs["uniforms"], &mut differences);
        assert_eq!((uniforms, differences), (theirs["uniforms"].as_object().unwrap().len(), Vec::new()));
        for (stage, source) in theirs["shaders"].as_object().unwrap() {
            let shader = program["shaders"].as_array().unwrap().iter().find(|it| it["GL_SHADER_TYPE"] == *stage);
            assert_eq!(&shader.unwrap()["source"], source);
        }
        [ours, theirs]
    }

    fn assert_same_image(&self, ours: &str, theirs: &Json) {
        assert_same_frames(ours, &[read_image(&self.0.join(&format!("out/{ours}.png")))], &[decode(&self.0, theirs)]);
    }
}

#[test]
fn glxgears() {
    let traced = Traced::new("LD_PRELOAD=./limit.so:$LD_PRELOAD exec glxgears");
    let [ours, theirs] = traced.assert_agrees("glCallList", 1);
    assert!(ours["lighting"]["GL_LIGHT0"].is_object());
    traced.assert_same_image("GL_BACK", &theirs["framebuffer"]["GL_BACK"]);
}

#[test]
fn glmark2() {
    let traced =
        Traced::new("exec glmark2 --size=160x120 -b shadow:nframes=3 -b texture:texture-filter=mipmap:nframes=3");
    let [_, theirs] = traced.assert_agrees("glDrawArrays", 0);
    traced.assert_same_image("GL_BACK", &theirs["framebuffer"]["GL_BACK"]);
    let textures = theirs["textures"].as_object().unwrap();
    traced.assert_same_image(
        "GL_TEXTURE0-GL_TEXTURE_2D",
        textures.iter().find(|(name, _)| name.ends_with("level = 0")).unwrap().1,
    );

    // The last frame of the shadow scene: its ground, which samples depths, and the draw that made those.
    let [_, theirs] = traced.assert_agrees("glDrawArrays", 4);
    traced.assert_same_image("GL_BACK", &theirs["framebuffer"]["GL_BACK"]);
    let [ours, _] = traced.assert_agrees("glDrawArrays", 5);
    assert_eq!(ours["framebuffers"]["GL_DRAW_FRAMEBUFFER"]["GL_DEPTH_ATTACHMENT"]["width"], 320);
}
