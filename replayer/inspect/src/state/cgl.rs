//! The CGL context, its pixel format and its drawable.

use std::ffi::c_void;
use std::ptr::null_mut;

use cgltrace_api::cgl::*;
use cgltrace_api::{Family, Group, HandleKind, Table, constant_name, count_for};
use cgltrace_engine::Scene;
use cgltrace_format::Printer;
use serde_json::Value as Json;

use super::Describer;
use crate::json::{Object, gl_name, one_or_many};

/// These are commands, and have no value.
const UNREADABLE: [i32; 2] = [kCGLCPSurfaceTexture, kCGLCPReclaimResources];

fn object<const N: usize>(members: [(&str, Json); N]) -> Object {
    members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn handle(scene: &Scene<'_, '_>, printer: &Printer, address: *mut c_void, kind: HandleKind) -> Json {
    scene.handle_at(address as usize, kind).map(|handle| printer.handle(handle)).into()
}

/// Asks for each member of a group. `get` is given room for any value, and answers with CGL's error.
fn members(group: &str, get: impl Fn(i32, *mut i32) -> i32, show: impl Fn(i32, i32) -> Json) -> Object {
    let Some(group) = Group::named(group) else { return Object::new() };
    let first_names = group.members.iter().filter(|it| group.name_of(it.value) == Some(it.name));
    let describe = |name: &str, key: i32| {
        let mut values = [0; 16];
        (!UNREADABLE.contains(&key) && get(key, values.as_mut_ptr()) == kCGLNoError).then_some(())?;
        let values = values[..count_for(Family::Cgl, key.into())].iter().map(|value| show(key, *value));
        Some((name.to_owned(), one_or_many(values)))
    };
    first_names.filter_map(|member| describe(member.name, member.value as i32)).collect()
}

fn named(group: &str, value: i32) -> Json {
    constant_name(group, value.into()).map_or(value.into(), Json::from)
}

/// What a context draws into, without its size. `context` must be one that the backend issued.
pub fn drawable(table: &Table, scene: &Scene<'_, '_>, printer: &Printer, context: usize) -> Object {
    let (context, mut pointer, mut face) = (context as *mut c_void, null_mut(), 0);
    let [mut one, mut two, mut three] = [0; 3];
    // SAFETY: the context is the backend's, and every output is a live local of its type.
    unsafe {
        if table.CGLGetPBuffer(context, &mut pointer, &mut face, &mut one, &mut two) == 0 && !pointer.is_null() {
            let pbuffer = handle(scene, printer, pointer, HandleKind::PBuffer);
            let face = gl_name(face).into();
            return object([
                ("kind", "pixel buffer".into()),
                ("handle", pbuffer),
                ("face", face),
                ("level", one.into()),
            ]);
        }
        if table.CGLGetOffScreen(context, &mut one, &mut two, &mut three, &mut pointer) == 0 && !pointer.is_null() {
            let memory = handle(scene, printer, pointer, HandleKind::Memory);
            return object([("kind", "off-screen".into()), ("handle", memory), ("rowbytes", three.into())]);
        }
        two = 0;
        if table.CGLGetSurface(context, &mut one, &mut two, &mut three) == 0 && two != 0 {
            return object([("kind", "window".into()), ("window", two.into()), ("surface", three.into())]);
        }
        one = 0;
        table.CGLGetParameter(context, kCGLCPHasDrawable, &mut one);
    }
    object([("kind", if one == 0 { "none" } else { "full screen" }.into())])
}

impl Describer<'_, '_, '_> {
    pub(super) fn cgl(&mut self) -> Object {
        let (table, mut screen) = (self.gl.table, 0);
        // SAFETY: the context and its format are the backend's, and `members` gives room for any value.
        let (context, format, mut described, enables, mut attributes) = unsafe {
            let context = table.CGLGetCurrentContext();
            let format = table.CGLGetPixelFormat(context);
            table.CGLGetVirtualScreen(context, &mut screen);
            let take_value = Group::named("CGLPixelFormatAttribute").map_or(&[][..], |group| group.take_value);
            let attribute = |key: i32, value: i32| match key {
                kCGLPFAOpenGLProfile => named("CGLOpenGLProfile", value),
                kCGLPFARendererID => format!("{value:#010x}").into(),
                _ if take_value.contains(&key.into()) => value.into(),
                _ => (value != 0).into(),
            };
            let parameter = |key, value: i32| {
                if key == kCGLCPCurrentRendererID { format!("{value:#010x}").into() } else { value.into() }
            };
            let describe = |key, out| match format.is_null() {
                true => kCGLBadPixelFormat,
                false => table.CGLDescribePixelFormat(format, screen, key, out),
            };
            (
                context,
                format,
                members("CGLContextParameter", |key, out| table.CGLGetParameter(context, key, out), parameter),
                members("CGLContextEnable", |key, out| table.CGLIsEnabled(context, key, out), |_, it| (it != 0).into()),
                members("CGLPixelFormatAttribute", describe, attribute),
            )
        };
        let name = self.scene.context().map(|handle| self.printer.handle(handle));
        described
            .extend(enables.into_iter().chain(object([("handle", name.into()), ("virtual_screen", screen.into())])));
        attributes.insert("handle".to_owned(), handle(self.scene, self.printer, format, HandleKind::PixelFormat));
        let mut drawable = drawable(table, self.scene, self.printer, context as usize);
        if let Some([width, height]) = self.scene.drawable_size() {
            drawable.extend(object([("width", width.into()), ("height", height.into())]));
        }
        object([("context", described.into()), ("pixel_format", attributes.into()), ("drawable", drawable.into())])
    }
}
