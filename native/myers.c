#include "myers.h"

bool myers_init(struct myers *myers, const uint8_t *query, int32_t length, bool reversed)
{
    int32_t words = (length + 63) / 64;
    *myers = (struct myers){
        .length = length,
        .words = words,
        .eq = calloc((size_t)words * INKD_UNIT_SYMBOLS, sizeof *myers->eq),
        .column = calloc((size_t)words, sizeof *myers->column),
    };
    if (!myers->eq || !myers->column)
        return false;
    for (int32_t row = 0; row < length; row++) {
        uint8_t symbol = query[reversed ? length - 1 - row : row];
        myers->eq[symbol * words + row / 64] |= UINT64_C(1) << row % 64;
    }
    return true;
}

void myers_free(struct myers *myers)
{
    free(myers->eq);
    free(myers->column);
}

void myers_restart(struct myers *myers)
{
    for (int32_t word = 0; word < myers->words; word++)
        myers->column[word] = (struct myers_word){.pv = UINT64_MAX};
    myers->cost = myers->length;
}
