/* The methods of the NSOpenGL classes, as C functions. */
#ifndef CGLTRACE_NSOPENGL_H
#define CGLTRACE_NSOPENGL_H

#include <AppKit/NSOpenGLTypes.h>
#include <OpenGL/OpenGL.h>
#include <cgltrace/handles.h>

typedef struct cgltraceNSOpenGLContext *NSOpenGLContextRef;
typedef struct cgltraceNSOpenGLPixelFormat *NSOpenGLPixelFormatRef;
typedef struct cgltraceNSOpenGLPixelBuffer *NSOpenGLPixelBufferRef;

@generate functions nsopengl.h

#endif
