/* GLFW opens libGLX.so.0, or with an argument libEGL.so.1. It draws only when something happens. */
#include <GLFW/glfw3.h>

#include "scene.h"

static void on_click(GLFWwindow *window, int button, int action, int modifiers) {
    glfwSetWindowShouldClose(window, 1);
}

int main(int argc, char **argv) {
    if (!glfwInit()) return 1;
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, argc > 1 ? GLFW_EGL_CONTEXT_API : GLFW_NATIVE_CONTEXT_API);
    GLFWwindow *window = glfwCreateWindow(WIDTH, HEIGHT, "client", NULL, NULL);
    if (!window) return 1;
    glfwSetWindowPos(window, LEFT, TOP);
    glfwSetMouseButtonCallback(window, on_click);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    for (int width, height; !glfwWindowShouldClose(window); glfwWaitEventsTimeout(0.2)) {
        glfwGetFramebufferSize(window, &width, &height);
        draw_scene(width, height);
        glfwSwapBuffers(window);
    }
    glfwTerminate();
}
