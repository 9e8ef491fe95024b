/* A child of fork makes contexts of its own, and cannot disturb its parent's. */
#include <sys/wait.h>

#include "stage.h"

static CGLContextObj parents;

static void in_a_child(void (*work)(void)) {
    int status;
    pid_t child = fork();
    if (child == 0) work(), exit(0);
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static void draw_anew(void) {
    CGLContextObj own = stage(NULL);
    paint(GREEN);
    REQUIRE(seen() == GREEN && !CGLDestroyContext(own));
}

static void use_the_parents(void) {
    paint(BLUE);
    glFinish();
    REQUIRE(CGLFlushDrawable(parents) == kCGLBadConnection && !CGLDestroyContext(parents));
}

static void do_nothing(void) {}

static void before_any_context(void) {
    in_a_child(draw_anew);
    draw_anew();
}

static void while_drawing(void) {
    parents = stage(NULL);
    paint(RED);
    in_a_child(do_nothing);
    in_a_child(use_the_parents);
    in_a_child(draw_anew);
    REQUIRE(seen() == RED);
}

static void *choose_for_ever(void *unused) {
    const CGLPixelFormatAttribute attributes[] = {0};
    for (;;) {
        CGLPixelFormatObj format;
        GLint screens;
        REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens) && !CGLDestroyPixelFormat(format));
        usleep(20);
    }
    return NULL;
}

static void choose_once(void) {
    const CGLPixelFormatAttribute attributes[] = {0};
    CGLPixelFormatObj format;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens) && format);
}

static void beside_a_busy_thread(void) {
    choose_once();
    start(choose_for_ever, NULL);
    for (int at = 0; at < 20; at++) in_a_child(choose_once);
}

MAIN(CASE(before_any_context), CASE(while_drawing), CASE(beside_a_busy_thread))
