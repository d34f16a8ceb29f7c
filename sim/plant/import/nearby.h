// Finds the files that a model names, which seldom are where it says.
#pragma once

// The regular file that `model_path` means by `name`, whatever its slashes, letter case and
// folders. NULL when there is none; free() it.
char *nearby_file(const char *model_path, const char *name);
