//! What another machine refuses.

use super::{RECTANGLE, diagnose, diagnose_with};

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
