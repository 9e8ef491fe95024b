//! The page, with clicks and keys.

use cgltrace_tests::pixel;
use fantoccini::key::Key;
use serde_json::json;

use crate::Viewer;
use crate::browser::Browser;

/// The colour that the page shows for a pixel of the framebuffer.
fn shown(x: u32, y: u32) -> String {
    format!("[...all('#picture')[0].getContext('2d').getImageData({x}, {y}, 1, 1).data.slice(0, 3)]")
}

fn row(call: u64) -> String {
    format!("#calls [data-call='{call}']")
}

fn steps_with_keys(viewer: &Viewer, browser: &Browser) {
    let [clears, hidden, swaps] = ["glClear(", "glDrawElements", "CGLFlushDrawable"].map(|it| viewer.calls_with(it));
    browser.expect_call(clears[0]);
    browser.press(&Key::Right.repeat(2));
    browser.expect_call(hidden[0]);
    // It is hidden, and highlighted all the same: the top half keeps its red, and the rest is dimmed.
    browser.expect(&format!("[{}, {}]", shown(5, 5), shown(5, 20)), json!([[255, 0, 0], [0, 0, 102]]));
    browser.press("h");
    browser.expect(&shown(5, 20), json!([0, 0, 255]));
    browser.expect_text("#state-changed .pair.changed", "GL_CURRENT_COLOR1, 0, 0, 10, 1, 0, 1");
    browser.expect(
        "all('#state-parameters .changed > :first-child').map((it) => it.textContent)",
        json!(["GL_CURRENT_COLOR", "GL_VERTEX_ARRAY"]),
    );
    browser.press(&Key::Down);
    browser.expect_call(hidden[0] + 1);
    browser.press(&Key::Left);
    browser.expect_call(hidden[0]);
    browser.press("4");
    browser.expect(
        "all('#panel tbody tr:first-child td').map((it) => it.textContent)",
        json!(["0", "3", "-1", "1", "0.5"]),
    );
    browser.press("2");
    browser.expect_text("figcaption", "GL_TEXTURE0 GL_TEXTURE_2D4 × 2");
    browser.expect("all('figure img').map((it) => it.naturalWidth)", json!([4, 32, 32, 32]));
    browser.press("1]]");
    browser.expect_call(swaps[1]);
    browser.expect(&shown(5, 5), json!([255, 102, 0]));
}

fn follows_clicks(viewer: &Viewer, browser: &Browser) {
    let [hidden, swaps, groups] =
        ["glDrawElements", "CGLFlushDrawable", "glPushGroupMarker"].map(|it| viewer.calls_with(it));
    browser.expect("all('#frames img').map((it) => it.src.startsWith('data:image/png'))", json!([true, true, true]));
    browser.click("#frames a:nth-child(3)");
    browser.expect_call(swaps[2]);
    browser.click_at("#picture", [5.5 / 32.0, 3.5 / 24.0]);
    browser.expect_text("#panel h2", "Pixel 5,3 of pixel buffer pbuffer1 in frame 2");
    browser.expect("location.hash", format!("#call={}&tab=pixel&pixel=5,3", swaps[2]));
    browser.expect_text(".event.rejected", "rejected by GL_DEPTH_TEST");
    browser.click(".event.rejected");
    browser.expect_call(hidden[2]);
    browser.back();
    browser.expect_call(swaps[2]);

    let is_listed = format!("all({:?}).length", row(hidden[2]));
    for count in [0, 1] {
        browser.click(&format!("{} button", row(groups[2])));
        browser.expect(&is_listed, count);
    }

    let refused = viewer.calls_with("glEnable(cap = GL_RED)")[0];
    browser.click(&format!("#findings a[href='#call={refused}']"));
    browser.expect_call(refused);
    browser.expect_text("#remarks", "GL_INVALID_ENUM");
}

fn searches(viewer: &Viewer, browser: &Browser) {
    let lists = viewer.calls_with("glCallList");
    browser.press("1/calllist");
    browser.expect("all('#calls .row').map((it) => Number(it.dataset.call))", json!(lists));
    browser.expect("all('#calls .heading').map((it) => it.textContent)", json!(["Frame 0", "Frame 1", "Frame 2"]));
    browser.click(&row(lists[1]));
    browser.expect_call(lists[1]);
    browser.press(&format!("/7{}", &*Key::Enter));
    browser.expect_call(7);
}

#[test]
fn a_walk_through_a_trace() {
    let viewer = Viewer::of("layers", &[]);
    let browser = Browser::open(&viewer.address, &[]);
    steps_with_keys(&viewer, &browser);
    follows_clicks(&viewer, &browser);
    searches(&viewer, &browser);

    // The address is all that a new page needs. The marker and the shader of this draw have markup in them.
    let discarding = *viewer.calls_with("glUniform1f").last().unwrap() + 1;
    browser.go("about:blank");
    browser.go(&format!("{}#call={discarding}&tab=shaders", viewer.address));
    browser.expect_call(discarding);
    browser.expect_text("#panel pre", "// </pre><b id=\"bold\">");
    browser.expect_text("#panel .pair", "shift1");
    browser.expect_text("#place", "rejected <img src=x onerror=");
    browser.expect("[all('#bold, img[src=x]').length, document.title]", json!([0, "t.cgltrace · cgltrace"]));
    browser.expect(
        "performance.getEntriesByType('resource').filter((it) => !it.name.startsWith(location.origin))",
        json!([]),
    );
    assert!(pixel(&browser.screenshot(), 2, 2)[0] > 200);
}

#[test]
fn a_crash_is_a_message_and_the_page_goes_on_in_the_dark() {
    let viewer = Viewer::fragile();
    let (crashing, earlier) = (viewer.calls_with("glRecti")[0], viewer.calls_with("glRectf")[1]);
    let browser =
        Browser::open(&format!("{}#call={crashing}", viewer.address), &["--blink-settings=preferredColorScheme=0"]);
    browser.expect_text("#remarks", "The replay crashed");
    browser.click(&row(earlier));
    browser.expect_call(earlier);
    browser.expect(&format!("[all('#remarks')[0].textContent, {}]", shown(5, 12)), json!(["", [255, 32, 223]]));
    assert!(pixel(&browser.screenshot(), 2, 2)[0] < 60);
}
