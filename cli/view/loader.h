// From the files to a new edition of the scene.
#pragma once

#include "cli/view/studio.h"

// On success the studio has the new edition, and wants its stage set.
bool loader_load(Studio *studio);
