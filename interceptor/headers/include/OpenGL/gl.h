/* The legacy profile: GL 2.1. */
#ifndef __gl_h_
#define __gl_h_

#include <OpenGL/OpenGLAvailability.h>
#include <cgltrace/gl_commands.h>

@generate gl legacy-features

#ifndef GL_GLEXT_LEGACY
#include <OpenGL/glext.h>
#endif

#endif
