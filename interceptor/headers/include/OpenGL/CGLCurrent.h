/* The current context of a thread. */
#ifndef _CGLCURRENT_H
#define _CGLCURRENT_H

#include <OpenGL/CGLTypes.h>

@generate functions CGLCurrent.h

#endif
