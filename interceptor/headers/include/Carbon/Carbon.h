/* Enough of Carbon to give AGL a window, a graphics device, a region and a font. There are no events. */
#ifndef __CARBON__
#define __CARBON__

#include <ApplicationServices/ApplicationServices.h>

typedef WindowRef WindowPtr;
typedef UInt32 WindowClass;
typedef OptionBits WindowAttributes;
typedef UInt16 WindowRegionCode;
typedef UInt32 DisplayIDType;
/* A region is always a rectangle. */
typedef struct OpaqueRgnHandle { int32_t left, top, right, bottom; } *RgnHandle;

enum { kFloatingWindowClass = 5, kDocumentWindowClass = 6, kPlainWindowClass = 13, kOverlayWindowClass = 14 };
enum {
    kWindowNoAttributes = 0, kWindowCloseBoxAttribute = 1, kWindowFullZoomAttribute = 6,
    kWindowCollapseBoxAttribute = 8, kWindowResizableAttribute = 16, kWindowStandardDocumentAttributes = 31,
    kWindowCompositingAttribute = 1 << 19, kWindowStandardHandlerAttribute = 1 << 25,
    kWindowLiveResizeAttribute = 1 << 28
};
enum { kWindowStructureRgn = 32, kWindowContentRgn = 33 };
enum { systemFont = 0, applFont = 1, kFontIDGeneva = 3, kFontIDMonaco = 4, kFontIDHelvetica = 21, kFontIDCourier = 22 };
enum { normal = 0 };
@generate enumeration FontStyle
CGLTRACE_BEGIN_C
/* A window has no frame, and shows from the moment when it is made. */
extern OSStatus CreateNewWindow(WindowClass windowClass, WindowAttributes attributes, const Rect *bounds,
    WindowRef *window);
extern void DisposeWindow(WindowRef window);
extern OSStatus GetWindowBounds(WindowRef window, WindowRegionCode region, Rect *bounds);
extern OSStatus SetWindowBounds(WindowRef window, WindowRegionCode region, const Rect *bounds);
/* The view that fills the window. It goes with the window. */
extern HIViewRef HIViewGetRoot(WindowRef window);
CGLTRACE_END_C

CGLTRACE_INLINE void SetRect(Rect *rect, short left, short top, short right, short bottom) {
    rect->left = left;
    rect->top = top;
    rect->right = right;
    rect->bottom = bottom;
}

CGLTRACE_INLINE void ShowWindow(WindowRef window) { (void)window; }
CGLTRACE_INLINE void SelectWindow(WindowRef window) { (void)window; }
CGLTRACE_INLINE void ReleaseWindow(WindowRef window) { DisposeWindow(window); }
CGLTRACE_INLINE CGrafPtr GetWindowPort(WindowRef window) { return (CGrafPtr)window; }
CGLTRACE_INLINE WindowRef GetWindowFromPort(CGrafPtr port) { return (WindowRef)port; }

CGLTRACE_INLINE Rect *GetWindowPortBounds(WindowRef window, Rect *bounds) {
    Rect outer = {0, 0, 0, 0};
    GetWindowBounds(window, kWindowContentRgn, &outer);
    SetRect(bounds, 0, 0, (short)(outer.right - outer.left), (short)(outer.bottom - outer.top));
    return bounds;
}

CGLTRACE_INLINE void SizeWindow(WindowRef window, short width, short height, Boolean update) {
    Rect bounds = {0, 0, 0, 0};
    (void)update;
    GetWindowBounds(window, kWindowContentRgn, &bounds);
    SetRect(&bounds, bounds.left, bounds.top, (short)(bounds.left + width), (short)(bounds.top + height));
    SetWindowBounds(window, kWindowContentRgn, &bounds);
}

CGLTRACE_INLINE void MoveWindow(WindowRef window, short left, short top, Boolean front) {
    Rect bounds;
    (void)front;
    GetWindowPortBounds(window, &bounds);
    SetRect(&bounds, left, top, (short)(left + bounds.right), (short)(top + bounds.bottom));
    SetWindowBounds(window, kWindowContentRgn, &bounds);
}

CGLTRACE_INLINE GDHandle GetMainDevice(void) { return (GDHandle)(uintptr_t)CGMainDisplayID(); }

CGLTRACE_INLINE OSErr DMGetGDeviceByDisplayID(DisplayIDType display, GDHandle *device, Boolean failToMain) {
    if (CGDisplayIDToOpenGLDisplayMask(display)) *device = (GDHandle)(uintptr_t)display;
    else if (failToMain) *device = GetMainDevice();
    else return paramErr;
    return noErr;
}

CGLTRACE_INLINE RgnHandle NewRgn(void) { return (RgnHandle)calloc(1, sizeof(struct OpaqueRgnHandle)); }
CGLTRACE_INLINE void DisposeRgn(RgnHandle region) { free(region); }

CGLTRACE_INLINE void SetRectRgn(RgnHandle region, short left, short top, short right, short bottom) {
    region->left = left;
    region->top = top;
    region->right = right;
    region->bottom = bottom;
}

#endif
