/* From a match of codes to the whole strokes that resemble the query best. */
#include <stdlib.h>

#include "shape_internal.h"
#include "way.h"

enum { NEIGHBOUR_BODIES = 3, MAX_JUMP = 8, MAX_TRIED = 64 };

struct fitting {
    const struct inkd_shape *query;
    const struct inkd_traced *ink;
    struct inkd_place best, tried[MAX_TRIED];
    int tried_count;
    float ceiling;
    float word_gap; /* a narrow space between words, in the place last described */
    struct inkd_shape shape;
    struct outline outline;
};

/* The next body in a direction; -1 or the count when there is none. */
static int32_t next_body(const struct inkd_traced *ink, int32_t index, int direction) {
    do index += direction;
    while (index >= 0 && index < ink->count && ink->traces[index].role != INKD_BODY);
    return index;
}

struct inkd_place inkd_place_of_codes(const struct inkd_traced *ink, int64_t start, int64_t end) {
    struct inkd_place place = {0, 0, INFINITY};
    while (place.first < ink->count && ink->traces[place.first].middle_code < start)
        place.first = next_body(ink, place.first, 1);
    place.stop = place.first;
    while (place.stop < ink->count && ink->traces[place.stop].middle_code < end)
        place.stop = next_body(ink, place.stop, 1);
    if (place.first < place.stop || !ink->count) return place;
    int32_t before = next_body(ink, place.first, -1);
    if (place.first == ink->count ||
        (before >= 0 && start - ink->traces[before].middle_code < ink->traces[place.first].middle_code - end))
        place.first = before;
    place.stop = next_body(ink, place.first, 1);
    return place;
}

static struct box box_of_bodies(const struct inkd_traced *run) {
    struct box box = box_of(run->traces);
    for (int32_t i = 0; i < run->count; i = next_body(run, i, 1)) {
        const struct inkd_trace *trace = &run->traces[i];
        box = (struct box){lesser(box.x0, trace->x0), lesser(box.y0, trace->y0), greater(box.x1, trace->x1),
                           greater(box.y1, trace->y1)};
    }
    return box;
}

/* From 0 where the ink beyond `index` stands clear of the box, to 1 where it touches. */
static float crowding(const struct fitting *fitting, struct box box, int32_t index, int direction) {
    float gap = INFINITY;
    for (int i = 0; i < NEIGHBOUR_BODIES; i++) {
        index = next_body(fitting->ink, index, direction);
        if (index < 0 || index >= fitting->ink->count) break;
        gap = lesser(gap, box_gap(box, box_of(&fitting->ink->traces[index])));
    }
    return expf(-gap / fitting->word_gap);
}

static void try_place(struct fitting *fitting, int32_t first, int32_t stop) {
    const struct inkd_traced *ink = fitting->ink;
    if (first < 0 || stop > ink->count || first >= stop || fitting->tried_count == MAX_TRIED) return;
    for (int i = 0; i < fitting->tried_count; i++)
        if (fitting->tried[i].first == first && fitting->tried[i].stop == stop) return;
    struct inkd_traced run = {ink->traces + first, stop - first, ink->steps};
    inkd_shape_describe(&run, fitting->query, &fitting->outline, &fitting->shape);
    struct box box = box_of_bodies(&run);
    fitting->word_gap = greater(1.1f * fitting->shape.height, 1.5f * run.traces->unit * UNITS_PER_STEP);
    /* Part of a word or of a character is a worse answer than a whole one. */
    float crowded = crowding(fitting, box, first, -1) + crowding(fitting, box, stop - 1, 1);
    float added = 0.25f * crowded, factor = 1 + 0.1f * crowded;
    float ceiling = (lesser(fitting->ceiling, fitting->best.distance) - added) / factor;
    float distance = added + factor * inkd_shape_distance(fitting->query, &fitting->shape, ceiling);
    struct inkd_place place = {first, stop, distance};
    fitting->tried[fitting->tried_count++] = place;
    if (place.distance < fitting->best.distance) fitting->best = place;
}

/* Single moves can stall halfway through a character, so also jump to where the ink thins out. */
static void try_whole_word(struct fitting *fitting, bool keep_stop) {
    const struct inkd_traced *ink = fitting->ink;
    int32_t first = fitting->best.first, stop = fitting->best.stop;
    for (int move = 0; move < MAX_JUMP; move++) {
        struct box box = box_of_bodies(&(struct inkd_traced){ink->traces + first, stop - first, ink->steps});
        if (crowding(fitting, box, first, -1) > 0.4f) first = next_body(ink, first, -1);
        if (!keep_stop && crowding(fitting, box, stop - 1, 1) > 0.4f) stop = next_body(ink, stop, 1);
    }
    try_place(fitting, first, stop);
}

bool inkd_place_fit(const struct inkd_shape *query, const struct inkd_traced *ink,
                    struct inkd_place *place, int moves, bool keep_stop) {
    struct fitting *fitting = malloc(sizeof *fitting);
    if (!fitting) return false;
    fitting->query = query, fitting->ink = ink, fitting->tried_count = 0, fitting->ceiling = place->distance;
    fitting->best = (struct inkd_place){place->first, place->stop, INFINITY};
    try_place(fitting, place->first, place->stop);
    if (moves && fitting->tried_count) try_whole_word(fitting, keep_stop);
    for (int move = 0; move < moves; move++) {
        struct inkd_place from = fitting->best;
        for (int direction = -1; direction <= 1; direction += 2) {
            try_place(fitting, next_body(ink, from.first, direction), from.stop);
            if (!keep_stop) try_place(fitting, from.first, next_body(ink, from.stop, direction));
        }
        if (fitting->best.distance >= from.distance) break;
    }
    *place = fitting->best;
    free(fitting);
    return true;
}

bool inkd_places_fit(const struct inkd_shape *query, const struct inkd_traced *const *inks,
                     struct inkd_place *places, int32_t count, int moves) {
    for (int32_t i = 0; i < count; i++) {
        if (!inkd_place_fit(query, inks[i], &places[i], moves, false)) return false;
        inkd_give_way();
    }
    return true;
}
