/* IOSurfaces: planes of pixels, in memory that other processes can find by an id. */
#ifndef IOSURFACE_H
#define IOSURFACE_H

#include <CoreFoundation/CoreFoundation.h>
#include <cgltrace/iosurface_ref.h>

typedef int32_t IOReturn;
typedef uint32_t IOSurfaceLockOptions, IOSurfaceID;

enum { kIOReturnSuccess = 0, kIOSurfaceSuccess = 0 };
enum { kIOSurfaceLockReadOnly = 1, kIOSurfaceLockAvoidSync = 2 };

#define kIOSurfaceWidth CFSTR("IOSurfaceWidth")
#define kIOSurfaceHeight CFSTR("IOSurfaceHeight")
#define kIOSurfaceBytesPerElement CFSTR("IOSurfaceBytesPerElement")
#define kIOSurfacePixelFormat CFSTR("IOSurfacePixelFormat")
#define kIOSurfaceBytesPerRow CFSTR("IOSurfaceBytesPerRow")
#define kIOSurfaceAllocSize CFSTR("IOSurfaceAllocSize")
#define kIOSurfacePlaneInfo CFSTR("IOSurfacePlaneInfo")
#define kIOSurfacePlaneWidth CFSTR("IOSurfacePlaneWidth")
#define kIOSurfacePlaneHeight CFSTR("IOSurfacePlaneHeight")
#define kIOSurfacePlaneBytesPerElement CFSTR("IOSurfacePlaneBytesPerElement")
#define kIOSurfacePlaneBytesPerRow CFSTR("IOSurfacePlaneBytesPerRow")
#define kIOSurfacePlaneOffset CFSTR("IOSurfacePlaneOffset")
/* Accepted, and without effect. Every surface can be looked up. */
#define kIOSurfacePlaneSize CFSTR("IOSurfacePlaneSize")
#define kIOSurfacePlaneBase CFSTR("IOSurfacePlaneBase")
#define kIOSurfaceIsGlobal CFSTR("IOSurfaceIsGlobal")

CGLTRACE_BEGIN_C
/* Release what these two give with CFRelease. */
extern IOSurfaceRef IOSurfaceCreate(CFDictionaryRef properties);
extern IOSurfaceRef IOSurfaceLookup(IOSurfaceID id);
extern size_t IOSurfaceGetPropertyAlignment(CFStringRef property);
extern size_t IOSurfaceAlignProperty(CFStringRef property, size_t value);
CGLTRACE_END_C

@generate functions IOSurface.h

#endif
