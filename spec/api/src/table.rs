//! The one door to a backend: a table of C function pointers.

use crate::{FUNCTION_COUNT, FUNCTIONS, Family, Function, FunctionId};

/// One address for each function; zero where the backend lacks it.
///
/// Each function is also a typed method, `table.glClear(mask)`, which answers zero if the function is missing.
#[derive(Clone)]
pub struct Table(Box<[usize; FUNCTION_COUNT]>);

impl Default for Table {
    fn default() -> Self {
        Self(Box::new([0; FUNCTION_COUNT]))
    }
}

impl Table {
    /// Asks `find` for every function that a backend can export.
    pub fn load(mut find: impl FnMut(&'static Function) -> usize) -> Self {
        let mut table = Self::default();
        for function in FUNCTIONS.iter().filter(|function| function.family != Family::Record) {
            table.set(function.id, find(function));
        }
        table
    }

    #[inline]
    pub fn address(&self, id: FunctionId) -> usize {
        self.0[id.index()]
    }

    #[inline]
    pub fn has(&self, id: FunctionId) -> bool {
        self.address(id) != 0
    }

    /// Prefer [`fill!`](crate::fill), which checks the signature.
    pub fn set(&mut self, id: FunctionId, address: usize) {
        self.0[id.index()] = address;
    }
}

/// Puts functions into a table and holds each against its description: `fill!(table, CGLEnable => enable)`.
#[macro_export]
macro_rules! fill {
    ($table:expr, $($name:ident => $function:expr),+ $(,)?) => {$({
        let function: $crate::signature::$name = $function;
        $table.set($crate::id::$name, function as usize);
    })+};
}

/// A C value as the word that [`Function::invoke`] takes and returns.
pub trait Word {
    fn to_word(self) -> u64;
    fn from_word(word: u64) -> Self;
}

macro_rules! words {
    ($([$($generic:ident)?] $type:ty: $value:ident => $to:expr, $word:ident => $from:expr;)+) => {$(
        impl$(<$generic>)? Word for $type {
            #[inline(always)]
            fn to_word(self) -> u64 {
                let $value = self;
                $to
            }

            #[inline(always)]
            fn from_word($word: u64) -> Self {
                $from
            }
        }
    )+};
}

words! {
    [] (): _value => 0, _word => ();
    [] i8: value => value as u64, word => word as i8;
    [] u8: value => value.into(), word => word as u8;
    [] i16: value => value as u64, word => word as i16;
    [] u16: value => value.into(), word => word as u16;
    [] i32: value => value as u64, word => word as i32;
    [] u32: value => value.into(), word => word as u32;
    [] i64: value => value as u64, word => word as i64;
    [] u64: value => value, word => word;
    [] f32: value => value.to_bits().into(), word => f32::from_bits(word as u32);
    [] f64: value => value.to_bits(), word => f64::from_bits(word);
    [T] *const T: value => value as u64, word => word as *const T;
    [T] *mut T: value => value as u64, word => word as *mut T;
}
