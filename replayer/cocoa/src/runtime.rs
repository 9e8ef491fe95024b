//! Sends messages. GNU's runtime looks a method up, and Apple's has one function that stands for every method.

use std::ffi::{CStr, c_char, c_void};
use std::sync::{Once, OnceLock};

pub type Id = *mut c_void;
type ByName = unsafe extern "C" fn(*const c_char) -> Id;
type BySelector = unsafe extern "C" fn(Id, Id) -> usize;

enum Dispatch {
    /// The address of `objc_msgSend`.
    Send(usize),
    LookUp(BySelector),
}

pub struct Runtime {
    class: ByName,
    selector: ByName,
    instance_method: BySelector,
    class_method: BySelector,
    dispatch: Dispatch,
}

static RUNTIME: OnceLock<Runtime> = OnceLock::new();

pub fn load(find: impl Fn(&str) -> usize) -> Option<&'static Runtime> {
    let address = |name| Some(find(name)).filter(|address| *address != 0);
    // SAFETY: both runtimes give these names these signatures.
    let by_name = |name| address(name).map(|it| unsafe { std::mem::transmute::<usize, ByName>(it) });
    // SAFETY: as above.
    let by_selector = |name| address(name).map(|it| unsafe { std::mem::transmute::<usize, BySelector>(it) });
    let runtime = Runtime {
        class: by_name("objc_lookUpClass")?,
        selector: by_name("sel_registerName")?,
        instance_method: by_selector("class_getInstanceMethod")?,
        class_method: by_selector("class_getClassMethod")?,
        dispatch: address("objc_msgSend")
            .map(Dispatch::Send)
            .or(by_selector("objc_msg_lookup").map(Dispatch::LookUp))?,
    };
    Some(RUNTIME.get_or_init(|| runtime))
}

fn runtime() -> &'static Runtime {
    RUNTIME.get().expect("`load` ran before any function that sends a message was handed out")
}

impl Runtime {
    pub fn class(&self, name: &CStr) -> Option<Id> {
        // SAFETY: the name is a C string.
        Some(unsafe { (self.class)(name.as_ptr()) }).filter(|class| !class.is_null())
    }

    /// Whether the class or its instances have the method.
    pub fn has(&self, class: &CStr, method: &CStr) -> bool {
        // SAFETY: the class and the selector are the runtime's own.
        self.class(class).is_some_and(|class| unsafe {
            let selector = (self.selector)(method.as_ptr());
            (self.instance_method)(class, selector) != 0 || (self.class_method)(class, selector) != 0
        })
    }
}

/// The class of this name, or nil.
pub fn class(name: &CStr) -> Id {
    runtime().class(name).unwrap_or_default()
}

/// The function to call for a message, and its selector.
///
/// # Safety
/// `receiver` must be an object.
pub unsafe fn method(receiver: Id, name: &CStr) -> (usize, Id) {
    let runtime = runtime();
    // SAFETY: the name is a C string, and the caller vouches for the receiver.
    unsafe {
        let selector = (runtime.selector)(name.as_ptr());
        match runtime.dispatch {
            Dispatch::Send(send) => (send, selector),
            Dispatch::LookUp(look_up) => (look_up(receiver, selector), selector),
        }
    }
}

/// `send!(receiver, c"name:", value => Type; Result)`. A message to nil gives zero. It needs an `unsafe` block, in which
/// the receiver is an object or nil, and the types are the method's.
macro_rules! send {
    ($receiver:expr, $name:expr $(, $value:expr => $type:ty)*; $result:ty) => {{
        type Method = unsafe extern "C" fn($crate::runtime::Id, $crate::runtime::Id $(, $type)*) -> $result;
        let receiver: $crate::runtime::Id = $receiver;
        if receiver.is_null() {
            <$result>::default()
        } else {
            let (function, selector) = $crate::runtime::method(receiver, $name);
            std::mem::transmute::<usize, Method>(function)(receiver, selector $(, $value)*)
        }
    }};
}
pub(crate) use send;

/// Runs `work` as a Cocoa program would: with an application, and with a pool for what it autoreleases.
pub fn within_application<T>(work: impl FnOnce() -> T) -> T {
    static APPLICATION: Once = Once::new();
    // SAFETY: the receivers are classes or nil, and then the pool. The methods take nothing.
    unsafe {
        let pool = send!(class(c"NSAutoreleasePool"), c"new"; Id);
        APPLICATION.call_once(|| _ = send!(class(c"NSApplication"), c"sharedApplication"; Id));
        let result = work();
        send!(pool, c"release"; ());
        result
    }
}
