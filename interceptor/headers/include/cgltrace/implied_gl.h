/* The GL that comes with OpenGL/OpenGL.h. Older Macs' header brings in gl.h, and programs rely on that. Newer ones'
 * does not, and programs include a loader's header after it. This serves both: it declares what gl.h does, in a way
 * that a loader can follow. */
#ifndef CGLTRACE_IMPLIED_GL_H
#define CGLTRACE_IMPLIED_GL_H

#include <cgltrace/gl_commands.h>

/* The first glad leaves out each version and extension that has its macro already. */
#ifdef __has_include
#if __has_include(<glad/glad.h>) || __has_include(<glad.h>)
#define CGLTRACE_HAS_GLAD
#endif
#endif

#ifndef CGLTRACE_HAS_GLAD
@generate gl legacy-features
#endif

#ifdef GL_GLEXT_PROTOTYPES
/* A program that asks for these has no loader. */
#include <OpenGL/gl.h>
#elif !defined GL_GLEXT_LEGACY && !defined __glext_h_

/* A loader has another type for it, and defines __gl_h_ first. From there on, this stands for a name that is free. */
#define CGLTRACE_HANDLE_FOR(guard) cgltraceHandleARB##guard
#define CGLTRACE_HANDLE(guard) CGLTRACE_HANDLE_FOR(guard)
#define GLhandleARB CGLTRACE_HANDLE(__gl_h_)
typedef void *GLhandleARB;

#include <cgltrace/glext_commands.h>

#ifndef CGLTRACE_HAS_GLAD
@generate gl legacy-extension-features
#endif

#endif
#endif
