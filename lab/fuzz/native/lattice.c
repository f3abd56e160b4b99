/* Typed search in any bytes. Ruling spans out by vectors must not change the hits. */
#include "lattice.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input *in = &(struct input){.data = data, .size = size};
    int64_t limit = byte(in) % 8;
    int32_t length = byte(in) < 250 ? byte(in) % 12 : amount(in) % (INKD_MAX_STEPS + 2);
    struct inkd_step *steps = array(in, (size_t)length * sizeof *steps);
    struct inkd_phrase phrase = {steps, length, amount(in), amount(in), amount(in), amount(in), NULL};
    for (int32_t index = 0; index < length; index++) {
        uint32_t symbol = index == 0 || index == length - 1 ? ' ' : amount(in);
        steps[index] = (struct inkd_step){symbol, amount(in), amount(in)};
    }
    struct inkd_text text = text_of(in, 200, 1);
    struct inkd_matches hits = {0};
    int status = inkd_lattice_search(&phrase, &text, limit, &hits);
    check_hits(&hits, &text, limit);
    uint64_t expected = digest(&hits);
    for (int index = 0; (phrase.path = inkd_path_at(index)); index++)
        if (inkd_path_supported(phrase.path)) {
            int same_status = inkd_lattice_search(&phrase, &text, limit, &hits) == status;
            assert(same_status && digest(&hits) == expected);
        }
    inkd_matches_free(&hits);
    return finish(in);
}
