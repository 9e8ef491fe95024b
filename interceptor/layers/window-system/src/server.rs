//! The program's own connection to its X server. Our requests go through it, so they keep their place among its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{ConnectionExt as _, Screen, VisualClass};
use x11rb::xcb_ffi::XCBConnection;

use crate::xlib;

/// By the address of the Xlib display or the xcb connection.
static OPEN: Mutex<BTreeMap<usize, Arc<Server>>> = Mutex::new(BTreeMap::new());

pub struct Server {
    /// Gone once the program has closed it.
    connection: RwLock<Option<XCBConnection>>,
    /// The Xlib display over it, if there is one.
    display: Option<usize>,
    screens: Vec<Screen>,
    /// A forked child must not write to its parent's socket.
    process: u32,
}

impl Server {
    /// # Safety
    /// `display` must be null or an open Xlib display.
    pub unsafe fn of_display(display: usize) -> Option<Arc<Self>> {
        extern "C" fn closing(display: usize, _codes: usize) -> i32 {
            Server::forget(display);
            0
        }

        // SAFETY: the caller vouches for the display.
        Self::find(display, Some(display), || unsafe {
            xlib::on_close(display, closing).and_then(|()| xlib::connection(display))
        })
    }

    /// # Safety
    /// `connection` must be null or an xcb connection that stays open until [`Self::forget`].
    pub unsafe fn of_connection(connection: usize) -> Option<Arc<Self>> {
        Self::find(connection, None, || Some(connection))
    }

    fn find(key: usize, display: Option<usize>, raw: impl FnOnce() -> Option<usize>) -> Option<Arc<Self>> {
        let mut open = OPEN.lock();
        if key != 0 && !open.contains_key(&key) {
            // SAFETY: both callers vouch for the connection, which stays the program's to close.
            let connection = unsafe { XCBConnection::from_raw_xcb_connection(raw()? as *mut _, false) }.ok()?;
            let screens = connection.setup().roots.clone();
            open.insert(
                key,
                Arc::new(Self {
                    connection: RwLock::new(Some(connection)),
                    display,
                    screens,
                    process: std::process::id(),
                }),
            );
        }
        open.get(&key).cloned()
    }

    /// The program is done with the connection at this address.
    pub fn forget(key: usize) {
        let server = OPEN.lock().remove(&key);
        server.inspect(|server| *server.connection.write() = None);
    }

    pub fn is_open(&self) -> bool {
        self.connection.read().is_some()
    }

    /// `None` if a request fails, or the connection is no longer ours to use.
    pub fn ask<R>(&self, requests: impl FnOnce(&XCBConnection) -> Result<R, ReplyOrIdError>) -> Option<R> {
        requests(self.connection.read().as_ref().filter(|_| self.process == std::process::id())?).ok()
    }

    /// Moves every event so far into Xlib's queue, which a round trip through xcb does not.
    pub(crate) fn settle(&self) {
        // SAFETY: the display is open for as long as its connection can be asked.
        self.display.inspect(|display| _ = self.ask(|_| Ok(unsafe { xlib::sync(*display) })));
    }

    pub fn screen(&self, number: i32) -> Option<&Screen> {
        self.screens.get(usize::try_from(number).ok()?)
    }

    /// The opaque visuals of a screen that can show our pictures, the default one first.
    pub fn visuals(&self, screen: i32) -> Vec<u32> {
        self.visuals_of_depth(screen, 24)
    }

    /// Whether a window of this visual can show our pictures, with their alpha or without.
    pub fn can_show(&self, screen: i32, visual: u32) -> bool {
        [24, 32].into_iter().any(|depth| self.visuals_of_depth(screen, depth).contains(&visual))
    }

    fn visuals_of_depth(&self, screen: i32, depth: u8) -> Vec<u32> {
        let Some(screen) = self.screen(screen) else { return Vec::new() };
        let deep = screen.allowed_depths.iter().filter(|it| it.depth == depth).flat_map(|it| &it.visuals);
        let plain = deep.filter(|it| it.class == VisualClass::TRUE_COLOR && it.red_mask == 0xFF_0000);
        let mut visuals: Vec<u32> = plain.map(|it| it.visual_id).collect();
        visuals.sort_by_key(|&visual| visual != screen.root_visual);
        visuals
    }

    /// The screen and the visual of a window.
    pub fn visual_of(&self, window: u32) -> Option<(i32, u32)> {
        let visual = self.ask(|connection| Ok(connection.get_window_attributes(window)?.reply()?.visual))?;
        Some(((0..self.screens.len() as i32).find(|&screen| self.can_show(screen, visual))?, visual))
    }

    /// An id that no resource has.
    pub fn fresh_id(&self) -> Option<u32> {
        self.ask(XCBConnection::generate_id)
    }

    /// The major opcode, the first event and the first error of an extension.
    pub fn extension(&self, name: &'static str) -> Option<[u8; 3]> {
        let found = self.ask(|connection| Ok(connection.extension_information(name)?))??;
        Some([found.major_opcode, found.first_event, found.first_error])
    }
}
