/* Share groups and compute devices. */
#ifndef _CGLDEVICE_H
#define _CGLDEVICE_H

#include <OpenGL/CGLTypes.h>

typedef struct CGLShareGroupRec *CGLShareGroupObj;
#ifndef __OPENCL_CL_H
typedef struct _cl_device_id *cl_device_id;
#endif

@generate functions CGLDevice.h

#endif
