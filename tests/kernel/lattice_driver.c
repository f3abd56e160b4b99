/* Runs lattice searches given as numbers on standard input, and prints a line of hits for each.
 * Every array is allocated at its exact size, so that a sanitizer sees any step outside it. */
#include <stdio.h>
#include <stdlib.h>

#include "lattice.h"

static long next(void)
{
    long number;
    if (scanf("%ld", &number) != 1)
        exit(1);
    return number;
}

static void run_case(const struct inkd_path *path, struct inkd_matches *hits)
{
    struct inkd_phrase phrase = {.length = (int32_t)next(), .path = path};
    struct inkd_step *steps = malloc((size_t)phrase.length * sizeof *steps);
    for (int row = 0; row < phrase.length; row++) {
        steps[row].symbol = (uint32_t)next();
        steps[row].replace = (uint16_t)next();
        steps[row].omit = (uint16_t)next();
    }
    phrase.steps = steps;
    phrase.insert = (uint16_t)next();
    phrase.join = (uint16_t)next();
    phrase.unrivalled = (uint16_t)next();
    phrase.max_cost = (uint16_t)next();
    long limit = next(), length = next();
    uint8_t *arcs = malloc((size_t)length);
    for (long at = 0; at < length; at++)
        arcs[at] = (uint8_t)next();
    long span_count = next();
    int64_t *spans = malloc((size_t)(2 * span_count) * sizeof *spans);
    for (long at = 0; at < 2 * span_count; at++)
        spans[at] = next();
    if (inkd_lattice_search(&phrase, &(struct inkd_text){arcs, length, spans, span_count}, limit, hits))
        exit(1);
    for (struct inkd_match *hit = hits->items; hits->count && hit < hits->items + hits->count; hit++)
        printf("%ld,%ld,%ld,%ld ", (long)hit->cost, (long)hit->source, (long)hit->end, (long)hit->start);
    printf("\n");
    free(spans);
    free(arcs);
    free(steps);
}

int main(void)
{
    struct inkd_matches hits = {0};
    int fastest = 0;
    while (!inkd_path_supported(inkd_path_at(fastest)))
        fastest++;
    for (long cases = next(); cases > 0; cases--)
        run_case(inkd_path_at(fastest), &hits);
    inkd_matches_free(&hits);
    return 0;
}
