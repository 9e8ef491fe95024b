/* SDL opens libGL.so.1. This client asks for four samples. */
#include <SDL2/SDL.h>

#include "scene.h"

int main(void) {
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO)) return 1;
    SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 24);
    SDL_GL_SetAttribute(SDL_GL_STENCIL_SIZE, 8);
    SDL_GL_SetAttribute(SDL_GL_MULTISAMPLEBUFFERS, 1);
    SDL_GL_SetAttribute(SDL_GL_MULTISAMPLESAMPLES, 4);
    SDL_Window *window = SDL_CreateWindow("client", LEFT, TOP, WIDTH, HEIGHT, SDL_WINDOW_OPENGL | SDL_WINDOW_RESIZABLE);
    SDL_GLContext context = window ? SDL_GL_CreateContext(window) : NULL;
    if (!context) return 1;
    for (SDL_Event event = {0}; event.type != SDL_MOUSEBUTTONDOWN; SDL_WaitEventTimeout(&event, 200)) {
        int width, height;
        SDL_GL_GetDrawableSize(window, &width, &height);
        draw_scene(width, height);
        SDL_GL_SwapWindow(window);
    }
    SDL_GL_DeleteContext(context);
    SDL_Quit();
}
