#include "cli/frames/courier.h"

#include "base/parallel.h"
#include "cli/frames/outcome.h"
#include "cli/frames/progress_files.h"
#include "cli/frames/record.h"

static bool write_print(Parcel *parcel, Report *report) {
    Frame *frame = parcel->frame;
    Text bytes = {0};
    bool done = image_encode(&parcel->print.image, frame->path, &bytes, report) &&
                stamp_publish(&bytes, frame->path, &frame->stamp, report);
    free(bytes.chars);
    return done;
}

static void *deliver(void *user) {
    Courier *courier = user;
    Parcel *parcel = &courier->parcel;
    if (!parcel->print.image.pixels || write_print(parcel, courier->report)) {
        record_outcome(courier->plan, parcel->job, parcel->frame, parcel->seconds, NULL);
        progress_files_remove(parcel->job, parcel->frame);
    }
    print_free(&parcel->print);
    claim_release(&parcel->claim);
    return NULL;
}

void courier_start(Courier *courier, Plan *plan, Report *report) {
    *courier = (Courier){.plan = plan, .report = report_create_child(report)};
}

void courier_send(Courier *courier, Parcel parcel) {
    courier_wait(courier);
    courier->parcel = parcel;
    courier->is_out =
        parallel_threads() > 1 && pthread_create(&courier->thread, NULL, deliver, courier) == 0;
    if (!courier->is_out) {
        deliver(courier);
        courier_wait(courier);
    }
}

void courier_wait(Courier *courier) {
    if (courier->is_out)
        pthread_join(courier->thread, NULL);
    courier->is_out = false;
    Parcel *parcel = &courier->parcel;
    if (parcel->frame && report_failure(courier->report)) {
        frame_fail(courier->plan, parcel->job, parcel->frame, courier->report);
    } else if (parcel->frame) {
        parcel->frame->was_made = true;
        parcel->job->failures_in_a_row = 0;
    }
    report_forget_failure(courier->report);
    *parcel = (Parcel){0};
}

void courier_stop(Courier *courier) {
    courier_wait(courier);
    report_destroy(courier->report);
}
