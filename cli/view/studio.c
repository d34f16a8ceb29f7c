#include "cli/view/studio.h"

#include "cli/view/loader.h"
#include "cli/view/stager.h"

#include <stdio.h>
#include <unistd.h>

#define POLL_SECONDS 0.08
enum { SETTLING_MICROSECONDS = 30000, MOST_WARNINGS = 50 };

Edition edition_hold(Edition edition) {
    return (Edition){shared_hold(edition.scene), shared_hold(edition.land),
                     shared_hold(edition.forest)};
}

void edition_drop(Edition edition) {
    shared_drop(edition.forest);
    shared_drop(edition.land);
    shared_drop(edition.scene);
}

void studio_lock(Studio *studio) {
    pthread_mutex_lock(&studio->lock);
}

void studio_unlock(Studio *studio) {
    pthread_mutex_unlock(&studio->lock);
}

void studio_announce(Studio *studio) {
    studio->version++;
    pthread_cond_broadcast(&studio->changed);
    studio_unlock(studio);
}

void studio_wait(Studio *studio, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    long long nanoseconds = until.tv_nsec + (long long)(fmax(seconds, 0) * 1e9);
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    pthread_cond_clockwait(&studio->changed, &studio->lock, CLOCK_MONOTONIC, &until);
}

Edition studio_edition(Studio *studio) {
    studio_lock(studio);
    Edition edition = edition_hold(studio->edition);
    studio_unlock(studio);
    return edition;
}

Easel *studio_take_easel(Studio *studio) {
    atomic_fetch_add(&studio->urgent, 1);
    pthread_mutex_lock(&studio->easel_lock);
    atomic_fetch_sub(&studio->urgent, 1);
    return &studio->easel;
}

void studio_leave_easel(Studio *studio) {
    pthread_mutex_unlock(&studio->easel_lock);
}

static void keep_warning(void *user, const char *message) {
    const Step *step = user;
    Studio *studio = step->studio;
    studio_lock(studio);
    bool is_new = studio->warnings.count < MOST_WARNINGS;
    for (size_t i = 0; i < studio->warnings.count; i++)
        is_new &= !text_equal(studio->warnings.items[i].message, message);
    if (is_new) {
        ARRAY_PUSH(studio->warnings, (Warning){text_format("%s", message), step->activity});
        (void)fprintf(stderr, "%s\n", message);
    }
    studio_announce(studio);
}

static void forget_warnings(Studio *studio, const char *activity) {
    size_t kept = 0;
    for (size_t i = 0; i < studio->warnings.count; i++) {
        Warning warning = studio->warnings.items[i];
        if (text_equal(warning.activity, activity))
            free(warning.message);
        else
            studio->warnings.items[kept++] = warning;
    }
    studio->warnings.count = kept;
}

Step *step_begin(Studio *studio, Worker *worker, const char *activity, Product product) {
    Step *step = NEW(Step, 1);
    *step = (Step){studio, worker, activity, product,
                   report_create((Listener){keep_warning, NULL, step})};
    clock_gettime(CLOCK_REALTIME, &step->began);
    if (worker) {
        studio_lock(studio);
        worker->activity = activity;
        forget_warnings(studio, activity);
        studio_announce(studio);
    }
    return step;
}

bool step_end(Step *step) {
    Failure failure = report_failure(step->report);
    studio_lock(step->studio);
    watch_add(&step->studio->watch, step->report, step->product, step->began);
    if (failure && step->worker) {
        free(step->worker->error);
        step->worker->error = text_format("%s", report_message(step->report));
        step->worker->failure = failure;
    }
    studio_unlock(step->studio);
    report_destroy(step->report);
    free(step);
    return !failure;
}

void worker_finish(Studio *studio, Worker *worker, bool has_succeeded) {
    studio_lock(studio);
    worker->activity = NULL;
    if (has_succeeded) {
        worker->successes++;
        free(worker->error);
        worker->error = NULL;
    } else if (studio->edition.scene) {
        (void)fprintf(stderr, "%s\n", worker->error);
    }
    studio_announce(studio);
}

static void studio_free(Studio *studio) {
    edition_drop(studio->edition);
    for (size_t i = 0; i < studio->warnings.count; i++)
        free(studio->warnings.items[i].message);
    free(studio->warnings.items);
    free(studio->loader.error);
    free(studio->stager.error);
    edits_free(&studio->edits);
    watch_free(&studio->watch);
    free(studio);
}

Studio *studio_open(const char *path, const SceneOptions *options, const char *eco_path,
                    Report *report) {
    Studio *studio = NEW(Studio, 1);
    *studio = (Studio){.path = path,
                       .eco_path = eco_path,
                       .options = *options,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER,
                       .land_lock = PTHREAD_MUTEX_INITIALIZER,
                       .easel_lock = PTHREAD_MUTEX_INITIALIZER};
    if (!loader_load(studio))
        report_repeat_failure(report, studio->loader.failure, studio->loader.error);
    else if (pthread_create(&studio->stager_thread, NULL, stager_run, studio) != 0)
        report_failed_run(report, NOWHERE, "cannot start a thread; raise the limit on processes");
    else
        return studio;
    studio_free(studio);
    return NULL;
}

// An editor may save in several writes, so this waits until they have ended.
static bool files_have_changed(Studio *studio, const atomic_int *stop) {
    bool have_changed = false;
    while (watch_poll(&studio->watch) && !atomic_load(stop)) {
        have_changed = true;
        studio_unlock(studio);
        usleep(SETTLING_MICROSECONDS);
        studio_lock(studio);
    }
    return have_changed;
}

void studio_run(Studio *studio, const atomic_int *stop) {
    studio_lock(studio);
    while (!atomic_load(stop)) {
        if (!files_have_changed(studio, stop) && !studio->wants_load) {
            studio_wait(studio, POLL_SECONDS);
            continue;
        }
        studio->wants_load = false;
        studio->loader.activity = READING_SCENE;
        studio_unlock(studio);
        loader_load(studio);
        studio_lock(studio);
    }
    studio->is_closing = true;
    atomic_fetch_add(&studio->urgent, 1);
    studio_announce(studio);
}

void studio_close(Studio *studio) {
    studio_lock(studio);
    studio->is_closing = true;
    studio_announce(studio);
    pthread_join(studio->stager_thread, NULL);
    studio_free(studio);
}
