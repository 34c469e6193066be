/* A copy that exchanges two axes, a square of vectors at a time. */
#include "convert.h"
#include "driver/abreast.h"
#include "runtime/transpose.h"

/* Rows a power of two apart evict each other, so a square is whole cache lines both ways. A strip
 * of the input has few enough rows for the processor to follow each. */
enum { SIDE = WC_CACHE_LINE / SAMPLE_BYTES, STRIP = 2 * SIDE };

SPECIALISED void turn_lines(sample *to, ptrdiff_t to_pitch, const sample *from,
                            ptrdiff_t from_pitch) {
    for (int c = 0; c < SIDE; c += LANES)
        for (int r = 0; r < SIDE; r += LANES)
            turn_square(to + c * to_pitch + r, to_pitch, LANES, from + r * from_pitch + c,
                        from_pitch, LANES);
}

/* To the second cache only, where the rows do not evict each other so soon. */
SPECIALISED void prefetch_far(const sample *place, ptrdiff_t ahead) {
    __builtin_prefetch((const void *)((uintptr_t)place + ahead * SAMPLE_BYTES), 0, 2);
}

/* The start of the square at or before `index`. All but the outer two start a cache line. */
static ptrdiff_t inside(ptrdiff_t index, ptrdiff_t count) {
    return wc_clamp(index, 0, count - SIDE);
}

static ptrdiff_t line_start(const sample *first) {
    return -(ptrdiff_t)((uintptr_t)first % WC_CACHE_LINE / SAMPLE_BYTES);
}

void KERNEL_NAME(wc_turn)(const wc_plane *plane) {
    const wc_plane p = *plane;
    const sample *from = p.input;
    sample *to = p.output;
    /* Where a strip is short, what comes next is the strip after it. */
    const bool is_short = p.columns <= 8 * SIDE;
    const ptrdiff_t input_ahead = is_short ? STRIP * p.input_pitch : 2 * SIDE;
    const ptrdiff_t output_ahead = is_short ? STRIP : SIDE * p.output_pitch;
    for (ptrdiff_t strip = line_start(to); strip < p.rows; strip += STRIP)
        for (ptrdiff_t column = line_start(from); column < p.columns; column += SIDE)
            for (ptrdiff_t row = strip; row < wc_min(strip + STRIP, p.rows); row += SIDE) {
                const ptrdiff_t r = inside(row, p.rows), c = inside(column, p.columns);
                const sample *input = from + r * p.input_pitch + c;
                sample *output = to + c * p.output_pitch + r;
                UNROLLED_FOR (int i = 0; i < SIDE; i++) {
                    prefetch_far(input + i * p.input_pitch, input_ahead);
                    prefetch_far(output + i * p.output_pitch, output_ahead);
                }
                turn_lines(output, p.output_pitch, input, p.input_pitch);
            }
}

void KERNEL_NAME(wc_deal)(const wc_deal *deal) {
    const transposition t = {
        deal->lines, deal->rows,        deal->pitch,
        deal->count, (int)deal->length, .ahead = (int)(deal->count * deal->length * SAMPLE_BYTES)};
    if (deal->to_rows)
        transpose(t, true);
    else
        transpose(t, false);
}
