//! `cargo xtask mutants`.

use std::fs;
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};

use crate::cargo::{cargo, root};
use crate::packages;

/// The implementation. The C edges and the recorder have tests of their own.
const PACKAGES: [&str; 6] = ["driver", "drawable", "gl", "cgl", "agl", "nsopengl"];
/// The share of the viable mutants that the suite has to notice, in percent.
const BAR: usize = 95;

#[derive(clap::Args)]
pub struct Args {
    /// Try every Nth mutant, from the Ith on. I counts from 1
    #[arg(long, value_name = "I/N", default_value = "1/20")]
    shard: String,
    /// Change this checkout and not a copy of it, which saves a full build
    #[arg(long)]
    in_place: bool,
    /// More arguments for cargo-mutants, such as `--file PATH`
    #[arg(last = true)]
    rest: Vec<String>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let numbers =
        args.shard.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse::<u32>().ok()));
    let (index, count): (u32, u32) =
        numbers.filter(|(index, count)| (1..=*count).contains(index)).context("a shard is I/N, with I from 1 to N")?;
    packages::ensure(&[packages::DRIVER])?;
    let is_installed =
        Command::new("cargo").args(["mutants", "--version"]).stdout(Stdio::null()).stderr(Stdio::null()).status();
    ensure!(
        is_installed?.success(),
        "cargo-mutants is missing. Install it with:\n  cargo install --locked cargo-mutants"
    );

    let (mut mutants, output) = (cargo("mutants"), root().join("target/mutants"));
    fs::create_dir_all(&output).with_context(|| format!("cannot create {}", output.display()))?;
    mutants.args(PACKAGES.map(|package| format!("--package=cgltrace-{package}"))).arg("--output").arg(&output);
    // The whole workspace, since one package alone has other features, and would build every dependency again.
    mutants.args([
        "--profile=mutants",
        "--test-workspace=true",
        "--cargo-arg=--test=conformance",
        "--baseline=skip",
        "--timeout=600",
    ]);
    mutants
        .args(["--sharding=round-robin", &format!("--shard={}/{count}", index - 1)])
        .args(args.in_place.then_some("--in-place"));
    // cargo-mutants would take a suite that fails anyway for one that notices everything.
    let baseline = cargo("test").args(["--profile=mutants", "--workspace", "--test=conformance"]).status();
    ensure!(baseline.context("cannot run cargo")?.success(), "the suite fails with no mutant");
    // Its status is 2 where a mutant was missed, and 3 where one made the suite hang.
    let status = mutants.args(args.rest).status().context("cannot run cargo-mutants")?;
    ensure!(matches!(status.code(), Some(0 | 2 | 3)), "cargo-mutants failed ({status})");

    let count =
        |name: &str| fs::read_to_string(output.join(format!("mutants.out/{name}.txt"))).map(|it| it.lines().count());
    let (noticed, missed) = (count("caught")? + count("timeout")?, count("missed")?);
    ensure!(noticed + missed > 0, "no mutant was viable");
    let percent = 100.0 * noticed as f64 / (noticed + missed) as f64;
    println!(
        "the suite notices {noticed} of {} viable mutants: {percent:.1}%, and the bar is {BAR}%",
        noticed + missed
    );
    println!("{} lists the others", output.join("mutants.out/missed.txt").display());
    Ok(ExitCode::from(u8::from(noticed * 100 < BAR * (noticed + missed))))
}
