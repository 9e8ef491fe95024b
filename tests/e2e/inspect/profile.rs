//! `profile`. Its counts are held against the client's; of its times, only that they add up.

use serde_json::{Value as Json, json};

use super::{assert_has, calls_with, captured, json};

fn items<'a>(object: &'a Json, name: &str) -> impl Iterator<Item = &'a Json> {
    object[name].as_array().unwrap().iter()
}

/// The functions that have any, with their number.
fn counts(profile: &Json, what: &str) -> Json {
    let some = items(profile, "functions").filter(|it| it[what] != 0);
    some.map(|it| (it["name"].as_str().unwrap(), it[what].clone())).collect()
}

#[test]
fn waste_is_counted_and_times_add_up() {
    let scratch = captured("wasteful", &[]);
    let profile = json(&scratch, &["profile", "t.cgltrace", "--json"]);
    assert_eq!(counts(&profile, "redundant"), json!({ "glDepthFunc": 3, "glEnable": 4, "glUniform1f": 4 }));
    assert_eq!(counts(&profile, "stalls"), json!({ "glReadPixels": 4, "glFinish": 1 }));
    assert_has(
        &profile,
        json!({ "/total/frames": 4, "/total/draws": 16, "/frames/3/draws": 4, "/frames/3/redundant": 3, "/frames/3/stalls": 1 }),
    );

    let ns = |it: &Json| it["ns"].as_u64().unwrap();
    assert_eq!(items(&profile, "functions").map(ns).sum::<u64>(), ns(&profile["total"]));
    assert!(items(&profile, "draws").map(ns).is_sorted_by(|one, other| one >= other && *other > 0));
    for program in items(&profile, "programs") {
        let draws: Vec<&Json> = items(&profile, "draws").filter(|it| it["program"] == program["program"]).collect();
        assert_eq!(
            (draws.len(), draws.into_iter().map(ns).sum()),
            (if program["program"] == 0 { 4 } else { 8 }, ns(program))
        );
    }
    let mut rectangles: Vec<u64> =
        items(&profile, "draws").filter(|it| it["program"] == 1).map(|it| it["call"].as_u64().unwrap()).collect();
    rectangles.sort();
    assert_eq!(rectangles, calls_with(&scratch, "t.cgltrace", "glRectf"));

    let text = scratch.cgltrace(&["profile", "t.cgltrace"]).success().says("11 redundant state changes, 5 stalls");
    text.says("glRectf, program 1").says("fixed functions of ctx1");
}

#[test]
fn the_timeline_has_trace_events_that_nest() {
    let scratch = captured("wasteful", &[]);
    scratch.cgltrace(&["profile", "t.cgltrace", "--perfetto", "t.json"]).success();
    let timeline: Json = serde_json::from_str(&scratch.read("t.json")).unwrap();
    let of = |category: &str| items(&timeline, "traceEvents").filter(|it| it["cat"] == category).collect::<Vec<_>>();
    assert_eq!(["frame", "draw", "stall", "marker"].map(|it| of(it).len()), [4, 16, 5, 8]);
    let time = |event: &Json, name| event[name].as_f64().unwrap();
    for (at, draw) in of("draw").into_iter().enumerate() {
        let (frame, marks) = (of("frame")[at / 4], &of("marker")[at / 4 * 2..]);
        let times = [
            time(frame, "ts"),
            time(marks[0], "ts"),
            time(draw, "ts"),
            time(marks[1], "ts"),
            time(frame, "ts") + time(frame, "dur"),
        ];
        assert!(times.is_sorted() && draw["ph"] == "X" && draw["tid"] == marks[0]["tid"], "{draw}");
        assert_has(&json!(marks), json!({ "/0/ph": "B", "/0/name": "pass \"one\"", "/1/ph": "E" }));
    }

    scratch.cgltrace(&["profile", "t.cgltrace", "--perfetto", "no/t.json"]).exits(2).says("no/t.json");
    scratch.cgltrace(&["profile", "t.cgltrace", "--perfetto", "./t.cgltrace"]).exits(2).says("is the trace itself");
}
