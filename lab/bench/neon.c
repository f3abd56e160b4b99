/* One job for the kernel on NEON, whose instructions neon.py counts.
 *
 *     neon LENGTH MAX_COST LIMIT WATCHES WEIGHTED < [costs,] queries, text
 *
 * Without watches it scans the text for one query. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

static uint8_t input[1 << 22];

int main(int count, char **arguments)
{
    const struct inkd_path *path = inkd_path_at(0);
    struct inkd_costs table;
    if (count != 6 || strcmp(inkd_path_name(path), "neon"))
        return 2;
    const struct inkd_costs *costs = atoi(arguments[5]) ? &table : NULL;
    if (costs && fread(&table, sizeof table, 1, stdin) != 1)
        return 2;
    struct inkd_query query = {input, atoi(arguments[1]), atoi(arguments[2])};
    const int limit = atoi(arguments[3]), watches = atoi(arguments[4]);
    const int64_t size = (int64_t)fread(input, 1, sizeof input, stdin);
    const int64_t span[] = {query.length * (watches ? watches : 1), size};

    struct inkd_matches hits = {0};
    if (watches) {
        struct inkd_bank *bank = inkd_bank_new(path, costs);
        for (int watch = 0; watch < watches; watch++, query.symbols += query.length)
            if (!bank || inkd_bank_add(bank, &query) < 0)
                return 1;
        if (inkd_bank_feed(bank, input + span[0], size - span[0], NULL) || inkd_bank_closest(bank, limit, &hits))
            return 1;
    } else if (inkd_scan(path, costs, &query, &(struct inkd_text){input, size, span, 1}, limit, &hits)) {
        return 1;
    }
    return 0;
}
