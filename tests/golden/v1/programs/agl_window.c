/* Draws three frames in a Carbon window through AGL, and makes the window larger before the last.
 *
 *     cc agl_window.c $(pkg-config --cflags --libs cgl) -o agl_window
 *     cgltrace capture -o agl_window.cgltrace -- ./agl_window picture.ppm
 */
#include <AGL/agl.h>
#include <Carbon/Carbon.h>
#include <OpenGL/glu.h>

#include "picture.h"

static void must(int succeeded) {
    if (succeeded) return;
    fprintf(stderr, "agl_window: %s\n", aglErrorString(aglGetError()));
    exit(1);
}

static void draw(int width, int height, GLuint font, int frame) {
    glViewport(0, 0, width, height);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    gluOrtho2D(0, width, 0, height);
    glColor3f(1, 1, 1);
    glRasterPos2i(2, 2);
    glListBase(font);
    glCallLists(3, GL_UNSIGNED_BYTE, "AGL");

    GLUquadric *disc = gluNewQuadric();
    glColor3f(1, 1, 0);
    glTranslatef(width / 2, height / 2, 0);
    gluDisk(disc, 0, 6 + 3 * frame, 24, 1);
    gluDeleteQuadric(disc);
}

int main(int argc, char **argv) {
    const GLint attributes[] = {AGL_RGBA, AGL_DOUBLEBUFFER, AGL_DEPTH_SIZE, 24, AGL_NONE};
    AGLPixelFormat format = aglChoosePixelFormat(NULL, 0, attributes);
    must(format != NULL);
    AGLContext context = aglCreateContext(format, NULL);
    aglDestroyPixelFormat(format);

    Rect bounds;
    WindowRef window;
    SetRect(&bounds, 10, 20, 10 + 64, 20 + 48);
    must(CreateNewWindow(kDocumentWindowClass, kWindowStandardDocumentAttributes, &bounds, &window) == noErr);
    must(aglSetWindowRef(context, window) && aglSetCurrentContext(context));
    GLuint font = glGenLists(128);
    must(aglUseFont(context, kFontIDMonaco, normal, 8, 0, 128, font));

    for (int frame = 0; frame < 2; frame++) {
        draw(64, 48, font, frame);
        aglSwapBuffers(context);
    }
    SizeWindow(window, 80, 60, true);
    must(aglUpdateContext(context));
    draw(80, 60, font, 2);
    save_picture(argc > 1 ? argv[1] : NULL, 80, 60);
    aglSwapBuffers(context);

    must(aglDestroyContext(context));
    DisposeWindow(window);
    return 0;
}
