/* The core profile: GL 4.1. */
#ifndef __gl3_h_
#define __gl3_h_

#include <OpenGL/OpenGLAvailability.h>
#include <OpenGL/gltypes.h>

#ifndef APIENTRY
#define APIENTRY
#endif
#ifndef APIENTRYP
#define APIENTRYP APIENTRY *
#endif
#ifndef GLAPI
#define GLAPI extern
#endif

@generate gl core

#endif
