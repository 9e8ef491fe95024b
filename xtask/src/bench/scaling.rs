//! How memory and time grow with the length of a run.

use anyhow::Result;

use super::Bench;
use super::measure::Cost;

fn row(measure: &str, [short, long]: [Cost; 2]) {
    let cell = |cost: Cost| format!("{:.0} MiB, {:.2} s", cost.mebibytes, cost.seconds);
    println!("| {measure} | {} | {} | {:.1}x |", cell(short), cell(long), long.seconds / short.seconds);
}

/// Runs a command line at both sizes. `{}` in it stands for the size, and `{last}` for one near that.
fn at_both(bench: &Bench, sizes: [u64; 2], line: &str, status: i32) -> Result<[Cost; 2]> {
    let at = |size: u64| line.replace("{}", &size.to_string()).replace("{last}", &(size - 10).to_string());
    Ok([bench.once(&at(sizes[0]), status)?, bench.once(&at(sizes[1]), status)?])
}

pub fn calls(bench: &Bench) -> Result<()> {
    println!("\n| Peak memory and time | 5 million calls | 50 million calls | Time grows |\n|---|---|---|---|");
    let lines = [
        ("Not recording (the driver's share)", "on-cgl cheap {}", 0),
        ("capture", "cgltrace capture -o {}.cgltrace -- bin/on-cgl cheap {}", 0),
        ("dump", "cgltrace dump {}.cgltrace", 0),
        ("`dump --calls` near the end", "cgltrace dump {}.cgltrace --calls {last}-", 0),
        ("check", "cgltrace check {}.cgltrace", 0),
        ("replay", "cgltrace replay {}.cgltrace", 0),
        ("capture, ten calls shorter", "cgltrace capture -o {last}.cgltrace -- bin/on-cgl cheap {last}", 0),
        ("diff of the two", "cgltrace diff {}.cgltrace {last}.cgltrace", 1),
        ("diagnose", "cgltrace diagnose {}.cgltrace", 0),
        ("profile", "cgltrace profile {}.cgltrace", 0),
        ("`state` near the end", "cgltrace state {}.cgltrace --call {last}", 0),
    ];
    for (measure, line, status) in lines {
        row(measure, at_both(bench, [5_000_000, 50_000_000], line, status)?);
    }
    Ok(())
}

/// Text takes twenty times the room, so it gets a tenth of the calls.
pub fn text(bench: &Bench) -> Result<()> {
    println!("\n| Peak memory and time | 500,000 calls | 5 million calls | Time grows |\n|---|---|---|---|");
    let sizes = [500_000, 5_000_000];
    at_both(bench, sizes, "cgltrace capture -o {}.cgltrace -- bin/on-cgl cheap {}", 0)?;
    let lines = [
        ("convert to RON", "cgltrace convert --force {}.cgltrace {}.ron", 0),
        ("check of that RON", "cgltrace check {}.ron", 0),
        ("`snapshot --accept`", "cgltrace snapshot snapshots/{} --accept -- bin/on-cgl cheap {}", 0),
        ("snapshot that differs at the end", "cgltrace snapshot snapshots/{} -- bin/on-cgl cheap {last}", 1),
    ];
    for (measure, line, status) in lines {
        row(measure, at_both(bench, sizes, line, status)?);
    }
    Ok(std::fs::remove_dir_all(bench.folder.join("snapshots"))?)
}

pub fn cycles(bench: &Bench) -> Result<()> {
    println!("\n| Peak memory and time | A fifth of the cycles | All | Time grows |\n|---|---|---|---|");
    for (what, count) in [("drawables", 100_000), ("contexts", 2_000)] {
        let lines = [
            ("not recording", format!("on-cgl {what} {{}}")),
            ("capture", format!("cgltrace capture -o {{}}.cgltrace -- bin/on-cgl {what} {{}}")),
            ("replay", "cgltrace replay {}.cgltrace".to_owned()),
        ];
        for (how, line) in lines {
            row(&format!("{count} {what}, {how}"), at_both(bench, [count / 5, count], &line, 0)?);
        }
    }
    Ok(())
}
