/* An IOSurface as a texture. */
#ifndef _CGLIOSURFACE_H
#define _CGLIOSURFACE_H

#include <OpenGL/CGLTypes.h>
#include <cgltrace/iosurface_ref.h>

@generate functions CGLIOSurface.h

#endif
