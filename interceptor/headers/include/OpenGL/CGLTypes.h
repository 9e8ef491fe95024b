/* CGL's types and constants. */
#ifndef _CGLTYPES_H
#define _CGLTYPES_H

#include <OpenGL/gltypes.h>

typedef struct _CGLContextObject *CGLContextObj;
typedef struct _CGLPixelFormatObject *CGLPixelFormatObj;
typedef struct _CGLRendererInfoObject *CGLRendererInfoObj;
typedef struct _CGLPBufferObject *CGLPBufferObj;

@generate constants CGLTypes.h

#endif
