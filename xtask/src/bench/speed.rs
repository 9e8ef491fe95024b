//! Time and file size, against apitrace.

use anyhow::Result;

use super::Bench;

/// Runs without recording are short, so their medians need more of them.
const SHORT_RUNS: u32 = 5;

fn heading(title: &str, other: &str) {
    println!("\n| {title} | cgltrace | {other} | Ratio |\n|---|---|---|---|");
}

fn faster(measure: &str, ours: f64, theirs: f64) {
    println!("| {measure} | {ours:.3} s | {theirs:.3} s | {:.2}x faster |", theirs / ours);
}

fn sizes(bench: &Bench) -> Result<()> {
    let (ours, theirs) = (bench.size("ours.cgltrace")?, bench.size("theirs.trace")?);
    println!("| File size | {:.2} MB | {:.2} MB | 1/{:.1} |", ours / 1e6, theirs / 1e6, theirs / ours);
    Ok(())
}

fn replays(bench: &Bench, retrace: &str) -> Result<()> {
    let (bare, checked) = (format!("{retrace} -b theirs.trace"), format!("{retrace} theirs.trace"));
    let lines = ["cgltrace replay --no-verify ours.cgltrace", "cgltrace replay ours.cgltrace", &bare, &checked];
    let [ours, verified, theirs, theirs_checked] = bench.medians(lines, bench.runs)?;
    faster(&format!("Replay, against `{retrace} -b`"), ours, theirs);
    faster(&format!("Replay with verification, against `{retrace} -b`"), verified, theirs);
    faster(&format!("Replay with verification, against `{retrace}`"), verified, theirs_checked);
    let [replay, diagnose] = bench.medians([lines[1], "cgltrace diagnose ours.cgltrace"], bench.runs)?;
    println!(
        "| `diagnose`, against our own replay | {diagnose:.3} s | {replay:.3} s | {:.2} times as long |",
        diagnose / replay
    );
    Ok(())
}

pub fn workload(bench: &Bench, workload: &str) -> Result<()> {
    let (on_cgl, on_egl) = (format!("on-cgl {workload}"), format!("on-egl {workload}"));
    let on_a_mac = format!("env CGLTRACE_MACHINE=apple-silicon bin/{on_cgl}");
    let [cgl, mac, egl] = bench.medians([&on_cgl, &on_a_mac, &on_egl], bench.runs * SHORT_RUNS)?;
    let ours = format!("cgltrace capture -o ours.cgltrace -- bin/{on_cgl}");
    let theirs = format!("apitrace trace --api egl -o theirs.trace bin/{on_egl}");
    let [captured, traced] = bench.medians([&ours, &theirs], bench.runs)?;

    heading(workload, "apitrace");
    for (machine, ours) in [("default", cgl), ("apple-silicon", mac)] {
        let share = (ours / egl - 1.0) * 100.0;
        println!("| Not recording on `{machine}`, against plain EGL | {ours:.3} s | {egl:.3} s | {share:+.1}% |");
    }
    let (added, theirs) = (captured - cgl, traced - egl);
    println!("| Time that capture adds | {added:.3} s | {theirs:.3} s | 1/{:.1} |", theirs / added);
    sizes(bench)?;
    replays(bench, "eglretrace")?;
    let [ours, theirs] = bench.medians(["cgltrace dump ours.cgltrace", "apitrace dump theirs.trace"], bench.runs)?;
    faster("dump", ours, theirs);
    Ok(())
}

pub fn suite(bench: &Bench) -> Result<()> {
    let [seconds] = bench.medians(["cgltrace conformance --jobs 2"], bench.runs)?;
    println!("\nThe whole suite on the default machine, with two jobs: {seconds:.1} s");
    Ok(())
}
