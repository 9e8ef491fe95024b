//! `state --pixel`.

use cgltrace_tests::{Scratch, pixel};
use serde_json::{Value as Json, json};

use super::{assert_has, calls_with, captured, json};

fn history(scratch: &Scratch, frame: &str, pixel: &str) -> Json {
    json(scratch, &["state", "t.cgltrace", "--frame", frame, "--pixel", pixel])
}

/// For each call its name, and the test that rejected it or else the colour after it.
fn outcomes(history: &Json) -> Json {
    let outcome =
        |call: &Json| json!([call["name"], call[if call["outcome"] == "rejected" { "rejected_by" } else { "after" }]]);
    history["calls"].as_array().unwrap().iter().map(outcome).collect()
}

#[test]
fn each_draw_that_covers_the_pixel_has_its_colours_or_its_test() {
    let scratch = captured("layers", &[]);
    let top = history(&scratch, "1", "5,3");
    let expected = json!([
        ["glClear", [0, 0, 255, 255]],
        ["glEnd", [255, 0, 0, 255]],
        ["glDrawElements", "GL_DEPTH_TEST"],
        ["glEnd", "GL_CULL_FACE"],
        ["glEnd", "GL_SCISSOR_TEST"],
        ["glEnd", "GL_ALPHA_TEST"],
        ["glEnd", "GL_STENCIL_TEST"],
        ["glEnd", "GL_CLIP_PLANE"],
        ["glEnd", "the near or far plane"],
        ["glRectf", "discard"],
        ["glEnd", "GL_COLOR_WRITEMASK"],
        ["glCallList", [255, 102, 0, 255]],
    ]);
    assert_eq!(outcomes(&top), expected);
    let list = calls_with(&scratch, "t.cgltrace", "glCallList")[1];
    assert_has(
        &top,
        json!({ "/calls/11/call": list, "/calls/11/before": [255, 0, 0, 255], "/calls/1/depth_before": 1 }),
    );
    assert_eq!(pixel(&scratch.replay_frames("t.cgltrace")[1], 5, 3), [255, 102, 0]);

    let bottom = json!([["glClear", [0, 0, 255, 255]], ["glRectf", [255, 255, 255, 255]]]);
    assert_eq!(outcomes(&history(&scratch, "2", "5,22")), bottom);
    assert_has(&history(&scratch, "2", "30,22"), json!({ "/calls/0/outcome": "same" }));
}

#[test]
fn a_framebuffer_of_floats_in_the_core_profile() {
    for samples in ["0", "4"] {
        let found = history(&captured("core", &[samples]), "0", "2,2");
        let draws = outcomes(&found).as_array().unwrap()[1..].to_vec();
        assert_eq!(Json::from(draws), json!([["glDrawArrays", [4, 2, 0, 1]], ["glDrawArrays", "GL_DEPTH_TEST"]]));
        assert_has(&found, json!({ "/image": "texture 1", "/width": 20, "/is_8_bit": false }));
    }
}

#[test]
fn draws_into_other_images_are_not_the_frames() {
    let found = history(&captured("memories", &["ping-pong"]), "7", "9,20");
    assert_eq!(outcomes(&found), json!([["glClear", [0, 0, 0, 0]], ["glEnd", [255, 64, 191, 255]]]));
}
