//! `cargo xtask codegen`. Everything else that is generated is made during the build or the install.

use std::fs;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::cargo::root;

const FUNCTION_IDS: &str = "spec/api/generated/function-ids.txt";

#[derive(clap::Args)]
pub struct Args {
    /// Change nothing, and exit 1 if a file is stale
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (path, fresh) = (root().join(FUNCTION_IDS), cgltrace_api::id_listing());
    if fs::read_to_string(&path).is_ok_and(|kept| kept == fresh) {
        println!("{FUNCTION_IDS} is up to date");
    } else if args.check {
        eprintln!("{FUNCTION_IDS} is stale: run `cargo xtask codegen`");
        return Ok(ExitCode::FAILURE);
    } else {
        fs::write(&path, fresh).with_context(|| format!("cannot write {}", path.display()))?;
        println!("wrote {FUNCTION_IDS}");
    }
    Ok(ExitCode::SUCCESS)
}
