// SIGTERM, SIGINT and SIGUSR1 as a request to save the frame in hand and end.
#pragma once

#include <stdatomic.h>

// A second SIGINT ends the process at once.
void stop_listen(void);

// The first signal that came, or 0.
int stop_signal(void);
const atomic_int *stop_flag(void);
const char *stop_signal_name(void);
