#include "sim/plant/grammar/table.h"

#include "base/memory.h"

// The lowest bit of a stored hash is set, to tell it from an empty cell.
static TableCell *find_cell(const Table *table, uint64_t hash) {
    size_t last = table->capacity - 1, at = (hash >> 1) & last;
    while (table->cells[at].hash && table->cells[at].hash != (hash | 1))
        at = (at + 1) & last;
    return &table->cells[at];
}

static void grow(Table *table) {
    size_t capacity = table->capacity ? 2 * table->capacity : 16;
    Table grown = {NEW(TableCell, capacity), table->count, capacity};
    for (size_t i = 0; i < table->capacity; i++)
        if (table->cells[i].hash)
            *find_cell(&grown, table->cells[i].hash) = table->cells[i];
    free(table->cells);
    *table = grown;
}

size_t table_get(const Table *table, uint64_t hash) {
    return table->count ? find_cell(table, hash)->number : 0;
}

size_t *table_at(Table *table, uint64_t hash) {
    if (2 * table->count >= table->capacity)
        grow(table);
    TableCell *cell = find_cell(table, hash);
    table->count += !cell->hash;
    cell->hash = hash | 1;
    return &cell->number;
}
