/* What libcgl adds to Apple's interfaces: windows, views, and the reason for an error. */
#ifndef CGLTRACE_H
#define CGLTRACE_H

#include <OpenGL/OpenGL.h>
#include <cgltrace/handles.h>

typedef int32_t CGSConnectionID;
typedef int32_t CGSWindowID;
typedef int32_t CGSSurfaceID;

@generate functions cgltrace.h

#endif
