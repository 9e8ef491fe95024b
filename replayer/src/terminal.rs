//! Whether what a verb prints may have colours.

use std::env;
use std::io::{self, IsTerminal};

use clap::ColorChoice;

pub fn wants_colour(choice: ColorChoice) -> bool {
    let is_declined =
        env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty()) || env::var_os("TERM") == Some("dumb".into());
    match choice {
        ColorChoice::Auto => io::stdout().is_terminal() && !is_declined,
        _ => choice == ColorChoice::Always,
    }
}
