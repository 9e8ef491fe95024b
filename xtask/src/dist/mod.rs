//! `cargo xtask dist`.

mod debian;
mod mac;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail};

use crate::cargo::{self, Built, Profile, VERSION};
use crate::install::{Tree, install};

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the tarball and the Debian package [default: dist in cargo's target folder]
    #[arg(long)]
    out: Option<PathBuf>,
    #[arg(long, default_value = "release")]
    profile: Profile,
    /// Build for a Mac, on Linux: aarch64-apple-darwin or x86_64-apple-darwin [default: this machine]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
}

/// Prints the tarball's path, and nothing else, on standard output.
pub fn run(args: Args) -> Result<ExitCode> {
    let host = cargo::host()?;
    let target = args.target.as_ref().unwrap_or(&host);
    let built = match target.as_str() {
        _ if *target == host => cargo::build(args.profile)?,
        mac if mac::TARGETS.contains(&mac) && cfg!(target_os = "linux") => {
            mac::build(mac, args.profile, cargo::build(Profile::Dev)?)?
        }
        _ => bail!("cannot build for {target}: the targets are {host} and, on Linux, {}", mac::TARGETS.join(" and ")),
    };
    let out = args.out.or_else(|| Some(built.runnable.parent()?.with_file_name("dist"))).context("name a folder")?;
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;

    let stage = built.folder().join(format!("dist-{}", std::process::id()));
    let packed = pack(&built, &format!("cgltrace-{VERSION}-{target}"), &stage, &out);
    let removed = fs::remove_dir_all(&stage);
    let tarball = packed?;
    removed.with_context(|| format!("cannot remove {}", stage.display()))?;
    println!("{}", tarball.display());
    Ok(ExitCode::SUCCESS)
}

fn pack(built: &Built, name: &str, stage: &Path, out: &Path) -> Result<PathBuf> {
    let (tree, tarball) = (stage.join(name), out.join(format!("{name}.tar.gz")));
    install(built, &Tree(&tree))?;
    // Whoever unpacks it may not be who built it.
    cargo::output(Command::new("chmod").args(["-R", "a+rX,go-w"]).arg(stage))?;
    let mut tar = Command::new("tar");
    tar.args(cfg!(target_os = "linux").then_some(["--owner=0", "--group=0"]).into_iter().flatten());
    cargo::output(tar.arg("-czf").arg(&tarball).arg("-C").arg(stage).arg(name))?;
    if !built.is_for_mac {
        debian::pack(&tree, stage, out)?;
    }
    Ok(tarball)
}
