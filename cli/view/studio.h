// The scene behind the page, kept in step with its files and with the page's edits.
//
// One thread loads: XML, land and forest, which is all that a map needs. A second then sets the
// stage: plants and world. Each keeps what has not changed, and a failure leaves the last good
// version in place. Requests come on further threads.
#pragma once

#include "cli/view/easel.h"
#include "cli/view/edits.h"
#include "cli/view/shared.h"
#include "cli/view/watch.h"

#include <pthread.h>

// One good version of the scene.
typedef struct Edition {
    Shared *scene, *land, *forest;
} Edition;

Edition edition_hold(Edition edition);
void edition_drop(Edition edition);

#define READING_SCENE "Reading the scene"
#define READING_LAND "Reading the land"
#define SETTING_LIGHT "Setting the light"

// One of the two threads, as the page sees it.
typedef struct Worker {
    const char *activity; // NULL at rest
    char *error;          // of its last try
    Failure failure;      // likewise
    uint64_t successes;
} Worker;

typedef struct Warning {
    char *message;
    const char *activity; // that gave it, and takes it back when it is done again
} Warning;

typedef struct Studio {
    const char *path, *eco_path;
    SceneOptions options;

    pthread_mutex_t lock;   // over this block, and never held for long
    pthread_cond_t changed; // anything in it
    uint64_t version;       // rises with each change
    Edition edition;
    Worker loader, stager;
    ARRAY(Warning) warnings;
    Edits edits;
    Watch watch;
    bool wants_load, wants_stage, is_closing;
    bool awaits_map; // the stage waits a moment for the page to fetch the new map

    pthread_mutex_t land_lock; // over a land's fields, which are computed on first use

    pthread_mutex_t easel_lock; // taken before the land's
    Easel easel;
    atomic_int urgent; // how many are waiting for the easel, or for the cores

    pthread_t stager_thread;
} Studio;

// Fails unless the scene loads as far as its forest. The arguments must outlive the studio.
Studio *studio_open(const char *path, const SceneOptions *options, const char *eco_path,
                    Report *report);
// Loads again whenever there is cause, until `*stop` is set. Then wakes all that wait on it.
void studio_run(Studio *studio, const atomic_int *stop);
void studio_close(Studio *studio);

void studio_lock(Studio *studio);
void studio_unlock(Studio *studio);
// Unlocks after a change that the page should hear of.
void studio_announce(Studio *studio);
// With the lock held: until a change, or for at most that long.
void studio_wait(Studio *studio, double seconds);

// Drop it after use.
Edition studio_edition(Studio *studio);
// Cuts short any refining, and takes the easel's lock.
Easel *studio_take_easel(Studio *studio);
void studio_leave_easel(Studio *studio);

// A step of work whose warnings go to the page, and whose files are watched.
typedef struct Step {
    Studio *studio;
    Worker *worker; // NULL for a request's
    const char *activity;
    Product product;
    Report *report;
    struct timespec began;
} Step;

// Free with step_end.
Step *step_begin(Studio *studio, Worker *worker, const char *activity, Product product);
// A failure becomes the worker's error. Returns whether there was none.
bool step_end(Step *step);
// The worker is at rest, and has succeeded or left an error.
void worker_finish(Studio *studio, Worker *worker, bool has_succeeded);
