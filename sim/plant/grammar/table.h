// A map from well-mixed 64-bit hashes to numbers. Start from {0}; free() its cells.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct TableCell {
    uint64_t hash;
    size_t number;
} TableCell;

typedef struct Table {
    TableCell *cells;
    size_t count, capacity;
} Table;

// 0 when the hash was never stored.
size_t table_get(const Table *table, uint64_t hash);
// The hash's number, 0 at first. The pointer lasts until the next call.
size_t *table_at(Table *table, uint64_t hash);
