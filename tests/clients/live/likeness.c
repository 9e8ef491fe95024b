/* Draws scenes that can tell a window from a framebuffer object, and prints a hash of each.
 * Built against CGL or, with -DUSE_GLX, for a window on an X server. The two have to print the same. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 75, HEIGHT = 53 };

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: not %s\n", __LINE__, #condition), exit(1)))

#ifdef USE_GLX
#define GL_GLEXT_PROTOTYPES
#include <GL/glx.h>

static void start(void) {
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, GLX_ALPHA_SIZE, 8, GLX_DEPTH_SIZE, 24,
                    GLX_STENCIL_SIZE, 8, None};
    Display *display = XOpenDisplay(NULL);
    REQUIRE(display);
    XVisualInfo *visual = glXChooseVisual(display, 0, wanted);
    REQUIRE(visual);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, WIDTH, HEIGHT, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &look);
    XMapWindow(display, window);
    REQUIRE(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
}
#else
#include <OpenGL/OpenGL.h>
#include <cgltrace.h>

static void start(void) {
    const CGLPixelFormatAttribute wanted[] = {kCGLPFADoubleBuffer, kCGLPFAColorSize, 24, kCGLPFAAlphaSize, 8,
                                              kCGLPFADepthSize, 24, kCGLPFAStencilSize, 8, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat(wanted, &format, &screens) && !CGLCreateContext(format, NULL, &context));
    REQUIRE(!CGLSetSurface(context, 0, cgltraceWindowGetID(cgltraceWindowCreate(0, 0, WIDTH, HEIGHT)), 1));
    REQUIRE(!CGLSetCurrentContext(context));
}
#endif

static GLubyte noise[32 * 32 * 4];

static void triangle(void) {
    glBegin(GL_TRIANGLES);
    glColor4f(1, 0, 0, 0.9f), glTexCoord2f(0, 0), glVertex3f(-0.9f, -0.8f, -0.5f);
    glColor4f(0, 1, 0, 0.5f), glTexCoord2f(5, 0), glVertex3f(0.95f, -0.3f, 0.7f);
    glColor4f(0, 0, 1, 0.2f), glTexCoord2f(1, 3), glVertex3f(-0.2f, 0.9f, 0.1f);
    glEnd();
}

/* Its edges pass through the centres of pixels, where the fill rule decides. */
static void edges(void) {
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
    glRectf(3.5f, 4.5f, 20.5f, 17.5f);
}

static void lines_and_points(void) {
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
    for (int at = 0; at < 6; at++) {
        glLineWidth(1 + at / 2);
        glPointSize(1 + at);
        if (at == 4) glEnable(GL_LINE_SMOOTH), glEnable(GL_POINT_SMOOTH), glEnable(GL_BLEND);
        glBegin(GL_LINE_STRIP);
        glVertex2i(2, 3 + 7 * at), glVertex2i(30, 3 + 7 * at), glVertex2i(50, 9 + 7 * at);
        glEnd();
        glBegin(GL_POINTS);
        glVertex2i(60, 3 + 8 * at), glVertex2f(68.5f, 3.5f + 8 * at);
        glEnd();
    }
}

static void culled_and_scissored(void) {
    glEnable(GL_CULL_FACE);
    glEnable(GL_SCISSOR_TEST);
    glScissor(5, 9, 40, 21);
    glViewport(2, 5, 60, 33);
    triangle();
    glScalef(-1, 1, 1);
    triangle();
}

static void stippled(void) {
    glPolygonStipple(noise);
    glEnable(GL_POLYGON_STIPPLE);
    triangle();
}

static void depth_and_stencil(void) {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_INCR, GL_INVERT);
    triangle();
    glScalef(-1, 1, -1);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(2, 900);
    triangle();
    glStencilFunc(GL_EQUAL, 1, 255);
    glDisable(GL_DEPTH_TEST);
    glRectf(-1, -1, 1, 1);
}

static void mipmapped(void) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 32, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glGenerateMipmap(GL_TEXTURE_2D);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
    triangle();
}

static void sprite(void) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 32, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glGenerateMipmap(GL_TEXTURE_2D);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_POINT_SPRITE);
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
    glPointSize(21);
    glBegin(GL_POINTS);
    glVertex2f(0.1f, 0.2f);
    glEnd();
}

static void pixel_rectangles(void) {
    glWindowPos2i(3, 6);
    glDrawPixels(32, 20, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glWindowPos2i(40, 30);
    glBitmap(32, 16, 0, 0, 0, 0, noise);
    glWindowPos2i(38, 2);
    glCopyPixels(3, 6, 20, 11, GL_COLOR);
    glWindowPos2i(5, 50);
    glPixelZoom(1.5f, -2);
    glCopyPixels(8, 9, 12, 7, GL_COLOR);
}

static void copied_to_a_texture(void) {
    triangle();
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 7, 11, 32, 32, 0);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 2, 3, 30, 20, 9, 14);
    glGenerateMipmap(GL_TEXTURE_2D);
    glEnable(GL_TEXTURE_2D);
    glRotatef(40, 0, 0, 1);
    triangle();
}

static void blitted(void) {
    GLuint framebuffer, buffer;
    triangle();
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, WIDTH, HEIGHT);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, buffer);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(9, 5, 60, 40, 30, 1, 70, 22, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glDeleteFramebuffers(1, &framebuffer);
}

static void shaded(void) {
    const char *source = "void main() { gl_FragColor = vec4(fract(gl_FragCoord.xy / 9.0),"
                         " 0.5 + 9.0 * dFdy(gl_Color.b * gl_Color.r), gl_FrontFacing ? 1.0 : 0.5); }";
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    triangle();
    glUseProgram(0);
}

static void srgb(void) {
    glEnable(GL_FRAMEBUFFER_SRGB);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND);
    triangle();
    glDisable(GL_FRAMEBUFFER_SRGB);
}

static void srgb_left_on(void) {
    glEnable(GL_FRAMEBUFFER_SRGB);
    triangle();
}

static uint32_t hash(GLenum format, GLenum type) {
    static GLubyte pixels[HEIGHT * WIDTH * 4];
    uint32_t sum = 2166136261u;
    glReadPixels(0, 0, WIDTH, HEIGHT, format, type, pixels);
    for (size_t at = 0; at < sizeof pixels; at++) sum = (sum ^ pixels[at]) * 16777619u;
    return sum;
}

static void show(const char *name, void (*scene)(void)) {
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glLoadIdentity();
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    scene();
    GLenum error = glGetError();
    uint32_t color = hash(GL_RGBA, GL_UNSIGNED_BYTE), depth = hash(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8);
    printf("%s: error %#x, colour %08x, depth and stencil %08x\n", name, error, color, depth);
    glPopAttrib();
    REQUIRE(!glGetError());
}
#define SHOW(scene) show(#scene, scene)

int main(void) {
    static const GLenum queries[] = {
        GL_DRAW_BUFFER, GL_READ_BUFFER, GL_DRAW_BUFFER1, GL_DOUBLEBUFFER, GL_STEREO, GL_RED_BITS, GL_ALPHA_BITS,
        GL_DEPTH_BITS, GL_STENCIL_BITS, GL_SAMPLES, GL_SAMPLE_BUFFERS, GL_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING,
        GL_READ_FRAMEBUFFER_BINDING, GL_VIEWPORT, GL_SCISSOR_BOX, GL_FRAMEBUFFER_SRGB_CAPABLE_EXT};
    start();
    for (size_t at = 0; at < sizeof queries / sizeof *queries; at++) {
        GLint values[4] = {0};
        glGetIntegerv(queries[at], values);
        printf("%#x: %d %d %d %d\n", queries[at], values[0], values[1], values[2], values[3]);
    }
    for (size_t at = 0; at < sizeof noise; at++) noise[at] = (at * 2654435761u) >> 13;
    glClearColor(0.1f, 0.2f, 0.3f, 0.4f);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    SHOW(triangle), SHOW(edges), SHOW(lines_and_points), SHOW(culled_and_scissored), SHOW(stippled);
    SHOW(depth_and_stencil), SHOW(mipmapped), SHOW(sprite), SHOW(pixel_rectangles), SHOW(copied_to_a_texture);
    SHOW(blitted), SHOW(shaded), SHOW(srgb), SHOW(srgb_left_on);
    return 0;
}
