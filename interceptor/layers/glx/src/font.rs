//! `glXUseXFont`: the server draws each glyph, and a display list gets it as a bitmap.

use cgltrace_api::gl::*;
use cgltrace_layer::below;
use x11rb::connection::Connection;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{ChangeGCAux, Char2b, ConnectionExt, CreateGCAux, ImageFormat, Rectangle};
use x11rb::xcb_ffi::XCBConnection;

use crate::contexts::current;

#[rustfmt::skip]
const TIGHT: [(u32, i32); 6] = [
    (GL_UNPACK_SWAP_BYTES, 0), (GL_UNPACK_LSB_FIRST, 0), (GL_UNPACK_ROW_LENGTH, 0), (GL_UNPACK_SKIP_ROWS, 0),
    (GL_UNPACK_SKIP_PIXELS, 0), (GL_UNPACK_ALIGNMENT, 1),
];

#[derive(Default)]
struct Glyph {
    size: [i32; 2],
    origin: [f32; 2],
    advance: f32,
    /// The bottom row first.
    bits: Vec<u8>,
}

fn draw(connection: &XCBConnection, font: u32, code: i32) -> Result<Glyph, ReplyOrIdError> {
    let text = [Char2b { byte1: (code >> 8) as u8, byte2: code as u8 }];
    let extents = connection.query_text_extents(font, &text)?.reply()?;
    let (ascent, descent) = (extents.overall_ascent, extents.overall_descent);
    let (width, height) = (extents.overall_right - extents.overall_left, i32::from(ascent) + i32::from(descent));
    let mut glyph = Glyph { advance: extents.overall_width as f32, ..Glyph::default() };
    if width <= 0 || height <= 0 {
        return Ok(glyph);
    }
    let (pixmap, graphics, root) =
        (connection.generate_id()?, connection.generate_id()?, connection.setup().roots[0].root);
    let (left, wide, high) = (-extents.overall_left as i16, width as u16, height as u16);
    connection.create_pixmap(24, pixmap, root, wide, high)?.ignore_error();
    connection.create_gc(graphics, pixmap, &CreateGCAux::new().font(font).foreground(0))?.ignore_error();
    connection
        .poly_fill_rectangle(pixmap, graphics, &[Rectangle { x: 0, y: 0, width: wide, height: high }])?
        .ignore_error();
    connection.change_gc(graphics, &ChangeGCAux::new().foreground(0xFF_FFFF))?.ignore_error();
    // One item: its length, its distance from the last, and the character.
    connection.poly_text16(pixmap, graphics, left, ascent, &[1, 0, text[0].byte1, text[0].byte2])?.ignore_error();
    let image = connection.get_image(ImageFormat::Z_PIXMAP, pixmap, 0, 0, wide, high, u32::MAX)?;
    connection.free_gc(graphics)?.ignore_error();
    connection.free_pixmap(pixmap)?.ignore_error();
    let byte = |pixels: &[u8]| pixels.chunks(4).enumerate().map(|(at, pixel)| (pixel[1] & 0x80) >> at).sum::<u8>();
    glyph.bits =
        image.reply()?.data.chunks(width as usize * 4).rev().flat_map(|row| row.chunks(32).map(byte)).collect();
    glyph.bits.resize((width as usize).div_ceil(8) * height as usize, 0);
    Ok(Glyph { size: [width, height], origin: [left.into(), f32::from(descent) - 1.0], ..glyph })
}

pub fn use_font(font: u32, first: i32, count: i32, first_list: u32) -> Option<()> {
    let (server, gl) = (current().display.server()?, below());
    // SAFETY: with this pixel storage, a glyph has the bytes that `glBitmap` reads.
    unsafe {
        gl.glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
        TIGHT.into_iter().for_each(|(name, value)| gl.glPixelStorei(name, value));
        for at in 0..count {
            let glyph = server.ask(|connection| draw(connection, font, first.wrapping_add(at))).unwrap_or_default();
            let Glyph { size: [width, height], origin: [x, y], advance, bits } = glyph;
            gl.glNewList(first_list.wrapping_add(at as u32), GL_COMPILE);
            gl.glBitmap(width, height, x, y, advance, 0.0, bits.first().map_or(std::ptr::null(), |_| bits.as_ptr()));
            gl.glEndList();
        }
        gl.glPopClientAttrib();
    }
    Some(())
}
