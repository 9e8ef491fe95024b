/* AGL. */
#ifndef _AGL_H
#define _AGL_H

#include <AGL/aglRenderers.h>
#include <OpenGL/OpenGL.h>
#include <cgltrace/handles.h>

#define AGL_VERSION_2_0 1

typedef GDHandle AGLDevice;
typedef CGrafPtr AGLDrawable;
typedef struct __AGLRendererInfoRec *AGLRendererInfo;
typedef struct __AGLPixelFormatRec *AGLPixelFormat;
typedef struct __AGLContextRec *AGLContext;
typedef struct __AGLPBufferRec *AGLPbuffer;

@generate constants agl.h

@generate functions agl.h

#endif
