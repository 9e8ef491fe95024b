/* The displays of the machine. */
#ifndef __CGDIRECT_DISPLAY_H__
#define __CGDIRECT_DISPLAY_H__

#include <CoreFoundation/CoreFoundation.h>
#include <cgltrace/handles.h>

typedef uint32_t CGDisplayCount;
typedef CGError CGDisplayErr;
typedef double CGRefreshRate;
typedef struct CGDisplayMode *CGDisplayModeRef;

/* GNUstep's Foundation has the first of these too. */
#ifndef CGFLOAT_DEFINED
#define CGFLOAT_DEFINED 1
typedef double CGFloat;
#endif
typedef struct CGPoint { CGFloat x, y; } CGPoint;
typedef struct CGSize { CGFloat width, height; } CGSize;
typedef struct CGRect { CGPoint origin; CGSize size; } CGRect;

enum { kCGErrorSuccess = 0, kCGErrorFailure = 1000, kCGErrorIllegalArgument = 1001 };
#define CGDisplayNoErr kCGErrorSuccess
#define kCGNullDirectDisplay ((CGDirectDisplayID)0)
#define kCGDirectMainDisplay CGMainDisplayID()

@generate functions CGDirectDisplay.h

CGLTRACE_BEGIN_C
extern CGRect CGDisplayBounds(CGDirectDisplayID display);
extern int32_t CGDisplayIsMain(CGDirectDisplayID display);
extern CGError CGGetOnlineDisplayList(uint32_t maxDisplays, CGDirectDisplayID *displays, uint32_t *count);
extern CGError CGGetDisplaysWithOpenGLDisplayMask(CGOpenGLDisplayMask mask, uint32_t maxDisplays,
    CGDirectDisplayID *displays, uint32_t *count);
extern CGDisplayModeRef CGDisplayCopyDisplayMode(CGDirectDisplayID display);
extern size_t CGDisplayModeGetWidth(CGDisplayModeRef mode);
extern size_t CGDisplayModeGetHeight(CGDisplayModeRef mode);
extern double CGDisplayModeGetRefreshRate(CGDisplayModeRef mode);
extern void CGDisplayModeRelease(CGDisplayModeRef mode);
CGLTRACE_END_C

/* These displays have no cursor. */
CGLTRACE_INLINE CGError CGDisplayHideCursor(CGDirectDisplayID display) {
    return CGDisplayPixelsWide(display) ? kCGErrorSuccess : kCGErrorIllegalArgument;
}
#define CGDisplayShowCursor CGDisplayHideCursor

CGLTRACE_INLINE CGRect CGRectMake(CGFloat x, CGFloat y, CGFloat width, CGFloat height) {
    CGRect rect;
    rect.origin.x = x;
    rect.origin.y = y;
    rect.size.width = width;
    rect.size.height = height;
    return rect;
}
CGLTRACE_INLINE CGFloat CGRectGetWidth(CGRect rect) { return rect.size.width; }
CGLTRACE_INLINE CGFloat CGRectGetHeight(CGRect rect) { return rect.size.height; }

#endif
