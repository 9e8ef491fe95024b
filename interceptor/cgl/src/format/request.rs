//! An attribute list, checked and with the attributes that it implies.

use std::collections::BTreeMap;

use cgltrace_api::{Group, cgl};
use cgltrace_drawable::{Result, ensure, error};
use cgltrace_machine::Dialect;

/// Attributes with their values; a Boolean one has 1. Of a repeated attribute the last counts.
pub(super) struct Request(BTreeMap<i32, i32>);

fn attributes() -> &'static Group {
    Group::named("CGLPixelFormatAttribute").expect("the description has the attributes")
}

fn takes_value(attribute: i32) -> bool {
    attributes().take_value.contains(&attribute.into())
}

/// Whether this is a Boolean attribute. AppKit passes the private 1262, and Macs take others near it.
pub(super) fn is_flag(attribute: i32, dialect: Dialect) -> bool {
    let private = attribute == 1262 || (dialect == Dialect::Macos && (1200..1300).contains(&attribute));
    private || (attributes().name_of(attribute.into()).is_some() && !takes_value(attribute))
}

impl Request {
    pub(super) fn parse(list: &[i32], dialect: Dialect) -> Result<Self> {
        let mut request = Self(BTreeMap::new());
        let mut items = list.iter().copied();
        while let Some(attribute) = items.next() {
            let value = if is_flag(attribute, dialect) { 1 } else { value_of(attribute, items.next())? };
            request.0.insert(attribute, value);
        }
        request.check_profile()?;
        request.add_implied();
        Ok(request)
    }

    fn check_profile(&self) -> Result<()> {
        let known = [cgl::kCGLOGLPVersion_Legacy, cgl::kCGLOGLPVersion_GL3_Core, cgl::kCGLOGLPVersion_GL4_Core];
        ensure!(known.contains(&self.profile()), kCGLBadAttribute, "{:#x} is not an OpenGL profile", self.profile());
        let legacy_buffers = self.size(cgl::kCGLPFAAuxBuffers) > 0 || self.size(cgl::kCGLPFAAccumSize) > 0;
        ensure!(
            !(self.is_core() && legacy_buffers),
            kCGLBadAttribute,
            "a core profile has no aux or accumulation buffers"
        );
        Ok(())
    }

    fn add_implied(&mut self) {
        let (off_screen, full_screen) = (self.has(cgl::kCGLPFAOffScreen), self.has(cgl::kCGLPFAFullScreen));
        let implied = [
            (off_screen, cgl::kCGLPFAClosestPolicy),
            (full_screen, cgl::kCGLPFASingleRenderer),
            (!off_screen && !full_screen, cgl::kCGLPFAWindow),
            (!self.has(cgl::kCGLPFAAllRenderers), cgl::kCGLPFACompliant),
            (self.has(cgl::kCGLPFATripleBuffer), cgl::kCGLPFADoubleBuffer),
        ];
        self.0.extend(implied.into_iter().filter(|(holds, _)| *holds).map(|(_, attribute)| (attribute, 1)));
    }

    pub(super) fn has(&self, attribute: i32) -> bool {
        self.0.contains_key(&attribute)
    }

    pub(super) fn value(&self, attribute: i32) -> Option<i32> {
        self.0.get(&attribute).copied()
    }

    pub(super) fn size(&self, attribute: i32) -> i32 {
        self.value(attribute).unwrap_or(0)
    }

    pub(super) fn profile(&self) -> i32 {
        self.value(cgl::kCGLPFAOpenGLProfile).unwrap_or(cgl::kCGLOGLPVersion_Legacy)
    }

    pub(super) fn is_core(&self) -> bool {
        self.profile() != cgl::kCGLOGLPVersion_Legacy
    }
}

fn value_of(attribute: i32, value: Option<i32>) -> Result<i32> {
    let name = attributes().name_of(attribute.into());
    let name = name.ok_or_else(|| error!(kCGLBadAttribute, "{attribute} is not a pixel format attribute"))?;
    let value = value.ok_or_else(|| error!(kCGLBadAttribute, "{name} has no value"))?;
    let any_bits = matches!(attribute, cgl::kCGLPFADisplayMask | cgl::kCGLPFAOpenGLProfile);
    ensure!(value >= 0 || any_bits, kCGLBadValue, "{name} is {value}, and must not be negative");
    Ok(value)
}
