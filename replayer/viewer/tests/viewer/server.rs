//! The server, without a browser.

use cgltrace_tests::{Image, Scratch, pixel};
use serde_json::{Value as Json, json};

use crate::{Viewer, captured};

fn image(picture: &Json) -> Image {
    use base64::Engine;
    let encoded = picture["file"].as_str().unwrap().split_once(',').unwrap().1;
    Image::from_png(&base64::engine::general_purpose::STANDARD.decode(encoded).unwrap()).unwrap()
}

fn numbers(rows: &Json) -> Vec<u64> {
    rows.as_array().unwrap().iter().map(|row| row["number"].as_u64().unwrap()).collect()
}

#[test]
fn it_wants_its_token_and_a_name_of_loopback_and_serves_no_file() {
    let viewer = Viewer::of("layers", &[]);
    let (host, token) = viewer.parts();
    let status = |path: &str, host: &str| viewer.send("GET", path, host).0;
    let (found, head, _) = viewer.send("GET", token, &host.replace("127.0.0.1", "localhost"));
    assert!(found == 200 && head.contains("default-src 'none'") && head.contains("no-referrer"), "{head}");
    let wrong = format!("/{}/", "0".repeat(32));
    for path in ["/", "/main.js", "/api/trace", "//api/trace", &wrong, &format!("{}/", &token[..20])] {
        assert_eq!(status(path, host), 403, "{path}");
    }
    for other in ["viewer.test", "127.0.0.1.viewer.test", "localhost:80@viewer.test", "viewer.test:127.0.0.1"] {
        assert!(matches!(status(token, other), 400 | 403), "{other}");
    }
    for name in ["t.cgltrace", "../t.cgltrace", "%2e%2e/t.cgltrace", "api/", "api/../main.js"] {
        assert_eq!(viewer.get(name).0, 404, "{name}");
    }
    assert_eq!(viewer.send("DELETE", token, host).0, 405);
    for topic in ["view?call=x", "view?call=-1", "view?call=18446744073709551615", "calls?from=0"] {
        assert_eq!(viewer.get(&format!("api/{topic}")).0, 400, "{topic}");
    }

    let port = host.split_once(':').unwrap().1;
    viewer
        .scratch
        .cgltrace(&["view", "t.cgltrace", "--no-open", "--port", port])
        .exits(2)
        .says(&format!("cannot listen on {host}"));
    assert_ne!(Viewer::of("layers", &[]).parts().1, token);
}

#[test]
fn looking_at_every_call_changes_no_frame_and_no_state() {
    for (client, args) in [("layers", &[][..]), ("memories", &["query"]), ("memories", &["accum"]), ("core", &["4"])] {
        let viewer = Viewer::of(client, args);
        let (expected, mut frames) = (viewer.scratch.replay_frames("t.cgltrace"), Vec::new());
        let rows = viewer.ask("calls?from=0&count=500");
        let rows = rows.as_array().unwrap();
        for row in rows.iter().filter(|row| row["kind"] != "other") {
            let view = viewer.ask(&format!("view?call={}", row["number"]));
            viewer.ask(&format!("images?call={}", row["number"]));
            viewer.ask(&format!("vertices?call={}&from=0", row["number"]));
            frames.extend((row["kind"] == "ends-frame").then(|| image(&view["view"]["picture"])));
        }
        cgltrace_tests::assert_same_frames(client, &frames, &expected);
        let last = (rows.len() - 1).to_string();
        let unwatched = viewer.scratch.cgltrace(&["state", "t.cgltrace", "--call", &last]).success().stdout;
        assert_eq!(
            viewer.ask(&format!("view?call={last}"))["state"],
            serde_json::from_str::<Json>(&unwatched).unwrap()
        );
    }
}

#[test]
fn a_draw_has_its_pixels_and_its_vertices_whichever_way_it_is_reached() {
    let viewer = Viewer::of("layers", &[]);
    let [hidden, list, primitive] = ["glDrawElements", "glCallList", "glEnd("].map(|it| viewer.calls_with(it));
    let covers = |call: u64| {
        let highlight = image(&viewer.ask(&format!("view?call={call}"))["view"]["highlight"]);
        [(4, 4), (28, 4), (4, 20)].map(|(x, y)| pixel(&highlight, x, y) == [255; 3])
    };
    assert_eq!(
        [list[2], hidden[1], primitive[0]].map(covers),
        [[true, false, false], [true, true, false], [true, true, false]]
    );

    let table = viewer.ask(&format!("vertices?call={}&from=1", hidden[0]));
    assert_eq!(
        (&table["total"], &table["rows"]),
        (&json!(4), &json!([[[0], [-1, 0, 0.5]], [[1], [1, 0, 0.5]], [[2], [1, 1, 0.5]]]))
    );
    assert_eq!(
        viewer.ask(&format!("vertices?call={}&from=0", primitive[0]))["rows"][3],
        json!([[primitive[0] - 1], [-1, 1, 0]])
    );

    let core = Viewer::of("core", &[]);
    let table = core.ask(&format!("vertices?call={}&from=0", core.calls_with("glDrawArrays")[0]));
    assert_eq!((&table["columns"][1][0], &table["rows"][3]), (&json!("corner"), &json!([[3], [0, 1, 0.1]])));
}

#[test]
fn a_crash_costs_one_request() {
    let viewer = Viewer::fragile();
    let (crashing, sound) = (viewer.calls_with("glRecti")[0], viewer.calls_with("glRectf"));
    viewer.ask(&format!("view?call={}", sound[1]));
    let (status, message) = viewer.get(&format!("api/view?call={crashing}"));
    assert!(status == 500 && message.contains("crashed") && message.contains("SIGSEGV"), "{message}");
    for call in [sound[0], sound[6]] {
        assert_eq!(viewer.ask(&format!("view?call={call}"))["state"]["call"]["number"], call);
    }
}

#[test]
fn pages_steps_and_search_reach_across_a_long_trace() {
    let (scratch, mut text) = (Scratch::new(), "(calls: [\n".to_owned());
    for number in 0..40_000 {
        text += &if number % 9_000 == 5 { "glClear(0),\n".to_owned() } else { format!("glColor3i({number}, 0, 0),\n") };
    }
    scratch.write("long.ron", text + "])");
    let viewer = Viewer::start(scratch, &["long.ron"]);
    let rows = viewer.ask("calls?from=35000&count=500&back=true");
    assert_eq!(numbers(&rows), Vec::from_iter(34_500..35_000));
    assert_eq!(rows[0]["text"], "glColor3i(red = 34500, green = 0, blue = 0)");
    assert_eq!(numbers(&viewer.ask("calls?from=39998&count=9")), [39_998, 39_999]);
    assert_eq!(numbers(&viewer.ask("calls?from=6&count=9&draws=true")), [9_005, 18_005, 27_005, 36_005]);
    assert_eq!(
        json!(["from=9006", "from=9005&back=true", "from=36006"].map(|it| viewer.ask(&format!("draw?{it}")))),
        json!([18_005, 5, null])
    );

    let (mut found, mut from) = (Vec::new(), json!(0));
    while !from.is_null() {
        let part = viewer.ask(&format!("search?words=3333%2C+GLCOLOR&from={from}&count=2"));
        found.extend(numbers(&part["rows"]));
        from = part["next"].clone();
    }
    assert_eq!(found, [3_333, 13_333, 23_333, 33_333]);
}

#[test]
fn a_damaged_trace_shows_its_sound_calls_and_says_so() {
    let scratch = captured("layers", &[]);
    let bytes = std::fs::read(scratch.join("t.cgltrace")).unwrap();
    scratch.write("cut.cgltrace", &bytes[..bytes.len() - 10]);
    scratch.write("other.cgltrace", "hello");
    scratch.cgltrace(&["view", "other.cgltrace", "--no-open"]).exits(2).says("other.cgltrace");
    let viewer = Viewer::start(scratch, &["cut.cgltrace"]);
    assert_eq!(numbers(&viewer.ask("calls?from=0&count=500")), viewer.calls_with(""));
    assert!(viewer.ask("trace")["note"].as_str().unwrap().contains("cut short"));
}
