# find_package(cgl) gives the targets cgl::cgl and cgl::cgltrace. The headers are the system's.
get_filename_component(_cgl_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET cgl::cgl)
  add_library(cgl::cgl SHARED IMPORTED)
  set_target_properties(cgl::cgl PROPERTIES
    IMPORTED_LOCATION "${_cgl_prefix}/lib/libcgl.dylib"
    IMPORTED_SONAME "@rpath/libcgl.dylib"
    INTERFACE_LINK_LIBRARIES "-framework OpenGL")

  add_executable(cgl::cgltrace IMPORTED)
  set_target_properties(cgl::cgltrace PROPERTIES IMPORTED_LOCATION "${_cgl_prefix}/bin/cgltrace")
endif()

unset(_cgl_prefix)
