#include "cli/terminal.h"

#include "base/clock.h"

#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 28 };

void terminal_clear(Terminal *terminal) {
    if (terminal->shows_bar)
        (void)fputs("\r\033[K", stderr);
    terminal->shows_bar = false;
}

static void show_warning(void *user, const char *message) {
    terminal_clear(user);
    (void)fprintf(stderr, "%s\n", message);
}

static void draw_bar(Terminal *terminal, const char *stage, double fraction, double elapsed) {
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
    (void)fprintf(stderr, "\r%.24s [%s] %3d%%", stage, bar, (int)(fraction * 100));
    if (elapsed > 1 && fraction > 1e-4) {
        long left = (long)(elapsed * (1 - fraction) / fraction + 0.5);
        (void)fprintf(stderr, "  %ld:%02ld:%02ld left", left / 3600, left / 60 % 60, left % 60);
    }
    (void)fputs("\033[K", stderr);
    terminal->shows_bar = true;
}

static void show_progress(void *user, const char *stage, double fraction) {
    Terminal *terminal = user;
    double now = clock_seconds();
    if (fraction == 0 || fraction < terminal->last_fraction) {
        terminal->stage_began = now;
        terminal->last_percent = -1;
    }
    terminal->last_fraction = fraction;
    int percent = (int)(fraction * 100);
    bool is_done = fraction >= 1;
    bool is_due = now - terminal->last_drawn >= (terminal->is_interactive ? 0.1 : 1);
    if (terminal->is_quiet || (!is_due && !is_done))
        return;
    if (terminal->is_interactive && is_done)
        terminal_clear(terminal);
    else if (terminal->is_interactive)
        draw_bar(terminal, stage, fraction, now - terminal->stage_began);
    else if (percent != terminal->last_percent)
        (void)fprintf(stderr, "Progress: %d%%\n", percent);
    terminal->last_drawn = now;
    terminal->last_percent = percent;
}

Listener terminal_listener(Terminal *terminal) {
    *terminal = (Terminal){.is_interactive = isatty(STDERR_FILENO), .last_percent = -1};
    return (Listener){show_warning, show_progress, terminal};
}
