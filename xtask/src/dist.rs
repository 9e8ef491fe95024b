//! `cargo xtask dist`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::cargo::{self, Profile, VERSION};
use crate::install::{Tree, install};

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the tarball [default: dist in cargo's target folder]
    #[arg(long)]
    out: Option<PathBuf>,
    #[arg(long, default_value = "release")]
    profile: Profile,
}

/// Prints the tarball's path, and nothing else, on standard output.
pub fn run(args: Args) -> Result<ExitCode> {
    let built = cargo::build(args.profile)?;
    let out = args.out.unwrap_or_else(|| built.folder().with_file_name("dist"));
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;
    let name = format!("cgltrace-{VERSION}-{ARCH}-{OS}");
    let tarball = out.join(format!("{name}.tar.gz"));

    let stage = built.folder().join(format!("dist-{}", std::process::id()));
    let packed = install(&built, &Tree(&stage.join(&name)))
        .and_then(|()| cargo::output(Command::new("tar").arg("-czf").arg(&tarball).arg("-C").arg(&stage).arg(&name)));
    let removed = fs::remove_dir_all(&stage);
    packed?;
    removed.with_context(|| format!("cannot remove {}", stage.display()))?;
    println!("{}", tarball.display());
    Ok(ExitCode::SUCCESS)
}
