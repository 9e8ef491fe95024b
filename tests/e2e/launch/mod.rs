//! Starting programs, and building and installing for them.

mod headless;
mod loading;
mod outputs;
mod pace;
