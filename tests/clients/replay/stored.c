/* Memory and numbers that reach a trace by no argument of a call. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>
#include <cgltrace.h>
#include <sys/wait.h>

#include "../recording/stage.h"

static void picking(void) {
    GLuint hits[16];
    GLfloat values[16];
    glSelectBuffer(16, hits), glFeedbackBuffer(16, GL_2D, values);
    glRenderMode(GL_SELECT), glInitNames(), glPushName(41), glPushName(42), glRectf(-1, -1, 1, 1);
    REQUIRE(glRenderMode(GL_FEEDBACK) == 1 && hits[4] == 42);
    glPassThrough(7), glBegin(GL_POINTS), glVertex2f(0, 0), glEnd();
    REQUIRE(glRenderMode(GL_RENDER) == 5);
}

static void flushes(void) {
    const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    GLuint buffer;
    glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 4096, NULL, GL_DYNAMIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY), glColor3f(0, 1, 0);
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        size_t offset = 64 + 64 * is_whole;
        glBufferParameteriAPPLE(GL_ARRAY_BUFFER, GL_BUFFER_FLUSHING_UNMAP_APPLE, is_whole);
        memcpy((char *)glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY) + offset, corners, sizeof corners);
        if (!is_whole) glFlushMappedBufferRangeAPPLE(GL_ARRAY_BUFFER, offset, sizeof corners);
        glUnmapBuffer(GL_ARRAY_BUFFER);
        glVertexPointer(2, GL_FLOAT, 0, (void *)offset), glDrawArrays(GL_TRIANGLES, 0, 3);
        frame("drawn", 0, 255, 0);
    }
}

/* The parent's first window has the id that the child's gets in a replay. */
static int child_window(int is_inherited) {
    CGSConnectionID connection;
    CGSWindowID id;
    CGSSurfaceID surface;
    int status;
    cgltraceWindowCreate(0, 0, 8, 8);
    WindowRef window = is_inherited ? cgltraceWindowCreate(0, 0, 24, 20) : NULL;
    if (fork()) return wait(&status), status != 0;
    CGLContextObj context = stage(kCGLOGLPVersion_Legacy, NULL);
    if (!window) window = cgltraceWindowCreate(0, 0, 24, 20);
    REQUIRE(!CGLSetSurface(context, 1, cgltraceWindowGetID(window), 1));
    REQUIRE(!CGLGetSurface(context, &connection, &id, &surface) && id == cgltraceWindowGetID(window));
    glClearColor(0, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT), frame("child", 0, 255, 0);
    return 0;
}

int main(int count, char **arguments) {
    if (!strcmp(arguments[1], "child")) return child_window(count > 2);
    stage(kCGLOGLPVersion_Legacy, NULL);
    if (!strcmp(arguments[1], "picking")) picking();
    if (!strcmp(arguments[1], "flushes")) flushes();
    return 0;
}
