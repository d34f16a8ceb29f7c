#include "cli/frames/stamp.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/mapped_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#define MARK "weald-stamp-1-"
#define PNG_MAGIC "\x89PNG\r\n\x1a\n"

enum { DIGITS = 16, STAMP_LENGTH = sizeof MARK - 1 + DIGITS + 1 + DIGITS };

const char *stamp_text(uint64_t recipe, Arena *arena) {
    return arena_text(arena, MARK "%016" PRIx64 "-%016d", recipe, 0);
}

// Offsets in the file.
typedef struct Spot {
    size_t recipe, checksum;
    size_t chunk, crc; // of the type and the CRC of the PNG chunk that holds it; else 0
} Spot;

static uint32_t read_big_endian(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static bool find_stamp(MappedFile file, Spot *spot) {
    const char *mark = memmem(file.bytes, file.size, MARK, strlen(MARK));
    if (!mark || (size_t)(file.bytes + file.size - mark) < STAMP_LENGTH)
        return false;
    size_t recipe = (size_t)(mark - file.bytes) + strlen(MARK);
    *spot = (Spot){.recipe = recipe, .checksum = recipe + DIGITS + 1};
    if (memcmp(file.bytes, PNG_MAGIC, strlen(PNG_MAGIC)) != 0)
        return true;
    for (size_t at = strlen(PNG_MAGIC); at + 12 <= file.size; at = spot->crc + 4) {
        spot->chunk = at + 4;
        spot->crc = at + 8 + read_big_endian(file.bytes + at);
        if (spot->crc >= spot->checksum + DIGITS)
            return spot->crc + 4 <= file.size;
    }
    return false;
}

// Of every byte but those that sealing changes.
static uint64_t checksum_of(MappedFile file, Spot spot) {
    uint64_t hash = hash_bytes(0, file.bytes, spot.checksum);
    size_t rest = spot.checksum + DIGITS;
    if (spot.crc) {
        hash = hash_bytes(hash, file.bytes + rest, spot.crc - rest);
        rest = spot.crc + 4;
    }
    return hash_bytes(hash, file.bytes + rest, file.size - rest);
}

static uint32_t crc_of_chunk(MappedFile file, Spot spot) {
    return (uint32_t)crc32_z(0, (const Bytef *)file.bytes + spot.chunk, spot.crc - spot.chunk);
}

static Stamp stamp_at(MappedFile file, Spot spot) {
    char recipe[DIGITS + 1] = "";
    memcpy(recipe, file.bytes + spot.recipe, DIGITS);
    return (Stamp){FOUND_SEALED, strtoull(recipe, NULL, 16), checksum_of(file, spot)};
}

static void write_digits(uint64_t value, char *digits) {
    for (int i = DIGITS; i-- > 0; value >>= 4)
        digits[i] = "0123456789abcdef"[value & 15];
}

static bool read_seal(MappedFile file, Stamp *stamp) {
    Spot spot;
    char digits[DIGITS];
    if (!find_stamp(file, &spot))
        return false;
    *stamp = stamp_at(file, spot);
    write_digits(stamp->checksum, digits);
    return memcmp(digits, file.bytes + spot.checksum, DIGITS) == 0 &&
           (!spot.crc || crc_of_chunk(file, spot) == read_big_endian(file.bytes + spot.crc));
}

// Whether `prefix` and a version number stand anywhere in the file.
static bool names_version(MappedFile file, const char *prefix) {
    const char *end = file.bytes + file.size;
    for (const char *at = file.bytes;
         (at = memmem(at, (size_t)(end - at), prefix, strlen(prefix)));) {
        at += strlen(prefix);
        if (end - at >= 2 && isdigit((unsigned char)at[0]) && at[1] == '.')
            return true;
    }
    return false;
}

// What a crash or a cut-off copy leaves: nothing but zeros, or the start of a picture.
static bool is_remnant(MappedFile file, const char *path) {
    static const char *const magics[] = {PNG_MAGIC, "\xff\xd8\xff", "II*", "v/1\x01"};
    size_t zeros = 0;
    while (zeros < file.size && !file.bytes[zeros])
        zeros++;
    if (zeros == file.size)
        return true;
    bool starts_as_picture = false;
    for (size_t i = 0; i < COUNT_OF(magics); i++) {
        size_t length = strlen(magics[i]);
        starts_as_picture |=
            !memcmp(file.bytes, magics[i], length < file.size ? length : file.size);
    }
    if (!starts_as_picture)
        return false;
    Image image;
    Report *trial = report_create((Listener){0});
    image_decode(file.bytes, file.size, path, SAMPLE_U8, &image, NOWHERE, trial);
    bool is_broken = report_failure(trial) == FAILURE_INPUT;
    image_free(&image);
    report_destroy(trial);
    return is_broken;
}

Stamp stamp_inspect(const char *path) {
    MappedFile file;
    struct stat status;
    if (!mapped_file_open(&file, path))
        return (Stamp){stat(path, &status) == 0 ? FOUND_FOREIGN : FOUND_NOTHING};
    Stamp stamp;
    if (!read_seal(file, &stamp)) {
        // An editor may keep the stamp, but it puts its own name in the Software tag.
        bool is_ours = names_version(file, "weald ") || names_version(file, "weald%20");
        stamp = (Stamp){is_ours || is_remnant(file, path) ? FOUND_DAMAGED : FOUND_FOREIGN};
    }
    mapped_file_close(&file);
    return stamp;
}

bool stamp_publish(Text *bytes, const char *path, Stamp *stamp, Report *report) {
    MappedFile file = {bytes->chars, bytes->length};
    Spot spot;
    if (!bytes->chars || !find_stamp(file, &spot))
        return report_failed_run(report, IN_FILE(path),
                                 "the encoder dropped the file's stamp; try another format");
    Stamp sealed = stamp_at(file, spot);
    write_digits(sealed.checksum, bytes->chars + spot.checksum);
    uint32_t crc = spot.crc ? crc_of_chunk(file, spot) : 0;
    for (size_t i = 0; spot.crc && i < 4; i++)
        bytes->chars[spot.crc + i] = (char)(crc >> (24 - 8 * i));
    if (!file_write(path, bytes->chars, bytes->length, report))
        return false;
    *stamp = sealed;
    return true;
}

bool stamp_publish_file(const char *source, const char *path, Stamp *stamp, Report *report) {
    MappedFile file;
    if (!mapped_file_open(&file, source))
        return report_failed_run(report, IN_FILE(path),
                                 "cannot read back what was written; check the folder's rights");
    Text bytes = {0};
    text_append_bytes(&bytes, file.bytes, file.size);
    mapped_file_close(&file);
    bool done = stamp_publish(&bytes, path, stamp, report);
    free(bytes.chars);
    return done;
}
