/* Finds the starts of a weighted scan's hits together, one hit in each lane. */
#pragma once

#include "path.h"
#include "pattern.h"

/* Gives what pattern_find_start would for each. Returns a status. */
int starts_find_weighted(const struct inkd_path *path, const struct pattern *pattern,
                         const struct inkd_text *text, struct inkd_matches *matches);
