# Assimp runs in a program of its own, so that a damaged model cannot crash weald.
pkg_check_modules(ASSIMP REQUIRED IMPORTED_TARGET assimp)

file(GLOB importer_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.c)
get_target_property(sim_sources weald_sim SOURCES)
list(REMOVE_ITEM sim_sources ${importer_sources})
set_target_properties(weald_sim PROPERTIES SOURCES "${sim_sources}")

add_executable(weald_import ${importer_sources} ${CMAKE_CURRENT_LIST_DIR}/../nearby.c)
weald_may_include(weald_import base sim)
target_link_libraries(weald_import PRIVATE weald_base PkgConfig::ASSIMP)
target_compile_definitions(weald_import PRIVATE $<$<BOOL:${WEALD_SANITIZE}>:WEALD_SANITIZE>)
set_target_properties(weald_import PROPERTIES OUTPUT_NAME import
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/weald)
add_dependencies(weald_sim weald_import)
install(TARGETS weald_import RUNTIME DESTINATION lib/weald)
