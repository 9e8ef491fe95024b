/* A core profile context with no drawable, which draws with shaders into a multisampled framebuffer object.
 *
 *     cc core_profile.c $(pkg-config --cflags --libs cgl) -o core_profile
 */
#include <OpenGL/gl3.h>

#include "picture.h"

enum { WIDTH = 48, HEIGHT = 32 };

static void add_shader(GLuint program, GLenum kind, const char *body) {
    const char *source[] = {"#version 150\n", body};
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 2, source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint framebuffer(GLsizei samples) {
    GLuint name, color;
    glGenFramebuffers(1, &name);
    glGenRenderbuffers(1, &color);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_RGBA8, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    return name;
}

int main(int argc, char **argv) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAOpenGLProfile, (CGLPixelFormatAttribute)kCGLOGLPVersion_3_2_Core, 0};
    const GLfloat corners[] = {-0.5f, -0.5f, 0.5f, -0.5f, -0.5f, 0.5f, 0.5f, 0.5f};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    GLuint array, buffer;
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    CGLReleasePixelFormat(format);
    CGLSetCurrentContext(context);

    GLuint resolved = framebuffer(0), sampled = framebuffer(4), program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER, "in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }");
    add_shader(program, GL_FRAGMENT_SHADER, "uniform vec3 tint; out vec4 color; void main() { color = vec4(tint, 1); }");
    glLinkProgram(program);
    glUseProgram(program);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glVertexAttribPointer(glGetAttribLocation(program, "corner"), 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(glGetAttribLocation(program, "corner"));

    glViewport(0, 0, WIDTH, HEIGHT);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform3f(glGetUniformLocation(program, "tint"), 1, 1, 0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, sampled);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    save_picture(argc > 1 ? argv[1] : NULL, WIDTH, HEIGHT);

    GLenum error = glGetError();
    CGLReleaseContext(context);
    return error != GL_NO_ERROR;
}
