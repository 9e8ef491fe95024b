//! Carbon's windows. They have no frame, so every region of one is its content.

use std::collections::BTreeMap;

use parking_lot::Mutex;

use crate::exports::*;

const PARAM_ERR: i32 = -50;

#[repr(C)]
struct Rect {
    top: i16,
    left: i16,
    bottom: i16,
    right: i16,
}

impl Rect {
    fn origin_and_size(&self) -> [i32; 4] {
        let [top, left, bottom, right] = [self.top, self.left, self.bottom, self.right].map(i32::from);
        [left, top, right - left, bottom - top]
    }
}

static ROOT_VIEWS: Mutex<BTreeMap<usize, usize>> = Mutex::new(BTreeMap::new());

fn status(succeeded: bool) -> i32 {
    if succeeded { 0 } else { PARAM_ERR }
}

#[unsafe(no_mangle)]
extern "C" fn CreateNewWindow(_class: u32, _attributes: u32, bounds: Option<&Rect>, window: Option<&mut usize>) -> i32 {
    let (Some([x, y, width, height]), Some(window)) = (bounds.map(Rect::origin_and_size), window) else {
        return PARAM_ERR;
    };
    *window = cgltraceWindowCreate(x, y, width, height);
    status(*window != 0)
}

#[unsafe(no_mangle)]
extern "C" fn DisposeWindow(window: usize) {
    if let Some(view) = ROOT_VIEWS.lock().remove(&window) {
        cgltraceViewDestroy(view);
    }
    cgltraceWindowDestroy(window);
}

#[unsafe(no_mangle)]
extern "C" fn GetWindowBounds(window: usize, _region: u16, bounds: Option<&mut Rect>) -> i32 {
    let [mut x, mut y, mut width, mut height] = [0; 4];
    let (0, Some(bounds)) = (cgltraceWindowGetBounds(window, &mut x, &mut y, &mut width, &mut height), bounds) else {
        return PARAM_ERR;
    };
    let (bottom, right) = (y.saturating_add(height) as i16, x.saturating_add(width) as i16);
    *bounds = Rect { top: y as i16, left: x as i16, bottom, right };
    0
}

#[unsafe(no_mangle)]
extern "C" fn SetWindowBounds(window: usize, _region: u16, bounds: Option<&Rect>) -> i32 {
    let set = |[x, y, width, height]: [i32; 4]| cgltraceWindowSetBounds(window, x, y, width, height) == 0;
    status(bounds.map(Rect::origin_and_size).is_some_and(set))
}

/// A view with an empty frame fills its window.
#[unsafe(no_mangle)]
extern "C" fn HIViewGetRoot(window: usize) -> usize {
    *ROOT_VIEWS.lock().entry(window).or_insert_with(|| cgltraceViewCreate(window, 0, 0, 0, 0))
}
