//! What the macros of CGLMacro.h and aglMacro.h call around each GL command.

use std::cell::RefCell;

use crate::exports::{CGLGetCurrentContext, CGLSetCurrentContext};

thread_local! {
    /// For each open pair: the context that it entered, and the one that was current before.
    static OPEN: RefCell<Vec<(usize, usize)>> = const { RefCell::new(Vec::new()) };
}

#[unsafe(no_mangle)]
extern "C" fn cgltraceMacroEnter(ctx: usize) {
    _ = OPEN.try_with(|open| {
        let mut open = open.borrow_mut();
        let previous = open.last().map_or_else(|| CGLGetCurrentContext(), |&(entered, _)| entered);
        // A command for a context that does not exist must not reach another.
        if ctx != previous && CGLSetCurrentContext(ctx) != 0 {
            CGLSetCurrentContext(0);
        }
        open.push((ctx, previous));
    });
}

#[unsafe(no_mangle)]
extern "C" fn cgltraceMacroLeave() {
    if let Ok(Some((entered, previous))) = OPEN.try_with(|open| open.borrow_mut().pop())
        && entered != previous
    {
        CGLSetCurrentContext(previous);
    }
}
