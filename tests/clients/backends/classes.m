/* libcgl-appkit, reached as on a Mac: it adds an objc_msgSend. With the variable FAULT, flushBuffer does nothing. */
#import <AppKit/AppKit.h>
#include <objc/message.h>
#include <stdlib.h>

void *objc_msgSend(id receiver, SEL selector) {
    void *arguments = __builtin_apply_args();
    void (*method)() = (void (*)())objc_msg_lookup(receiver, selector);
    __builtin_return(__builtin_apply(method, arguments, 64));
}

static void nothing(id receiver, SEL selector) {}

__attribute__((constructor)) static void spoil(void) {
    Method flush = class_getInstanceMethod(objc_getClass("NSOpenGLContext"), sel_registerName("flushBuffer"));
    if (getenv("FAULT")) method_setImplementation(flush, (IMP)nothing);
}
