// The right to work on one output. It is a lock on a hidden file beside it, which the system drops
// when the process dies, so no claim is ever left stale.
#pragma once

#include "base/report.h"

// The hidden file ".NAME.suffix" beside `output`. free() it.
char *side_file(const char *output, const char *suffix);
// Removes those whose suffix begins with `start`.
void side_files_remove(const char *output, const char *start);

typedef struct Claim {
    char *lock_path; // NULL when nothing is claimed
    int descriptor;
} Claim;

typedef enum ClaimResult { CLAIM_TAKEN, CLAIM_BUSY, CLAIM_FAILED } ClaimResult;

// Makes missing folders, and clears away what a killed holder left half written.
ClaimResult claim_try(Claim *claim, const char *output, Report *report);
// Waits while it is busy; gives CLAIM_BUSY only once a stop is asked for.
ClaimResult claim_await(Claim *claim, const char *output, Report *report);
// Harmless when nothing is claimed.
void claim_release(Claim *claim);

typedef enum ClaimState { UNCLAIMED, CLAIM_HELD, CLAIM_ABANDONED } ClaimState;
ClaimState claim_state(const char *output);
// Removes the lock and the half-written files of a holder that was killed, if there was one.
void claim_clear_abandoned(const char *output);
