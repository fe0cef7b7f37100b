# find_package(dyadix) gives the targets dyadix::dyadix (shared) and dyadix::static.
if(NOT TARGET dyadix::dyadix)
  get_filename_component(_dyadix_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_library(dyadix::dyadix SHARED IMPORTED)
  add_library(dyadix::static STATIC IMPORTED)
  set_target_properties(dyadix::dyadix dyadix::static PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_dyadix_prefix}/include")
  set_target_properties(dyadix::dyadix PROPERTIES
    IMPORTED_LOCATION "${_dyadix_prefix}/lib/@SHARED@")
  set_target_properties(dyadix::static PROPERTIES
    IMPORTED_LOCATION "${_dyadix_prefix}/lib/libdyadix.a"
    INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")
  unset(_dyadix_prefix)
endif()
