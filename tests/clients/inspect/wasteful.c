/* Four frames with known waste. Each has two draws with a program and one without. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>

#include "stage.h"

int main(void) {
    GLubyte pixel[4];
    stage(kCGLOGLPVersion_Legacy, 0);
    GLuint tinted = program("void main() { gl_Position = gl_Vertex; }", "uniform float tint; void main() { gl_FragColor = vec4(tint); }");
    GLint tint = glGetUniformLocation(tinted, "tint");
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 1);
    glBufferData(GL_PIXEL_PACK_BUFFER, 4, NULL, GL_STREAM_READ);
    for (int frame = 0; frame < 4; frame++) {
        glPushGroupMarkerEXT(0, "pass \"one\"");
        glClear(GL_COLOR_BUFFER_BIT);
        /* Redundant in every frame but the first. */
        glDepthFunc(GL_LEQUAL);
        /* Once in every frame. */
        glEnable(GL_BLEND), glEnable(GL_BLEND), glDisable(GL_BLEND);
        /* Never: these are two units, and two textures. */
        for (int unit = 0; unit < 2; unit++) {
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindTexture(GL_TEXTURE_2D, 1), glBindTexture(GL_TEXTURE_2D, 2 + unit);
            glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_LOD, frame);
        }
        glBegin(GL_POINTS), glVertex2f(0, 0), glEnd();
        glUseProgram(tinted);
        /* Once in every frame. */
        glUniform1f(tint, frame), glUniform1f(tint, frame);
        glRectf(-1, -1, 1, 1), glRectf(-1, -1, 1, 1);
        glUseProgram(0);
        glPopGroupMarkerEXT();
        /* Only the second of these waits. */
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 1);
        swap();
    }
    /* Not redundant, since the pop has undone the first. */
    glPushAttrib(GL_DEPTH_BUFFER_BIT), glDepthFunc(GL_NEVER), glPopAttrib(), glDepthFunc(GL_NEVER);
    glFinish();
    return 0;
}
