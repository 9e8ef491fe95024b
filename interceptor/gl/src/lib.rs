//! The GL that programs call. Most commands go straight to the driver. The modules here hook the rest, to hide the
//! stand-in framebuffer and to add what a Mac's GL has and Mesa's lacks. It knows nothing of pixel formats or C handles.

mod accum;
mod apple;
mod attributes;
mod calls;
mod context;
mod copy;
mod described;
mod dispatch;
mod errors;
mod flush;
mod framebuffers;
mod handles;
mod lists;
mod names;
mod queries;
mod reads;
mod selection;
mod session;
mod stand_in;
mod strings;
mod textures;

pub use calls::fill_gl;
pub use context::{Context, Setup};
pub use errors::{GlError, is_driver_watched, watch_errors};
pub use session::Session;
pub use textures::TextureImage;
