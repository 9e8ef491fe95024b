/* The extensions of the legacy profile. */
#ifndef __glext_h_
#define __glext_h_

#include <OpenGL/gltypes.h>

/* After OpenGL.h it is a macro. */
#undef GLhandleARB
typedef void *GLhandleARB;

#include <cgltrace/glext_commands.h>

@generate gl legacy-extension-features

/* Khronos's way to ask for every prototype. */
#ifdef GL_GLEXT_PROTOTYPES
#include <OpenGL/gl3.h>
#include <OpenGL/gl3ext.h>
#endif

#endif
