/* One draw in the core profile, into a framebuffer of floats, with an object of every kind bound. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl3.h>

#include "stage.h"

static GLuint texture(GLenum unit, GLenum target) {
    GLuint name;
    glGenTextures(1, &name);
    glActiveTexture(unit);
    glBindTexture(target, name);
    return name;
}

static void buffer(GLenum target, const void *data, size_t size) {
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    if (target == GL_UNIFORM_BUFFER) glBindBufferBase(target, 2, name);
}

static void bind_textures(void) {
    static const GLubyte layers[2][4] = {{255, 0, 0, 255}, {0, 0, 255, 255}}, face[4] = {10, 20, 30, 40};
    static const GLuint integers[2] = {0, 1000};
    GLuint sampler;
    texture(GL_TEXTURE1, GL_TEXTURE_2D_ARRAY);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, layers);
    texture(GL_TEXTURE2, GL_TEXTURE_CUBE_MAP);
    for (int at = 0; at < 6; at++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + at, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, face);
    texture(GL_TEXTURE3, GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, 2, 1, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, integers);
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_MIRRORED_REPEAT);
    glBindSampler(3, sampler);
}

int main(int argc, char **argv) {
    /* The left half, from near at the bottom to far at the top. */
    static const float corners[] = {-1, -1, -0.1f, 0, -1, -0.1f, -1, 1, 0.1f, 0, 1, 0.1f}, light[] = {4, 2, 0, 1};
    int samples = argc > 1 ? atoi(argv[1]) : 0;
    GLuint framebuffer, depth, array;
    stage(kCGLOGLPVersion_3_2_Core, 0);
    GLuint color = texture(GL_TEXTURE0, samples ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D);
    if (samples) glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, samples, GL_RGBA16F, 20, 10, GL_TRUE);
    else glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, 20, 10, 0, GL_RGBA, GL_FLOAT, NULL);
    glBindTexture(samples ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D, 0);
    glGenRenderbuffers(1, &depth);
    glBindRenderbuffer(GL_RENDERBUFFER, depth);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_DEPTH_COMPONENT24, 20, 10);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
    bind_textures();

    GLuint lit = program("#version 150\nin vec3 corner; uniform mat2x3 skew; uniform ivec2 steps[2];\n"
                         "void main() { gl_Position = vec4(corner + skew * vec2(steps[1].x), 1); }\n",
                         "#version 150\nlayout(std140) uniform Light { vec4 glow; }; uniform bool is_on; out vec4 color;\n"
                         "void main() { color = is_on ? glow : vec4(0); }\n");
    glUseProgram(lit);
    glUniformMatrix2x3fv(glGetUniformLocation(lit, "skew"), 1, GL_FALSE, (const float[]){1, 2, 3, 4, 5, 0.1f});
    glUniform2iv(glGetUniformLocation(lit, "steps"), 2, (const GLint[]){7, -8, 0, 9});
    glUniform1i(glGetUniformLocation(lit, "is_on"), 1);
    glUniformBlockBinding(lit, glGetUniformBlockIndex(lit, "Light"), 2);
    buffer(GL_UNIFORM_BUFFER, light, sizeof light);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    buffer(GL_ARRAY_BUFFER, corners, sizeof corners);
    glEnableVertexAttribArray(glGetAttribLocation(lit, "corner"));
    glVertexAttribPointer(glGetAttribLocation(lit, "corner"), 3, GL_FLOAT, GL_FALSE, 12, NULL);
    glViewport(0, 0, 20, 10);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glFinish();
    REQUIRE(glGetError() == GL_NO_ERROR);
    return 0;
}
