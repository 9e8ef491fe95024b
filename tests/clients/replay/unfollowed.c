/* Hands GL pointers and counts that it never follows, and outputs that it never writes. Runs to its end unrecorded. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl3.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>
#include <errno.h>
#include <limits.h>

#include "../recording/stage.h"

#define RAISES(call, error) ((call), REQUIRE(glGetError() == (error)))

static const GLfloat CORNERS[] = {-1, -1, 3, -1, -1, 3};
static void *wall;

static GLuint program_of(const char *vertex) {
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &vertex, NULL), glCompileShader(shader), glAttachShader(program, shader);
    glLinkProgram(program), glUseProgram(program);
    return program;
}

static void inputs(void) {
    const GLchar *texts[] = {"void main() {}", wall}, *endless = guarded("no end", 6);
    GLuint shader = glCreateShader(GL_VERTEX_SHADER), buffer;
    RAISES(glShaderSource(99, 2, texts, NULL), GL_INVALID_VALUE);
    RAISES(glShaderSource(99, 1, &endless, NULL), GL_INVALID_VALUE);
    RAISES(glShaderSource(99, INT_MAX, GUARDED(texts), wall), GL_INVALID_VALUE);
    RAISES(glShaderSource(shader, 1, NULL, NULL), GL_INVALID_VALUE);
    RAISES(glGetUniformLocation(99, wall), GL_INVALID_VALUE);
    RAISES(glLightfv(GL_FOG, GL_POSITION, wall), GL_INVALID_ENUM);
    RAISES(glLightfv(GL_FOG, GL_POSITION, NULL), GL_INVALID_ENUM);
    RAISES(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 100000, 100000, 0, GL_RGBA, GL_FLOAT, CORNERS), GL_INVALID_VALUE);
    RAISES(glBufferData(GL_ARRAY_BUFFER, 64, wall, GL_STATIC_DRAW), GL_INVALID_OPERATION);
    RAISES(glFeedbackBuffer(8, GL_2D, NULL), GL_INVALID_VALUE);
    RAISES(glTextureRangeAPPLE(GL_TEXTURE_2D, -1, wall), GL_INVALID_VALUE);
    RAISES(glDrawBuffers(INT_MAX, (const GLenum *)CORNERS), GL_INVALID_VALUE);

    /* Readable at both ends, and not in the middle. */
    char *holed = mmap(NULL, 1 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(!mprotect(holed + (1 << 19), 1 << 16, PROT_NONE));
    glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
    errno = EDOM;
    RAISES(glBufferSubData(GL_ARRAY_BUFFER, 0, 1 << 20, holed), GL_INVALID_VALUE);
    REQUIRE(errno == EDOM);
    glBindBuffer(GL_ARRAY_BUFFER, 0);

    /* GL takes these, and still reads nothing. */
    GLint width = 0;
    RAISES(glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, 8, 8, 0, GL_RGBA, GL_FLOAT, wall), GL_NO_ERROR);
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    REQUIRE(width == 8);
    program_of("void main() { gl_Position = gl_Vertex; }");
    RAISES(glUniform4fv(-1, 1, wall), GL_NO_ERROR);

    REQUIRE(CGLSetParameter(NULL, kCGLCPSwapInterval, wall) == kCGLBadContext);
}

static void draws(void) {
    const GLvoid *lists[] = {wall};
    const GLsizei counts[] = {3};
    glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, GUARDED(CORNERS));
    RAISES(glDrawElements(GL_TRIANGLES, 3, GL_INT, NULL), GL_INVALID_ENUM);
    RAISES(glDrawElements(GL_FILL, 3, GL_UNSIGNED_INT, wall), GL_INVALID_ENUM);
    RAISES(glDrawElements(GL_FILL, 3, GL_UNSIGNED_INT, (void *)16), GL_INVALID_ENUM);
    RAISES(glDrawArrays(GL_FILL, 0, INT_MAX), GL_INVALID_ENUM);
    RAISES(glMultiDrawElements(GL_FILL, counts, GL_UNSIGNED_INT, lists, 1), GL_INVALID_ENUM);
    glBegin(GL_POINTS), glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, wall);
    RAISES(glEnd(), GL_INVALID_OPERATION);
}

/* Arrays that are enabled, and that nothing reads. */
static void idle_arrays(void) {
    GLuint buffer;
    glEnableVertexAttribArray(5), glEnableClientState(GL_TEXTURE_COORD_ARRAY), glTexCoordPointer(2, GL_FLOAT, 0, NULL);
    glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof CORNERS, CORNERS, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, NULL);
    glDrawArrays(GL_TRIANGLES, 0, 3), frame("at NULL", 255, 255, 255);
    glBindBuffer(GL_ARRAY_BUFFER, 0), glTexCoordPointer(2, GL_FLOAT, 0, wall);
    glDrawArrays(GL_TRIANGLES, 0, 3), frame("unreadable", 255, 255, 255);
}

static void core(void) {
    GLuint array;
    stage(kCGLOGLPVersion_3_2_Core, NULL);
    program_of("#version 150\nvoid main() { gl_Position = vec4(0); }");
    glGenVertexArrays(1, &array), glDeleteVertexArrays(1, &array);
    RAISES(glBindVertexArray(array), GL_INVALID_OPERATION);
    RAISES(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, NULL), GL_INVALID_OPERATION);
    RAISES(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (void *)12), GL_INVALID_OPERATION);
}

static void uniforms(void) {
    const GLfloat colours[] = {1, 0, 0, 1, 0, 1, 0, 1};
    GLuint program = program_of("uniform vec4 u[2]; uniform vec4 one;"
                                "void main() { gl_Position = gl_Vertex; gl_FrontColor = u[0] + u[1] + one; }");
    RAISES(glUniform4fv(glGetUniformLocation(program, "u"), INT_MAX, GUARDED(colours)), GL_NO_ERROR);
    RAISES(glUniform4fv(glGetUniformLocation(program, "one"), 3, GUARDED(colours)), GL_INVALID_OPERATION);
    glRectf(-1, -1, 1, 1), frame("whole", 255, 255, 0);
    RAISES(glUniform4fv(glGetUniformLocation(program, "u[1]"), 2, guarded(colours, 16)), GL_NO_ERROR);
    glRectf(-1, -1, 1, 1), frame("rest", 255, 0, 0);
}

/* `junk` is what the program's memory holds, and must leave no mark in the trace. */
static void outputs(int junk) {
    static GLubyte memory[1 << 16];
    GLint mask = 0;
    memset(memory, junk, sizeof memory);
    glBegin(GL_POINTS), glGetPolygonStipple(memory), glGenTextures(100, (GLuint *)memory);
    RAISES(glEnd(), GL_INVALID_OPERATION);
    RAISES(glReadPixels(0, 0, 2, 2, GL_DEPTH_COMPONENT, GL_FLOAT, memory), GL_INVALID_OPERATION);
    RAISES(glGetBufferSubData(GL_ARRAY_BUFFER, 0, 500, memory), GL_INVALID_OPERATION);
    RAISES(glGetShaderInfoLog(99, 500, NULL, (GLchar *)memory), GL_INVALID_VALUE);
    RAISES(glReadPixels(0, 0, 50000, 50000, GL_DEPTH_COMPONENT, GL_FLOAT, wall), GL_INVALID_OPERATION);
    glReadPixels(SIDE, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, memory);
    for (size_t at = 0; at < sizeof memory; at++) REQUIRE(memory[at] == junk);

    glClearColor(1, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(SIDE - 1, 0, 2, 1, GL_RED, GL_UNSIGNED_BYTE, memory);
    REQUIRE(memory[0] == 255 && memory[1] == junk);
    glReadPixels(0, 0, 100, 100, GL_RGBA, GL_UNSIGNED_BYTE, memory);
    /* The same pixel into the same memory is still a write. */
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, memory);
    glClearStencil((GLint)0xA5A5A5A5), glGetIntegerv(GL_STENCIL_CLEAR_VALUE, &mask);
    REQUIRE(mask == (GLint)0xA5A5A5A5);

    CGLSetCurrentContext(NULL);
    glReadPixels(0, 0, 3, 3, GL_RGBA, GL_UNSIGNED_BYTE, memory + 60000);
    glVertex3fv(wall), glGenTextures(INT_MAX, wall), glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, NULL);
}

int main(int count, char **arguments) {
    wall = mmap(NULL, 1 << 16, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    stage(kCGLOGLPVersion_Legacy, NULL);
    if (!strcmp(arguments[1], "inputs")) inputs();
    if (!strcmp(arguments[1], "draws")) draws();
    if (!strcmp(arguments[1], "idle")) idle_arrays();
    if (!strcmp(arguments[1], "core")) core();
    if (!strcmp(arguments[1], "uniforms")) uniforms();
    if (!strcmp(arguments[1], "outputs")) outputs(atoi(arguments[2]));
    return 0;
}
