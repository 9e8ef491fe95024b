//! piglit's own lists of tests, and a seeded sample of those that can apply to a Mac.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::read_to_string;
use std::path::Path;

use anyhow::{Context, Result};
use flate2::read::GzDecoder;
use roxmltree::{Document, Node};
use twox_hash::XxHash3_64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Api,
    Shader,
    Parser,
    Glx,
    Egl,
}

/// Percentages of a sample. Drawn evenly, nine tests in ten would be generated shaders that make the same few calls.
const SHARES: [(Kind, usize); 4] = [(Kind::Glx, 10), (Kind::Parser, 15), (Kind::Shader, 25), (Kind::Api, 50)];

pub struct Test {
    pub name: String,
    /// A program in piglit's `bin`, and its arguments. Paths start at piglit's folder.
    pub command: Vec<String>,
    pub kind: Kind,
    /// Whether the list lets it be desktop GL of a version that a Mac has.
    has_mac_version: bool,
    /// In lower case.
    extensions: Vec<String>,
}

/// The strings of a Python literal, which is how the lists hold values.
fn strings(literal: &str) -> Vec<String> {
    literal.split('\'').skip(1).step_by(2).map(str::to_owned).collect()
}

/// `api` is `compat`, `core`, or a kind of OpenGL ES. GLSL 1.30 and GL 3.0 belong to neither of a Mac's profiles.
fn is_mac_version(api: &str, gl: Option<f32>, glsl: Option<f32>) -> bool {
    let is_legacy = gl.is_none_or(|it| it <= 2.1) && glsl.is_none_or(|it| it <= 1.2);
    let is_core = gl.is_none_or(|it| it <= 4.1 && it != 3.0) && glsl.is_none_or(|it| it <= 4.1 && it != 1.3);
    (api == "compat" && is_legacy) || (api == "core" && is_core)
}

impl Test {
    fn read(node: Node) -> Option<Self> {
        let option = |name| node.children().find(|it| it.attribute("name") == Some(name))?.attribute("value");
        let list = |name| option(name).map_or_else(Vec::new, strings);
        let version = |name| option(name)?.parse().ok();
        let (name, mut command) = (node.attribute("name")?, list("command"));
        let (kind, flags): (Kind, &[&str]) = match node.attribute("type")? {
            "shader" => (Kind::Shader, &["-auto", "-fbo"]),
            "glsl_parser" => (Kind::Parser, &[]),
            "asm_parser" => {
                command = [vec!["asmparsertest".to_owned()], list("type_"), list("filename")].concat();
                (Kind::Parser, &[])
            }
            "gl_builtin" => {
                command.get_mut(1)?.insert_str(0, "tests/");
                (Kind::Api, &[])
            }
            _ if name.starts_with("glx@") => (Kind::Glx, &["-auto"]),
            _ if name.starts_with("spec@egl") => (Kind::Egl, &["-auto"]),
            // Without `-fbo` they draw into the window, whose framebuffer is libcgl's work.
            _ => (Kind::Api, &["-auto"]),
        };
        let program = command.first()?;
        let mut has_mac_version = !program.contains("gles") && !name.starts_with("wgl@");
        let mut extensions = list("extensions");
        if let Some(api) = list("api").first() {
            has_mac_version &= is_mac_version(api, version("api_version"), version("shader_version"));
        }
        // A test of the API says what it needs only by its folder.
        match name.strip_prefix("spec@").and_then(|rest| rest.split('@').next()).filter(|_| kind == Kind::Api) {
            Some(folder) if folder.contains('_') => extensions.push(format!("GL_{folder}")),
            Some(folder) => {
                let after = |prefix| folder.strip_prefix(prefix)?.parse::<f32>().ok();
                let (gl, glsl) = (after("!opengl "), after("glsl-"));
                has_mac_version &= gl.or(glsl).is_some() && is_mac_version("core", gl, glsl);
            }
            None => {}
        }
        // With a `!` the test needs the extension to be absent.
        extensions = extensions.iter().filter(|it| !it.starts_with('!')).map(|it| it.to_lowercase()).collect();
        command.extend(flags.iter().map(|&flag| flag.to_owned()));
        Some(Self { name: name.to_owned(), command, kind, has_mac_version, extensions })
    }

    /// `listed` has libcgl's extensions in lower case.
    pub fn can_apply(&self, listed: &BTreeSet<String>) -> bool {
        self.has_mac_version && self.extensions.iter().all(|it| listed.contains(it))
    }
}

fn parse(xml: &str) -> Result<Vec<Test>> {
    let document = Document::parse(xml)?;
    let read = |node: Node| Test::read(node).with_context(|| format!("{:?} has no command", node.attribute("name")));
    document.root_element().children().filter(Node::is_element).map(read).collect()
}

pub fn read(piglit: &Path) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for list in ["opengl", "shader", "glslparser"] {
        let path = piglit.join(format!("tests/{list}.xml.gz"));
        let read = || parse(&read_to_string(GzDecoder::new(File::open(&path)?))?);
        tests.extend(read().with_context(|| format!("cannot read {}", path.display()))?);
    }
    Ok(tests)
}

/// Each kind's share is those whose names hash lowest, so a sample hardly changes when the choice of tests does. What a
/// kind is short of goes to the last.
pub fn sample(tests: &[Test], seed: u64, size: usize) -> Vec<&Test> {
    let mut sample = Vec::new();
    for (kind, share) in SHARES {
        let mut of_kind: Vec<&Test> = tests.iter().filter(|test| test.kind == kind).collect();
        of_kind.sort_by_cached_key(|test| XxHash3_64::oneshot_with_seed(seed, test.name.as_bytes()));
        if kind == Kind::Api {
            // One program has two thousand of these tests, so each program has a turn before any has its next.
            let mut turns = BTreeMap::new();
            of_kind
                .sort_by_cached_key(|test| *turns.entry(&test.command[0]).and_modify(|turn| *turn += 1).or_insert(0));
        }
        of_kind.truncate(if kind == Kind::Api { size - sample.len() } else { size.saturating_mul(share) / 100 });
        sample.splice(..0, of_kind);
    }
    sample
}

#[cfg(test)]
mod tests {
    use super::*;

    fn test(kind: &str, name: &str, options: &[(&str, &str)]) -> Test {
        let options = [options, &[("command", "['program', 'a b']")]].concat();
        let options: String =
            options.iter().map(|(name, value)| format!(r#"<option name="{name}" value="{value}"/>"#)).collect();
        parse(&format!(r#"<List><Test type="{kind}" name="{name}">{options}</Test></List>"#)).unwrap().remove(0)
    }

    #[test]
    fn only_what_a_mac_has_applies() {
        let listed = BTreeSet::from(["gl_arb_sync".to_owned()]);
        let folders = ["arb_sync", "!opengl 2.1", "glsl-1.50", "khr_debug", "!opengl 4.2", "!opengl es 2.0"];
        let applies = folders.map(|folder| test("gl", &format!("spec@{folder}@x"), &[]).can_apply(&listed));
        assert_eq!(applies, [true, true, true, false, false, false]);
        let shader = |api, glsl, extensions| {
            test("shader", "x", &[("api", api), ("shader_version", glsl), ("extensions", extensions)])
        };
        assert!(shader("'core'", "4.1", "{'GL_ARB_sync', '!GL_KHR_debug'}").can_apply(&listed));
        assert!(!shader("'core'", "4.1", "{'GL_KHR_debug'}").can_apply(&listed));
        assert!(!shader("'compat'", "1.5", "").can_apply(&listed));
        assert_eq!(shader("'compat'", "1.2", "").command, ["program", "a b", "-auto", "-fbo"]);
    }

    #[test]
    fn a_seed_fixes_the_sample() {
        let tests: Vec<Test> = (0..200).map(|at| test(["gl", "shader"][at % 2], &at.to_string(), &[])).collect();
        let names = |seed| sample(&tests, seed, 20).iter().map(|test| test.name.clone()).collect::<Vec<_>>();
        assert_eq!((names(1).len(), names(1)), (20, names(1)));
        assert_ne!(names(1), names(2));
        assert_eq!(sample(&tests, 1, 20).iter().filter(|test| test.kind == Kind::Shader).count(), 5);
    }

    #[test]
    fn no_program_crowds_the_others_out() {
        let mut tests: Vec<Test> = (0..200).map(|at| test("gl", &at.to_string(), &[])).collect();
        tests[0].command[0] = "rare".to_owned();
        assert!((0..20).all(|seed| sample(&tests, seed, 2).iter().any(|test| test.command[0] == "rare")));
    }
}
