find_package(ZLIB REQUIRED)
target_link_libraries(weald_cli PRIVATE ZLIB::ZLIB)
