/* Scans and banks. Every instruction set must give the same hits. */
#include "input.h"

static const struct inkd_costs *costs_of(struct input *in)
{
    uint8_t kind = byte(in);
    if (kind % 3 == 0)
        return NULL;
    struct inkd_costs *costs = filled(in, sizeof *costs);
    costs->warp = kind % 3 == 1;
    for (int code = 0; kind < 250 && code < INKD_CODES; code++)
        costs->insertion[code] |= 1;
    return costs;
}

static struct inkd_query query_of(struct input *in, bool weighted)
{
    int32_t length = amount(in) % 150, max_cost = amount(in);
    uint8_t mask = byte(in) == 255 ? 255 : weighted ? INKD_CODES - 1 : INKD_UNIT_SYMBOLS - 1;
    uint8_t *symbols = filled(in, (size_t)length);
    for (int32_t index = 0; index < length; index++)
        symbols[index] &= mask;
    return (struct inkd_query){symbols, length, max_cost};
}

static uint64_t scan(const struct inkd_path *path, struct input *in, struct inkd_matches *hits)
{
    int64_t limit = byte(in) % 8;
    const struct inkd_costs *costs = costs_of(in);
    struct inkd_query query = query_of(in, costs);
    struct inkd_text text = text_of(in, 600, 1);
    int status = inkd_scan(path, costs, &query, &text, limit, hits);
    check_hits(hits, &text, limit);
    return digest(hits) + (uint64_t)status;
}

static uint64_t watch(const struct inkd_path *path, struct input *in, struct inkd_matches *hits)
{
    const struct inkd_costs *costs = costs_of(in);
    struct inkd_bank *bank = inkd_bank_new(path, costs);
    uint64_t sum = 0;
    for (int steps = byte(in) % 40; steps; steps--) {
        uint8_t action = byte(in) % 10, number = byte(in);
        int status = INKD_OK;
        hits->count = 0;
        if (action < 3) {
            struct inkd_query query = query_of(in, costs);
            status = inkd_bank_add(bank, &query);
        } else if (action < 6)
            status = inkd_bank_feed(bank, filled(in, number / 4), number / 4, number % 4 ? hits : NULL);
        else if (action == 6)
            status = inkd_bank_remove(bank, number % 8 - 1);
        else if (action == 7)
            status = inkd_bank_peek(bank, hits);
        else if (action == 8)
            status = inkd_bank_closest(bank, number % 8, hits);
        else
            inkd_bank_reset(bank);
        sum = 31 * sum + digest(hits) + (uint64_t)status;
    }
    inkd_bank_free(bank);
    return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct inkd_path *path;
    uint64_t expected = 0;
    for (int index = 0, tried = 0; (path = inkd_path_at(index)); index++) {
        if (!inkd_path_supported(path))
            continue;
        struct input in = {.data = data, .size = size};
        struct inkd_matches hits = {0};
        uint64_t found = (byte(&in) % 2 ? scan : watch)(path, &in, &hits);
        assert(!tried++ || found == expected);
        expected = found;
        inkd_matches_free(&hits);
        finish(&in);
    }
    return 0;
}
