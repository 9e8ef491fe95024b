/* libcgl, but for a glRecti that crashes. */
#include <signal.h>

void glRecti(int left, int bottom, int right, int top) {
    signal(SIGSEGV, SIG_DFL);
    raise(SIGSEGV);
}
