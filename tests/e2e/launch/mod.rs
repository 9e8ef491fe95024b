//! Starting programs, and building and installing for them.

mod animations;
mod foreign_surfaces;
mod glut;
mod headers;
mod headless;
mod imports;
mod loading;
mod mac_build;
mod outputs;
mod pace;
pub mod packages;
mod trims;
