//! `diagnose` names the call and the cause of each mistake, and finds none in a sound program.

mod blind;
mod errors;
mod machines;
mod objects;
mod programs;
mod targets;

use cgltrace_tests::{Ran, Scratch};
use serde_json::Value;

use super::scenario;

const RECTANGLE: &str = "glRectf(-1, -1, 1, 1),";

/// The calls that make `program` of these shaders, whose names follow its own, and use it.
fn program(program: u32, shaders: &[(&str, &str)]) -> String {
    let shader = |(name, (stage, source)): (u32, &(&str, &str))| {
        format!(
            "glCreateShader(GL_{stage}_SHADER, {name}), glShaderSource({name}, 1, [{source:?}], NULL),
             glCompileShader({name}), glAttachShader({program}, {name}),"
        )
    };
    let shaders: String = (program + 1..).zip(shaders).map(shader).collect();
    format!("glCreateProgram({program}), {shaders} glLinkProgram({program}), glUseProgram({program}),")
}

struct Found {
    scratch: Scratch,
    findings: Vec<Value>,
}

fn parse(ran: &Ran) -> Vec<Value> {
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("{line}"))).collect()
}

#[track_caller]
fn diagnose(calls: &str) -> Found {
    diagnose_with(calls, &[])
}

#[track_caller]
fn diagnose_with(calls: &str, flags: &[&str]) -> Found {
    let scratch = scenario(calls);
    let ran = scratch.cgltrace(&[&["diagnose", "t.ron", "--json"], flags].concat());
    let findings = parse(&ran);
    ran.exits(findings.iter().any(|finding| finding["severity"] == "error").into());
    Found { scratch, findings }
}

impl Found {
    #[track_caller]
    fn is_empty(&self) {
        assert!(self.findings.is_empty(), "{:#?}", self.findings);
    }

    /// Asserts that the only finding is of this rule and function, and that its message has these words.
    #[track_caller]
    fn is(&self, rule: &str, function: &str, words: &[&str]) -> &Value {
        let [finding] = &self.findings[..] else { panic!("{:#?}", self.findings) };
        assert!(finding["rule"] == format!("diagnose.{rule}") && finding["name"] == function, "{finding:#}");
        assert!(words.iter().all(|it| finding["message"].as_str().unwrap().contains(it)), "{words:?} in {finding:#}");
        finding
    }

    /// The number of the last call of a function.
    fn number_of(&self, function: &str) -> usize {
        super::calls(&self.scratch, "t.ron").iter().rposition(|call| call.function.name() == function).unwrap()
    }
}

fn consequences(finding: &Value) -> Vec<&str> {
    finding["consequences"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}
