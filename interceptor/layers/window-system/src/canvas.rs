//! A window or pixmap of the program's, which pictures are put on.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use crate::Server;
use crate::host::say_once;
use crate::segment::Segment;

/// The bytes of a PutImage request besides its pixels.
const REQUEST_HEADER: usize = 32;
/// After each of its first frames, a program finds all the events of its new window, as it does with Mesa. Otherwise
/// chance would decide in which frame it wakes for one, and two runs under `--clock` would differ.
const SETTLING_FRAMES: u64 = 4;

pub struct Canvas {
    pub server: Arc<Server>,
    id: u32,
    depth: u8,
    pub(crate) is_pixmap: bool,
    graphics: u32,
    frames: AtomicU64,
    /// As the server last told it.
    size: Mutex<[i32; 2]>,
    /// The inner `None` if the server takes none.
    segment: Mutex<Option<Option<Segment>>>,
}

impl Canvas {
    /// `None` if the server knows no such window or pixmap.
    pub fn new(server: &Arc<Server>, id: u32) -> Option<Self> {
        server.ask(|connection| {
            let (found, graphics) = (connection.get_geometry(id)?.reply()?, connection.generate_id()?);
            connection.create_gc(graphics, id, &CreateGCAux::new().graphics_exposures(0))?.check()?;
            let size = Mutex::new([found.width.into(), found.height.into()]);
            let is_pixmap = connection.get_window_attributes(id)?.reply().is_err();
            Ok(Self {
                server: server.clone(),
                id,
                depth: found.depth,
                is_pixmap,
                graphics,
                frames: AtomicU64::new(0),
                size,
                segment: Mutex::default(),
            })
        })
    }

    pub(crate) fn size(&self) -> [i32; 2] {
        *self.size.lock()
    }

    /// Asks the server for the size, and so waits until it has done all that came before. Answers whether it is there.
    pub(crate) fn measure(&self) -> bool {
        let found = self.server.ask(|connection| Ok(connection.get_geometry(self.id)?.reply()?));
        found.map(|found| *self.size.lock() = [found.width.into(), found.height.into()]).is_some()
    }

    /// As a [`crate::Painter`]. A window that has gone shows nothing, and that is no error.
    pub(crate) fn paint(&self, [width, height]: [i32; 2], fill: &mut dyn FnMut(&mut [u8])) {
        if ![24, 32].contains(&self.depth) {
            return say_once(format!("a window of depth {} shows no frames: they need 24 or 32", self.depth));
        }
        let (width, height, len) = (width as u16, height as u16, width as usize * height as usize * 4);
        let mut segment = self.segment.lock();
        if segment.as_ref().is_none_or(|known| known.as_ref().is_some_and(|segment| segment.len < len)) {
            *segment = Some(Segment::new(&self.server, len));
        }
        if let Some(Some(segment)) = &mut *segment {
            fill(&mut segment.bytes()[..len]);
            self.server.ask(|connection| self.put_shared(connection, width, height, segment.id));
        } else {
            let mut pixels = vec![0; len];
            fill(&mut pixels);
            self.server.ask(|connection| self.put(connection, width, &pixels));
        }
        self.measure();
        if self.frames.fetch_add(1, Ordering::Relaxed) < SETTLING_FRAMES {
            self.server.settle();
        }
    }

    fn put_shared(
        &self,
        connection: &XCBConnection,
        width: u16,
        height: u16,
        segment: u32,
    ) -> Result<(), ReplyOrIdError> {
        let Self { id, graphics, depth, .. } = *self;
        let format = ImageFormat::Z_PIXMAP.into();
        connection
            .shm_put_image(id, graphics, width, height, 0, 0, width, height, 0, 0, depth, format, false, segment, 0)?
            .ignore_error();
        Ok(())
    }

    fn put(&self, connection: &XCBConnection, width: u16, pixels: &[u8]) -> Result<(), ReplyOrIdError> {
        let Self { id, graphics, depth, .. } = *self;
        let row = usize::from(width) * 4;
        let rows = ((connection.maximum_request_bytes() - REQUEST_HEADER) / row).max(1);
        for (at, band) in pixels.chunks(rows * row).enumerate() {
            let (top, height) = ((at * rows) as i16, (band.len() / row) as u16);
            connection
                .put_image(ImageFormat::Z_PIXMAP, id, graphics, width, height, 0, top, 0, depth, band)?
                .ignore_error();
        }
        Ok(())
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.server.ask(|connection| Ok(connection.free_gc(self.graphics).map(|sent| sent.ignore_error())?));
    }
}
