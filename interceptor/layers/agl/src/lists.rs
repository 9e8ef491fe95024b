//! Pixel formats and renderer information. AGL hands out a list, one entry for each that CGL would index.

use std::sync::Arc;

use cgltrace_api::agl::*;
use cgltrace_api::cgl::*;
use cgltrace_layer::cgl::{Format, RendererInfo};
use cgltrace_layer::display::Display;
use cgltrace_layer::{Error, Handle, Registry, Result, ensure};

use crate::attributes::{self, Attribute, value_of};

pub struct Entry<T> {
    pub list: Arc<T>,
    pub index: i32,
    pub next: Handle,
}

pub struct Lists<T> {
    entries: Registry<Entry<T>>,
    /// The error for a handle that is none of these.
    invalid: i32,
}

pub static FORMATS: Lists<Formats> = Lists { entries: Registry::new(), invalid: AGL_BAD_PIXELFMT };
pub static RENDERERS: Lists<RendererInfo> = Lists { entries: Registry::new(), invalid: AGL_BAD_RENDINFO };

impl<T> Lists<T> {
    /// Gives the first entry.
    fn add(&self, list: T, count: i32) -> Handle {
        let list = Arc::new(list);
        (0..count).rfold(Handle::NULL, |next, index| self.entries.add(Entry { list: Arc::clone(&list), index, next }))
    }

    pub fn get(&self, handle: Handle) -> Result<Arc<Entry<T>>> {
        self.entries.get(handle).ok_or(Error(self.invalid))
    }

    /// Only the first entry stands for the list.
    pub fn destroy(&self, mut handle: Handle) -> Result<()> {
        ensure(self.get(handle)?.index == 0, self.invalid)?;
        while let Some(entry) = self.entries.remove(handle) {
            handle = entry.next;
        }
        Ok(())
    }
}

pub struct Formats {
    pub cgl: Format,
    /// The displays that were asked for, or all.
    pub wanted: u32,
    /// The display ids of each entry. Programs keep pointers into these.
    pub displays: Vec<Vec<u32>>,
}

/// The mask of the displays with these ids; `None` if there are none, which stands for all.
pub fn mask_of(ids: &[u64]) -> Result<Option<u32>> {
    let mask = |id: &u64| u32::try_from(*id).ok().map(|id| Display(id).mask()).filter(|&mask| mask != 0);
    let masks: Option<Vec<u32>> = ids.iter().map(mask).collect();
    Ok(masks.ok_or(Error(AGL_BAD_GDEV))?.into_iter().reduce(|all, mask| all | mask))
}

pub fn choose_format(devices: Option<u32>, attributes: &[Attribute]) -> Result<Handle> {
    let Some(mut list) = attributes::translate(attributes)? else { return Ok(Handle::NULL) };
    if let Some(mask) = devices {
        ensure(mask.count_ones() == 1 || value_of(attributes, AGL_FULLSCREEN).is_none(), AGL_BAD_VALUE)?;
        list.retain(|(attribute, _)| *attribute != kCGLPFADisplayMask);
        list.push((kCGLPFADisplayMask, Some(mask as i32)));
    }
    let Some(cgl) = Format::choose(&list)? else { return Ok(Handle::NULL) };
    let screens = cgl.screens()?;
    let mut masks: Vec<i32> =
        (0..screens).map(|screen| cgl.describe(screen, kCGLPFADisplayMask)).collect::<Result<_>>()?;
    // The first entry stands for the whole list, and so for every display that was asked for.
    let union = masks.iter().fold(0, |all, mask| all | mask);
    masks.iter_mut().take(1).for_each(|first| *first = union);
    let ids = |mask: i32| Display::in_mask(mask as u32).iter().map(|display| display.0).collect();
    let wanted = value_of(&list, kCGLPFADisplayMask).map_or(u32::MAX, |mask| mask as u32);
    Ok(FORMATS.add(Formats { cgl, wanted, displays: masks.into_iter().map(ids).collect() }, screens))
}

pub fn query_renderers(devices: Option<u32>) -> Result<Handle> {
    let Some(info) = RendererInfo::query(devices.unwrap_or(u32::MAX))? else { return Ok(Handle::NULL) };
    let count = info.count;
    Ok(RENDERERS.add(info, count))
}

pub fn describe_renderer(renderer: &Entry<RendererInfo>, property: i32) -> Result<i32> {
    let of = |property| renderer.list.describe(renderer.index, property);
    match property {
        AGL_OFFSCREEN | AGL_FULLSCREEN | AGL_RENDERER_ID | AGL_ACCELERATED | AGL_ROBUST | AGL_BACKING_STORE
        | AGL_MP_SAFE | AGL_WINDOW | AGL_MULTISCREEN | AGL_COMPLIANT | AGL_DISPLAY_MASK => of(property),
        AGL_BUFFER_MODES => Ok(of(kCGLRPBufferModes)? & !kCGLTripleBufferBit),
        AGL_COLOR_MODES..=AGL_MAX_AUX_BUFFERS | AGL_VIDEO_MEMORY | AGL_TEXTURE_MEMORY | AGL_RENDERER_COUNT => {
            of(property)
        }
        AGL_MIN_LEVEL | AGL_MAX_LEVEL => Ok(0),
        // CGL has no such property, but it finds a format only if the renderer can do it.
        AGL_PBUFFER => {
            let id = Some(of(kCGLRPRendererID)?);
            let list = [(kCGLPFARendererID, id), (kCGLPFAPBuffer, None), (kCGLPFAAllowOfflineRenderers, None)];
            Ok(matches!(Format::choose(&list), Ok(Some(_))).into())
        }
        _ => Err(Error(AGL_BAD_PROPERTY)),
    }
}
