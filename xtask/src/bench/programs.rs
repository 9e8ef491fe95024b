//! Real programs through GLX, on a fixed clock, so that every run draws and presents the same frames.

use anyhow::Result;

use super::Bench;
use super::measure::{Cost, median};
use crate::cargo::{output, root};

/// Each with the frames of a timed run.
const PROGRAMS: [(&str, &str, u32); 5] = [
    ("glxgears", "glxgears", 1000),
    ("glmark2 build", "glmark2 -s 400x300 -b build:use-vbo=false:duration=1000", 300),
    ("glmark2 shading", "glmark2 -s 400x300 -b shading:duration=1000", 300),
    ("glmark2 buffer", "glmark2 -s 400x300 -b buffer:update-method=subdata:duration=1000", 150),
    ("Extreme Tux Racer", "/usr/games/etr", 60),
];
const FRAMES_OF_A_FILE: u32 = 1000;

/// On plain Mesa, traced by apitrace, on libcgl, and captured.
fn lines(program: &str, frames: u32) -> [String; 4] {
    let paced = format!("env LD_PRELOAD=lib/pace.so:lib/libcgltrace_clock.so CGLTRACE_CLOCK=60 BENCH_FRAMES={frames}");
    let flags = format!("--clock 60 --frames {frames} -- {program}");
    [
        format!("{paced} {program}"),
        format!("{paced} apitrace trace -o theirs.trace {program}"),
        format!("cgltrace run {flags}"),
        format!("cgltrace capture -o ours.cgltrace {flags}"),
    ]
}

/// What a tool adds is small beside the drawing, so it is taken between neighbouring runs.
fn added(with: &[Cost], without: &[Cost]) -> f64 {
    median(with.iter().zip(without).map(|(with, without)| with.processor_seconds - without.processor_seconds))
}

pub fn all(bench: &Bench) -> Result<()> {
    output(bench.command("cc -O2 -shared -fPIC -o lib/pace.so").arg(root().join("tests/bench/pace.c")))?;
    println!(
        "\n| Program | Not recording, against Mesa | CPU time that capture adds; apitrace | Of the program's | Replay; `glretrace -b` | File of {FRAMES_OF_A_FILE} frames; apitrace |"
    );
    println!("|---|---|---|---|---|---|");
    for (name, program, frames) in PROGRAMS {
        let timed = lines(program, frames);
        let [mesa, traced, ours, captured] = bench.in_turns(timed.each_ref().map(String::as_str), bench.runs)?;
        let [on_mesa, on_ours] = [&mesa, &ours].map(|costs| median(costs.iter().map(|cost| cost.seconds)));
        let (we_add, they_add) = (added(&captured, &ours), added(&traced, &mesa));
        let share = we_add / median(ours.iter().map(|cost| cost.processor_seconds));
        let [replay, retrace] = bench
            .medians(["cgltrace replay --window ours.cgltrace", "glretrace -b theirs.trace"], bench.runs.min(3))?;
        if frames != FRAMES_OF_A_FILE {
            let [_, theirs, _, ours] = lines(program, FRAMES_OF_A_FILE);
            bench.in_turns([&theirs, &ours], 1)?;
        }
        let (size, their_size) = (bench.size("ours.cgltrace")?, bench.size("theirs.trace")?);
        println!(
            "| {name} | {on_ours:.2} s, {on_mesa:.2} s: {:+.0}% | {:.0} ms; {:.0} ms | {:.1}% | {replay:.2} s; {retrace:.2} s | {:.2} MB; {:.2} MB: 1/{:.1} |",
            (on_ours / on_mesa - 1.0) * 100.0,
            we_add * 1e3,
            they_add * 1e3,
            share * 100.0,
            size / 1e6,
            their_size / 1e6,
            their_size / size,
        );
    }
    Ok(())
}
