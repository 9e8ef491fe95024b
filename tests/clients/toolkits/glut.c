/* freeglut links libGL.so.1. This client has one buffer, and draws only when it is told to. */
#include <GL/glut.h>
#include <stdlib.h>

#include "scene.h"

static void display(void) {
    draw_scene(glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT));
    glFlush();
}

static void on_click(int button, int state, int x, int y) { exit(0); }

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGB | GLUT_SINGLE | GLUT_DEPTH);
    glutInitWindowPosition(LEFT, TOP);
    glutInitWindowSize(WIDTH, HEIGHT);
    glutCreateWindow("client");
    glutDisplayFunc(display);
    glutMouseFunc(on_click);
    glutMainLoop();
}
