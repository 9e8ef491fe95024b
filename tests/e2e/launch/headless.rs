//! The private display of `--headless`.

use std::fs;
use std::time::Duration;

use cgltrace_tests::{Run, Scratch, cgltrace, compile};

/// Prints the process id of the server, which is the program's one sibling.
const FIND_SERVER: &str = r#"for it in /proc/[0-9]*; do
    read -r id name state parent rest < $it/stat && [ "$name $parent" = "(Xvfb) $PPID" ] && echo $id
done 2> /dev/null"#;

fn is_running(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|it| it.contains("(Xvfb)") && !it.contains(") Z"))
}

#[test]
fn the_server_goes_on_every_kind_of_exit() {
    let scratch = Scratch::new();
    let endings = [
        ("exit 3", 3),
        ("kill -SEGV $$", 139),
        ("kill -TERM $PPID; exec sleep 100", 143),
        ("kill -KILL $PPID", 137),
        ("kill -KILL 0", 137),
    ];
    for (index, (ending, code)) in endings.into_iter().enumerate() {
        let verb: &[&str] = if index % 2 == 0 { &["run"] } else { &["capture", "-o", "t.cgltrace"] };
        let script = format!("ulimit -c 0; {FIND_SERVER}; {ending}");
        let mut command = cgltrace();
        command.current_dir(scratch.path()).env("TMPDIR", scratch.path()).args(verb);
        let ran = command.args(["--headless", "--", "sh", "-c", &script]).run().exits(code);
        let server = ran.stdout.trim();
        assert!(server.parse::<u32>().is_ok(), "{ending}: {server}");
        let has_gone =
            (0..1200).any(|_| !is_running(server) || (std::thread::sleep(Duration::from_millis(50)), false).1);
        assert!(has_gone, "{ending}");
    }
}

#[test]
fn only_the_program_reaches_the_display() {
    let (scratch, client) = (Scratch::new(), compile("clients/launch/opens_display.c"));
    let client = client.to_str().unwrap();
    scratch.cgltrace(&["run", "--headless", "--", client]).success();
    scratch.cgltrace(&["run", "--headless", "--", "env", "XAUTHORITY=/dev/null", client]).exits(1);
}

#[test]
fn a_missing_server_is_named() {
    Scratch::new().cgltrace_with(("PATH", "/absent"), &["run", "--headless", "--", "/bin/true"]).exits(2).says("xvfb");
}

#[test]
fn a_program_that_looks_for_a_display_where_there_is_none_is_told_the_flag() {
    let (scratch, client) = (Scratch::new(), compile("clients/launch/opens_display.c"));
    scratch.cgltrace(&["run", "--", "glxgears"]).exits(255).says("--headless");
    scratch.capture("t.cgltrace", &client, &[]).exits(1).says("--headless");
    assert_eq!(scratch.cgltrace(&["run", "--", "false"]).exits(1).stderr, "");
}
