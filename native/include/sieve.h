/* A quick look for the spans that are worth a scan of `auto`'s codes (shape.h).
 *
 * Query and text are read at half their resolution, each two codes becoming one, which leaves a
 * quarter of the cells. A span's cost is that of its cheapest match. It is no bound on the scan's.
 */
#ifndef INKD_SIEVE_H
#define INKD_SIEVE_H

#include "kernel.h"

/* Finds the first `limit` spans by cost and then index, as matches without a start or end.
 * The query needs two codes, and `costs` and its max_cost are for the halved ones. */
int inkd_sieve(const struct inkd_path *path, const struct inkd_costs *costs, const struct inkd_query *query,
               const struct inkd_text *text, int64_t limit, struct inkd_matches *spans);

#endif
