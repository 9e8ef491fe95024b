//! `--frames` and `--clock`.

use cgltrace_tests::{Ran, Scratch, compile};

fn animate(scratch: &Scratch, verb: &[&str], way: &str) -> Ran {
    let program = compile("clients/launch/animated.c");
    scratch.cgltrace(&[verb, &["--", program.to_str().unwrap(), way]].concat())
}

/// The microseconds that the program saw in each frame.
fn times(ran: Ran) -> Vec<u64> {
    ran.success().stdout.lines().map(|line| line.split(' ').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn a_program_ends_after_its_frames_with_a_whole_trace() {
    let scratch = Scratch::new();
    for (way, frames) in [("plain", 3), ("single", 3), ("never-swaps", 100)] {
        let limit = frames.to_string();
        assert_eq!(times(animate(&scratch, &["run", "--frames", &limit], way)).len(), frames, "{way}");
        let ran = animate(&scratch, &["capture", "-o", "t.cgltrace", "--frames", &limit], way).success();
        assert_eq!(
            (ran.stderr.as_str(), scratch.cgltrace(&["info", "t.cgltrace"]).success().stderr.as_str()),
            ("", "")
        );
        // It had no chance to release its context.
        scratch.cgltrace(&["check", "--strict", "t.cgltrace"]).success();
        std::fs::rename(scratch.join("t.cgltrace"), scratch.join(way)).unwrap();
        assert_eq!(scratch.replay_frames(way).len(), frames, "{way}");
    }
}

#[test]
fn every_clock_starts_at_one_date_and_moves_by_frames() {
    let scratch = Scratch::new();
    let wanted = "0 0 1577836800.000000 1577836800\n500000 500000 1577836800.500000 1577836800\n\
        1000000 1000000 1577836801.000000 1577836801\n";
    assert_eq!(animate(&scratch, &["run", "--frames", "3", "--clock", "2"], "plain").success().stdout, wanted);
    for way in ["single", "pause", "mixer"] {
        let ran = animate(&scratch, &["run", "--frames", "4", "--clock", "100"], way);
        assert_eq!(times(ran), [0, 10_000, 20_000, 30_000], "{way}");
    }
}

#[test]
fn a_loop_that_waits_for_the_clock_ends_at_its_deadline() {
    let scratch = Scratch::new();
    for way in ["spin", "sleep", "until", "poll", "select", "semaphore", "condition"] {
        // Each frame waits for 50 ms, and the next one starts 100 ms after it did.
        let ran = animate(&scratch, &["run", "--frames", "2", "--clock", "10"], way);
        assert_eq!(times(ran), [50_000, 150_000], "{way}");
    }
    let ran = animate(&scratch, &["run", "--frames", "3", "--clock", "1000"], "sleep");
    assert_eq!(times(ran), [50_000, 100_000, 150_000]);
}

#[test]
fn time_outs_last_and_end_in_a_program_that_draws_nothing() {
    let (scratch, program) = (Scratch::new(), compile("clients/launch/waits.cpp"));
    scratch.cgltrace(&["run", "--clock", "60", "--", program.to_str().unwrap()]).success();
    let script = "import threading, time\nend = time.time() + 0.05\nwhile time.time() < end: time.sleep(0.01)\n\
        print(threading.Event().wait(0.05), time.gmtime().tm_year)";
    scratch.cgltrace(&["run", "--clock", "60", "--", "python3", "-c", script]).success().says("False 2020");
}

#[test]
fn two_runs_of_an_animated_program_give_one_snapshot() {
    let (scratch, snapshot) = (Scratch::new(), ["snapshot", "kept", "--frames", "3", "--clock"]);
    animate(&scratch, &[&snapshot[..], &["30", "--accept"]].concat(), "mixer").success();
    animate(&scratch, &[&snapshot[..], &["30"]].concat(), "mixer").success();
    animate(&scratch, &[&snapshot[..], &["20"]].concat(), "mixer").exits(1);
}

#[test]
fn a_rate_or_a_count_that_makes_no_sense_is_bad_usage() {
    for flag in ["--frames=0", "--frames=-1", "--clock=0", "--clock=nan", "--clock=inf"] {
        Scratch::new().cgltrace(&["run", flag, "--", "true"]).exits(2).says("invalid value");
    }
}
