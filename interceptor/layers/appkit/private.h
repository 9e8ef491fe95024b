#import <AppKit/AppKit.h>

#include <cgltrace.h>
#include <cgltrace/nsopengl.h>

@interface NSView (CGLTrace)
/* The view that libcgl knows, made or brought up to date. */
- (HIViewRef)placedHandle;
@end
