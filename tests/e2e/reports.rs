//! JUnit, Markdown, HTML, and shards that merge.

use cgltrace_tests::{Run, Scratch, clean, faulty_backend};

use crate::foreign::{OWN, with_imperfect_backend};

const HOSTILE: &str =
    "<script>document.title='run'</script><b id=bold>]]> ``` [a](https://example.invalid) @all | \u{1b}[2J";

#[test]
fn junit_has_each_outcome() {
    let scratch = with_imperfect_backend();
    scratch.cgltrace(&[&OWN[..], &["--junit", "new folder/junit.xml"]].concat()).exits(1);
    let text = scratch.read("new folder/junit.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase"));
    let kinds: Vec<_> = cases.map(|case| case.first_element_child().map_or("", |it| it.tag_name().name())).collect();
    assert_eq!(kinds, ["error", "failure", "error", "failure", "", "skipped", "system-out"]);
}

/// A run with a pixel rule broken, and a scenario whose every text is markup.
fn hostile_run() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("<i>`*.ron", format!("Trace(about: {HOSTILE:?}, calls: [CGLErrorString(kCGLBadValue, {HOSTILE:?})])"));
    std::fs::copy(cgltrace_tests::root().join("traces/flush/swap-rectangle.ron"), scratch.join("swap.ron")).unwrap();
    let backend = faulty_backend();
    let reports = ["--junit", "junit.xml", "--markdown", "report.md", "--html", "page"];
    let run =
        [&["conformance", "<i>`*.ron", "swap.ron", "--backend", backend.to_str().unwrap()], &reports[..]].concat();
    assert!(!scratch.cgltrace_with(("FAULT", "swap_rectangle_unused"), &run).exits(1).stdout.contains('\u{1b}'));
    scratch
}

#[test]
fn text_stays_text_in_xml_and_markdown() {
    let scratch = hostile_run();
    let text = scratch.read("junit.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    assert!(document.descendants().any(|node| node.text().is_some_and(|text| text.contains("<b id=bold>]]>"))));
    insta::assert_snapshot!(
        scratch.read("report.md").replace(faulty_backend().to_str().unwrap().replace('_', "\\_").as_str(), "BACKEND")
    );
}

#[test]
fn the_page_stands_alone_in_a_browser() {
    let scratch = hostile_run();
    let page = scratch.read("page/index.html");
    assert!(page.split(" src=\"").skip(1).all(|rest| rest.starts_with("data:image/png")) && !page.contains("<link"));
    let browse = |flag: &str| {
        let mut chromium = clean("chromium");
        chromium.current_dir(scratch.path()).args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--user-data-dir=profile",
        ]);
        chromium.args([
            "--disable-background-networking",
            "--disable-component-update",
            "--window-size=1200,1400",
            flag,
        ]);
        chromium.arg(scratch.join("page/index.html")).run().success().stdout
    };
    let dom = browse("--dump-dom");
    assert!(
        dom.contains("&lt;script&gt;") && !dom.contains("<script") && !dom.contains("<b id") && !dom.contains("<i>")
    );
    for part in
        ["alt=\"expected\"", "alt=\"actual\"", "alt=\"difference\"", "id=\"rule-flush.swap-rectangle\"", "kCGLBadAlloc"]
    {
        assert!(dom.contains(part), "{part}");
    }
    // The difference image is all that is pure red on the page.
    browse("--screenshot=shot.png");
    let shot = cgltrace_tests::read_image(&scratch.join("shot.png"));
    assert!(shot.rgba.chunks(4).filter(|pixel| pixel[0] >= 160 && pixel[1..3] == [0, 0]).count() > 1000);
}

#[test]
fn shards_merge_into_the_whole_run() {
    let scratch = Scratch::new();
    let run = |more: &[&str]| scratch.cgltrace(&[&["conformance", "pbuffer/", "global/"], more].concat()).success();
    run(&["--markdown", "whole.md"]);
    (1..=3).for_each(|index| drop(run(&["--shard", &format!("{index}/3"), "--json", &format!("{index}.json")])));
    scratch.cgltrace(&["report", "3.json", "1.json", "2.json", "--markdown", "merged.md"]).success();
    assert_eq!(scratch.read("merged.md"), scratch.read("whole.md"));
    scratch.cgltrace(&["report", "1.json", "3.json"]).exits(2).says("shard 2/3 are missing");
    scratch.cgltrace(&["report", "1.json", "1.json"]).exits(2).says("both shard 1/3");
    scratch.cgltrace(&["report", "whole.md"]).exits(2).says("whole.md");
    scratch.cgltrace(&["conformance", "--shard", "0/3"]).exits(2);
}
