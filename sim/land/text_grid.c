#include "sim/land/text_grid.h"

#include "base/file.h"

#include <string.h>
#include <unistd.h>

enum { MAX_MARKED_BYTES = 1 << 30, MAX_WORD = 64, CHUNK = 1 << 16 };

bool text_grid_is_marked(const char *path) {
    char start[3] = "";
    FILE *file = fopen(path, "rbe");
    bool is_read = file && fread(start, 1, sizeof start, file) == sizeof start;
    if (file)
        (void)fclose(file);
    return is_read && (memcmp(start, "\xef\xbb\xbf", 3) == 0 || memcmp(start, "\xff\xfe", 2) == 0 ||
                       memcmp(start, "\xfe\xff", 2) == 0);
}

static bool copy_decoded(const char *path, const char *copy, Place named_at, Report *report) {
    Text text;
    if (!file_read_text(path, MAX_MARKED_BYTES, &text, named_at, report))
        return false;
    VSIFCloseL(VSIFileFromMemBuffer(copy, (GByte *)text.chars, text.length, true));
    return true;
}

bool text_grid_open_marked(const GeoSource *source, GDALDatasetH *dataset, Report *report) {
    Arena *arena = arena_create();
    const char *path = source->path, *dot = strrchr(path_name(path), '.');
    const char *prj =
        arena_text(arena, "%.*s.prj", dot ? (int)(dot - path) : (int)strlen(path), path);
    const char *grid_copy = arena_text(arena, "/vsimem/%p.asc", (void *)arena);
    const char *prj_copy = arena_text(arena, "/vsimem/%p.prj", (void *)arena);
    bool done = copy_decoded(path, grid_copy, source->place, report) &&
                (access(prj, F_OK) != 0 || copy_decoded(prj, prj_copy, source->place, report));
    *dataset =
        done ? GDALOpenEx(grid_copy, GDAL_OF_RASTER, (const char *[]){"AAIGrid", NULL}, NULL, NULL)
             : NULL;
    done = done && (!*dataset || text_grid_check(*dataset, source, report));
    // An open file outlives its name.
    VSIUnlink(grid_copy);
    VSIUnlink(prj_copy);
    arena_destroy(arena);
    return done;
}

static const char *skip_digits(const char *at) {
    while (*at >= '0' && *at <= '9')
        at++;
    return at;
}

// With a decimal point or comma.
static bool is_number(const char *word) {
    const char *start = word + (*word == '-' || *word == '+'), *at = skip_digits(start);
    bool has_point = *at == '.' || *at == ',';
    at = skip_digits(at + has_point);
    if (at == start + has_point)
        return strcasecmp(start, "nan") == 0 || strcasecmp(start, "inf") == 0 ||
               text_equal(word, "null");
    if (*at == 'e' || *at == 'E')
        at = skip_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    return !*at;
}

typedef struct Census {
    char word[MAX_WORD + 1];
    int length, line;
    bool follows_key; // a word of the header came last
    uint64_t values;
} Census;

static bool end_word(Census *census) {
    census->word[census->length] = 0;
    census->length = 0;
    bool is_value = is_number(census->word);
    if (!is_value && (census->values > 0 || census->follows_key))
        return false;
    census->values += is_value && !census->follows_key;
    census->follows_key = !is_value;
    return true;
}

static bool count_values(VSILFILE *file, Census *census) {
    char *chunk = NEW(char, CHUNK);
    bool is_sound = true;
    for (size_t size = CHUNK; is_sound && size == CHUNK;) {
        size = VSIFReadL(chunk, 1, CHUNK, file);
        for (size_t i = 0; is_sound && i < size; i++) {
            if ((unsigned char)chunk[i] > ' ' && census->length < MAX_WORD)
                census->word[census->length++] = chunk[i];
            else if ((unsigned char)chunk[i] <= ' ' && census->length > 0)
                is_sound = end_word(census);
            census->line += is_sound && chunk[i] == '\n';
        }
    }
    free(chunk);
    return is_sound && (census->length == 0 || end_word(census));
}

bool text_grid_check(GDALDatasetH dataset, const GeoSource *source, Report *report) {
    VSILFILE *file = VSIFOpenL(GDALGetDescription(dataset), "rb");
    Census census = {.line = 1};
    bool is_sound = file && count_values(file, &census);
    if (file)
        VSIFCloseL(file);
    if (!is_sound)
        return report_bad_input(report, (Place){source->path, census.line},
                                "\"%.24s\" is not a number; put blanks between values, and the "
                                "header's NODATA_value where there is none",
                                census.word);
    int columns = GDALGetRasterXSize(dataset), rows = GDALGetRasterYSize(dataset);
    return census.values == (uint64_t)columns * (uint64_t)rows ||
           report_bad_input(
               report, IN_FILE(source->path),
               "the grid has %llu values, not %d by %d; mend ncols and nrows, or get a whole copy",
               (unsigned long long)census.values, columns, rows);
}
