/* The extensions of the core profile. */
#ifndef __gl3ext_h_
#define __gl3ext_h_

#include <OpenGL/gltypes.h>

@generate gl core-extensions

#endif
