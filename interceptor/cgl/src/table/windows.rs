//! Windows and the bounds of their surfaces.

use std::sync::Arc;

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{Rect, Result};
use cgltrace_driver::unique_id;

use crate::table::call::{outs, status, value};
use crate::table::handles::{self, Handle, Window};
use crate::table::library::library;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        cgltraceWindowCreate => create,
        cgltraceWindowSetBounds => set_bounds,
        cgltraceWindowGetBounds => bounds,
        cgltraceWindowGetID => window_id,
        cgltraceWindowDestroy => destroy,
        cgltraceSetSurfaceBounds => set_surface_bounds,
    );
}

fn id(window: Handle) -> Result<i32> {
    Ok(handles::get::<Window>(window)?.0)
}

extern "C" fn create(x: i32, y: i32, width: i32, height: i32) -> Handle {
    value(|| {
        let id = library()?.desktop().create_window(Rect { x, y, width, height })?;
        Ok(handles::issue(unique_id(), Arc::new(Window(id))))
    })
}

extern "C" fn set_bounds(window: Handle, x: i32, y: i32, width: i32, height: i32) -> i32 {
    status(|| library()?.desktop().set_window_bounds(id(window)?, Rect { x, y, width, height }))
}

unsafe extern "C" fn bounds(window: Handle, x: *mut i32, y: *mut i32, width: *mut i32, height: *mut i32) -> i32 {
    outs!(x, y, width, height);
    status(|| {
        let bounds = library()?.desktop().window_bounds(id(window)?)?;
        for (out, value) in [(x, bounds.x), (y, bounds.y), (width, bounds.width), (height, bounds.height)] {
            out.offer(value);
        }
        Ok(())
    })
}

extern "C" fn window_id(window: Handle) -> i32 {
    value(|| id(window))
}

extern "C" fn destroy(window: Handle) {
    value(|| {
        let desktop = library()?.desktop();
        handles::release::<Window>(window).map(|last| last.iter().for_each(|window| desktop.destroy_window(window.0)))
    });
}

extern "C" fn set_surface_bounds(window: i32, surface: i32, x: i32, y: i32, width: i32, height: i32) -> i32 {
    status(|| library()?.desktop().set_surface_bounds(window, surface, Rect { x, y, width, height }))
}
