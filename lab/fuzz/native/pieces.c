/* Lopresti's two matchers, in any bytes. */
#include "pieces.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input *in = &(struct input){.data = data, .size = size};
    bool elastic = byte(in) % 2;
    int piece_size = elastic ? sizeof(struct inkd_piece) : 1;
    int64_t limit = byte(in) % 8;
    struct inkd_piece_query query = {NULL, amount(in) % 40, {amount(in), amount(in), amount(in), amount(in)}};
    query.pieces = filled(in, (size_t)(query.count * piece_size));
    struct inkd_text text = text_of(in, 100, piece_size);
    struct inkd_matches hits = {0};
    if (elastic)
        inkd_elastic_search(&query, &text, limit, &hits);
    else
        inkd_vq_search(filled(in, sizeof(struct inkd_type_costs)), &query, &text, limit, &hits);
    check_hits(&hits, &text, limit);
    inkd_matches_free(&hits);
    return finish(in);
}
