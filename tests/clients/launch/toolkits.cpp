// Fades with its toolkit's clock, and paces itself by that toolkit's timers, for ever. A macro picks the toolkit.
#include <GL/gl.h>

static void draw(double seconds) {
    glClearColor(seconds * 2 - int(seconds * 2), 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

#if defined SDL
#include <SDL2/SDL.h>

int main() {
    SDL_Init(SDL_INIT_VIDEO | SDL_INIT_TIMER);
    SDL_AddTimer(3, [](Uint32 interval, void *) { return interval; }, nullptr);
    SDL_Window *window = SDL_CreateWindow("", 0, 0, 32, 32, SDL_WINDOW_OPENGL);
    SDL_GL_CreateContext(window);
    for (SDL_Event event;; SDL_Delay(10)) {
        while (SDL_PollEvent(&event)) {}
        draw(SDL_GetTicks() / 1000.0);
        SDL_GL_SwapWindow(window);
    }
}
#elif defined GLFW
#include <GLFW/glfw3.h>

int main() {
    glfwInit();
    GLFWwindow *window = glfwCreateWindow(32, 32, "", nullptr, nullptr);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    for (;; glfwWaitEventsTimeout(0.005)) {
        draw(glfwGetTime());
        glfwSwapBuffers(window);
    }
}
#elif defined GLUT
#include <GL/glut.h>

static void tick(int) { glutPostRedisplay(), glutTimerFunc(50, tick, 0); }

int main(int argc, char **argv) {
    glutInit(&argc, argv), glutInitDisplayMode(GLUT_DOUBLE), glutInitWindowSize(32, 32), glutCreateWindow("");
    glutDisplayFunc([] { draw(glutGet(GLUT_ELAPSED_TIME) / 1000.0), glutSwapBuffers(); });
    glutTimerFunc(50, tick, 0);
    glutMainLoop();
}
#elif defined QT
#include <QElapsedTimer>
#include <QGuiApplication>
#include <QOpenGLWindow>

struct View : QOpenGLWindow {
    QElapsedTimer clock;
    void initializeGL() override { clock.start(); }
    void paintGL() override { draw(clock.elapsed() / 1000.0), update(); }
};

int main(int argc, char **argv) {
    QGuiApplication application(argc, argv);
    View view;
    view.resize(32, 32), view.show();
    return application.exec();
}
#endif
