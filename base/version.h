#pragma once

// As --version prints it and outputs record it. A batch knows its own damaged files by it.
#define SOFTWARE "weald " WEALD_VERSION
