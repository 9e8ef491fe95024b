/* The GLSL of a Mac. With LENIENT defined, the same shaders on a machine that describes no GL. */
#include "stage.h"

#ifdef LENIENT
enum { ON_A_MAC = 0 };
#else
enum { ON_A_MAC = 1 };
#endif

static char info[4096];

static GLuint shader(GLenum kind, const char *text) {
    GLuint name = glCreateShader(kind);
    char again[4096];
    GLint length, written;
    glShaderSource(name, 1, &text, NULL);
    WORKS(glCompileShader(name));
    glGetShaderSource(name, sizeof again, NULL, again);
    REQUIRE(!strcmp(again, text));
    glGetShaderiv(name, GL_INFO_LOG_LENGTH, &length);
    glGetShaderInfoLog(name, sizeof info, &written, info);
    REQUIRE(written == (GLint)strlen(info) && length == (written ? written + 1 : 0));
    return name;
}

static int compiles(GLenum kind, const char *text) {
    GLint status;
    glGetShaderiv(shader(kind, text), GL_COMPILE_STATUS, &status);
    return status;
}

/* A driver takes it, and a Mac says this of it. */
#define REFUSED(kind, text, words) REQUIRE(ON_A_MAC ? !compiles(kind, text) && strstr(info, words) : compiles(kind, text))
#define VERTEX "void main() { gl_Position = vec4(0.0); }"

static GLuint program(const char *vertex, const char *fragment) {
    GLuint name = glCreateProgram();
    glAttachShader(name, shader(GL_VERTEX_SHADER, vertex));
    glAttachShader(name, shader(GL_FRAGMENT_SHADER, fragment));
    WORKS(glLinkProgram(name));
    return name;
}

static int status(GLuint program, GLenum name) {
    GLint value;
    glGetProgramiv(program, name, &value);
    glGetProgramInfoLog(program, sizeof info, NULL, info);
    return value;
}

static void versions(void) {
    bare(LEGACY);
    REQUIRE(compiles(GL_VERTEX_SHADER, VERTEX) && compiles(GL_VERTEX_SHADER, "#version 120\n" VERTEX));
    REFUSED(GL_VERTEX_SHADER, "\n#version 130\n" VERTEX, "0:2: version '130' is not supported");
    REFUSED(GL_VERTEX_SHADER, "#version 330\n" VERTEX, "0:1: version '330'");
    GLhandleARB old = glCreateShaderObjectARB(GL_VERTEX_SHADER);
    GLint is_compiled;
    glShaderSourceARB(old, 1, (const char *[]){"#version 150\n" VERTEX}, NULL);
    glCompileShaderARB(old);
    glGetObjectParameterivARB(old, GL_OBJECT_COMPILE_STATUS_ARB, &is_compiled);
    glGetInfoLogARB(old, 12, NULL, info);
    REQUIRE(ON_A_MAC ? !is_compiled && !strcmp(info, "ERROR: 0:1:") : is_compiled);
    bare(CORE);
    REQUIRE(compiles(GL_VERTEX_SHADER, "#version 140\n" VERTEX) && compiles(GL_VERTEX_SHADER, "#version 100\n" VERTEX));
    REFUSED(GL_VERTEX_SHADER, VERTEX, "#version required and missing");
    REFUSED(GL_VERTEX_SHADER, "#version 120\n" VERTEX, "version '120'");
    REFUSED(GL_VERTEX_SHADER, "#version 420\n" VERTEX, "version '420'");
    REQUIRE(status(glCreateShaderProgramv(GL_VERTEX_SHADER, 1, (const char *[]){"#version 410\n" VERTEX}), GL_LINK_STATUS));
    GLuint late = glCreateShaderProgramv(GL_VERTEX_SHADER, 1, (const char *[]){"#version 450\n" VERTEX});
    REQUIRE(ON_A_MAC ? !status(late, GL_LINK_STATUS) && strstr(info, "version '450'") : status(late, GL_LINK_STATUS));
}

#define SAMPLING "uniform sampler2D s; out vec4 c;\nvoid main() { c = texture2D(s, vec2(0)); }"

static void words(void) {
    bare(CORE);
    REFUSED(GL_FRAGMENT_SHADER, "#version 330\n" SAMPLING, "0:3: 'texture2D'");
    REFUSED(GL_VERTEX_SHADER, "#version 150\nattribute vec4 p;\n" VERTEX, "0:2: 'attribute'");
    REFUSED(GL_FRAGMENT_SHADER, "#version 150\nvoid main() { gl_FragColor = vec4(1); }", "0:2: 'gl_FragColor'");
    REQUIRE(compiles(GL_FRAGMENT_SHADER, "#version 330\n#define texture2D texture\n" SAMPLING));
}

static void extensions(void) {
    bare(CORE);
    REFUSED(GL_VERTEX_SHADER, "#version 330\n#extension GL_ARB_shading_language_420pack : require\n" VERTEX,
            "0:2: extension 'GL_ARB_shading_language_420pack' is not supported");
    REFUSED(GL_FRAGMENT_SHADER,
            "#version 330\n#extension GL_ARB_shading_language_420pack : enable\n"
            "layout(binding = 1) uniform sampler2D s;\nvoid main() {}", "0:3");
    REQUIRE(!strstr(info, "cgltrace"));
    REFUSED(GL_VERTEX_SHADER, "#version 330\n#ifndef GL_ARB_shader_image_load_store\n#error none\n#endif\n" VERTEX, "none");
    REQUIRE(compiles(GL_VERTEX_SHADER, "#version 330\n#extension GL_ARB_cull_distance : enable\n" VERTEX));
    REQUIRE(compiles(GL_VERTEX_SHADER, "#version 150\n#extension GL_ARB_explicit_attrib_location : require\n"
                                       "layout(location = 1) in vec4 p;\n" VERTEX));
}

/* A program in which `count` elements of the array are all in use. */
static GLuint using(int count, const char *in_vertex, const char *declared, const char *element) {
    char vertex[999], fragment[999], both[200];
    snprintf(both, sizeof both, "#version 120\nconst int N = %d;\n%s a[N];\n", count, declared);
    snprintf(vertex, sizeof vertex, "%svoid main() { gl_Position = gl_Vertex; %s }", both, in_vertex);
    snprintf(fragment, sizeof fragment,
             "%svoid main() { vec4 c = vec4(0); for (int i = 0; i < N; i++) c += %s; gl_FragColor = c; }", both, element);
    return program(vertex, fragment);
}

static void link_limits(void) {
    const struct { int most; const char *in_vertex, *declared, *element, *limit; } kinds[] = {
        {16, "", "uniform sampler2D", "texture2D(a[i], vec2(0))", "17 samplers"},
        {1024, "", "uniform vec4", "a[i]", "4100 uniform components"},
        {31, "for (int i = 0; i < N; i++) a[i] = gl_Vertex * float(i);", "varying vec4", "a[i]", "128 varying components"},
    };
    bare(LEGACY);
    for (int at = 0; at < 3; at++) {
        GLuint fitting = using(kinds[at].most, kinds[at].in_vertex, kinds[at].declared, kinds[at].element);
        GLuint large = using(kinds[at].most + 1, kinds[at].in_vertex, kinds[at].declared, kinds[at].element);
        REQUIRE(status(fitting, GL_LINK_STATUS) && status(large, GL_ATTACHED_SHADERS) == 2);
        REQUIRE(ON_A_MAC ? !status(large, GL_LINK_STATUS) && strstr(info, kinds[at].limit) : status(large, GL_LINK_STATUS));
        GIVES(ON_A_MAC ? GL_INVALID_OPERATION : GL_NO_ERROR, glUseProgram(large));
    }
}

static void sampler_units(void) {
    windowed(LEGACY);
    GLuint name = program("void main() { gl_Position = gl_Vertex; }",
                          "uniform sampler2D s; uniform int n;\n"
                          "void main() { gl_FragColor = texture2D(s, vec2(0)) + vec4(0, n, 0, 0); }");
    glUseProgram(name);
    WORKS(glUniform1i(glGetUniformLocation(name, "s"), 15); glUniform1i(glGetUniformLocation(name, "n"), 16));
    GIVES(ON_A_MAC ? GL_INVALID_VALUE : GL_NO_ERROR, glUniform1i(glGetUniformLocation(name, "s"), 16));
    paint(RED);
    REQUIRE(seen() == GREEN);
}

static void validation(void) {
    GLuint array;
    windowed(CORE);
    GLuint name = program("#version 150\n" VERTEX, "#version 150\nout vec4 c; void main() { c = vec4(1); }");
    glValidateProgram(name);
    REQUIRE(ON_A_MAC ? !status(name, GL_VALIDATE_STATUS) && strstr(info, "No vertex array") : status(name, GL_VALIDATE_STATUS));
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glValidateProgram(name);
    REQUIRE(status(name, GL_VALIDATE_STATUS) && !*info);
}

MAIN(CASE(versions), CASE(words), CASE(extensions), CASE(link_limits), CASE(sampler_units), CASE(validation))
