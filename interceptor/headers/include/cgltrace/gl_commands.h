/* What OpenGL/gl.h declares, without the macros by which a loader knows that header. */
#ifndef CGLTRACE_GL_COMMANDS_H
#define CGLTRACE_GL_COMMANDS_H

#include <OpenGL/gltypes.h>

@generate gl legacy

#endif
