#include "sim/export/csv.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { NUMBER_ROOM = 32, NUMBERS_IN_ROW = 8 };

static const double powers_of_ten[] = {1,   1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                       1e7, 1e8, 1e9, 1e10, 1e11, 1e12};

char *csv_cell(const char *name) {
    bool is_formula = *name && strchr("=+-@\t\r", *name);
    if (!is_formula && !strpbrk(name, ",;\"\r\n"))
        return text_format("%s", name);
    Text cell = {0};
    text_append(&cell, "\"%s", is_formula ? "'" : "");
    for (const char *c = name; *c; c++)
        text_append(&cell, "%s%c", *c == '"' ? "\"" : "", *c);
    text_append(&cell, "\"");
    return cell.chars;
}

// Writes the number and a comma.
static inline char *put_number(char *out, double value, int decimals) {
    double scaled = fabs(value) * powers_of_ten[decimals] + 0.5;
    if (!(scaled < 1e18))
        return out + snprintf(out, NUMBER_ROOM, "%.17g,", value);
    uint64_t rest = (uint64_t)(int64_t)scaled;
    if (value < 0 && rest)
        *out++ = '-';
    char digits[2 * NUMBER_ROOM] = {0}, *end = digits + NUMBER_ROOM, *first = end;
    *--first = ',';
    for (int i = 0; i < decimals; i++, rest /= 10)
        *--first = (char)('0' + rest % 10);
    if (decimals)
        *--first = '.';
    do
        *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    memcpy(out, first, NUMBER_ROOM); // a fixed size is copied without a call
    return out + (end - first);
}

static char *put_cell(char *out, const char *cell, size_t length) {
    memcpy(out, cell, length);
    out[length] = ',';
    return out + length + 1;
}

// Six significant digits, however small a model in centimetres or kilometres makes it.
static int scale_decimals(float scale) {
    int decimals = 5;
    while (decimals < 12 && scale * powers_of_ten[decimals] < 1e5)
        decimals++;
    return decimals;
}

void csv_append_rows(Text *text, const PlantRow *rows, size_t count, int decimals) {
    for (size_t i = 0; i < count; i++) {
        const PlantRow *row = &rows[i];
        size_t species_length = strlen(row->species), layer_length = strlen(row->layer);
        size_t room =
            text->length + species_length + layer_length + (NUMBERS_IN_ROW + 1) * NUMBER_ROOM;
        if (room > text->capacity)
            text->chars = memory_grow(text->chars, &text->capacity, room, 1);
        char *out = text->chars + text->length;
        out = put_number(out, row->at.x, decimals);
        out = put_number(out, row->at.y, decimals);
        out = put_number(out, row->at.z, 3);
        out = put_cell(out, row->species, species_length);
        out = put_cell(out, row->layer, layer_length);
        out = put_number(out, row->variant, 0);
        out = put_number(out, row->radius, 4);
        out = put_number(out, row->height, 3);
        out = put_number(out, row->scale, scale_decimals(row->scale));
        out = put_number(out, row->rotation, 3);
        out[-1] = '\n';
        *out = '\0';
        text->length = (size_t)(out - text->chars);
    }
}
