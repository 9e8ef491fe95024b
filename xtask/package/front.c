/* The start of the library that stands for libGL and libEGL. xtask adds a line for each function. */
#include <stdint.h>

/* No function of GLX or EGL that we have takes more, or anything but integers and pointers. */
typedef uintptr_t Function(uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t);

Function *cgltraceLayerFunction(const char *name);
uintptr_t cgltraceMissingFunction(const char *name);

#define LAYER(name) \
    uintptr_t name(uintptr_t a, uintptr_t b, uintptr_t c, uintptr_t d, uintptr_t e) { \
        static Function *_Atomic function; \
        if (!function) function = cgltraceLayerFunction(#name); \
        return function ? function(a, b, c, d, e) : cgltraceMissingFunction(#name); \
    }

/* With one @ the symbol is hidden in the library's first version: the loader binds to it, and dlsym gives NULL. */
#define MISSING(name) \
    uintptr_t missing_##name(void) { return cgltraceMissingFunction(#name); } \
    __asm__(".symver missing_" #name "," #name "@CGLTRACE");

