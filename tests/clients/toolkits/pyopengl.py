"""PyOpenGL opens its libraries with ctypes, by several names."""
import os

from OpenGL.GL import *
from OpenGL.GLU import gluOrtho2D
from OpenGL.GLUT import *


def display():
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glLoadIdentity()
    gluOrtho2D(0, 10, 0, 10)
    glColor3f(1, 0, 0)
    glRectf(9, 0, 10, 1)
    glBegin(GL_TRIANGLES)
    for color, corner in [((1, 1, 0), (1, 2)), ((0, 1, 0), (8, 3)), ((1, 0, 1), (5, 9))]:
        glColor3fv(color)
        glVertex2fv(corner)
    glEnd()
    glutSwapBuffers()


glutInit()
glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE)
glutInitWindowPosition(10, 20)
glutInitWindowSize(80, 60)
glutCreateWindow(b"client")
glutDisplayFunc(display)
glutMouseFunc(lambda *event: os._exit(0))
glutMainLoop()
