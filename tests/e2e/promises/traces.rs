//! Traces of each format version.

use cgltrace_format::Trace;
use cgltrace_tests::{Scratch, pixel};

use super::golden;

fn read(name: &str) -> Trace {
    Trace::read_all(&mut *cgltrace_format::open(golden(name).as_ref()).unwrap()).unwrap()
}

#[test]
fn the_binary_form_holds_what_its_hand_written_source_says() {
    let trace = read("every-value.ron");
    assert_eq!(trace.calls.len(), 22);
    assert_eq!(read("every-value.cgltrace"), trace);
}

#[test]
fn a_capture_with_its_machine_still_replays() {
    let scratch = Scratch::new();
    for name in ["triangle.cgltrace", "triangle.ron"] {
        std::fs::copy(golden(name), scratch.join(name)).unwrap();
        assert_eq!(pixel(&scratch.replay_frames(name)[0], 20, 55), [255, 255, 0]);
        scratch.cgltrace(&["check", name]).success();
    }
}

#[test]
fn a_file_with_a_live_block_still_opens() {
    let trace = read("crashed.cgltrace");
    assert_eq!(trace.calls.iter().filter(|call| call.function.name() == "glTexCoord2i").count(), 1500);
    assert!(trace.calls.last().unwrap().unfinished);
}

#[test]
fn captures_of_each_kind_give_all_their_calls_and_frames() {
    let scratch = Scratch::new();
    for (name, calls, frames) in [
        ("legacy_memory.cgltrace", 280, 18),
        ("core_memory.cgltrace", 60, 3),
        ("agl_window.cgltrace", 572, 3),
        ("apple-silicon.cgltrace", 53, 1),
        ("apple-silicon.ron", 53, 1),
    ] {
        assert_eq!(read(name).calls.len(), calls, "{name}");
        std::fs::copy(golden(name), scratch.join(name)).unwrap();
        assert_eq!(scratch.replay_frames(name).len(), frames, "{name}");
    }
}

#[test]
fn version_2_holds_every_value_and_frames_that_build_on_each_other() {
    assert_eq!(read("../v2/every-value.cgltrace"), read("every-value.ron"));
    let (calls, mut buffer) = (read("../v2/frames.cgltrace").calls, b"ab".repeat(1100));
    assert_eq!(calls.len(), 12 * 5);
    for (number, frame) in calls.chunks(5).enumerate() {
        buffer[number * 150] = number as u8;
        assert_eq!(frame[0].arg("data").as_bytes(), Some(buffer.as_slice()));
        assert_eq!(frame[1].args[0].as_floats(), Some(vec![number as f32, 1.0, 2.5]));
        assert_eq!(frame[3].args[1].as_f64(), Some((number * number) as f64));
    }
}

#[test]
fn a_json_dump_keeps_every_key_and_value_that_it_had() {
    let objects = |text: String| text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<_>>();
    let before: Vec<serde_json::Value> = objects(std::fs::read_to_string(golden("core_memory.jsonl")).unwrap());
    let mut now =
        objects(Scratch::new().cgltrace(&["dump", "--json", &golden("core_memory.cgltrace")]).success().stdout);
    let added = now.iter_mut().filter_map(|call| call.as_object_mut().unwrap().remove("numbers")).count();
    assert!(added > 0);
    assert_eq!(now, before);
}
