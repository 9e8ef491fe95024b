/* IOSurfaces of one plane, in the memory of this process. */
#ifndef IOSURFACE_H
#define IOSURFACE_H

#include <CoreFoundation/CoreFoundation.h>
#include <cgltrace/iosurface_ref.h>

typedef int32_t IOReturn;
typedef uint32_t IOSurfaceLockOptions;

enum { kIOReturnSuccess = 0, kIOSurfaceSuccess = 0 };
enum { kIOSurfaceLockReadOnly = 1, kIOSurfaceLockAvoidSync = 2 };

#define kIOSurfaceWidth CFSTR("IOSurfaceWidth")
#define kIOSurfaceHeight CFSTR("IOSurfaceHeight")
#define kIOSurfaceBytesPerElement CFSTR("IOSurfaceBytesPerElement")
#define kIOSurfacePixelFormat CFSTR("IOSurfacePixelFormat")
/* Accepted, and without effect: ask the surface how long its rows are. */
#define kIOSurfaceBytesPerRow CFSTR("IOSurfaceBytesPerRow")
#define kIOSurfaceAllocSize CFSTR("IOSurfaceAllocSize")
#define kIOSurfaceIsGlobal CFSTR("IOSurfaceIsGlobal")

CGLTRACE_BEGIN_C
/* Release the surface with CFRelease. */
extern IOSurfaceRef IOSurfaceCreate(CFDictionaryRef properties);
CGLTRACE_END_C

@generate functions IOSurface.h

#endif
