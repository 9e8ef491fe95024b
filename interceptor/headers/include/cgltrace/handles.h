/* The system's objects that AGL, Carbon and cgltrace.h all name. */
#ifndef CGLTRACE_HANDLES_H
#define CGLTRACE_HANDLES_H

#include <cgltrace/base.h>

typedef uint32_t CGDirectDisplayID;
typedef uint32_t CGOpenGLDisplayMask;
typedef int32_t CGError;
typedef struct OpaqueWindowPtr *WindowRef;
typedef struct OpaqueControlRef *HIViewRef;
typedef struct OpaqueGrafPtr *CGrafPtr;
/* The id of a display. Nothing lies behind it. */
typedef struct GDevice **GDHandle;
typedef unsigned char Style;

#endif
