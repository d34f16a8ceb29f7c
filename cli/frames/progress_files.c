#include "cli/frames/progress_files.h"

#include "cli/frames/claim.h"
#include "cli/frames/recipe.h"
#include "render/film/checkpoint.h"

#include <unistd.h>

char *task_name(const Job *job, const Frame *frame, int strip) {
    return job->strips == 1 ? text_format("%s", frame->path)
                            : text_format("%s.strip-%d-of-%d", frame->path, strip + 1, job->strips);
}

char *checkpoint_path(const Job *job, const Frame *frame, int strip) {
    char *name = task_name(job, frame, strip), *path = side_file(name, "checkpoint");
    free(name);
    return path;
}

bool strip_is_finished(const Plan *plan, const Job *job, const Frame *frame, int strip,
                       bool *is_hurried) {
    char *path = checkpoint_path(job, frame, strip);
    *is_hurried = plan->options.accepts_hurried &&
                  checkpoint_is_finished(frame_recipe(job, frame, true), path);
    bool is_finished = *is_hurried || checkpoint_is_finished(frame_recipe(job, frame, false), path);
    free(path);
    return is_finished;
}

void progress_files_remove(const Job *job, const Frame *frame) {
    for (int strip = 0; strip < job->strips; strip++) {
        char *name = task_name(job, frame, strip), *path = checkpoint_path(job, frame, strip);
        unlink(path);
        if (job->strips > 1)
            claim_clear_abandoned(name);
        free(path);
        free(name);
    }
    // A still may have been begun with another number of shards.
    if (job->frame_count == 1) {
        side_files_remove(frame->path, "strip-");
        side_files_remove(frame->path, "checkpoint");
    }
}
