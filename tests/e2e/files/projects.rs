//! A list of programs, the reports, and the GitHub Action's script.

use cgltrace_tests::root;

use super::{names, shell, stage};

const LIST: &str = r#"Project(
    programs: [
        (name: "plain", command: ["../scene", "blue=BLUE"], machines: ["default", "dual-gpu"]),
        (name: "<b>timed", command: ["sh", "-c", "exec ./scene frames=99 time=$$ dot=$DOT"], directory: "..",
            env: {"DOT": "1"}, frames: 2, mask: ["glFogf.param"]),
    ],
)"#;

#[test]
fn a_list_runs_its_programs_and_reports_on_all() {
    let scratch = stage();
    let write = |blue: &str| scratch.write("tests/all.ron", LIST.replace("BLUE", blue));
    shell(&scratch, "mkdir tests").success();
    write("0");
    shell(&scratch, "cgltrace snapshot tests/all.ron").exits(1).says("[3/3] missing").says("3 have no snapshot");
    shell(&scratch, "cgltrace snapshot tests/all.ron --accept --no-run").success().says("3 accepted");
    assert_eq!(names(&scratch, "tests/snapshots"), ["<b>timed", "plain@default", "plain@dual-gpu"]);
    assert!(scratch.read("tests/snapshots/<b>timed/transcript.txt").contains("glColor3f(red = 1.0"));

    write("200");
    shell(&scratch, "cgltrace snapshot tests/all.ron --shard 3/3").success().says("[1/1] matches  <b>timed");
    let reports = "--html out --markdown out/summary.md --junit out/junit.xml";
    shell(&scratch, &format!("cgltrace snapshot tests/all.ron -j 3 {reports}")).exits(1).says("1 match, 2 differ");
    let (page, junit) = (scratch.read("out/index.html"), scratch.read("out/junit.xml"));
    assert_eq!(
        ["<img ", "type=\"range\"", "<mark>0.78431374</mark>", "<b>"].map(|it| page.matches(it).count()),
        [6, 2, 2, 0]
    );
    assert!(
        scratch
            .read("out/summary.md")
            .contains("\n+glClearColor(red = 0.0, green = 0.0, blue = 0.78431374, alpha = 1.0)\n")
    );
    let junit = roxmltree::Document::parse(&junit).unwrap();
    assert_eq!(
        ["testcase", "failure"].map(|tag| junit.descendants().filter(|it| it.has_tag_name(tag)).count()),
        [3, 2]
    );

    write("0\", \"status=3");
    let failed = shell(&scratch, &format!("cgltrace snapshot tests/all.ron --filter dual {reports}")).exits(2);
    assert!(!failed.says("the program failed").says("out of <paint>").stdout.contains('\x1b'));
    assert!(scratch.read("out/index.html").contains("out of &lt;paint&gt;"));
    assert!(
        roxmltree::Document::parse(&scratch.read("out/junit.xml"))
            .unwrap()
            .descendants()
            .any(|it| it.has_tag_name("error"))
    );
}

#[test]
fn a_list_that_would_test_nothing_is_refused() {
    let scratch = stage();
    let one = "(name: \"a\", command: [\"./scene\"])";
    let cases = [
        (String::new(), "lists no program"),
        (format!("{one}, {one}"), "`a` is listed twice"),
        (one.replace("\"a\"", "\"../a\""), "a `name` that a folder can have"),
        (one.replace("command", "comand"), "did you mean `command`?"),
        (one.replace(')', ", allow_differing: 100)"), "below 100"),
    ];
    for (programs, words) in cases {
        scratch.write("all.ron", format!("(programs: [{programs}])"));
        scratch.cgltrace(&["snapshot", "all.ron"]).exits(2).says("all.ron").says(words);
    }
    scratch.write("all.ron", format!("(programs: [{one}])"));
    scratch.cgltrace(&["snapshot", "all.ron", "--filter", "b"]).exits(2).says("no program");
}

#[test]
fn the_action_fails_for_a_finding_and_leaves_its_report() {
    let (scratch, script) = (stage(), root().join(".github/actions/snapshot/review"));
    let review = format!("LIST=all.ron REPORT=out SHARD=1/1 GITHUB_STEP_SUMMARY=summary '{}'", script.display());
    for (mistake, status, heading) in [(0, 0, "Snapshots passed"), (1, 1, "Snapshots failed")] {
        scratch.write("all.ron", format!("(programs: [(name: \"a\", command: [\"./scene\", \"mistake={mistake}\"])])"));
        scratch.cgltrace(&["snapshot", "all.ron", "--accept"]).success();
        shell(&scratch, &review).exits(status);
        assert!(scratch.read("summary").contains(heading));
    }
    assert!(scratch.read("out/index.html").contains("glEnable") && scratch.read("out/junit.xml").contains("<failure"));
}
