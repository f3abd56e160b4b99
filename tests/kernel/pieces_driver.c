/* Runs the searches of pieces.h on cases from standard input, and prints a line of hits for each.
 * A case is five blocks of bytes, each allocated at its exact size for the sanitizers' sake. */
#include <stdio.h>
#include <stdlib.h>

#include "pieces.h"

enum { COSTS, QUERY, SETTINGS, TEXT, SPANS, BLOCKS };

int main(void)
{
    for (;;) {
        void *blocks[BLOCKS];
        uint32_t sizes[BLOCKS];
        if (fread(sizes, sizeof sizes, 1, stdin) != 1)
            return 0;
        for (int at = 0; at < BLOCKS; at++)
            if (fread(blocks[at] = malloc(sizes[at]), 1, sizes[at], stdin) != sizes[at])
                return 1;
        const uint16_t *set = blocks[SETTINGS];
        struct inkd_piece_query query = {blocks[QUERY], set[0], {set[2], set[3], set[4], set[5]}};
        struct inkd_text text = {blocks[TEXT], sizes[TEXT], blocks[SPANS], sizes[SPANS] / 16};
        struct inkd_matches hits = {0};
        if (sizes[COSTS] ? inkd_vq_search(blocks[COSTS], &query, &text, set[1], &hits)
                         : inkd_elastic_search(&query, &text, set[1], &hits))
            return 1;
        for (int64_t at = 0; at < hits.count; at++) {
            const struct inkd_match hit = hits.items[at];
            printf("%ld,%ld,%ld,%ld ", (long)hit.cost, (long)hit.source, (long)hit.end, (long)hit.start);
        }
        putchar('\n');
        inkd_matches_free(&hits);
        for (int at = 0; at < BLOCKS; at++)
            free(blocks[at]);
    }
}
