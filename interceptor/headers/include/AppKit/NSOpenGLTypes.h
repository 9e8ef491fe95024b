/* The constants of the NSOpenGL classes. Plain C. */
#ifndef CGLTRACE_NSOPENGLTYPES_H
#define CGLTRACE_NSOPENGLTYPES_H

#include <stdint.h>

typedef uint32_t NSOpenGLPixelFormatAttribute;

@generate constants NSOpenGLTypes.h

#endif
