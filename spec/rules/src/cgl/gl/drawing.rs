//! Clears, rectangles and swaps, and the pixels that must be read back after them.

use cgltrace_api::{cgl::*, gl::*};
use cgltrace_format::{Call, Handle};

use super::canvas::{Buffer, CanvasId, Image};
use super::picture::{Color, Picture, Precision, Rect, compare_pixels};
use super::state::{first, ints};
use crate::cgl::Model;
use crate::cgl::drawables::Drawable;
use crate::judge::Judge;
use crate::rule::{self, RuleId};

pub(super) fn bytes(color: [f32; 4]) -> Color {
    color.map(|channel| (channel * 255.0).round() as u8)
}

/// The pixel at (`x`, `y`) of tightly packed RGBA rows.
pub(super) fn packed(data: &[u8], width: i32, x: i32, y: i32) -> Option<Color> {
    data.get((y as usize * width as usize + x as usize) * 4..)?.first_chunk().copied()
}

fn image(drawable: Drawable, buffer: Buffer) -> Image {
    match drawable {
        Drawable::PBuffer { face, level, .. } => (face, level, buffer),
        _ => (0, 0, buffer),
    }
}

impl Model {
    pub(super) fn clear(&mut self, handle: Handle, call: &Call) -> Option<()> {
        let context = self.contexts.get(&handle)?;
        let others = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
        if first(call).filter(|mask| mask & !(others | GL_COLOR_BUFFER_BIT) == 0)? & GL_COLOR_BUFFER_BIT == 0 {
            return Some(());
        }
        // A clear is no primitive, but a driver may draw it as one.
        let is_sure = context.settings.is_enabled(kCGLCERasterization);
        self.paint(handle, Rect::ALL, Some(bytes(context.gl.state.as_ref()?.now.clear_color)).filter(|_| is_sure))
    }

    pub(super) fn rectangle(&mut self, handle: Handle, call: &Call) -> Option<()> {
        let context = self.contexts.get(&handle)?;
        if !context.settings.is_enabled(kCGLCERasterization) {
            if let Some(canvas) = context.drawable.canvas(handle) {
                self.gl.change(canvas, handle).relabel(|_| rule::OPTION_RASTERIZATION);
            }
            return Some(());
        }
        let Some([x, y, width, height]) = context.gl.state.as_ref()?.now.viewport.map(|fact| fact.value) else {
            return self.paint(handle, Rect::ALL, None);
        };
        // Only edges between pixels are certain.
        let edge = |at: usize, origin: i32, extent: i32| {
            let place = (call.args.get(at)?.as_f64()?.clamp(-1.0, 1.0) + 1.0) / 2.0 * f64::from(extent);
            ((place - place.round()).abs() < 0.01).then_some(origin + place.round() as i32)
        };
        let (left, right) = (edge(0, x, width)?, edge(2, x, width)?);
        let (bottom, top) = (edge(1, y, height)?, edge(3, y, height)?);
        let rect =
            Rect { left: left.min(right), bottom: bottom.min(top), right: left.max(right), top: bottom.max(top) };
        let (color, why) = self.fragment_color(handle).map_or((None, None), |(color, why)| (Some(color), why));
        self.paint_for(handle, rect, color, why)
    }

    fn paint(&mut self, handle: Handle, rect: Rect, color: Option<Color>) -> Option<()> {
        self.paint_for(handle, rect, color, None)
    }

    fn paint_for(&mut self, handle: Handle, rect: Rect, color: Option<Color>, why: Option<RuleId>) -> Option<()> {
        self.touch_memory(handle);
        let (context, request) =
            (self.contexts.get(&handle)?, &self.formats.live.get(&self.contexts.get(&handle)?.format)?.request);
        let state =
            context.gl.state.as_ref().filter(|state| state.framebuffer == 0 && state.render_mode == GL_RENDER)?;
        let Some(id) = context.drawable.canvas(handle) else { return Some(()) };
        let scissor =
            if state.now.scissor_test { state.now.scissor.map(|fact| Rect::new(fact.value)) } else { Some(Rect::ALL) };
        let Some((scissor, name)) = scissor.zip(state.now.draw_buffer) else {
            self.gl.blur(id);
            return Some(());
        };
        let (canvas, (face, level, _)) = (self.gl.change(id, handle), image(context.drawable, Buffer::Front));
        canvas.relabel(|other| {
            if (other.0, other.1) == (face, level) {
                rule::DRAW_BUFFERS_SEPARATE
            } else {
                rule::PBUFFER_IMAGES_SEPARATE
            }
        });
        let why = why.unwrap_or(match id {
            CanvasId::OffScreen(_) => rule::OFFSCREEN_DRAWS,
            CanvasId::PBuffer(_) => rule::PBUFFER_DRAWS,
            CanvasId::FullScreen => rule::FULLSCREEN_DRAWS,
            CanvasId::Surface(..) => rule::SURFACE_DRAWS,
        });
        for buffer in Buffer::drawn_by(name).into_iter().filter(|buffer| buffer.is_in(request) != Some(false)) {
            let picture = canvas.images.entry((face, level, buffer)).or_insert(Picture::unknown(why));
            picture.paint(rect.clip(scissor), color);
            picture.why = why;
        }
        Some(())
    }

    pub(super) fn flush(&mut self, handle: Handle, why: RuleId) -> Option<()> {
        if let Some(canvas) = self.contexts.get(&handle)?.drawable.canvas(handle) {
            self.gl.flush(canvas, handle);
            self.show_in_memory(handle, why);
        }
        Some(())
    }

    pub(in crate::cgl) fn swap(&mut self, handle: Handle) -> Option<()> {
        let context = self.contexts.get(&handle).filter(|context| context.gl.is_followed())?;
        let (id, request) = (context.drawable.canvas(handle)?, &self.formats.live.get(&context.format)?.request);
        if !request.double_buffered()? {
            // The reference says both that nothing happens and that there is a flush.
            let was_pending = self.gl.canvas(id)?.pending.is_some();
            self.gl.change(id, handle).relabel(|_| rule::FLUSH_SINGLE_BUFFER);
            if was_pending {
                return self.show_in_memory(handle, rule::FLUSH_SINGLE_BUFFER_FLUSHES);
            }
            return self.flush(handle, rule::FLUSH_SINGLE_BUFFER);
        }
        let (is_limited, keeps_back) =
            (context.settings.is_enabled(kCGLCESwapRectangle), request.has(kCGLPFABackingStore));
        let area =
            if is_limited { context.settings.given(kCGLCPSwapRectangle).map(Rect::new) } else { Some(Rect::ALL) };
        let Some(area) = area.filter(|_| !context.settings.is_enabled(kCGLCESurfaceBackingSize)) else {
            self.gl.blur(id);
            return self.touch_memory(handle);
        };
        let why = if is_limited { rule::FLUSH_SWAP_RECTANGLE } else { rule::FLUSH_COPIES };
        let canvas = self.gl.change(id, handle);
        for (front, back) in [(Buffer::Front, Buffer::Back), (Buffer::FrontRight, Buffer::BackRight)] {
            let (front, back) = (image(context.drawable, front), image(context.drawable, back));
            let shown = canvas.images.remove(&back).unwrap_or(Picture::unknown(why));
            let picture = canvas.images.entry(front).or_insert(Picture::unknown(why));
            picture.copy_from(&shown, area);
            picture.why = why;
            if keeps_back {
                canvas.images.entry(back).or_insert(shown).why = rule::FLUSH_BACKING_STORE;
            }
        }
        self.touch_memory(handle);
        self.flush(handle, rule::FLUSH_IMPLICIT)
    }

    pub(super) fn read_pixels(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let (call, context) = (judge.call, self.contexts.get(&handle)?);
        let state = context.gl.state.as_ref().filter(|state| state.framebuffer == 0)?;
        let [left, bottom, width, height, format, kind] = ints(call)?;
        let data =
            call.arg("pixels").as_bytes().filter(|_| (format as u32, kind as u32) == (GL_RGBA, GL_UNSIGNED_BYTE))?;
        let (id, buffer) = (context.drawable.canvas(handle)?, Buffer::read_from(state.now.read_buffer?)?);
        let picture = self.gl.picture(id, image(context.drawable, buffer), handle)?;
        // Of a drawable whose size is not known, only the corner is surely there.
        let (right, top) = context.gl.size.unwrap_or((16, 16));
        let inside = Rect::new([0, 0, right, top]);
        let mut precision = Precision::of(self.format_of(handle)?);
        let pbuffer = context.drawable.pbuffer().and_then(|pbuffer| self.pbuffers.get(&pbuffer));
        precision.has_alpha &= pbuffer.is_none_or(|pbuffer| pbuffer.internal_format == GL_RGBA);
        let is_scaled = context.settings.is_enabled(kCGLCESurfaceBackingSize);
        let expected = |x: i32, y: i32| {
            let (x, y) = (left.checked_add(x)?, bottom.checked_add(y)?);
            picture.at(x, y).filter(|_| inside.contains(x, y) && !is_scaled)
        };
        compare_pixels(judge, picture.why, (width, height), precision, expected, |x, y| packed(data, width, x, y));
        Some(())
    }
}
