//! NSOpenGLContext.

use std::sync::Arc;

use cgltrace_api::cgl::*;
use cgltrace_api::gl::{GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE};
use cgltrace_api::nsopengl::*;
use cgltrace_api::{Family, count_for};
use cgltrace_layer::cgl::{self, Attachment};
use cgltrace_layer::edge::In;
use cgltrace_layer::gl::PixelKind;
use cgltrace_layer::{Error, Handle, Registry, Result, window};
use parking_lot::Mutex;

use crate::pixel_buffer::PixelBuffer;

#[derive(Clone, Default)]
pub enum Drawable {
    /// None, a display, or memory.
    #[default]
    Other,
    View(Handle),
    /// The context keeps its pixel buffer alive.
    PixelBuffer {
        handle: Handle,
        attachment: Attachment,
        _kept: Arc<PixelBuffer>,
    },
}

pub struct Context {
    pub cgl: cgl::Context,
    drawable: Mutex<Drawable>,
}

pub static CONTEXTS: Registry<Context> = Registry::new();

/// The CGL option behind a parameter that is only on or off.
fn option(parameter: i32) -> Option<i32> {
    [
        (NSOpenGLCPSwapRectangleEnable, kCGLCESwapRectangle),
        (NSOpenGLCPRasterizationEnable, kCGLCERasterization),
        (NSOpenGLCPStateValidation, kCGLCEStateValidation),
    ]
    .into_iter()
    .find_map(|(name, option)| (name == parameter).then_some(option))
}

/// The parameters that have the same number in CGL, with as many values as the description of this class allows for.
fn cgl_parameter(parameter: i32) -> Result<(i32, usize)> {
    let count = count_for(Family::NsOpenGl, parameter.into());
    (count == count_for(Family::Cgl, parameter.into())).then_some((parameter, count)).ok_or(Error(kCGLBadEnumeration))
}

impl Context {
    pub fn add(cgl: cgl::Context) -> Handle {
        CONTEXTS.add(Self { cgl, drawable: Mutex::default() })
    }

    /// CGL knows which is current, so a change made there shows here.
    pub fn current() -> Handle {
        let current = cgl::current();
        CONTEXTS.find(|context| context.cgl.handle() == current)
    }

    pub fn drawable(&self) -> Drawable {
        self.drawable.lock().clone()
    }

    pub fn view(&self) -> Handle {
        if let Drawable::View(view) = self.drawable() { view } else { Handle::NULL }
    }

    /// Notes the new drawable if `attach` succeeds.
    pub fn attach(&self, drawable: Drawable, attach: impl FnOnce(&cgl::Context) -> Result<()>) -> Result<()> {
        attach(&self.cgl)?;
        *self.drawable.lock() = drawable;
        Ok(())
    }

    /// nil clears the drawable.
    pub fn set_view(&self, view: Handle) -> Result<()> {
        if view.is_null() {
            return self.attach(Drawable::Other, cgl::Context::clear_drawable);
        }
        self.attach(Drawable::View(view), |cgl| window::view(view)?.attach(cgl))?;
        // CGL sets the viewport only for a context's first drawable.
        let [width, height] = self.cgl.drawable_size()?;
        self.cgl.gl()?.set_viewport([0, 0, width, height]);
        Ok(())
    }

    pub fn update(&self) -> Result<()> {
        if let Drawable::View(view) = self.drawable() {
            window::view(view)?.place()?;
        }
        self.cgl.update()
    }

    pub fn set_values(&self, parameter: i32, values: In<i32>) -> Result<()> {
        match option(parameter) {
            Some(option) => self.cgl.set_enabled(option, values.at(0)? != 0),
            None => {
                cgl_parameter(parameter).and_then(|(name, count)| self.cgl.set_parameter(name, &values.take(count)?))
            }
        }
    }

    pub fn values(&self, parameter: i32) -> Result<Vec<i32>> {
        match option(parameter) {
            Some(option) => Ok(vec![self.cgl.is_enabled(option)?.into()]),
            None => self.cgl.parameter(cgl_parameter(parameter)?.0),
        }
    }

    /// The reference calls `target` the texture's identifier, and programs pass a texture target. Both work.
    pub fn create_texture(&self, target: u32, view: Handle, format: u32) -> Result<()> {
        let surface = window::view(view)?;
        let owner = CONTEXTS.get(CONTEXTS.find(|context| context.view() == view)).ok_or(Error(kCGLBadDrawable))?;
        let picture = owner.cgl.picture(PixelKind::Color, |reader| surface.join(reader))?;
        let gl = self.cgl.gl()?;
        match target {
            GL_TEXTURE_2D | GL_TEXTURE_RECTANGLE => gl.upload(target, 0, format, &picture),
            name => gl.create_texture(name, format, &picture),
        }
        Ok(())
    }
}
