#include "base/mapped_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool mapped_file_open(MappedFile *file, const char *path) {
    *file = (MappedFile){"", 0};
    // Opening a pipe must not wait for a writer.
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    struct stat status;
    bool is_open = fstat(descriptor, &status) == 0;
    if (is_open && !S_ISREG(status.st_mode)) {
        is_open = false;
        errno = S_ISDIR(status.st_mode) ? EISDIR : ENODEV;
    }
    if (is_open && status.st_size > 0) {
        void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        is_open = bytes != MAP_FAILED;
        if (is_open)
            *file = (MappedFile){bytes, (size_t)status.st_size};
    }
    int cause = errno;
    close(descriptor);
    errno = cause;
    return is_open;
}

void mapped_file_close(MappedFile *file) {
    if (file->size)
        munmap((void *)file->bytes, file->size);
    *file = (MappedFile){"", 0};
}
