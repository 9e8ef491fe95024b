/* Shows one kind of drawable. It draws its next frame whenever a line comes on standard input. */
#include <AGL/agl.h>
#include <Carbon/Carbon.h>
#include <cgltrace.h>
#include <cgltrace/nsopengl.h>
#include <mach/mach_time.h>
#include <stdio.h>
#include <string.h>

/* Blue, with its upper left quarter in this colour. */
static void draw(GLsizei width, GLsizei height, GLfloat red, GLfloat green) {
    glViewport(0, 0, width, height);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(red, green, 0);
    glRectf(-1, 0, 0, 1);
}

static int full_screen(void) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAFullScreen, kCGLPFADoubleBuffer, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    if (CGCaptureAllDisplays() || CGLSetFullScreen(context) || CGLSetCurrentContext(context)) return 1;
    draw(CGDisplayPixelsWide(kCGDirectMainDisplay), CGDisplayPixelsHigh(kCGDirectMainDisplay), 1, 0);
    CGLFlushDrawable(context);
    getchar();
    CGLClearDrawable(context);
    getchar();
    return 0;
}

static int cocoa_view(WindowRef window) {
    const NSOpenGLPixelFormatAttribute attributes[] = {NSOpenGLPFADoubleBuffer, 0};
    NSOpenGLContextRef context = NSOpenGLContext_initWithFormat(NSOpenGLPixelFormat_initWithAttributes(attributes), NULL);
    NSOpenGLContext_setView(context, cgltraceViewCreate(window, 40, 0, 40, 20));
    NSOpenGLContext_makeCurrentContext(context);
    draw(40, 20, 1, 0);
    NSOpenGLContext_flushBuffer(context);
    getchar();
    return 0;
}

static int paced(AGLContext context) {
    const GLint interval = 2;
    mach_timebase_info_data_t unit;
    if (mach_timebase_info(&unit) || !aglSetInteger(context, AGL_SWAP_INTERVAL, &interval)) return 1;
    uint64_t start = mach_absolute_time();
    for (int frame = 0; frame < 11; frame++) aglSwapBuffers(context);
    printf("%d\n", (int)((mach_absolute_time() - start) * unit.numer / unit.denom / 1000000));
    return 0;
}

int main(int argc, char **argv) {
    const GLint attributes[] = {AGL_RGBA, AGL_DOUBLEBUFFER, AGL_NONE};
    Rect bounds = {.left = 10, .top = 20, .right = 90, .bottom = 60};
    WindowRef window;
    if (!strcmp(argv[1], "full-screen")) return full_screen();
    if (CreateNewWindow(kDocumentWindowClass, 0, &bounds, &window)) return 1;
    if (!strcmp(argv[1], "cocoa-view")) return cocoa_view(window);

    AGLContext context = aglCreateContext(aglCreatePixelFormat(attributes), NULL);
    if (!(strcmp(argv[1], "view") ? aglSetWindowRef(context, window) : aglSetHIViewRef(context, HIViewGetRoot(window)))) return 1;
    aglSetCurrentContext(context);
    if (!strcmp(argv[1], "paced")) return paced(context);
    draw(80, 40, 1, 0);
    aglSwapBuffers(context);
    getchar();
    SizeWindow(window, 160, 100, true);
    aglUpdateContext(context);
    draw(160, 100, 0, 1);
    aglSwapBuffers(context);
    getchar();
    return 0;
}
