//! Pointers that GL never follows end neither the program nor its replay.

use cgltrace_api::id;
use cgltrace_format::Value;
use cgltrace_tests::{Run, Scratch, clean, compile_with, pixel};

use super::{CORE, calls, scenario};

fn client() -> std::path::PathBuf {
    compile_with("clients/replay/unfollowed.c", &["-DGL_DO_NOT_WARN_IF_MULTI_GL_VERSION_HEADERS_INCLUDED"])
}

#[test]
fn a_refused_call_is_recorded_and_replays_with_the_same_error() {
    let (scratch, program) = (Scratch::new(), client());
    for part in ["inputs", "draws", "idle", "core"] {
        clean(&program).arg(part).run().success();
        assert_eq!(scratch.capture("t.cgltrace", &program, &[part]).success().stderr, "");
        let replay = scratch.cgltrace(&["replay", "t.cgltrace"]).success().says("builtin; 0 results differ");
        assert_eq!(replay.stderr, "");
    }
}

#[test]
fn a_count_beyond_the_end_of_a_uniform_array_stores_the_array() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &client(), &["uniforms"]).success();
    let mut stored = calls(&scratch, "t.cgltrace");
    stored.retain(|call| call.function == id::glUniform4fv);
    assert_eq!(stored.iter().map(|call| call.arg("value").as_floats().unwrap().len()).collect::<Vec<_>>(), [8, 4, 4]);
    let colours: Vec<_> = scratch.replay_frames("t.cgltrace").iter().map(|frame| pixel(frame, 8, 8)).collect();
    assert_eq!(colours, [[255, 255, 0], [255, 0, 0]]);
}

#[test]
fn what_a_call_did_not_write_leaves_no_mark_in_the_trace() {
    let (scratch, program) = (Scratch::new(), client());
    let [first, second] = ["7", "165"].map(|junk| {
        scratch.capture("t.cgltrace", &program, &["outputs", junk]).success();
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
        calls(&scratch, "t.cgltrace")
    });
    assert!(first == second);
    let reads = first.iter().filter(|call| call.function == id::glReadPixels);
    let reads: Vec<&Value> = reads.map(|call| call.arg("pixels")).collect();
    assert_eq!([reads[0], reads[2], reads[6]], [&Value::Unwritten; 3]);
    assert_eq!((reads[3].as_bytes().unwrap(), reads[5].as_bytes().unwrap()), (&[255, 0][..], &[255, 0, 0, 255][..]));
}

#[test]
fn with_no_word_from_the_recorder_only_a_refusal_excuses_missing_memory() {
    let draw = "glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, Offset(12)),";
    let refused = scenario(&format!("{CORE} {draw} glGetError(GL_INVALID_OPERATION), glGetError(GL_NO_ERROR)"));
    refused.cgltrace(&["replay", "t.ron"]).success();
    scenario(draw).cgltrace(&["replay", "t.ron"]).exits(2).says("no buffer object is bound");
    scenario("glLightfv(GL_LIGHT0, GL_POSITION, Uncaptured)").cgltrace(&["replay", "t.ron"]).exits(1).says("`params`");
}

#[test]
fn a_record_that_lies_about_unreadable_memory_cannot_harm_the_replayer() {
    let lies = [
        "glVertex3fv(NULL)",
        "glLoadMatrixf(NULL)",
        "glUniform4fv(0, 2000000000, [1])",
        "glCallLists(2000000000, GL_INT, Uncaptured)",
        "glDrawElements(GL_POINTS, 2000000000, GL_UNSIGNED_INT, Offset(0x7fff0000))",
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 64, 64, 0, GL_RGBA, GL_FLOAT, Offset(0x7fff0000))",
        "glReadPixels(0, 0, 4, 4, GL_RGBA, GL_FLOAT, Offset(0x7fff0000))",
        "glGetIntegerv(GL_VIEWPORT, Offset(0x7fff0000))",
    ];
    let calls: String = lies.iter().map(|call| format!("Unreadable(), {call},")).collect();
    scenario(&calls).cgltrace(&["replay", "t.ron"]).success();
}
