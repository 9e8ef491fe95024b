/* What each toolkit's client draws: the same at every frame, and fitted to the window. A click ends the client. */
#include <GL/gl.h>

enum { LEFT = 10, TOP = 20, WIDTH = 80, HEIGHT = 60 };

/* Blue, with a red square in the lower right corner, behind two shaded triangles that cut through each other. */
static inline void draw_scene(int width, int height) {
    static const GLfloat corners[][3] = {{-.8f, -.4f, -.5f}, {.7f, -.3f, .5f}, {0, .9f, .1f}, {-.7f, .6f, .6f}, {.8f, .5f, -.6f}, {-.1f, -.7f, 0}};
    static const GLubyte colors[][3] = {{255, 255, 0}, {0, 255, 0}, {255, 0, 255}, {255, 255, 255}, {9, 99, 199}, {200, 100, 0}};
    glViewport(0, 0, width, height);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glColor3f(1, 0, 0);
    glRectf(.8f, -1, 1, -.8f);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glVertexPointer(3, GL_FLOAT, 0, corners);
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, colors);
    glDrawArrays(GL_TRIANGLES, 0, 6);
    glDisableClientState(GL_VERTEX_ARRAY);
    glDisableClientState(GL_COLOR_ARRAY);
    glDisable(GL_DEPTH_TEST);
}
