# Run by CPack. dpkg-shlibdeps cannot see the libraries that are loaded on their first call.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
foreach(library ${CPACK_WEALD_LAZY_LIBRARIES})
  file(REAL_PATH ${library} library)
  execute_process(COMMAND dpkg-query --search ${library} OUTPUT_VARIABLE owner
    COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  execute_process(COMMAND dpkg-query --show "--showformat=\${source:Upstream-Version}\n" ${package}
    OUTPUT_VARIABLE version COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "^[0-9]+(\\.[0-9]+)*" version "${version}")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${package} (>= ${version})")
endforeach()
