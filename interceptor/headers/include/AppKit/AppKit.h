/* Just enough of AppKit to give an NSOpenGLContext a view. There are no events, and nothing else is drawn. */
#import <AppKit/NSOpenGL.h>

#include <ApplicationServices/ApplicationServices.h>

enum {
    NSBorderlessWindowMask = 0, NSTitledWindowMask = 1, NSClosableWindowMask = 2, NSMiniaturizableWindowMask = 4,
    NSResizableWindowMask = 8,
    NSWindowStyleMaskBorderless = 0, NSWindowStyleMaskTitled = 1, NSWindowStyleMaskClosable = 2,
    NSWindowStyleMaskMiniaturizable = 4, NSWindowStyleMaskResizable = 8
};
typedef enum { NSBackingStoreRetained, NSBackingStoreNonretained, NSBackingStoreBuffered } NSBackingStoreType;

/* Programs start it before they make a window. It has nothing to do. */
@interface NSApplication : NSObject
+ (NSApplication *)sharedApplication;
@end

@interface NSWindow : NSObject {
@public
    void *_handle;
    NSView *_content;
}
/* The window has no frame, and shows at once. */
- (id)initWithContentRect:(NSRect)rect styleMask:(NSUInteger)style backing:(NSBackingStoreType)backing
                    defer:(BOOL)defer;
- (NSRect)frame;
- (void)setFrame:(NSRect)frame display:(BOOL)display;
- (void)setContentSize:(NSSize)size;
- (id)contentView;
- (void)setContentView:(NSView *)view;
- (void)makeKeyAndOrderFront:(id)sender;
@end

/* A view that is in no window gets one of its own when a context needs it. */
@interface NSView : NSObject {
@public
    void *_handle;
    NSRect _frame;
    NSWindow *_window;
    NSView *_superview;
    NSMutableArray *_subviews;
    void *_ownWindow;
}
- (id)initWithFrame:(NSRect)frame;
- (NSRect)frame;
- (NSRect)bounds;
- (void)setFrame:(NSRect)frame;
- (void)setFrameSize:(NSSize)size;
- (void)addSubview:(NSView *)view;
- (NSWindow *)window;
@end
