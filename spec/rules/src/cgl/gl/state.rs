//! The few GL commands that the model understands, and the state that they set.

use cgltrace_api::{cgl::kCGLPFADoubleBuffer, gl::*, id};
use cgltrace_format::Call;

use super::canvas::Buffer;
use crate::cgl::Fact;
use crate::cgl::request::Request;
use crate::rule;

pub(super) const TEXTURE_TARGETS: [u32; 3] = [GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_CUBE_MAP];
const MATRIX_MODES: [u32; 3] = [GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE];

/// What `glPushAttrib` saves of it.
#[derive(Clone)]
pub(super) struct Attributes {
    pub(super) clear_color: [f32; 4],
    pub(super) color: [f32; 4],
    pub(super) texture_coordinate: [f32; 2],
    pub(super) viewport: Option<Fact<[i32; 4]>>,
    pub(super) scissor: Option<Fact<[i32; 4]>>,
    pub(super) scissor_test: bool,
    pub(super) draw_buffer: Option<u32>,
    pub(super) read_buffer: Option<u32>,
    /// By position in [`TEXTURE_TARGETS`].
    pub(super) texturing: [bool; 3],
    pub(super) textures: [u32; 3],
    matrix_mode: usize,
}

impl Attributes {
    /// Takes the groups in `mask` from `other`.
    pub(super) fn take(&mut self, other: &Self, mask: u32) {
        let has = |bits: u32| mask & bits != 0;
        if has(GL_COLOR_BUFFER_BIT) {
            (self.clear_color, self.draw_buffer) = (other.clear_color, other.draw_buffer);
        }
        if has(GL_CURRENT_BIT) {
            (self.color, self.texture_coordinate) = (other.color, other.texture_coordinate);
        }
        if has(GL_VIEWPORT_BIT) {
            self.viewport = other.viewport;
        }
        if has(GL_SCISSOR_BIT) {
            self.scissor = other.scissor;
        }
        if has(GL_SCISSOR_BIT | GL_ENABLE_BIT) {
            self.scissor_test = other.scissor_test;
        }
        if has(GL_PIXEL_MODE_BIT) {
            self.read_buffer = other.read_buffer;
        }
        if has(GL_TEXTURE_BIT | GL_ENABLE_BIT) {
            self.texturing = other.texturing;
        }
        if has(GL_TEXTURE_BIT) {
            self.textures = other.textures;
        }
        if has(GL_TRANSFORM_BIT) {
            self.matrix_mode = other.matrix_mode;
        }
    }
}

/// All matrices are the identity: a command that changes one is not understood.
pub(super) struct State {
    pub(super) now: Attributes,
    saved: Vec<(u32, Attributes)>,
    /// Pushes, by position in [`MATRIX_MODES`].
    pushed: [u8; 3],
    pub(super) render_mode: u32,
    has_result_buffer: [bool; 2],
    pub(super) framebuffer: u32,
    pub(super) open_list: Option<u32>,
    pub(super) default_buffer: u32,
    is_core: bool,
}

fn floats<const N: usize>(call: &Call) -> Option<[f32; N]> {
    let values: Option<Vec<f32>> = call.args.iter().map(|value| value.as_f64().map(|it| it as f32)).collect();
    values?.try_into().ok()
}

fn color(values: [f32; 4]) -> Option<[f32; 4]> {
    values.iter().all(|value| (0.0..=1.0).contains(value)).then_some(values)
}

/// The first `N` arguments.
pub(super) fn ints<const N: usize>(call: &Call) -> Option<[i32; N]> {
    let values: Option<Vec<i32>> = call.args.iter().take(N).map(|value| value.as_int().map(|it| it as i32)).collect();
    values?.try_into().ok()
}

pub(super) fn first(call: &Call) -> Option<u32> {
    ints(call).map(|[first]| first as u32)
}

fn area(call: &Call) -> Option<Option<Fact<[i32; 4]>>> {
    let value = ints(call).filter(|area| area.iter().all(|value| (0..=2048).contains(value)))?;
    Some(Some(Fact { value, why: rule::GL_STATE_PER_CONTEXT }))
}

impl State {
    pub(super) fn new(request: &Request) -> Self {
        let default_buffer = if request.has(kCGLPFADoubleBuffer) { GL_BACK } else { GL_FRONT };
        let empty = Some(Fact { value: [0; 4], why: rule::GL_NO_DRAWABLE });
        let now = Attributes {
            clear_color: [0.0; 4],
            color: [1.0; 4],
            texture_coordinate: [0.0; 2],
            viewport: empty,
            scissor: empty,
            scissor_test: false,
            draw_buffer: Some(default_buffer),
            read_buffer: Some(default_buffer),
            texturing: [false; 3],
            textures: [0; 3],
            matrix_mode: 0,
        };
        Self {
            now,
            saved: Vec::new(),
            pushed: [0; 3],
            render_mode: GL_RENDER,
            has_result_buffer: [false; 2],
            framebuffer: 0,
            open_list: None,
            default_buffer,
            is_core: request.is_core(),
        }
    }

    pub(super) fn is_ready_to_switch(&self) -> bool {
        self.render_mode == GL_RENDER && self.saved.is_empty() && self.pushed == [0; 3]
    }

    /// Applies a command that only sets state. `None` if it is not understood, or would be a GL error.
    pub(super) fn apply(&mut self, call: &Call, has_buffer: impl Fn(Buffer) -> bool) -> Option<()> {
        let now = &mut self.now;
        match call.info().canonical {
            id::glClearColor => now.clear_color = color(floats(call)?)?,
            id::glViewport => now.viewport = area(call)?,
            id::glScissor => now.scissor = area(call)?,
            id::glDrawBuffer => {
                let is_valid = |&name: &u32| name == GL_NONE || Buffer::drawn_by(name).into_iter().any(&has_buffer);
                now.draw_buffer = Some(first(call).filter(is_valid)?);
            }
            id::glReadBuffer => {
                now.read_buffer = Some(first(call).filter(|&name| Buffer::read_from(name).is_some_and(&has_buffer))?);
            }
            function @ (id::glEnable | id::glDisable) => match first(call)? {
                GL_SCISSOR_TEST => now.scissor_test = function == id::glEnable,
                GL_DITHER => {}
                target => {
                    now.texturing[TEXTURE_TARGETS.iter().position(|&it| it == target)?] = function == id::glEnable
                }
            },
            _ if self.is_core => return None,
            _ => return self.apply_legacy(call),
        }
        Some(())
    }

    fn apply_legacy(&mut self, call: &Call) -> Option<()> {
        let now = &mut self.now;
        let pushed = &mut self.pushed[now.matrix_mode];
        match call.function {
            id::glColor4f => now.color = color(floats(call)?)?,
            id::glColor3f => now.color = floats(call).and_then(|[red, green, blue]| color([red, green, blue, 1.0]))?,
            id::glTexCoord2f => now.texture_coordinate = floats(call)?,
            id::glLoadIdentity => {}
            id::glMatrixMode => now.matrix_mode = MATRIX_MODES.iter().position(|&mode| Some(mode) == first(call))?,
            // Every stack has room for one push.
            id::glPushMatrix => *pushed = (*pushed == 0).then_some(1)?,
            id::glPopMatrix => *pushed = pushed.checked_sub(1)?,
            id::glPushAttrib if self.saved.len() < 16 => self.saved.push((first(call)?, now.clone())),
            id::glPopAttrib => self.saved.pop().map(|(mask, saved)| now.take(&saved, mask))?,
            function @ (id::glSelectBuffer | id::glFeedbackBuffer) if self.render_mode == GL_RENDER => {
                self.has_result_buffer[usize::from(function == id::glFeedbackBuffer)] = ints::<1>(call)?[0] > 0;
            }
            id::glRenderMode => {
                let is_valid = |&mode: &u32| match mode {
                    GL_SELECT | GL_FEEDBACK => self.has_result_buffer[usize::from(mode == GL_FEEDBACK)],
                    _ => mode == GL_RENDER,
                };
                self.render_mode = first(call).filter(is_valid)?;
            }
            _ => return None,
        }
        Some(())
    }
}
