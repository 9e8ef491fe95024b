//! What another machine refuses.

use cgltrace_tests::{Scratch, compile};

use super::{RECTANGLE, diagnose, diagnose_with, parse, program};

#[test]
fn each_call_shader_line_and_limit_that_a_mac_refuses_has_its_rule_and_source() {
    let shader = program(1, &[("FRAGMENT", "// new\n#version 130\nvoid main() { gl_FragColor = vec4(1); }")]);
    let calls =
        format!("glGenSamplers(1, [1]), glGetIntegerv(GL_MAJOR_VERSION, _), glActiveTexture(GL_TEXTURE20), {shader}");
    diagnose(&calls).is_empty();
    let found = diagnose_with(&calls, &["--machine", "apple-silicon"]);
    let expected = [
        ("glGenSamplers", "mac-gl.functions", "legacy"),
        ("glGetIntegerv", "mac-gl.enums", "GL_MAJOR_VERSION"),
        ("glActiveTexture", "mac-gl.beyond-limit", "16"),
        ("glCompileShader", "mac-gl.glsl-version", ">    2 | #version 130"),
    ];
    assert_eq!(found.findings.len(), 1 + expected.len(), "{:#?}", found.findings);
    for (finding, (name, rule, words)) in found.findings[1..].iter().zip(expected) {
        let has_words = finding["message"].as_str().unwrap().contains(words);
        assert!(finding["name"] == name && finding["rule"] == rule && has_words, "{finding:#}");
        found.scratch.cgltrace(&["explain", rule]).success().says(finding["source"].as_str().unwrap());
    }
}

#[test]
fn a_program_that_gives_up_on_the_machine_is_told_which_request_failed() {
    let program = compile("clients/replay/mistakes.c");
    let flags = ["diagnose", "--json", "--machine", "apple-silicon", "--", program.to_str().unwrap()];
    let findings = parse(&Scratch::new().cgltrace(&flags).exits(1));
    assert!(findings.len() == 1 && findings[0]["name"] == "CGLCreatePBuffer", "{findings:#?}");
}

#[test]
fn the_replays_own_questions_raise_no_error_on_a_mac() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("clients/replay/stored.c"), &["flushes"]).success();
    let findings = parse(&scratch.cgltrace(&["diagnose", "t.cgltrace", "--json", "--machine", "apple-silicon"]));
    assert!(findings.len() == 1 && findings[0]["name"] == "CGLCreatePBuffer", "{findings:#?}");
}

#[test]
fn a_refused_drawable_is_named_and_the_rest_of_the_trace_is_still_examined() {
    diagnose(RECTANGLE).is_empty();
    let found =
        diagnose_with(&format!("{RECTANGLE} glViewport(0, 0, 0, 0), {RECTANGLE}"), &["--machine", "apple-silicon"]);
    let [request, viewport] = &found.findings[..] else { panic!("{:#?}", found.findings) };
    assert!(request["rule"] == "diagnose.machine-request" && request["name"].as_str().unwrap().ends_with("PBuffer"));
    assert!(request["message"].as_str().unwrap().starts_with("apple-silicon refuses"));
    assert_eq!(viewport["rule"], "diagnose.empty-viewport");
}

#[test]
fn a_request_that_a_toolkit_only_probes_with_is_no_finding() {
    let probe = r#"RefusedRequest("glXCreateContextAttribsARB", "it asks for GL 4.6"),"#;
    diagnose(probe).is("machine-request", "glXCreateContextAttribsARB", &["GL 4.6"]);
    diagnose(&format!("{probe} CGLCreateContext(pix, NULL, second)")).is_empty();
    diagnose(r#"MissingFunction("glDispatchCompute")"#).is("missing-function", "glDispatchCompute", &[]);
}
