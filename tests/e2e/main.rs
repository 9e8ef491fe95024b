//! Tests of the installed command and library, as people use them. One binary, since each costs a link.

mod bad_traces;
mod endings;
mod golden;
mod lifetimes;
mod live;
mod machines;
mod main_path;
mod recording;
mod remapping;
