/* Windows and views, over those of libcgl. */
#import "private.h"

/* Cocoa measures up from the foot of the main display, and libcgl down from its top. The change is its own inverse. */
static GLint flipped(CGFloat y, CGFloat height) { return (GLint)(CGDisplayPixelsHigh(CGMainDisplayID()) - y - height); }

@implementation NSApplication

static NSApplication *application;

+ (void)initialize {
    if (self == [NSApplication class]) application = [self new];
}

+ (NSApplication *)sharedApplication { return application; }

@end

@implementation NSView

- (id)init { return [self initWithFrame:NSZeroRect]; }

- (id)initWithFrame:(NSRect)frame {
    if (!(self = [super init])) return nil;
    _frame = frame;
    _subviews = [NSMutableArray new];
    return self;
}

/* libcgl's views cannot change their window, so this one and those within it start afresh. */
- (void)forgetHandles {
    NSUInteger at;
    for (at = 0; at < [_subviews count]; at++) [[_subviews objectAtIndex:at] forgetHandles];
    if (_handle) cgltraceViewDestroy(_handle);
    if (_ownWindow) cgltraceWindowDestroy(_ownWindow);
    _handle = _ownWindow = NULL;
}

- (void)dealloc {
    NSUInteger at;
    [self forgetHandles];
    for (at = 0; at < [_subviews count]; at++) ((NSView *)[_subviews objectAtIndex:at])->_superview = nil;
    [_subviews release];
    [super dealloc];
}

- (NSWindow *)window { return _superview ? [_superview window] : _window; }
- (NSRect)frame { return _window ? (NSRect){NSZeroPoint, [_window frame].size} : _frame; }
- (NSRect)bounds { return (NSRect){NSZeroPoint, [self frame].size}; }
- (void)setFrameSize:(NSSize)size { [self setFrame:(NSRect){_frame.origin, size}]; }

- (void)setFrame:(NSRect)frame {
    _frame = frame;
    if (_window) [_window setContentSize:frame.size];
    if (_ownWindow) cgltraceWindowSetBounds(_ownWindow, 0, 0, NSWidth(frame), NSHeight(frame));
}

- (void)addSubview:(NSView *)view {
    if (!view || view == self || view->_superview == self) return;
    [_subviews addObject:view];
    if (view->_superview) [view->_superview->_subviews removeObjectIdenticalTo:view];
    [view forgetHandles];
    view->_superview = self;
}

@end

@implementation NSView (CGLTrace)

- (HIViewRef)placedHandle {
    /* An empty frame fills the window, also after the user has resized it. */
    NSRect frame = _superview ? (NSRect){NSZeroPoint, _frame.size} : NSZeroRect;
    NSView *top;
    for (top = self; top->_superview; top = top->_superview) {
        frame = NSOffsetRect(frame, NSMinX(top->_frame), NSMinY(top->_frame));
    }
    if (!top->_window && !top->_ownWindow) {
        top->_ownWindow = cgltraceWindowCreate(0, 0, NSWidth(top->_frame), NSHeight(top->_frame));
    }
    if (_handle) {
        cgltraceViewSetFrame(_handle, NSMinX(frame), NSMinY(frame), NSWidth(frame), NSHeight(frame));
    } else {
        WindowRef window = top->_window ? top->_window->_handle : top->_ownWindow;
        _handle = cgltraceViewCreate(window, NSMinX(frame), NSMinY(frame), NSWidth(frame), NSHeight(frame));
    }
    return _handle;
}

@end

@implementation NSWindow

- (id)initWithContentRect:(NSRect)rect styleMask:(NSUInteger)style backing:(NSBackingStoreType)backing
                    defer:(BOOL)defer {
    if (!(self = [super init])) return nil;
    _handle = cgltraceWindowCreate(NSMinX(rect), flipped(NSMinY(rect), NSHeight(rect)), NSWidth(rect), NSHeight(rect));
    if (!_handle) {
        [self release];
        return nil;
    }
    _content = [NSView new];
    _content->_window = self;
    return self;
}

- (void)dealloc {
    [self setContentView:nil];
    if (_handle) cgltraceWindowDestroy(_handle);
    [super dealloc];
}

- (NSRect)frame {
    GLint x = 0, y = 0, width = 0, height = 0;
    cgltraceWindowGetBounds(_handle, &x, &y, &width, &height);
    return NSMakeRect(x, flipped(y, height), width, height);
}

- (void)setFrame:(NSRect)to display:(BOOL)display {
    cgltraceWindowSetBounds(_handle, NSMinX(to), flipped(NSMinY(to), NSHeight(to)), NSWidth(to), NSHeight(to));
}

/* The top left corner stays where it is. */
- (void)setContentSize:(NSSize)size {
    NSRect old = [self frame];
    [self setFrame:NSMakeRect(NSMinX(old), NSMaxY(old) - size.height, size.width, size.height) display:YES];
}

- (id)contentView { return _content; }

- (void)setContentView:(NSView *)view {
    if (view == _content) return;
    [_content forgetHandles];
    if (_content) _content->_window = nil;
    [_content release];
    _content = [view retain];
    [_content forgetHandles];
    if (_content) _content->_window = self;
}

- (void)makeKeyAndOrderFront:(id)sender {}

@end
