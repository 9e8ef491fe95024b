//! The EGL driver: devices, native contexts, and which thread holds one. It knows nothing of CGL, nor of what a Mac's
//! GL adds to the driver's.

mod driver;
#[cfg_attr(target_vendor = "apple", path = "no_egl.rs")]
mod egl;
mod error;
mod functions;
mod generation;
mod group;
mod id;
mod member;
mod slots;
pub mod threads;

pub use driver::Driver;
pub use egl::Native;
pub use error::{Error, Result};
pub use functions::Gl;
pub use group::ShareGroup;
pub use id::unique_id;
pub use member::{Member, Tenant};
