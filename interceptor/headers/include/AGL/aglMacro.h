/* GL commands go to the context in the variable agl_ctx, whichever context is current. */
#ifndef _AGLMACRO_H
#define _AGLMACRO_H

#include <AGL/agl.h>

#ifndef AGL_MACRO_CONTEXT
#define AGL_MACRO_CONTEXT agl_ctx
#endif
#define AGL_MACRO_DECLARE_CONTEXT() AGLContext AGL_MACRO_CONTEXT = aglGetCurrentContext();
#define AGL_MACRO_DECLARE_RENDERER()
#define AGL_MACRO_DECLARE_VARIABLES() AGL_MACRO_DECLARE_CONTEXT()

CGLTRACE_INLINE CGLContextObj cgltraceMacroContextOf(AGLContext ctx) {
    void *cgl = NULL;
    aglGetCGLContext(ctx, &cgl);
    return (CGLContextObj)cgl;
}

#undef CGLTRACE_MACRO_TARGET
#define CGLTRACE_MACRO_TARGET cgltraceMacroContextOf(AGL_MACRO_CONTEXT)
#include <cgltrace/macros.h>

#endif
