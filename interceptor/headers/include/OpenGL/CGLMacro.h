/* GL commands go to the context in the variable cgl_ctx, whichever context is current. */
#ifndef _CGLMACRO_H
#define _CGLMACRO_H

#ifndef CGL_MACRO_CONTEXT
#define CGL_MACRO_CONTEXT cgl_ctx
#endif
#define CGL_MACRO_DECLARE_CONTEXT() CGLContextObj CGL_MACRO_CONTEXT = CGLGetCurrentContext();
#define CGL_MACRO_DECLARE_RENDERER()
#define CGL_MACRO_DECLARE_VARIABLES() CGL_MACRO_DECLARE_CONTEXT()

#undef CGLTRACE_MACRO_TARGET
#define CGLTRACE_MACRO_TARGET (CGL_MACRO_CONTEXT)
#include <cgltrace/macros.h>

#endif
