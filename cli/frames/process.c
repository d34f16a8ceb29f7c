#include "cli/frames/process.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool process_is_installed(const char *name) {
    bool is_found = false;
    for (const char *at = getenv("PATH"); at && *at && !is_found;) {
        size_t length = strcspn(at, ":");
        char *path = text_format("%.*s/%s", (int)length, at, name);
        is_found = access(path, X_OK) == 0;
        free(path);
        at += length + (at[length] == ':');
    }
    return is_found;
}

bool process_start(Process *process, const char *const *words, const char *mode, Report *report) {
    *process = (Process){.name = words[0]};
    int ends[2], theirs = *mode == 'w' ? STDIN_FILENO : STDOUT_FILENO;
    int error = pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
    if (!error) {
        // A child that ends early must give a failed write, and not end us too.
        (void)signal(SIGPIPE, SIG_IGN);
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[theirs], theirs);
        error = posix_spawnp(&process->id, words[0], &actions, NULL, (char *const *)words, environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[theirs]);
        process->pipe = error ? NULL : fdopen(ends[!theirs], mode);
        if (!process->pipe)
            close(ends[!theirs]);
    }
    return process->pipe ||
           report_failed_run(report, NOWHERE,
                             "cannot run %s: %s; install it, or add it to the PATH", words[0],
                             strerror(error ? error : ENOMEM));
}

bool process_finish(Process *process, Report *report) {
    (void)fclose(process->pipe);
    int status = -1;
    while (waitpid(process->id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0 ||
           report_failed_run(report, NOWHERE, "%s failed; its own message says why", process->name);
}

bool process_capture(const char *const *words, Text *printed, Report *report) {
    Process process;
    if (!process_start(&process, words, "r", report))
        return false;
    char buffer[4096];
    text_append(printed, "%s", "");
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, process.pipe)) > 0;)
        text_append_bytes(printed, buffer, size);
    return process_finish(&process, report);
}
