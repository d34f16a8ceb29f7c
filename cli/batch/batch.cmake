pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0)
target_link_libraries(weald_cli PRIVATE PkgConfig::GLIB)
