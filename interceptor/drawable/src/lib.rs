//! What a context draws into: buffers, pixel buffers, off-screen memory, IOSurfaces and the window server's surfaces.
//! It knows nothing of contexts or pixel formats, only of the driver's share groups.
//!
//! A drawable's pixels are a [`Store`]: renderbuffers that a hidden context of the share group looks after
//! ([`Service`]), so that our own GL work never meets the program's state.

mod accum;
mod budget;
mod desktop;
mod drawable;
mod error;
mod iosurface;
mod layout;
mod memory;
mod off_screen;
mod painters;
mod pbuffer;
mod planes;
mod presenter;
mod service;
mod store;
mod target;

pub use accum::{AccumOp, Region};
pub use budget::Budget;
pub use cgltrace_window::{Rect, Size};
pub use desktop::{Desktop, Geometry, Place, Surface, Windows, require_window_server};
pub use drawable::{Drawable, Kind};
pub use error::{Error, Result, error_text, index};
pub use iosurface::{IoSurface, Part};
pub use layout::{Layout, Screen, check_size};
pub use memory::Memory;
pub use off_screen::OffScreen;
pub use painters::{Painter, show_in};
pub use pbuffer::{PBuffer, PBufferBinding, PBufferSpec};
pub use planes::{AUX_0, BACK_LEFT, BACK_RIGHT, FRONT_LEFT, FRONT_RIGHT, Plane, Shape, color_format, slot_named};
pub use presenter::{Presenter, Swap};
pub use service::{Buffer, Packing, Service, Texture};
pub use store::{Store, View};
pub use target::{Claim, Image, Target};
