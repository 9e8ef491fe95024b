/* Declared apart, as C99 allows no second typedef. */
#ifndef CGLTRACE_IOSURFACE_REF_H
#define CGLTRACE_IOSURFACE_REF_H

typedef struct __IOSurface *IOSurfaceRef;

#endif
