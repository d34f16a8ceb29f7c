#include "base/file.h"
#include "cli/batch/html_report.h"
#include "cli/batch/slurm.h"
#include "cli/batch/status.h"
#include "cli/frames/check.h"
#include "cli/frames/notice.h"
#include "cli/frames/outcome.h"
#include "cli/frames/run.h"
#include "cli/frames/setup.h"

#include <string.h>

static const Option options[] = {
    {"--status", NULL, "show what is done, running, failed and left, and change nothing"},
    {"--check", NULL, "check everything and estimate the time, and render nothing"},
    {"--until", "HH:MM", "share the time until then among the frames"},
    {"--overwrite", NULL, "render good frames again, and replace images that weald did not write"},
    {"--keep-going", NULL, "run the other jobs when the check finds bad input in some"},
    {"--checkpoint", "SECONDS", "save an unfinished frame this often (default: 120)"},
    {"--report", "FILE.html", "where the report goes (default: JOBS.report.html)"},
    {"--slurm", NULL, "submit the batch to Slurm; words after -- go to sbatch"},
    {"--max-running", "N", "with --slurm, the most tasks that run at once"},
    {"--shard", "K/N", "do part K of N, for GNU parallel or a render manager"},
    {"--chunk", "N", "frames that go to one shard or task together"},
    {"--finish", NULL, "after the shards: merge strips, and make the videos and the report"},
    {"--slurm-task", NULL, "what weald's own job scripts pass"},
    {0}};

static bool check_modes(const Arguments *arguments, Report *report) {
    static const char *const modes[] = {"--status", "--check", "--slurm", "--shard", "--finish"};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        for (size_t other = 0; other < i; other++)
            if (arguments_has(arguments, modes[i]) && arguments_has(arguments, modes[other]))
                return report_bad_input(report, NOWHERE, "%s and %s do not go together; give one",
                                        modes[other], modes[i]);
    if (!arguments_has(arguments, "--slurm") &&
        (arguments->passed_count || arguments_has(arguments, "--max-running")))
        return report_bad_input(report, NOWHERE,
                                "--max-running and the words after -- are for sbatch; add --slurm");
    if (arguments_has(arguments, "--stats") &&
        (arguments_has(arguments, "--status") || arguments_has(arguments, "--check") ||
         arguments_has(arguments, "--slurm")))
        report_warning(report, NOWHERE, "nothing is rendered here, so --stats writes no file");
    return true;
}

// jobs.xml has jobs.weald/ and jobs.report.html beside it.
static const char *name_beside(const char *batch_path, const char *ending, Arena *arena) {
    size_t length = strlen(batch_path) - (path_has_extension(batch_path, ".xml") ? 4 : 0);
    return arena_text(arena, "%.*s%s", (int)length, batch_path, ending);
}

static bool choose_report(BatchConfig *batch, const Arguments *arguments, Arena *arena,
                          Report *report) {
    if (arguments_has(arguments, "--report"))
        batch->report_path = arguments_text(arguments, "--report");
    if (!batch->report_path)
        batch->report_path = name_beside(batch->path, ".report.html", arena);
    return path_has_extension(batch->report_path, ".html") ||
           report_bad_input(report, NOWHERE, "the report is %s; end its name in .html",
                            batch->report_path);
}

static bool read_options(RunOptions *run, const Arguments *arguments, Arena *arena,
                         Report *report) {
    if (!check_modes(arguments, report) || !run_options_read(run, arguments, report))
        return false;
    run->state_folder = name_beside(arguments->operand, ".weald", arena);
    run->only_merges = arguments_has(arguments, "--finish");
    run->saves_forests = arguments_has(arguments, "--slurm");
    run->probes = !run->shards;
    run->keeps_going = arguments_has(arguments, "--keep-going") || run->only_merges;
    run->accepts_hurried |= run->only_merges || arguments_has(arguments, "--status");
    if (arguments_has(arguments, "--slurm-task"))
        slurm_adapt_options(run);
    return true;
}

static bool only_check(Plan *plan, const BatchConfig *batch, Report *report) {
    if (!plan_check(plan, batch->report_path, report))
        return false;
    for (const Job *job = plan->jobs; job < plan->jobs + plan->job_count; job++)
        if (job->failure)
            return report_repeat_failure(report, job->failure, job->error);
    size_t frames;
    double seconds = plan_estimate(plan, &frames);
    printf("%s is in order: %s to make, in about %s\n", batch->path,
           count_text(frames, "image", plan->arena), duration_text(seconds, plan->arena));
    return true;
}

static bool run_here(Plan *plan, const BatchConfig *batch, const Arguments *arguments,
                     Report *report) {
    if (!plan_run(plan, batch->report_path, report))
        return false;
    bool done = plan_conclude(plan, report);
    if (plan->options.was_submitted)
        slurm_requeue_if_warned(plan, report);
    // A shard sees only its own frames.
    if (plan->options.shards)
        return done && plan_write_stats(plan, arguments, report);
    if (!html_report_write(plan, path_name(batch->path), batch->report_path, report))
        return false;
    if (!arguments->quiet)
        notice("The report is %s", batch->report_path);
    return done && plan_write_stats(plan, arguments, report);
}

static bool run(const Arguments *arguments, Report *report) {
    Arena *arena = arena_create();
    BatchConfig batch;
    RunOptions run_options;
    Plan *plan = NULL;
    if (read_options(&run_options, arguments, arena, report) &&
        batch_config_load(&batch, arguments->operand, &arguments->scene, arena, report) &&
        choose_report(&batch, arguments, arena, report))
        plan = plan_create(batch.jobs, batch.job_count, &run_options, report);
    bool done = plan != NULL;
    if (done)
        batch_config_warn_of_unused(&batch, report);
    if (done && arguments_has(arguments, "--status"))
        status_print(plan, report);
    else if (done && arguments_has(arguments, "--check"))
        done = only_check(plan, &batch, report);
    else if (done && arguments_has(arguments, "--slurm"))
        done = slurm_submit(plan, arguments, batch.report_path, report);
    else if (done)
        done = run_here(plan, &batch, arguments, report);
    plan_destroy(plan);
    arena_destroy(arena);
    return done;
}

const Command command_batch = {
    .name = "batch",
    .operand = "JOBS.xml",
    .summary = "Run many renders and maps, here or on Slurm, and go on where a run stopped",
    .example = "jobs.xml --until 07:00",
    .options = options,
    .takes = TAKES_VARIABLES | TAKES_SEED | TAKES_STATS | TAKES_PASSED_WORDS,
    .run = run};
