// The files of page/, which are built into the program.
#pragma once

// NULL when `path`, such as "/main.js", is not one of them.
const char *page_file(const char *path, const char **media_type);
