//! Memory that no argument points to is stored, and no more of it than counts.

use cgltrace_api::id;
use cgltrace_tests::{Scratch, compile, pixel};

use super::{calls, scenario};

#[test]
fn selection_and_feedback_results_are_stored_and_compared() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("clients/replay/stored.c"), &["picking"]).success();
    let calls = calls(&scratch, "t.cgltrace");
    let data = |function| calls.iter().find(|call| call.function == function).unwrap().arg("data");
    let hit = data(id::SelectionRead).as_ints().unwrap();
    assert_eq!((hit[0], &hit[3..]), (2, &[41, 42][..]));
    // GL_PASS_THROUGH_TOKEN and its value, then GL_POINT_TOKEN and the middle of the pixel buffer.
    assert_eq!(data(id::FeedbackRead).as_floats().unwrap(), [1792.0, 7.0, 1793.0, 8.0, 8.0]);
    scratch.cgltrace(&["replay", "t.cgltrace"]).success();

    scratch.cgltrace(&["convert", "t.cgltrace", "t.ron"]).success();
    for (right, wrong, record) in [("name: 42", "name: 43", "SelectionRead"), ("token: 7", "token: 8", "FeedbackRead")]
    {
        scratch.write("wrong.ron", scratch.read("t.ron").replace(right, wrong));
        scratch.cgltrace(&["replay", "wrong.ron"]).exits(1).says(&format!("differs: {record}"));
    }
}

#[test]
fn only_the_flushed_range_of_a_mapping_is_stored_unless_unmapping_flushes() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("clients/replay/stored.c"), &["flushes"]).success();
    let mut writes = calls(&scratch, "t.cgltrace");
    writes.retain(|call| call.function == id::MappedWrite);
    let range =
        |call: &cgltrace_format::Call| (call.int("offset").unwrap(), call.arg("data").as_bytes().unwrap().len());
    assert_eq!(writes.iter().map(range).collect::<Vec<_>>(), [(64, 24), (0, 4096)]);
    assert!(scratch.replay_frames("t.cgltrace").iter().all(|frame| pixel(frame, 8, 8) == [0, 255, 0]));
}

#[test]
fn client_storage_reads_back_as_the_trace_set_it_around_an_upload() {
    let scratch = scenario(
        "glPixelStorei(GL_UNPACK_CLIENT_STORAGE_APPLE, 1),
         glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, [1, 2, 3, 4]),
         glGetIntegerv(GL_UNPACK_CLIENT_STORAGE_APPLE, 1), glGetError(GL_NO_ERROR)",
    );
    scratch.cgltrace(&["conformance", "t.ron"]).success();
}
