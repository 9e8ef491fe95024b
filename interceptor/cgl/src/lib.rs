//! CGL as a safe Rust API over glutin and glow. It knows nothing of tracing, nor of C handles and retain counts.
//!
//! - [`Cgl`] is the library on one machine. It makes pixel formats (`format`), contexts (`context`) and pbuffers.
//! - A drawable's pixels are a `drawable::Store`: renderbuffers that a hidden context of the share group looks after
//!   (`driver::Service`), so that our own GL work never meets the program's state.
//! - `threads` keeps CGL's current context apart from EGL's binding, which is taken late and given up early.
//! - `gl` is the GL that programs call: the driver's, with hooks where a Mac's differs.

mod context;
mod desktop;
mod drawable;
mod driver;
mod error;
mod format;
mod gl;
mod iosurface;
mod library;
mod memory;
mod options;
mod renderer_info;
mod table;
mod threads;

pub use cgltrace_window::{Rect, Size};
pub use context::{Context, PBufferBinding, SurfaceName};
pub use desktop::Desktop;
pub use drawable::{OffScreen, PBuffer, PBufferSpec};
pub use error::{Error, Result, error_text};
pub use format::PixelFormat;
pub use gl::{TextureImage, fill_gl};
pub use iosurface::IoSurface;
pub use library::{Cgl, Config, VERSION, Windows};
pub use memory::Memory;
pub use renderer_info::RendererInfo;
pub use table::{machine_text, table, use_machine};
pub use threads::fast_path::table as bound_dispatch;
pub use threads::{current, hold_off_forks, set_current};

use std::sync::atomic::{AtomicU64, Ordering};

/// A number that nothing else in this process has had, and never zero.
pub fn unique_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
