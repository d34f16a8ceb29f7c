#include "cli/frames/claim.h"

#include "base/file.h"
#include "cli/frames/stop.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

char *side_file(const char *output, const char *suffix) {
    const char *name = path_name(output);
    return text_format("%.*s.%s.%s", (int)(name - output), output, name, suffix);
}

void side_files_remove(const char *output, const char *start) {
    char *prefix = side_file(output, start);
    const char *name = path_name(prefix);
    char *folder = text_format("%.*s.", (int)(name - prefix), prefix);
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (strncmp(entry->d_name, name, strlen(name)) == 0)
            unlinkat(dirfd(listing), entry->d_name, 0);
    if (listing)
        closedir(listing);
    free(folder);
    free(prefix);
}

static void remove_partial_files(const char *output) {
    char *checkpoint = side_file(output, "checkpoint");
    side_files_remove(output, "partial-");
    side_files_remove(checkpoint, "partial-");
    free(checkpoint);
}

// On a file system with no locks, two runs may do one frame twice, which harms neither.
static bool is_locked_by_another(int descriptor) {
    struct flock lock = {.l_type = F_WRLCK};
    return fcntl(descriptor, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES);
}

static bool still_has_name(int descriptor, const char *path) {
    struct stat opened, named;
    return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

ClaimResult claim_try(Claim *claim, const char *output, Report *report) {
    *claim = (Claim){0};
    if (!path_make_parents(output, report))
        return CLAIM_FAILED;
    char *path = side_file(output, "lock");
    bool was_abandoned = access(path, F_OK) == 0;
    int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) {
        report_failed_run(report, IN_FILE(output),
                          "cannot write: %s; check the folder's rights and free space",
                          strerror(errno));
        free(path);
        return CLAIM_FAILED;
    }
    // A lock on a file that its last holder has just removed is worth nothing.
    if (is_locked_by_another(descriptor) || !still_has_name(descriptor, path)) {
        close(descriptor);
        free(path);
        return CLAIM_BUSY;
    }
    if (was_abandoned)
        remove_partial_files(output);
    *claim = (Claim){path, descriptor};
    return CLAIM_TAKEN;
}

ClaimResult claim_await(Claim *claim, const char *output, Report *report) {
    ClaimResult result;
    while ((result = claim_try(claim, output, report)) == CLAIM_BUSY && !stop_signal())
        nanosleep(&(struct timespec){.tv_nsec = 200000000}, NULL);
    return result;
}

void claim_release(Claim *claim) {
    if (!claim->lock_path)
        return;
    unlink(claim->lock_path);
    close(claim->descriptor);
    free(claim->lock_path);
    *claim = (Claim){0};
}

ClaimState claim_state(const char *output) {
    char *path = side_file(output, "lock");
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    free(path);
    if (descriptor < 0)
        return UNCLAIMED;
    struct flock lock = {.l_type = F_WRLCK};
    bool is_held = fcntl(descriptor, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(descriptor);
    return is_held ? CLAIM_HELD : CLAIM_ABANDONED;
}

void claim_clear_abandoned(const char *output) {
    if (claim_state(output) != CLAIM_ABANDONED)
        return;
    Claim claim;
    Report *unheard = report_create((Listener){0});
    claim_try(&claim, output, unheard);
    claim_release(&claim);
    report_destroy(unheard);
}
