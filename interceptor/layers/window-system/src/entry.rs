//! The C face of a layer. Every argument and result of GLX and EGL fits a register, so one shape of function serves.

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use cgltrace_layer::Handle;
use cgltrace_layer::edge::{In, Out};

/// Far beyond any real attribute list; it stops the walk through one that lacks its terminator.
const MOST_PAIRS: usize = 512;

pub trait Argument {
    /// # Safety
    /// The word must be what a C caller passes for this type.
    unsafe fn from_word(word: usize) -> Self;
}

pub trait Answer {
    fn into_word(self) -> usize;
}

macro_rules! conversions {
    ($trait:ident, $method:ident: $([$($generic:tt)*] $type:ty = |$from:ident| $to:expr;)+) => {
        $(impl<$($generic)*> $trait for $type { conversions!($method $from $to); })+
    };
    (from_word $from:ident $to:expr) => {
        unsafe fn from_word($from: usize) -> Self { $to }
    };
    (into_word $from:ident $to:expr) => {
        fn into_word(self) -> usize { let $from = self; $to }
    };
}

conversions! { Argument, from_word:
    [] i32 = |word| word as i32;
    [] u32 = |word| word as u32;
    [] usize = |word| word;
    [] Handle = |word| Handle::of(word as *mut _);
    // SAFETY: a C caller passes null, or memory of the size that the function documents.
    [T: Copy] In<T> = |word| unsafe { In::new(word as *const T) };
    // SAFETY: as above.
    [T: Copy] Out<T> = |word| unsafe { Out::new(word as *mut T) };
    // SAFETY: a C caller passes null or a string, which outlives the call.
    [] Option<&CStr> = |word| (word != 0).then(|| unsafe { CStr::from_ptr(word as *const c_char) });
}

conversions! { Answer, into_word:
    [] () = |_nothing| 0;
    [] bool = |value| value.into();
    [] i32 = |value| value as usize;
    [] u32 = |value| value as usize;
    [] usize = |value| value;
    [] Handle = |handle| handle.pointer() as usize;
    [] &'static CStr = |text| text.as_ptr() as usize;
    [T: Answer] Option<T> = |value| value.map_or(0, T::into_word);
}

pub trait Function<Arguments, Result> {
    /// # Safety
    /// The words must start with a C caller's arguments.
    unsafe fn call(self, words: [usize; 5]) -> Result;
}

macro_rules! arities {
    ($([$($type:ident $at:tt),*])+) => {$(
        impl<F: FnOnce($($type),*) -> R, R, $($type: Argument),*> Function<($($type,)*), R> for F {
            unsafe fn call(self, _words: [usize; 5]) -> R {
                // SAFETY: the caller vouches for the words.
                self($(unsafe { $type::from_word(_words[$at]) }),*)
            }
        }
    )+};
}

arities!([] [A 0] [A 0, B 1] [A 0, B 1, C 2] [A 0, B 1, C 2, D 3] [A 0, B 1, C 2, D 3, E 4]);

/// No panic crosses the C boundary: the call answers zero, which is failure.
pub fn guarded(call: impl FnOnce() -> usize) -> usize {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(0)
}

/// Finds the C function called `$name` among `names => function` rows. `$finish` makes the answer from the
/// name, the first argument and the function's result.
#[macro_export]
macro_rules! entries {
    ($name:expr, $finish:path; $($($names:literal)|+ => $function:expr,)+) => {
        match $name {
            $($($names)|+ => {
                unsafe extern "C" fn entry(a: usize, b: usize, c: usize, d: usize, e: usize) -> usize {
                    let function = $function;
                    // SAFETY: these registers hold the C caller's arguments, and the function takes no others.
                    let call = || unsafe { $crate::entry::Function::call(function, [a, b, c, d, e]) };
                    $crate::entry::guarded(|| $finish([$($names),+][0], a, call()))
                }
                Some(entry as *const () as usize)
            })+
            _ => None,
        }
    };
}

/// The pairs of an attribute list, which may be null.
pub fn pairs<T: Copy + PartialEq>(list: In<T>, end: T) -> Vec<(T, T)> {
    let pair = |at: usize| Some((list.at(2 * at).ok().filter(|name| *name != end)?, list.at(2 * at + 1).ok()?));
    (0..MOST_PAIRS).map_while(pair).collect()
}

/// The value that a list gives an attribute last.
pub fn value_of(pairs: &[(i32, i32)], attribute: i32) -> Option<i32> {
    pairs.iter().rfind(|(name, _)| *name == attribute).map(|(_, value)| *value)
}
