#include "sim/land/esri_census.h"

#include "base/vector.h"

#include <cpl_conv.h>
#include <ctype.h>
#include <string.h>

enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTRE, Y_CENTRE, CELL, CELL_X, CELL_Y, NODATA };
static const char *const keys[ESRI_KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                            "xllcenter", "yllcenter",   "cellsize",  "dx",
                                            "dy",        "NODATA_value"};

static const char not_a_number[] = "is not a number; put blanks between values, and the header's "
                                   "NODATA_value where there is none";
static const char unknown_key[] = "is neither a number nor a word of the header; start the file "
                                  "with ncols, nrows, xllcorner, yllcorner, cellsize and "
                                  "NODATA_value, and nothing else";
static const char late_key[] = "comes after a value; give each word of the header one number, "
                               "with no blanks in it";
static const char repeated_key[] = "is given twice; keep one";

static const char *skip_digits(const char *at) {
    while (*at >= '0' && *at <= '9')
        at++;
    return at;
}

bool grid_word_is_number(const char *word) {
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

static void note_comma(EsriCensus *census) {
    const char *word = census->word, *start = word + (*word == '-' || *word == '+');
    const char *comma = skip_digits(start);
    if (*comma != ',')
        return;
    bool may_group = comma > start && comma - start <= 3 && *start != '0' &&
                     skip_digits(comma + 1) == comma + 4 && !comma[4];
    census->has_decimal_comma |= !may_group;
    if (may_group && !census->grouped_line) {
        memcpy(census->grouped, word, sizeof census->grouped);
        census->grouped_line = census->line_ends + 1;
    }
}

static void take_number(EsriCensus *census) {
    note_comma(census);
    if (census->open_key) {
        memcpy(census->open_key, census->word, sizeof census->word);
        census->open_key = NULL;
        census->needs_copy |= !census->has_word_in_line;
        return;
    }
    if (census->values++ == 0) {
        census->values_start = census->word_start;
        // GDAL takes a line that starts with "nan" for a part of the header.
        census->needs_copy |= census->has_word_in_line || isalpha((unsigned char)*census->word);
    }
    census->value_lines += !census->has_word_in_line;
    census->first_line_values += census->value_lines == 1;
}

static void take_key(EsriCensus *census) {
    int key = 0;
    while (key < ESRI_KEYS && strcasecmp(census->word, keys[key]) != 0)
        key++;
    if (census->open_key || (census->values > 0 && key == ESRI_KEYS))
        census->flaw = not_a_number;
    else if (key == ESRI_KEYS)
        census->flaw = unknown_key;
    else if (census->values > 0)
        census->flaw = late_key;
    else if (*census->header[key])
        census->flaw = repeated_key;
    else
        census->open_key = census->header[key];
    // And it takes an indented line for the first of the values.
    census->needs_copy |= census->word_start != census->line_start && !census->flaw;
    for (const char *at = census->word; *at; at++)
        census->needs_copy |= (*at & 0x80) != 0;
}

static void end_word(EsriCensus *census) {
    census->word[census->length] = 0;
    census->length = 0;
    if (grid_word_is_number(census->word))
        take_number(census);
    else
        take_key(census);
    census->has_word_in_line = true;
}

bool esri_census_add(EsriCensus *census, const char *bytes, size_t size) {
    if (size == 0 && census->length > 0)
        end_word(census);
    for (size_t i = 0; i < size && !census->flaw; i++) {
        char byte = bytes[i];
        if ((unsigned char)byte > ' ') {
            if (census->length == 0)
                census->word_start = census->offset + i;
            if (census->length < MAX_GRID_WORD)
                census->word[census->length++] = byte;
            continue;
        }
        if (census->length > 0)
            end_word(census);
        if (!census->flaw && (byte == '\n' || byte == '\r')) {
            census->line_ends += byte == '\n';
            census->line_start = census->offset + i + 1;
            census->has_word_in_line = false;
        }
    }
    census->offset += size;
    return size > 0 && !census->flaw;
}

static bool check_header(const EsriCensus *census, const char *path, Report *report) {
    bool has[ESRI_KEYS];
    for (int key = 0; key < ESRI_KEYS; key++)
        has[key] = *census->header[key];
    int lacking = !has[COLUMNS]                                 ? COLUMNS
                  : !has[ROWS]                                  ? ROWS
                  : !has[CELL] && !(has[CELL_X] && has[CELL_Y]) ? CELL
                                                                : -1;
    if (lacking >= 0)
        return report_bad_input(report, IN_FILE(path), "the header has no %s; add it",
                                keys[lacking]);
    // GDAL would put the grid at 0, 0.
    if (has[X_CORNER] != has[Y_CORNER] || has[X_CENTRE] != has[Y_CENTRE])
        return report_bad_input(report, IN_FILE(path),
                                "the header gives half a position; write xllcorner and yllcorner, "
                                "or xllcenter and yllcenter");
    return !has[CELL] || CPLAtofM(census->header[CELL]) > 0 ||
           report_bad_input(report, IN_FILE(path), "cellsize is %s; make it more than 0",
                            census->header[CELL]);
}

bool esri_census_check(const EsriCensus *census, const char *path, Report *report) {
    if (census->flaw)
        return report_bad_input(report, (Place){path, census->line_ends + 1}, "\"%.24s\" %s",
                                census->word, census->flaw);
    if (census->grouped_line && !census->has_decimal_comma)
        return report_bad_input(report, (Place){path, census->grouped_line},
                                "the comma in \"%s\" may mark thousands or decimals; write numbers "
                                "with a decimal point and no commas",
                                census->grouped);
    return check_header(census, path, report);
}

bool esri_census_check_size(const EsriCensus *census, GDALDatasetH grid, const char *path,
                            Report *report) {
    int columns = GDALGetRasterXSize(grid), rows = GDALGetRasterYSize(grid);
    if (census->values != (uint64_t)columns * (uint64_t)rows)
        return report_bad_input(
            report, IN_FILE(path),
            "the grid has %llu values, not %d by %d; mend ncols and nrows, or get a whole copy",
            (unsigned long long)census->values, columns, rows);
    // Only a warning, since the format lets lines break anywhere.
    if (columns != rows && mini(columns, rows) > 1 && census->value_lines == (uint64_t)columns &&
        census->first_line_values == (uint64_t)rows)
        report_warning(report, IN_FILE(path),
                       "the grid has %d lines of %d values, but its header says %d rows of %d; "
                       "check that ncols and nrows are not swapped",
                       columns, rows, rows, columns);
    return true;
}

Text esri_census_copy(const EsriCensus *census, const Text *text) {
    Text copy = {0};
    for (int key = 0; key < ESRI_KEYS; key++)
        if (*census->header[key])
            text_append(&copy, "%s %s\n", keys[key], census->header[key]);
    text_append(&copy, " ");
    size_t start = census->values ? census->values_start : text->length;
    text_append_bytes(&copy, text->chars + start, text->length - start);
    return copy;
}
