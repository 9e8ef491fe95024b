/* What OpenGL/glext.h declares, without the macros by which a loader knows that header. GLhandleARB comes first. */
#ifndef CGLTRACE_GLEXT_COMMANDS_H
#define CGLTRACE_GLEXT_COMMANDS_H

#include <OpenGL/gltypes.h>

@generate gl legacy-extensions

#endif
