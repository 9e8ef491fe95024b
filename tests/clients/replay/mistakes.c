/* A triangle, with the one mistake that the argument names. The tests find each line by its comment. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>

#include "../recording/stage.h"

static void enable(GLenum what) {
    glEnable(what); /* in the helper */
}

int main(int count, char **arguments) {
    const char *mistake = count > 1 ? arguments[1] : "";
    stage(kCGLOGLPVersion_Legacy, NULL);
    puts("the program's own output");
    for (int frame = 0; frame < 3; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        if (!strcmp(mistake, "enums")) {
            glShadeModel(GL_FILL); /* first */
            glShadeModel(GL_FILL); /* second */
            enable(GL_FILL);       /* the helper's caller */
        }
        if (!strcmp(mistake, "crash")) glColor3fv((GLfloat *)8); /* the crash */
        if (!strcmp(mistake, "winding")) glEnable(GL_CULL_FACE), glFrontFace(GL_CW);
        glBegin(GL_TRIANGLES); /* the draw */
        glVertex2f(-1, -1), glVertex2f(1, -1), glVertex2f(0, 1);
        glEnd();
        CGLFlushDrawable(CGLGetCurrentContext());
    }
    return 0;
}
