// Encodes and writes a finished frame on a thread of its own, while the next is sampled: one core
// does the compressing, and the rest should not wait for it or for the disk.
#pragma once

#include "cli/frames/claim.h"
#include "cli/frames/plan.h"
#include "render/film/picture.h"

#include <pthread.h>

typedef struct Parcel {
    Job *job;
    Frame *frame;
    Print print; // with no pixels when the file is written and sealed already
    Claim claim;
    double seconds;
} Parcel;

typedef struct Courier {
    Plan *plan;
    Report *report;
    Parcel parcel;
    pthread_t thread;
    bool is_out;
} Courier;

void courier_start(Courier *courier, Plan *plan, Report *report);
// Takes over the print and the claim. Waits for the parcel before.
void courier_send(Courier *courier, Parcel parcel);
// Afterwards the last parcel's frame is marked as made or failed.
void courier_wait(Courier *courier);
void courier_stop(Courier *courier);
