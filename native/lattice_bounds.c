#include "lattice_bounds.h"

#include "span_lane.h"
#include "way.h"

/* Even if any cost is allowed, the matches that count seldom cost more than this for each step. */
#define USUAL_STEP_COST 24
#define MOST_SHIFT 3

struct bounding {
    struct block block;
    struct span_lane lanes[MAX_LANES];
    uint8_t spare[MAX_LANES][BLOCK + 2];
};

static uint8_t as_byte(int64_t cost) { return (uint8_t)lesser(cost, UINT8_MAX); }

static struct bound_columns *columns_for(const struct inkd_phrase *phrase)
{
    struct bound_columns *columns = vector_alloc(sizeof *columns + (size_t)phrase->length * sizeof *columns->rows);
    if (!columns)
        return NULL;
    int shift = 0;
    while (shift < MOST_SHIFT && lesser(phrase->max_cost, USUAL_STEP_COST * phrase->length) >> shift >= UINT8_MAX)
        shift++;
    columns->shift = shift;
    columns->length = phrase->length;
    columns->insert = as_byte(phrase->insert >> shift);
    columns->join = as_byte(phrase->join >> shift);
    columns->unrivalled = as_byte(phrase->unrivalled >> shift);
    for (int row = 0; row < phrase->length; row++) {
        columns->rows[row].symbol = (uint8_t)phrase->steps[row].symbol;
        columns->rows[row].replace = as_byte(phrase->steps[row].replace >> shift);
        columns->rows[row].omit = as_byte(phrase->steps[row].omit >> shift);
    }
    return columns;
}

static void restart(struct bound_columns *columns, int lane)
{
    columns->lowest[lane] = columns->nothing[lane] = columns->rival[lane] = columns->first[lane] = UINT8_MAX;
    columns->halfway[lane] = 0;
    uint8_t path = 0;
    for (struct bound_row *row = columns->rows; row < columns->rows + columns->length; row++) {
        row->paths[lane] = path = as_byte(path + row->omit);
        row->prices[lane] = UINT8_MAX;
    }
}

static int64_t finish(const struct bound_columns *columns, int lane)
{
    const struct bound_row *end = &columns->rows[columns->length - 1];
    return lesser(columns->lowest[lane], end[-1].paths[lane] + end->omit) << columns->shift;
}

static int64_t run(const struct inkd_path *path, struct bounding *bounding, struct bound_columns *columns,
                   const struct inkd_text *text, struct inkd_match *bounds)
{
    static const uint8_t padding[2] = {0xff, 0x7f}; /* a slot that helps no phrase */
    for (int64_t begun = 0, done = 0;; inkd_give_way()) {
        bool busy = false;
        for (int index = 0; index < path_scan_lanes(path); index++) {
            struct span_lane *lane = &bounding->lanes[index];
            uint8_t *spare = bounding->spare[index];
            if (lane_finishes(lane))
                bounds[done++] = (struct inkd_match){.source = lane->span, .cost = finish(columns, index)};
            if (lane_begins(lane, text, &begun))
                restart(columns, index);
            busy |= lane->next != NULL;
            bounding->block.sources[index] = lane->next ? lane_read(lane, BLOCK, padding, spare) : spare;
        }
        if (!busy)
            return done;
        path->transpose(&bounding->block);
        path->bound_lattices(columns, &bounding->block);
    }
}

int64_t lattice_bounds(const struct inkd_phrase *phrase, const struct inkd_text *text, struct inkd_match *bounds)
{
    struct bounding *bounding = vector_alloc(sizeof *bounding);
    struct bound_columns *columns = bounding ? columns_for(phrase) : NULL;
    const int64_t count = columns ? run(phrase->path, bounding, columns, text, bounds) : INKD_NO_MEMORY;
    free(columns);
    free(bounding);
    return count;
}
