//! Tests of the installed command and library, as people use them. One binary, since each costs a link.

mod apitrace_files;
mod bad_traces;
mod endings;
mod exports;
mod faults;
mod foreign;
mod golden;
mod installs;
mod layers;
mod lifetimes;
mod live;
mod mac_source;
mod machines;
mod main_path;
mod real_programs;
mod recording;
mod remapping;
mod reports;
mod review;
mod tools;
mod windows;
