/* Three equal frames. In each, one draw for each way to change or to miss a pixel of the top half. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>

#include "stage.h"

static void top_half(float depth) {
    glBegin(GL_QUADS);
    glVertex3f(-1, 0, depth);
    glVertex3f(1, 0, depth);
    glVertex3f(1, 1, depth);
    glVertex3f(-1, 1, depth);
    glEnd();
}

static void with(GLenum capability) {
    glEnable(capability);
    top_half(-0.5f);
    glDisable(capability);
}

static void rejected(GLuint discarding) {
    static const float behind[] = {-1, 0, 0.5f, 1, 0, 0.5f, 1, 1, 0.5f, -1, 1, 0.5f};
    static const GLubyte order[] = {3, 0, 1, 2};
    glPushGroupMarkerEXT(0, "rejected <img src=x onerror=\"document.title='run'\">");
    glColor3f(0, 1, 0);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(3, GL_FLOAT, 0, behind);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, order);
    glDisableClientState(GL_VERTEX_ARRAY);
    glCullFace(GL_FRONT);
    with(GL_CULL_FACE);
    glScissor(0, 0, 2, 2);
    with(GL_SCISSOR_TEST);
    glAlphaFunc(GL_LESS, 0.5f);
    with(GL_ALPHA_TEST);
    glStencilFunc(GL_EQUAL, 7, 0xFF);
    with(GL_STENCIL_TEST);
    glClipPlane(GL_CLIP_PLANE0, (const double[]){0, -1, 0, 0});
    with(GL_CLIP_PLANE0);
    top_half(-2);
    glUseProgram(discarding);
    glUniform1f(glGetUniformLocation(discarding, "shift"), 1);
    glRectf(-1, -1, 1, 0);
    glUseProgram(0);
    glColorMask(0, 0, 0, 0);
    top_half(-0.25f);
    glColorMask(1, 1, 1, 1);
    glPopGroupMarkerEXT();
}

int main(void) {
    static const GLubyte texels[2][4][3] = {{{255, 0, 0}}, {{0, 255, 0}}};
    GLuint texture, list;
    stage(kCGLOGLPVersion_Legacy, 0);
    GLuint discarding = program("uniform float shift;\n"
                                "void main() { gl_Position = gl_Vertex + vec4(0, shift, -0.5, 0); } // </pre><b id=\"bold\">\n",
                                "void main() { if (gl_FragCoord.x >= 0.0) discard; gl_FragColor = vec4(1); }\n");
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 4, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    /* To call it twice would draw elsewhere, and add twice. */
    glNewList(list = glGenLists(1), GL_COMPILE);
    glTranslatef(0, 1, -0.75f);
    glColor3f(0, 0.4f, 0);
    glRectf(-1, -1, 0, 0);
    glEndList();
    /* Whoever reads pixels has to put these aside, and back. */
    glPixelStorei(GL_PACK_ROW_LENGTH, 100);
    glPixelTransferf(GL_RED_SCALE, 0.5f);
    glClearColor(0, 0, 1, 1);
    glEnable(GL_DEPTH_TEST);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int frame = 0; frame < 3; frame++) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        glLoadIdentity();
        glColor3f(1, 0, 0);
        top_half(0);
        rejected(discarding);
        glColor3f(1, 1, 1);
        glRectf(-1, -1, 0, -0.5f);
        glEnable(GL_BLEND);
        glCallList(list);
        glDisable(GL_BLEND);
        swap();
    }
    glEnable(GL_RED);
    return 0;
}
