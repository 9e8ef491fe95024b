/* Prints what a new context has. `survey legacy|core [NAME...]`: its extensions, or what each decimal name gives. */
#include "stage.h"

int main(int argc, char **argv) {
    int is_core = !strcmp(argv[1], "core");
    bare(is_core ? CORE : LEGACY);
    if (argc == 2 && !is_core) puts((const char *)glGetString(GL_EXTENSIONS));
    for (int at = 0; argc == 2 && is_core && at < integer(GL_NUM_EXTENSIONS); at++)
        puts((const char *)glGetStringi(GL_EXTENSIONS, at));
    /* Switches come last, and have a plus sign. */
    for (int at = 2; at < argc; at++) {
        GLint values[64], count = 0;
        for (int each = 0; each < 64; each++) values[each] = -12345;
        if (argv[at][0] == '+') glEnable(atoi(argv[at])), values[0] = glIsEnabled(atoi(argv[at]));
        else glGetIntegerv(atoi(argv[at]), values);
        if (glGetError()) printf("error");
        else while (values[count] != -12345) printf("%d ", values[count++]);
        puts("");
    }
}
