//! Global options, and the cache of chosen pixel formats that two of them govern.

use std::collections::VecDeque;
use std::sync::Arc;

use cgltrace_api::cgl;

use crate::format::Choice;
use crate::{Cgl, Error, Result, ensure, error, threads};

pub(crate) struct Options {
    cache_size: i32,
    /// Attribute lists with their outcomes, the last used first.
    cache: VecDeque<(Vec<i32>, Arc<Choice>)>,
    retain_renderers: bool,
    use_error_handler: bool,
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
}

impl Cgl {
    pub fn option(&self, option: i32) -> Result<i32> {
        let mut options = self.options.lock();
        match option {
            cgl::kCGLGOFormatCacheSize => Ok(options.cache_size),
            cgl::kCGLGOClearFormatCache | cgl::kCGLGOResetLibrary => Ok(0),
            _ => options.switch(option).map(|on| i32::from(*on)),
        }
    }

    pub fn set_option(&self, option: i32, value: i32) -> Result<()> {
        match (option, value) {
            (cgl::kCGLGOFormatCacheSize, _) => {
                ensure!(value > 0, kCGLBadValue, "the cache size is {value}, and must be positive");
                let mut options = self.options.lock();
                options.cache_size = value;
                options.cache.truncate(value as usize);
            }
            (cgl::kCGLGOClearFormatCache | cgl::kCGLGOResetLibrary, 0) => {}
            (cgl::kCGLGOClearFormatCache, _) => self.options.lock().cache.clear(),
            (cgl::kCGLGOResetLibrary, _) => self.reset(),
            _ => *self.options.lock().switch(option)? = value != 0,
        }
        Ok(())
    }

    fn reset(&self) {
        for context in threads::live_contexts().iter().filter(|context| std::ptr::eq(&*context.cgl, self)) {
            context.destroy();
        }
        *self.options.lock() = Options::default();
    }

    /// With `kCGLGOUseErrorHandler`, logs an error to standard error, where Core Graphics logs its own.
    pub fn report(&self, error: &Error) {
        if self.options.lock().use_error_handler {
            eprintln!("CGL error {}: {error}", error.code);
        }
    }
}
