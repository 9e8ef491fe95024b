/* CGL. */
#ifndef _OPENGL_H
#define _OPENGL_H

#include <OpenGL/CGLCurrent.h>
#include <OpenGL/CGLDevice.h>
#include <OpenGL/CGLIOSurface.h>
#include <OpenGL/CGLRenderers.h>
#include <OpenGL/CGLTypes.h>
#include <OpenGL/OpenGLAvailability.h>

#if !defined __gl_h_ && !defined CGLTRACE_NO_GL_H
#include <cgltrace/implied_gl.h>
#endif

#define CGL_VERSION_1_0 1
#define CGL_VERSION_1_1 1
#define CGL_VERSION_1_2 1
#define CGL_VERSION_1_3 1

@generate functions OpenGL.h

#endif
