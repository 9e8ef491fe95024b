//! What GLX and EGL share: configs, requests for contexts, drawables, and the program's own X windows.
//!
//! Both are layers over CGL, and answer as a Mac's toolkits do. Their own calls are not recorded; the CGL calls that
//! they make are.

mod canvas;
pub mod choice;
mod config;
mod context;
mod drawable;
pub mod entry;
mod host;
mod request;
mod segment;
mod server;
pub mod xlib;

pub use canvas::Canvas;
pub use config::Config;
pub use context::{Context, follow_viewport};
pub use drawable::{Drawable, LONGEST_INTERVAL, LONGEST_SIDE};
pub use host::{Host, Painter, gl_function, install, missing_function, refuse};
pub use request::{Failure, Profile, Request};
pub use server::Server;
