/* The legacy profile: GL 2.1. */
#ifndef __gl_h_
#define __gl_h_

#include <OpenGL/OpenGLAvailability.h>
#include <OpenGL/gltypes.h>

@generate gl legacy

#ifndef GL_GLEXT_LEGACY
#include <OpenGL/glext.h>
#endif

#endif
