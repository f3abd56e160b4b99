/* Lists of matches. Running out of memory is noted in the list and reported once, at the end. */
#pragma once

#include "common.h"

void matches_clear(struct inkd_matches *matches);
void matches_append(struct inkd_matches *matches, struct inkd_match match);
/* Keeps the best `limit` as a heap, with the worst of them first. */
void matches_keep_best(struct inkd_matches *matches, struct inkd_match match, int64_t limit);
/* Empties one span's candidates into the best `limit` hits. The best removes those that overlap it,
 * then the next best. Returns the status of both lists. */
int matches_keep_apart(struct inkd_matches *hits, struct inkd_matches *candidates, int64_t limit);
int matches_status(const struct inkd_matches *matches);
