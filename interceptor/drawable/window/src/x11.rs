//! A window on an X server. Its picture is its background, so the server repaints it and no event loop is needed.

use std::sync::Arc;

use parking_lot::Mutex;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyOrIdError;
use x11rb::properties::{WmSizeHints, WmSizeHintsSpecification};
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt as _, CreateGCAux, CreateWindowAux,
    ImageFormat, ImageOrder, PropMode, Rectangle, Screen, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::{Picture, Rect, Size, Style};

pub(crate) type Result<T> = std::result::Result<T, ReplyOrIdError>;

/// The bytes of a PutImage request besides its pixels.
const REQUEST_HEADER: usize = 32;

struct Server {
    connection: RustConnection,
    screen: Screen,
    /// A forked child must not write to its parent's socket.
    process: u32,
}

impl Server {
    /// One connection serves all windows, and outlives them: many servers reset when their last client leaves.
    fn shared() -> Option<Arc<Self>> {
        static SERVER: Mutex<Option<Arc<Server>>> = Mutex::new(None);
        let mut server = SERVER.lock();
        if server.as_ref().is_none_or(|server| server.process != std::process::id()) {
            *server = Self::connect().map(Arc::new);
        }
        server.clone()
    }

    fn connect() -> Option<Self> {
        let (connection, number) = RustConnection::connect(None).ok()?;
        let screen = connection.setup().roots.get(number)?.clone();
        if screen.root_depth != 24 || connection.setup().image_byte_order != ImageOrder::LSB_FIRST {
            eprintln!("cgltrace: the X screen is not 24 bits deep and little-endian, so windows stay headless");
            return None;
        }
        Some(Self { connection, screen, process: std::process::id() })
    }
}

pub(crate) struct Shown {
    server: Arc<Server>,
    window: u32,
    graphics: u32,
    background: Option<(u32, Size)>,
}

impl Shown {
    pub(crate) fn open(bounds: Rect, style: Style) -> Option<Self> {
        if style == Style::Headless {
            return None;
        }
        Self::create(Server::shared()?, bounds, style == Style::FullScreen).ok()
    }

    fn create(server: Arc<Server>, bounds: Rect, full_screen: bool) -> Result<Self> {
        let Server { connection, screen, .. } = &*server;
        let whole = Size { width: screen.width_in_pixels.into(), height: screen.height_in_pixels.into() };
        let Rectangle { x, y, width, height } = wire(if full_screen { whole.into() } else { bounds });
        let (window, graphics) = (connection.generate_id()?, connection.generate_id()?);
        let look =
            CreateWindowAux::new().background_pixel(screen.black_pixel).override_redirect(u32::from(full_screen));
        connection.create_window(
            0,
            window,
            screen.root,
            x,
            y,
            width,
            height,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &look,
        )?;
        connection.create_gc(
            graphics,
            window,
            &CreateGCAux::new().foreground(screen.black_pixel).graphics_exposures(0),
        )?;
        let shown = Self { server, window, graphics, background: None };
        shown.introduce(bounds)?;
        shown.server.connection.map_window(window)?.check()?;
        Ok(shown)
    }

    /// Tells a window manager the title and place, and not to cut the connection when the user closes the window.
    fn introduce(&self, bounds: Rect) -> Result<()> {
        let connection = &self.server.connection;
        let atom = |name: &str| Result::Ok(connection.intern_atom(false, name.as_bytes())?.reply()?.atom);
        connection.change_property8(
            PropMode::REPLACE,
            self.window,
            AtomEnum::WM_NAME,
            AtomEnum::STRING,
            b"cgltrace",
        )?;
        let (protocols, delete) = (atom("WM_PROTOCOLS")?, atom("WM_DELETE_WINDOW")?);
        connection.change_property32(PropMode::REPLACE, self.window, protocols, AtomEnum::ATOM, &[delete])?;
        let position = Some((WmSizeHintsSpecification::ProgramSpecified, bounds.x, bounds.y));
        WmSizeHints { position, ..WmSizeHints::new() }.set_normal_hints(connection, self.window)?;
        Ok(())
    }

    pub(crate) fn is_ours(&self) -> bool {
        self.server.process == std::process::id()
    }

    pub(crate) fn bounds(&self) -> Result<Rect> {
        let Server { connection, screen, .. } = &*self.server;
        let origin = connection.translate_coordinates(self.window, screen.root, 0, 0)?;
        let size = connection.get_geometry(self.window)?.reply()?;
        let origin = origin.reply()?;
        Ok([origin.dst_x.into(), origin.dst_y.into(), size.width.into(), size.height.into()].into())
    }

    pub(crate) fn set_bounds(&self, bounds: Rect) -> Result<()> {
        let Rectangle { x, y, width, height } = wire(bounds);
        let place = ConfigureWindowAux::new().x(i32::from(x)).y(i32::from(y));
        let place = place.width(u32::from(width)).height(u32::from(height));
        Ok(self.server.connection.configure_window(self.window, &place)?.check()?)
    }

    pub(crate) fn present(&mut self, picture: &Picture, area: Option<Rect>) -> Result<()> {
        let size = self.bounds()?.size();
        let area = area.unwrap_or(size.into());
        let Some(visible) = area.intersect(size.into()) else { return Ok(()) };
        let pixmap = self.background(size)?;
        let from_top = Rect { y: size.height - visible.y - visible.height, ..visible };
        self.put(pixmap, from_top, &picture.stretched(area, visible))?;
        let connection = &self.server.connection;
        connection
            .change_window_attributes(self.window, &ChangeWindowAttributesAux::new().background_pixmap(pixmap))?;
        connection.clear_area(false, self.window, 0, 0, 0, 0)?.check()?;
        while connection.poll_for_event()?.is_some() {}
        Ok(())
    }

    fn put(&self, pixmap: u32, place: Rect, pixels: &[u8]) -> Result<()> {
        let Server { connection, screen, .. } = &*self.server;
        let Rectangle { x, mut y, width, .. } = wire(place);
        let row = usize::from(width) * 4;
        for band in pixels.chunks(((connection.maximum_request_bytes() - REQUEST_HEADER) / row).max(1) * row) {
            let rows = (band.len() / row) as u16;
            connection.put_image(
                ImageFormat::Z_PIXMAP,
                pixmap,
                self.graphics,
                width,
                rows,
                x,
                y,
                0,
                screen.root_depth,
                band,
            )?;
            y = y.saturating_add_unsigned(rows);
        }
        Ok(())
    }

    /// The background at this size. What the old one showed keeps its distance from the bottom left corner.
    fn background(&mut self, size: Size) -> Result<u32> {
        if let Some((pixmap, _)) = self.background.filter(|(_, old)| *old == size) {
            return Ok(pixmap);
        }
        let Server { connection, screen, .. } = &*self.server;
        let (pixmap, whole) = (connection.generate_id()?, wire(size.into()));
        connection.create_pixmap(screen.root_depth, pixmap, self.window, whole.width, whole.height)?;
        connection.poly_fill_rectangle(pixmap, self.graphics, &[whole])?;
        if let Some((old, old_size)) = self.background.replace((pixmap, size)) {
            let to = wire(Rect { y: size.height - old_size.height, ..old_size.into() });
            connection.copy_area(old, pixmap, self.graphics, 0, 0, to.x, to.y, to.width, to.height)?;
            connection.free_pixmap(old)?;
        }
        Ok(pixmap)
    }

    fn destroy(&self) -> Result<()> {
        let connection = &self.server.connection;
        if let Some((pixmap, _)) = self.background {
            connection.free_pixmap(pixmap)?;
        }
        connection.free_gc(self.graphics)?;
        Ok(connection.destroy_window(self.window)?.check()?)
    }
}

impl Drop for Shown {
    fn drop(&mut self) {
        if self.is_ours() {
            // It fails only if the window or the server is gone already.
            let _ = self.destroy();
        }
    }
}

/// The nearest rectangle that the protocol's 16-bit numbers can say.
fn wire(rect: Rect) -> Rectangle {
    let place = |value: i32| value.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
    let extent = |value: i32| value.clamp(1, i16::MAX.into()) as u16;
    Rectangle { x: place(rect.x), y: place(rect.y), width: extent(rect.width), height: extent(rect.height) }
}
