//! `cgltrace manuals`, which writes what shells and `man` need to know about the command.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

/// Where each shell looks, below a `share` folder.
const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "cgltrace"),
    (Shell::Fish, "fish/vendor_completions.d", "cgltrace.fish"),
    (Shell::Zsh, "zsh/site-functions", "_cgltrace"),
];

#[derive(clap::Args)]
pub struct Args {
    /// A data folder, such as ~/.local/share
    share: PathBuf,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let write = || -> std::io::Result<()> {
        let folder = |name: &str| fs::create_dir_all(args.share.join(name)).map(|()| args.share.join(name));
        for (shell, place, file) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut crate::cli::Verb::command(), "cgltrace", &mut script);
            fs::write(folder(place)?.join(file), script)?;
        }
        clap_mangen::generate_to(crate::cli::Verb::command(), folder("man/man1")?)
    };
    write().with_context(|| format!("cannot write in {}", args.share.display()))?;
    Ok(ExitCode::SUCCESS)
}
