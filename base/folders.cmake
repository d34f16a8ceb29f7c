# Lets `target` include from the folders listed after it and from no others, so that an include
# that points the wrong way fails to build.
function(weald_may_include target)
  set(view ${PROJECT_BINARY_DIR}/include/${target})
  file(MAKE_DIRECTORY ${view})
  foreach(folder ${ARGN})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  endforeach()
  target_include_directories(${target} PRIVATE ${view})
endfunction()

# Makes the library weald_FOLDER from all C files below this folder, over the folders listed after.
function(weald_folder folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(weald_${folder} STATIC ${sources})
  weald_may_include(weald_${folder} ${folder} ${ARGN})
  list(TRANSFORM ARGN PREPEND weald_)
  target_link_libraries(weald_${folder} PUBLIC ${ARGN})
endfunction()

# Builds `file` into `target` as `const char symbol[]`, with a NUL after its last byte.
function(weald_embed target symbol file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT "const char ${symbol}[] = {${bytes}0};\n" @ONLY)
  target_sources(${target} PRIVATE ${source})
endfunction()
