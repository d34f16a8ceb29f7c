#include "cli/frames/plan.h"

#include "base/clock.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum { MAX_SHARDS = 1000000 };

static bool read_shard(RunOptions *options, const char *text, Report *report) {
    if (!text)
        return true;
    char *rest;
    long part = strtol(text, &rest, 10);
    long parts = *rest == '/' && isdigit((unsigned char)rest[1]) ? strtol(rest + 1, &rest, 10) : 0;
    if (*rest || part < 1 || part > parts || parts > MAX_SHARDS)
        return report_bad_input(report, NOWHERE,
                                "--shard is \"%.40s\"; write K/N, with K from 1 to N and N at most "
                                "%d",
                                text, MAX_SHARDS);
    options->shard = (int)part - 1;
    options->shards = (int)parts;
    return true;
}

// strptime takes 31 February, which would then become a day in March.
static bool is_real_day(struct tm fields) {
    struct tm day = {.tm_year = fields.tm_year, .tm_mon = fields.tm_mon, .tm_mday = fields.tm_mday};
    (void)timegm(&day);
    return day.tm_mon == fields.tm_mon;
}

// A time of day means the next one to come, and a date that ends in Z is in UTC.
static bool parse_moment(const char *text, time_t now, time_t *moment) {
    static const char *const formats[] = {"%H:%M", "%H:%M:%S", "%Y-%m-%dT%H:%M",
                                          "%Y-%m-%dT%H:%M:%S"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct tm fields;
        localtime_r(&now, &fields);
        fields.tm_sec = 0;
        fields.tm_isdst = -1;
        const char *rest = strptime(text, formats[i], &fields);
        if (rest && !is_real_day(fields))
            return false;
        if (rest && text_equal(rest, "Z") && strchr(text, 'T')) {
            *moment = timegm(&fields);
            return true;
        }
        if (!rest || *rest)
            continue;
        struct tm next_day = fields;
        next_day.tm_mday++;
        *moment = mktime(&fields);
        if (*moment <= now && !strchr(text, 'T'))
            *moment = mktime(&next_day);
        return true;
    }
    return false;
}

static bool read_deadline(RunOptions *options, const char *text, Report *report) {
    if (!text)
        return true;
    struct timespec now;
    time_t moment;
    clock_gettime(CLOCK_REALTIME, &now);
    if (!parse_moment(text, now.tv_sec, &moment))
        return report_bad_input(report, NOWHERE,
                                "--until is \"%.40s\"; write a local time such as 07:00 or "
                                "2030-06-21T07:00",
                                text);
    if (moment <= now.tv_sec)
        report_warning(report, NOWHERE, "%s has passed, so each frame gets one sample a pixel",
                       text);
    options->until = moment;
    options->deadline = clock_seconds() + (double)moment - seconds_of(now);
    options->accepts_hurried = true;
    return true;
}

bool run_options_read(RunOptions *options, const Arguments *arguments, Report *report) {
    *options =
        (RunOptions){.overwrite_before = arguments_has(arguments, "--overwrite") ? INFINITY : 0,
                     .checkpoint_seconds = 120,
                     .quiet = arguments->quiet,
                     .stats_path = arguments_text(arguments, "--stats")};
    return read_shard(options, arguments_text(arguments, "--shard"), report) &&
           read_deadline(options, arguments_text(arguments, "--until"), report) &&
           arguments_int(arguments, "--chunk", 1, LAST_FRAME, &options->chunk, report) &&
           arguments_double(arguments, "--checkpoint", 0, 1e7, &options->checkpoint_seconds,
                            report);
}
