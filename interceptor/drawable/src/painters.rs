//! Windows that the program made itself, and that a layer knows how to put pictures on.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

/// Shows a picture of this size. It has the callback write blue, green, red and alpha bytes, top row first.
pub type Painter = Arc<dyn Fn([i32; 2], &mut dyn FnMut(&mut [u8])) + Send + Sync>;

static PAINTERS: Mutex<BTreeMap<i32, Painter>> = Mutex::new(BTreeMap::new());

/// Says where the surfaces of the window with this id show.
pub fn show_in(window: i32, painter: Option<Painter>) {
    let mut painters = PAINTERS.lock();
    let old = match painter {
        Some(painter) => painters.insert(window, painter),
        None => painters.remove(&window),
    };
    drop((painters, old));
}

pub(crate) fn painter(window: i32) -> Option<Painter> {
    PAINTERS.lock().get(&window).cloned()
}
