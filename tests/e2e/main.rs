//! Tests of the installed command and library, as people use them. One binary, since each costs a link.

mod bad_traces;
mod endings;
mod golden;
mod windows;
mod tools;
mod review;
mod reports;
mod mac_source;
mod layers;
mod installs;
mod faults;
mod foreign;
mod exports;
mod real_programs;
mod apitrace_files;
mod lifetimes;
mod live;
mod machines;
mod main_path;
mod recording;
mod remapping;
