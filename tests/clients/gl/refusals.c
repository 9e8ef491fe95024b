/* What an Apple silicon Mac refuses. With LENIENT defined, the same calls on a machine that describes no GL. */
#include "stage.h"

#ifdef LENIENT
#define REFUSED(error, call) WORKS(call)
#else
#define REFUSED GIVES
#endif

enum { DEBUG_OUTPUT = 0x92E0, SHADER_STORAGE_BUFFER = 0x90D2, COMPRESSED_RGBA_BPTC_UNORM = 0x8E8C };

static void functions(void) {
    GLuint name = 0;
    windowed(LEGACY);
    REFUSED(GL_INVALID_OPERATION, glGenVertexArrays(1, &name));
    REFUSED(GL_INVALID_OPERATION, glGenSamplers(1, &name));
    REFUSED(GL_INVALID_OPERATION, glClearDepthf(1));
    REFUSED(GL_INVALID_OPERATION, glGetStringi(GL_EXTENSIONS, 0));
    REFUSED(GL_INVALID_OPERATION, glBindTextureEXT(GL_TEXTURE_2D, 0));
    WORKS(glGenVertexArraysAPPLE(1, &name));
    WORKS(glGenFramebuffers(1, &name));
    WORKS(glVertexAttribI1iEXT(1, 0));
    windowed(CORE);
    REFUSED(GL_INVALID_OPERATION, glGenVertexArraysAPPLE(1, &name));
    WORKS(glGenVertexArrays(1, &name));
    WORKS(glGenBuffersARB(1, &name));
}

static void enums(void) {
    windowed(LEGACY);
    texture(GL_TEXTURE_2D);
    REFUSED(GL_INVALID_ENUM, integer(GL_MAJOR_VERSION));
    REFUSED(GL_INVALID_ENUM, glEnable(GL_PRIMITIVE_RESTART));
    REFUSED(GL_INVALID_ENUM, glEnable(GL_CLIP_DISTANCE6));
    REFUSED(GL_INVALID_ENUM, glEnable(GL_EDGE_FLAG_ARRAY); glDisable(GL_EDGE_FLAG_ARRAY));
    REFUSED(GL_INVALID_ENUM, glBindBuffer(GL_UNIFORM_BUFFER, 0));
    REFUSED(GL_INVALID_ENUM, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_GREEN));
    REFUSED(GL_INVALID_ENUM, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_MIRROR_CLAMP_EXT));
    REFUSED(GL_INVALID_VALUE, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8_SNORM, 4, 4, 0, GL_RGBA, GL_BYTE, NULL));
    WORKS(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1000));
    WORKS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 4, 4, 0, GL_RGBA, GL_FLOAT, NULL));
    WORKS(glEnable(GL_RASTER_POSITION_UNCLIPPED_IBM));
    /* A display list raises the error when it runs. */
    WORKS(glNewList(1, GL_COMPILE); glEnable(GL_PRIMITIVE_RESTART); glEndList());
    REFUSED(GL_INVALID_ENUM, glCallList(1));
    windowed(CORE);
    texture(GL_TEXTURE_2D);
    REFUSED(GL_INVALID_ENUM, integer(GL_RED_BITS));
    REFUSED(GL_INVALID_ENUM, glEnable(DEBUG_OUTPUT));
    REFUSED(GL_INVALID_ENUM, glBindBuffer(SHADER_STORAGE_BUFFER, 0));
    REFUSED(GL_INVALID_ENUM, glTexStorage2D(GL_TEXTURE_2D, 1, COMPRESSED_RGBA_BPTC_UNORM, 4, 4));
    WORKS(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_GREEN));
}

static void legacy_limits(void) {
    GLfloat width;
    windowed(LEGACY);
    WORKS(glActiveTexture(GL_TEXTURE15));
    REFUSED(GL_INVALID_ENUM, glActiveTexture(GL_TEXTURE16));
    glMatrixMode(GL_PROJECTION);
    for (int depth = 1; depth < 10; depth++) WORKS(glPushMatrix());
    REFUSED(GL_STACK_OVERFLOW, glPushMatrix());
    /* The mode comes back without a call of glMatrixMode. */
    glPushAttrib(GL_TRANSFORM_BIT);
    glMatrixMode(GL_MODELVIEW);
    for (int depth = 1; depth < 32; depth++) WORKS(glPushMatrix());
    glPopAttrib();
    REFUSED(GL_STACK_OVERFLOW, glPushMatrix());
    glActiveTexture(GL_TEXTURE0);
    REFUSED(GL_INVALID_VALUE, glMap1f(GL_MAP1_INDEX, 0, 1, 1, 11, (GLfloat[11]){0}));
    WORKS(glLineWidth(20.5f));
    glGetFloatv(GL_LINE_WIDTH, &width);
    REQUIRE(width == 20.5f);
}

static void core_limits(void) {
    GLuint names[2];
    windowed(CORE);
    WORKS(glActiveTexture(GL_TEXTURE0 + 79));
    REFUSED(GL_INVALID_ENUM, glActiveTexture(GL_TEXTURE0 + 80));
    REFUSED(GL_INVALID_VALUE, glBindSampler(80, 0));
    GLuint uniforms = buffer(GL_UNIFORM_BUFFER, 1024, NULL);
    WORKS(glBindBufferRange(GL_UNIFORM_BUFFER, 79, uniforms, 256, 16));
    REFUSED(GL_INVALID_VALUE, glBindBufferRange(GL_UNIFORM_BUFFER, 0, uniforms, 64, 16));
    REFUSED(GL_INVALID_VALUE, glBindBufferBase(GL_UNIFORM_BUFFER, 80, uniforms));
    WORKS(glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, uniforms, 64, 16));
    WORKS(glLineWidth(1));
    REFUSED(GL_INVALID_VALUE, glLineWidth(2));
    glGenRenderbuffers(1, names);
    glBindRenderbuffer(GL_RENDERBUFFER, names[0]);
    WORKS(glRenderbufferStorageMultisample(GL_RENDERBUFFER, integer(GL_MAX_SAMPLES), GL_RGBA8, 4, 4));
    REFUSED(GL_INVALID_OPERATION, glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8UI, 4, 4));
}

static void vertex_arrays(void) {
    GLuint name;
    windowed(CORE);
    REFUSED(GL_INVALID_OPERATION, glEnableVertexAttribArray(0));
    glGenVertexArrays(1, &name);
    glBindVertexArray(name);
    WORKS(glEnableVertexAttribArray(0));
    glBindVertexArray(0);
    REFUSED(GL_INVALID_OPERATION, glDisableVertexAttribArray(0));
    glBindVertexArray(name);
    WORKS(glVertexAttribDivisor(0, 1));
    glDeleteVertexArrays(1, &name);
    REFUSED(GL_INVALID_OPERATION, glDisableVertexAttribArray(0));
}

/* The software renderer has no measured limits. */
static void screens(void) {
    CGLContextObj context = bare(LEGACY);
    GIVES(GL_INVALID_ENUM, glActiveTexture(GL_TEXTURE16));
    REQUIRE(!CGLSetVirtualScreen(context, 1));
    WORKS(glActiveTexture(GL_TEXTURE16));
    GIVES(GL_INVALID_OPERATION, glClearDepthf(1));
}

/* On the machine of a user who has set GL_MAX_TEXTURE_SIZE to 64. */
static void small_textures(void) {
    GLint width;
    bare(LEGACY);
    REQUIRE(integer(GL_MAX_TEXTURE_SIZE) == 64);
    WORKS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 64, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    GIVES(GL_INVALID_VALUE, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 65, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    WORKS(glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, 65, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    REQUIRE(width == 0);
    WORKS(glClearDepthf(1));
}

MAIN(CASE(functions), CASE(enums), CASE(legacy_limits), CASE(core_limits), CASE(vertex_arrays), CASE(screens),
     CASE(small_textures))
