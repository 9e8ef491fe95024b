//! Starting programs, and building and installing for them.

mod headless;
mod outputs;
