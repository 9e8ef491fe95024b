# find_package(cgl) gives the targets cgl::cgl, cgl::glut and cgl::cgltrace.
get_filename_component(_cgl_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET cgl::cgl)
  add_library(cgl::cgl SHARED IMPORTED)
  set_target_properties(cgl::cgl PROPERTIES
    IMPORTED_LOCATION "${_cgl_prefix}/lib/libcgl.so"
    IMPORTED_SONAME "libcgl.so"
    INTERFACE_INCLUDE_DIRECTORIES "${_cgl_prefix}/include"
    INTERFACE_COMPILE_OPTIONS "-U_GNU_SOURCE;-D_GNU_SOURCE="
    INTERFACE_LINK_LIBRARIES "m;pthread;${CMAKE_DL_LIBS}")

  # The program names our libGL itself, so that it is loaded before freeglut asks for the system's.
  set(_cgl_layers "${_cgl_prefix}/lib/cgltrace")
  add_library(cgl::glut INTERFACE IMPORTED)
  set_target_properties(cgl::glut PROPERTIES
    INTERFACE_LINK_OPTIONS "LINKER:-rpath,${_cgl_layers},--push-state,--no-as-needed,${_cgl_layers}/libGL.so.1,--pop-state"
    INTERFACE_LINK_LIBRARIES "cgl::cgl;glut")
  unset(_cgl_layers)

  add_executable(cgl::cgltrace IMPORTED)
  set_target_properties(cgl::cgltrace PROPERTIES IMPORTED_LOCATION "${_cgl_prefix}/bin/cgltrace")
endif()

unset(_cgl_prefix)
