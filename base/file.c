#include "base/file.h"

#include "base/hash.h"

#include <dirent.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>

enum { CHUNK_BYTES = 1 << 16 };

static bool refuse_unreadable(const char *path, Place named_at, Report *report) {
    const char *cause = strerror(errno);
    return report_bad_input(report, named_at, "cannot read %s: %s; %s", path, cause,
                            strchr(path, '\\') ? "write folders with \"/\", not \"\\\""
                            : named_at.file
                                ? "check the name, which is relative to the file that holds it"
                                : "check the name");
}

bool file_check_input(const char *path, Place named_at, Report *report) {
    if (!path_is_local(path))
        return report_bad_input(report, named_at,
                                "%s is a URL or a virtual path; download or unpack it, and name "
                                "the local file",
                                path);
    // Noted first, so that a watcher sees a missing file appear.
    report_note_input(report, path);
    struct stat status;
    if (stat(path, &status) != 0)
        return refuse_unreadable(path, named_at, report);
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return report_bad_input(report, named_at, "%s is a pipe or a device; name a plain file",
                                path);
    return true;
}

bool file_read(const char *path, size_t limit, Text *content, Place named_at, Report *report) {
    *content = (Text){0};
    if (!file_check_input(path, named_at, report))
        return false;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return refuse_unreadable(path, named_at, report);
    struct stat status = {0};
    char *bytes = NULL;
    if (fstat(fileno(file), &status) != 0 || S_ISDIR(status.st_mode))
        report_bad_input(report, named_at, "%s is a folder; name a file", path);
    else if ((uint64_t)status.st_size > limit)
        report_bad_input(report, named_at,
                         "%s holds %.1f MB, and the limit for its kind is %.1f MB; check that it "
                         "is the right file",
                         path, (double)status.st_size / 1e6, (double)limit / 1e6);
    else
        bytes = memory_try((size_t)status.st_size + 1, 1, path, report);
    size_t size = (size_t)status.st_size;
    bool whole =
        bytes && (fread(bytes, 1, size, file) == size || refuse_unreadable(path, named_at, report));
    (void)fclose(file);
    if (whole)
        *content = (Text){bytes, size, size + 1};
    else
        free(bytes);
    return whole;
}

static bool recode(const Text *raw, const char *encoding, Text *utf8) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t unread = raw->length, capacity = 3 * raw->length + 1, room = capacity - 1;
    char *from = raw->chars, *chars = NEW(char, capacity), *to = chars;
    bool whole = iconv(converter, &from, &unread, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (whole)
        *utf8 = (Text){chars, (size_t)(to - chars), capacity};
    else
        free(chars);
    return whole;
}

static const char *wide_encoding(const Text *raw) {
    const unsigned char *start = (const unsigned char *)raw->chars;
    if (raw->length < 2)
        return NULL;
    if ((start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1]))
        return "UTF-16LE";
    if ((start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1]))
        return "UTF-16BE";
    return NULL;
}

static void drop_mark_and_returns(Text *text) {
    const char *from = text->chars + (strncmp(text->chars, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    char *to = text->chars;
    for (; *from; from++)
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    *to = 0;
    text->length = (size_t)(to - text->chars);
}

bool file_read_text(const char *path, size_t limit, Text *content, Place named_at, Report *report) {
    Text raw;
    *content = (Text){0};
    if (!file_read(path, limit, &raw, named_at, report))
        return false;
    const char *wide = wide_encoding(&raw);
    bool decoded = wide ? recode(&raw, wide, content)
                        : recode(&raw, "UTF-8", content) || recode(&raw, "WINDOWS-1252", content) ||
                              recode(&raw, "ISO-8859-1", content);
    free(raw.chars);
    if (!decoded || strlen(content->chars) != content->length) {
        free(content->chars);
        *content = (Text){0};
        return report_bad_input(report, IN_FILE(path),
                                "this is not a text file; check the name, or save it as UTF-8");
    }
    drop_mark_and_returns(content);
    return true;
}

static bool hash_plain_file(const char *path, uint64_t *hash, Report *report) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return refuse_unreadable(path, NOWHERE, report);
    char *chunk = NEW(char, CHUNK_BYTES);
    for (size_t size; (size = fread(chunk, 1, CHUNK_BYTES, file)) > 0;)
        *hash = hash_bytes(*hash, chunk, size);
    bool whole = !ferror(file) || refuse_unreadable(path, NOWHERE, report);
    free(chunk);
    (void)fclose(file);
    return whole;
}

bool file_hash(const char *path, uint64_t *hash, Report *report) {
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return hash_plain_file(path, hash, report);
    bool whole = true;
    for (int i = 0; i < count; i++) {
        char *inner = text_format("%s/%s", path, entries[i]->d_name);
        struct stat status;
        if (whole && stat(inner, &status) == 0 && S_ISREG(status.st_mode))
            whole = hash_plain_file(inner, hash, report);
        free(inner);
        free(entries[i]);
    }
    free(entries);
    return whole;
}
