/* A Mac's GLUT program: glut WAY. It prints GL's version, and draws three frames whose left half is green. */
#include <GLUT/glut.h>
#include <stdio.h>

static int is_core, frames;

static void display(void) {
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    if (is_core) {
        glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 20, 30), glClearColor(0, 1, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glDisable(GL_SCISSOR_TEST);
    } else {
        glLoadIdentity(), gluOrtho2D(-0.5, 1.5, -0.5, 0.5), glColor3f(0, 1, 0);
        glutSolidCube(1);
    }
    glutSwapBuffers();
    if (++frames == 3) exit(glGetError());
    glutPostRedisplay();
}

int main(int argc, char **argv) {
    const char *way = argv[1];
    is_core = !strcmp(way, "core") || !strcmp(way, "string");
    if (strcmp(way, "no-init")) glutInit(&argc, argv);
    if (!strcmp(way, "string")) glutInitDisplayString("rgba double profile=32 hidpi");
    else glutInitDisplayMode(GLUT_RGBA | GLUT_DOUBLE | (is_core ? GLUT_3_2_CORE_PROFILE : GLUT_NO_RECOVERY));
    glutInitWindowSize(40, 30);
    glutCreateWindow("a Mac's");
    printf("GL %.1s\n", glGetString(GL_VERSION));
    if (!glutGetProcAddress("glClear")) return 1;
    glutDisplayFunc(display);
    for (;;) glutCheckLoop();
}
