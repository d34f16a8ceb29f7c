#include "cli/frames/stop.h"

#include <signal.h>
#include <stddef.h>

// A signal handler can reach nothing but a global.
static atomic_int received;

static void note_signal(int number) {
    int none = 0;
    atomic_compare_exchange_strong(&received, &none, number);
}

void stop_listen(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    action.sa_flags |= (int)SA_RESETHAND;
    sigaction(SIGINT, &action, NULL);
}

int stop_signal(void) {
    return atomic_load(&received);
}

const atomic_int *stop_flag(void) {
    return &received;
}

const char *stop_signal_name(void) {
    int number = stop_signal();
    return number == SIGINT ? "SIGINT" : number == SIGUSR1 ? "SIGUSR1" : "SIGTERM";
}
