/* One frame for each way in which core GL reads the program's memory, or names something. */
#include <OpenGL/gl3.h>
#include <OpenGL/OpenGL.h>

#include "stage.h"

static GLuint program(void) {
    const char *sources[] = {
        "#version 410\nin vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
        "#version 410\nuniform Paint { vec4 paint; }; uniform vec4 more; out vec4 color;"
        "void main() { color = paint + more; }",
    };
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    return program;
}

int main(void) {
    const GLfloat cover[] = {-1, -1, 3, -1, -1, 3}, red[] = {1, 0, 0, 1}, green[] = {0, 1, 0, 0}, cyan[] = {0, 1, 1, 1};
    GLuint array, buffers[3];
    stage(kCGLOGLPVersion_GL4_Core, NULL);
    glClearBufferfv(GL_COLOR, 0, GUARDED(cyan));
    frame("clear-buffer", 0, 255, 255);

    GLuint drawing = program(), corner = (GLuint)glGetAttribLocation(drawing, "corner");
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(3, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, 128, NULL, GL_STREAM_DRAW);
    char *mapping = glMapBufferRange(GL_ARRAY_BUFFER, 32, 64, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    memcpy(mapping + 8, cover, sizeof cover);
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, 8, sizeof cover);
    REQUIRE(glUnmapBuffer(GL_ARRAY_BUFFER));
    glVertexAttribPointer(corner, 2, GL_FLOAT, GL_FALSE, 0, (void *)40);
    glEnableVertexAttribArray(corner);
    glBindBufferBase(GL_UNIFORM_BUFFER, 2, buffers[1]);
    glBufferData(GL_UNIFORM_BUFFER, sizeof red, GUARDED(red), GL_STATIC_DRAW);
    glUniformBlockBinding(drawing, glGetUniformBlockIndex(drawing, "Paint"), 2);
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 2);
    frame("mapped-range", 255, 0, 0);

    const GLuint command[] = {0, 3, 1, 0, 0};
    glProgramUniform4fv(drawing, glGetUniformLocation(drawing, "more"), 1, GUARDED(green));
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, buffers[2]);
    glBufferData(GL_DRAW_INDIRECT_BUFFER, sizeof command, command, GL_STATIC_DRAW);
    glDrawArraysIndirect(GL_TRIANGLES, (void *)4);
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    REQUIRE(glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, 60000000000) != GL_WAIT_FAILED && glIsSync(sync));
    glDeleteSync(sync);
    frame("indirect-and-sync", 255, 255, 0);
    return 0;
}
