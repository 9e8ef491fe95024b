/* A backend that has only its own machine, whose name is MACHINE. Its functions are libcgl's. */
#include <stdlib.h>

__attribute__((constructor)) static void start(void) { setenv("CGLTRACE_MACHINE", MACHINE, 1); }
