// Warnings and progress on standard error.
#pragma once

#include "base/report.h"

typedef struct Terminal {
    bool is_quiet;
    bool is_interactive; // gets a bar rather than lines
    bool shows_bar;
    double stage_began, last_drawn, last_fraction;
    int last_percent; // -1 until the stage has been shown
} Terminal;

Listener terminal_listener(Terminal *terminal);
// Wipes the bar, so that other text can follow.
void terminal_clear(Terminal *terminal);
