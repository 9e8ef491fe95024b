//! Starting programs, and building and installing for them.

mod headless;
mod imports;
mod loading;
mod outputs;
mod pace;
mod trims;
