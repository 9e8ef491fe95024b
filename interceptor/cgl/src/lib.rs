//! CGL: pixel formats, contexts and virtual screens, which tie the driver, the drawables and GL together. `table` puts
//! them behind C functions, with handles and retain counts. It knows nothing of tracing.

mod context;
mod format;
mod host;
mod library;
mod options;
mod renderer_info;
mod system;
mod table;

pub use cgltrace_drawable::show_in;
pub use cgltrace_driver::threads::fast_path::table as bound_dispatch;
pub use cgltrace_gl::{GlError, is_driver_watched, watch_errors};
pub use table::{machine_text, table, use_machine};
