//! A backend's own NSOpenGL classes, as the C functions that traces name. They are reached through the Objective-C
//! runtime that the backend has loaded, GNU's or Apple's. Nothing here knows how they behave.

mod classes;
mod runtime;
mod views;

use cgltrace_api::Table;

/// What [`install`] found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cocoa {
    pub has_classes: bool,
    /// The table's windows and views are Cocoa's, so they serve the classes and nothing else.
    pub lends_windows: bool,
}

/// Replaces the table's NSOpenGL functions, if the backend has the classes. `find` gives its symbols, or 0.
///
/// C functions carry no state, so a process keeps its first backend.
pub fn install(table: &mut Table, find: impl Fn(&str) -> usize) -> Cocoa {
    let Some(runtime) = runtime::load(find).filter(|runtime| runtime.class(c"NSOpenGLContext").is_some()) else {
        return Cocoa::default();
    };
    classes::install(table, runtime);
    Cocoa { has_classes: true, lends_windows: views::install(table, runtime) }
}
