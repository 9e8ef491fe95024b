/* Turns each GL command into a macro that runs it on the context CGLTRACE_MACRO_TARGET. */
#ifndef CGLTRACE_MACROS_H
#define CGLTRACE_MACROS_H

#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/gl3.h>
#include <OpenGL/gl3ext.h>
#include <OpenGL/glext.h>

CGLTRACE_BEGIN_C
/* Makes a context current until the matching cgltraceMacroLeave. Pairs nest. */
extern void cgltraceMacroEnter(CGLContextObj ctx);
extern void cgltraceMacroLeave(void);
CGLTRACE_END_C

@generate gl macros

#endif
