"""Makes a context through the framework's path, as Python programs on a Mac do."""

import ctypes

opengl: ctypes.CDLL = ctypes.CDLL("/System/Library/Frameworks/OpenGL.framework/OpenGL")
pixel_format: ctypes.c_void_p = ctypes.c_void_p()
context: ctypes.c_void_p = ctypes.c_void_p()
opengl.CGLChoosePixelFormat((ctypes.c_int * 1)(0), ctypes.byref(pixel_format), ctypes.byref(ctypes.c_int()))
opengl.CGLCreateContext(pixel_format, None, ctypes.byref(context))
opengl.CGLSetCurrentContext(context)
opengl.glGetString.restype = ctypes.c_char_p
print("GL", opengl.glGetString(0x1F02).decode())
