/* The beam search on any frames, under a small language model that is well formed, as the shipped one is. */
#include <math.h>

#include "beam.h"
#include "input.h"

static struct inkd_language language_of(struct input *in)
{
    uint32_t symbols = 2 + byte(in) % 30;
    uint8_t *in_order = array(in, symbols + 1), *choice_next = array(in, symbols);
    for (uint32_t symbol = 0; symbol <= symbols; symbol++)
        in_order[symbol] = (uint8_t)(symbol % symbols);
    /* The empty context has every arc and one child, which has one arc. */
    uint32_t children[] = {1, 2, 2}, arcs[] = {0, symbols, symbols + 1};
    return (struct inkd_language){
        .context_symbol = in_order,
        .backoff = filled(in, 2),
        .first_child = memcpy(array(in, sizeof children), children, sizeof children),
        .first_arc = memcpy(array(in, sizeof arcs), arcs, sizeof arcs),
        .arc_symbol = in_order,
        .arc_cost = filled(in, symbols + 1),
        .fold = in_order,
        .choice_cost = filled(in, symbols),
        .choice_next = memset(choice_next, 0, symbols),
        .symbols = (int32_t)symbols,
        .space = 1,
    };
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const float odd[] = {NAN, -INFINITY, -1e30f, -3e38f};
    struct input *in = &(struct input){.data = data, .size = size};
    struct inkd_beam beam = {1 + byte(in) % 64, (float)byte(in) / 128, (float)byte(in) / 32, (float)byte(in) / 16};
    size_t frames = byte(in) % 40, most = 1 + byte(in) % 8;
    struct inkd_language language = language_of(in);
    size_t count = frames * (size_t)language.symbols;
    float *log_probs = array(in, count * sizeof *log_probs);
    for (size_t index = 0; index < count; index++) {
        uint8_t level = byte(in);
        log_probs[index] = level < 252 ? (float)level / -10 : odd[level - 252];
    }
    uint8_t *texts = memset(array(in, most * frames), 0, most * frames);
    float *scores = array(in, most * sizeof *scores);
    int32_t found = inkd_beam_search(&language, &beam, log_probs, (int32_t)frames, (int32_t)most, texts, scores);
    assert(0 <= found && (size_t)found <= most);
    inkd_language_costs(&language, texts, (int32_t)frames, array(in, frames * sizeof(float)));
    return finish(in);
}
