/* GL at the very end of a process. It is a program, or with -DLIBRARY a library whose `run` a program calls. */
#include "stage.h"

static CGLContextObj context;

/* A shader takes all of the driver's compiler. */
static void draw(const char *who) {
    static int blue;
    char text[100];
    const GLchar *source = text;
    snprintf(text, sizeof text, "void main() { gl_FragColor = vec4(0., 1., %d. / 255., 1.); }", ++blue);
    REQUIRE(!CGLSetCurrentContext(context));
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    paint(RED);
    REQUIRE(seen() == (GREEN | blue) && !glGetError());
    printf("%s\n", who);
}

static void early(void) { draw("early"); }
static void late(void) { draw("late"); }

__attribute__((destructor)) static void destructor(void) {
    CGLContextObj old = context;
    context = stage(NULL);
    REQUIRE(!CGLDestroyContext(old));
    draw("destructor");
}

void run(void) {
    atexit(early);
    context = stage(NULL);
    draw("main");
    atexit(late);
}

#ifndef LIBRARY
int main(void) { run(); }
#endif
