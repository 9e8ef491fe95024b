//! Global options, and the cache of chosen pixel formats that two of them govern.

use std::collections::VecDeque;
use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_drawable::{Result, ensure, error};

use crate::format::Choice;

pub struct Options {
    cache_size: i32,
    /// Attribute lists with their outcomes, the last used first.
    cache: VecDeque<(Vec<i32>, Arc<Choice>)>,
    retain_renderers: bool,
    pub use_error_handler: bool,
    use_build_cache: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            cache_size: 5,
            cache: VecDeque::new(),
            retain_renderers: false,
            use_error_handler: false,
            use_build_cache: false,
        }
    }
}

impl Options {
    /// The cached outcome for `attributes`, or else the one that `choose` finds.
    pub(crate) fn choice(
        &mut self,
        attributes: &[i32],
        choose: impl FnOnce() -> Result<Choice>,
    ) -> Result<Arc<Choice>> {
        let cached = self.cache.iter().position(|(key, _)| key == attributes).and_then(|at| self.cache.remove(at));
        let (key, choice) = match cached {
            Some(entry) => entry,
            None => (attributes.to_vec(), Arc::new(choose()?)),
        };
        self.cache.push_front((key, choice.clone()));
        self.cache.truncate(self.cache_size as usize);
        Ok(choice)
    }

    fn switch(&mut self, option: i32) -> Result<&mut bool> {
        match option {
            cgl::kCGLGORetainRenderers => Ok(&mut self.retain_renderers),
            cgl::kCGLGOUseErrorHandler => Ok(&mut self.use_error_handler),
            cgl::kCGLGOUseBuildCache => Ok(&mut self.use_build_cache),
            _ => Err(error!(kCGLBadEnumeration, "{option} is not a global option")),
        }
    }

    pub fn get(&mut self, option: i32) -> Result<i32> {
        match option {
            cgl::kCGLGOFormatCacheSize => Ok(self.cache_size),
            cgl::kCGLGOClearFormatCache | cgl::kCGLGOResetLibrary => Ok(0),
            _ => self.switch(option).map(|on| i32::from(*on)),
        }
    }

    pub fn set(&mut self, option: i32, value: i32) -> Result<()> {
        match (option, value) {
            (cgl::kCGLGOFormatCacheSize, _) => {
                ensure!(value > 0, kCGLBadValue, "the cache size is {value}, and must be positive");
                self.cache_size = value;
                self.cache.truncate(value as usize);
            }
            (cgl::kCGLGOClearFormatCache | cgl::kCGLGOResetLibrary, 0) => {}
            (cgl::kCGLGOClearFormatCache, _) => self.cache.clear(),
            (cgl::kCGLGOResetLibrary, _) => *self = Self::default(),
            _ => *self.switch(option)? = value != 0,
        }
        Ok(())
    }
}
