#include "cli/batch/status.h"

#include "cli/batch/survey.h"
#include "cli/frames/notice.h"

#include <stdio.h>

static void print_frames(const JobSurvey *survey, Arena *arena) {
    static const struct {
        Standing standing;
        const char *remark;
    } kinds[] = {{IS_DONE, "cut short"},   {IS_RUNNING, ""},   {HAS_FAILED, ""},
                 {IS_LEFT, "begun"},       {IS_LEFT, "stale"}, {IS_LEFT, "damaged"},
                 {IS_LEFT, "not weald's"}, {IS_LEFT, ""}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *remark = kinds[i].remark;
        const char *list = survey_list_frames(survey, kinds[i].standing, remark, arena);
        if (*list && survey->job->config->is_numbered)
            printf("  %s: %s\n", *remark ? remark : standing_names[kinds[i].standing], list);
        else if (*list && *remark)
            printf("  %s\n", remark);
    }
}

static void print_job(const JobSurvey *survey, Arena *arena) {
    printf("%s: %s", survey->job->config->name, survey_counts_text(survey->counts, arena));
    size_t to_come = survey->counts[IS_LEFT] + survey->counts[IS_RUNNING];
    if (survey->timed && to_come)
        printf("; about %s more on one machine",
               duration_text(survey->seconds / (double)survey->timed * (double)to_come, arena));
    printf("\n");
    print_frames(survey, arena);
    const char *error = survey->error;
    for (size_t i = 0; !error && i < survey->job->frame_count; i++)
        if (survey->frames[i].standing == HAS_FAILED)
            error = survey->frames[i].record.error;
    if (error)
        printf("  %s\n", error);
}

void status_print(Plan *plan, Report *report) {
    survey_prepare(plan, report);
    const JobSurvey *surveys = survey_take(plan);
    size_t counts[STANDINGS] = {0};
    for (size_t i = 0; i < plan->job_count; i++) {
        print_job(&surveys[i], plan->arena);
        for (int standing = 0; standing < STANDINGS; standing++)
            counts[standing] += surveys[i].counts[standing];
    }
    printf("In all: %s\n", survey_counts_text(counts, plan->arena));
}
