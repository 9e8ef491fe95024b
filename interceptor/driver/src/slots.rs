//! The two words in which Mesa keeps a thread's context and that context's functions.
//!
//! Only the thread that holds an EGL context can release it. But Mesa's GL asks nothing of EGL: a thread that has the
//! holder's two words can make calls in its place.

use std::cell::Cell;

use crate::Driver;

#[derive(Clone, Copy)]
pub(crate) struct Slots([*mut usize; 2]);

// SAFETY: a seat hands them to another thread only while their own thread lives and makes no GL call.
unsafe impl Send for Slots {}

impl Slots {
    /// `None` with another driver.
    pub(crate) fn of_this_thread(driver: &Driver) -> Option<Self> {
        thread_local! {
            static KNOWN: Cell<Option<Option<Slots>>> = const { Cell::new(None) };
        }
        let find = || {
            let words = [c"_glapi_tls_Context", c"_glapi_tls_Dispatch"].map(|name| driver.egl.glapi_symbol(name));
            words.iter().all(|word| !word.is_null()).then(|| Self(words.map(|word| word.cast())))
        };
        KNOWN.set(Some(KNOWN.get().unwrap_or_else(find)));
        KNOWN.get()?
    }

    /// Gives each of the two threads what the other has.
    ///
    /// # Safety
    /// Both threads must be alive, and outside the driver.
    pub(crate) unsafe fn exchange(self, other: Self) {
        // SAFETY: the caller vouches for the words.
        self.0.into_iter().zip(other.0).for_each(|(ours, theirs)| unsafe { ours.swap(theirs) });
    }

    /// Which functions the thread's calls go to. They are others between `glBegin` and `glEnd`, and in a display list.
    ///
    /// # Safety
    /// These must be the calling thread's.
    pub(crate) unsafe fn functions(self) -> usize {
        // SAFETY: the caller vouches for the word.
        unsafe { self.0[1].read() }
    }
}
