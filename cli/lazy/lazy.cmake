# GDAL and what it needs are over a hundred shared libraries, which take 80 ms to load. So the
# command is linked to stubs that load a library at the first call into it. On other processors,
# and for the sanitizers, the libraries are linked as usual.
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" OR NOT CMAKE_OBJDUMP OR WEALD_SANITIZE)
  return()
endif()

set(stubs "")
foreach(name gdal rsvg-2 cairo)
  find_library(lazy_${name} ${name} HINTS ${GDAL_LIBRARY_DIRS} ${DRAWING_LIBRARY_DIRS})
  set(library ${lazy_${name}})
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
  if(NOT headers MATCHES "SONAME +([^\n]+)")
    continue()
  endif()
  list(APPEND lazy_libraries ${library})
  string(APPEND stubs "library \"${CMAKE_MATCH_1}\"\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${library})
  execute_process(COMMAND ${CMAKE_NM} -D --defined-only ${library} OUTPUT_VARIABLE symbols)
  string(REGEX MATCHALL " T (GDAL|OGR|OSR|OCT|CPL|CSL|VSI|rsvg_|cairo_)[A-Za-z0-9_]*" functions
    "${symbols}")
  list(REMOVE_DUPLICATES functions)
  list(TRANSFORM functions REPLACE " T (.*)" "stub \\1\n")
  string(APPEND stubs ${functions})
endforeach()
file(CONFIGURE OUTPUT stub_list.h CONTENT "@stubs@" @ONLY)

set(source ${CMAKE_CURRENT_LIST_DIR}/stubs.S)
set_source_files_properties(${source} PROPERTIES LANGUAGE C
  COMPILE_OPTIONS "-x;assembler-with-cpp")
target_sources(weald PRIVATE ${source})
target_link_options(weald PRIVATE LINKER:--as-needed)
