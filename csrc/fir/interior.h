/* The inner loops of a two-channel FIR stage, away from the edges.
 *
 * A loop ends with a vector that overlaps the one before, so outputs must not alias inputs. Nothing
 * is read or written outside the stated counts.
 */
#ifndef WC_FIR_INTERIOR_H
#define WC_FIR_INTERIOR_H

#include "fir.h"
#include "runtime/simd.h"

/* Eight sums in flight hide the latency of two multiply-add units. */
enum { BLOCK = 4 };

/* Two input streams filtered into two output streams, on each of `rows` rows. */
typedef struct {
    const sample *input[2];
    sample *output[2];
    ptrdiff_t input_stride[2], output_stride[2]; /* from row to row */
    ptrdiff_t rows, count;
    const sample *weights;
    ptrdiff_t pairs, lag; /* samples between one pair of taps' inputs and the next's */
    wc_padding padding;
    bool is_haar;
    bool stacks; /* the vectors of a block lie in as many rows, instead of along one */
} streams;

/* A filter of two taps rounds both products, so that equal neighbours cancel exactly. */
SPECIALISED vec add_tap(vec x, vec weight, vec sum, bool is_haar) {
    return is_haar ? x * weight + sum : madd(x, weight, sum);
}

SPECIALISED sample add_scalar_tap(sample x, sample weight, sample sum, bool is_haar) {
    return is_haar ? x * weight + sum : scalar_madd(x, weight, sum);
}

SPECIALISED void next_rows(streams *s, int rows) {
    UNROLLED_FOR (int c = 0; c < 2; c++) {
        s->input[c] += rows * s->input_stride[c];
        s->output[c] += rows * s->output_stride[c];
    }
    s->rows -= rows;
}

/* Whether pair `t` has only padding between input `c` and output `o`. */
SPECIALISED bool is_padding(streams s, ptrdiff_t t, int c, int o) {
    return s.padding.links >> (2 * c + o) & 1 &&
           (t < s.padding.pairs.begin || t >= s.padding.pairs.end);
}

SPECIALISED ptrdiff_t gap(streams s, const ptrdiff_t strides[2], int c, int along) {
    return s.stacks ? strides[c] : along;
}

SPECIALISED void prefetch_block(streams s, const sample *first, ptrdiff_t stride, int vectors,
                                int samples) {
    const int runs = s.stacks ? vectors : 1;
    UNROLLED_FOR (int v = 0; v < runs; v++)
        prefetch(first + v * stride, s.stacks ? samples : vectors * samples);
}

/* Adds the inputs at lag `t` to the sums of the rows in `rows`. */
SPECIALISED void accumulate(vec sums[2][2][BLOCK], streams s, ptrdiff_t i, ptrdiff_t t,
                            wc_range rows, int vectors) {
    UNROLLED_FOR (int c = 0; c < 2; c++) {
        vec x[BLOCK];
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            x[v] = in_register(
                load(s.input[c] + i + t * s.lag + v * gap(s, s.input_stride, c, LANES)));
        UNROLLED_FOR (ptrdiff_t r = rows.begin; r < rows.end; r++)
            UNROLLED_FOR (int o = 0; o < 2; o++) {
                if (is_padding(s, t - r, c, o))
                    continue;
                const vec weight = splat(s.weights[4 * (t - r) + 2 * c + o]);
                UNROLLED_FOR (int v = 0; v < vectors; v++)
                    sums[r][o][v] = add_tap(x[v], weight, sums[r][o][v], s.is_haar && c == 1);
            }
    }
}

/* output[o][i] = sum over t and c of weights[t][c][o] * input[c][i + t * lag].
 *
 * If `zipped`, the two outputs are interleaved in output[0]. Two `rows` share their loads, which
 * needs the input stride to equal the lag. */
SPECIALISED void polyphase_vectors(streams s, bool zipped, ptrdiff_t i, int rows, int vectors) {
    vec sums[2][2][BLOCK] = {0};
    accumulate(sums, s, i, 0, (wc_range){0, 1}, vectors);
    UNROLLED_BY (4, ptrdiff_t t = 1; t < s.pairs; t++)
        accumulate(sums, s, i, t, (wc_range){0, rows}, vectors);
    if (rows == 2)
        accumulate(sums, s, i, s.pairs, (wc_range){1, 2}, vectors);

    UNROLLED_FOR (int c = 0; c < 2; c++)
        UNROLLED_FOR (int r = 0; r < rows; r++)
            prefetch_block(s, s.input[c] + i + (s.pairs - 1 + r) * s.lag, s.input_stride[c],
                           vectors, LANES);
    if (zipped) {
        prefetch_block(s, s.output[0] + 2 * i, s.output_stride[0], vectors, 2 * LANES);
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            store_zipped(s.output[0] + 2 * i + v * gap(s, s.output_stride, 0, 2 * LANES),
                         sums[0][0][v], sums[0][1][v]);
        return;
    }
    UNROLLED_FOR (int r = 0; r < rows; r++)
        UNROLLED_FOR (int o = 0; o < 2; o++) {
            sample *output = s.output[o] + r * s.output_stride[o] + i;
            prefetch(output, vectors * LANES);
            UNROLLED_FOR (int v = 0; v < vectors; v++)
                store(output + v * LANES, sums[r][o][v]);
        }
}

static void polyphase_scalars(streams s, bool zipped) {
    for (; s.rows > 0; next_rows(&s, 1))
        for (ptrdiff_t i = 0; i < s.count; i++)
            for (int o = 0; o < 2; o++) {
                sample sum = 0;
                for (ptrdiff_t t = 0; t < s.pairs; t++)
                    for (int c = 0; c < 2; c++)
                        if (!is_padding(s, t, c, o))
                            sum = add_scalar_tap(s.input[c][i + t * s.lag],
                                                 s.weights[4 * t + 2 * c + o], sum, s.pairs == 1);
                *(zipped ? &s.output[0][2 * i + o] : &s.output[o][i]) = sum;
            }
}

SPECIALISED void polyphase_rows(streams s, bool zipped, int rows) {
    const int vectors = BLOCK / rows;
    ptrdiff_t i = 0;
    if (!zipped && s.count >= 32 * LANES) {
        /* Rows a power of two apart evict each other, so finish with each cache line in one go. */
        const bool in_step = s.lag * SAMPLE_BYTES % WC_CACHE_LINE == 0;
        const uintptr_t start = (uintptr_t)(in_step ? s.input[0] : s.output[0]);
        const ptrdiff_t lead = -start % WC_CACHE_LINE / SAMPLE_BYTES;
        for (; i < lead; i += LANES)
            polyphase_vectors(s, zipped, i, rows, 1);
        i = lead;
    }
    for (; i + vectors * LANES <= s.count; i += vectors * LANES)
        polyphase_vectors(s, zipped, i, rows, vectors);
    for (; i < s.count; i += LANES)
        polyphase_vectors(s, zipped, wc_min(i, s.count - LANES), rows, 1);
}

/* As far as the compiler knows, any store may change the weights. A local copy of a short filter's
 * can stay in registers, where there are 32 of them. */
SPECIALISED const sample *held_weights(sample *copy, streams s, int samples_per_pair) {
    if (s.pairs > WC_FIR_SHORT_PAIRS || VECTOR_BYTES < 64)
        return s.weights;
    return memcpy(copy, s.weights, s.pairs * samples_per_pair * sizeof(sample));
}

SPECIALISED void filter_rows(streams s) {
    sample copy[4 * WC_FIR_SHORT_PAIRS];
    s.weights = held_weights(copy, s, 4);
    for (; s.rows >= 2; next_rows(&s, 2))
        polyphase_rows(s, false, 2);
    if (s.rows == 1)
        polyphase_rows(s, false, 1);
}

SPECIALISED void interpolate_lines(streams s) {
    sample copy[4 * WC_FIR_SHORT_PAIRS];
    s.weights = held_weights(copy, s, 4);
    s.lag = 1;
    s.stacks = true; /* if a line is too short for a block */
    for (; s.rows >= BLOCK && s.count < BLOCK * LANES; next_rows(&s, BLOCK))
        for (ptrdiff_t i = 0; i < s.count; i += LANES)
            polyphase_vectors(s, true, wc_min(i, s.count - LANES), 1, BLOCK);
    s.stacks = false;
    for (; s.rows > 0; next_rows(&s, 1))
        polyphase_rows(s, true, 1);
}

/* output[c][k] = sum over j of taps[c][j] * input[0][2k + j], with weights as wc_fir's tap_pairs.
 *
 * The signal is never dealt into phases: alternate lanes take the even and the odd taps, and
 * neighbouring lanes are added at the end. */
SPECIALISED void decimate_vectors(streams s, ptrdiff_t k, int vectors, ptrdiff_t room) {
    vec sums[2][BLOCK] = {0};
    UNROLLED_BY (5, ptrdiff_t t = 0; t < s.pairs; t++) {
        vec x[BLOCK];
        UNROLLED_FOR (int v = 0; v < 2 * vectors; v++)
            x[v] = in_register(load(s.input[0] + 2 * (k + t) + v * LANES));
        UNROLLED_FOR (int c = 0; c < 2; c++) {
            if (is_padding(s, t, 0, c))
                continue;
            const vec weights = load(s.weights + (2 * t + c) * LANES);
            UNROLLED_FOR (int v = 0; v < 2 * vectors; v++)
                sums[c][v] = madd(x[v], weights, sums[c][v]);
        }
    }
    prefetch(s.input[0] + 2 * k, 2 * vectors * LANES);
    UNROLLED_FOR (int c = 0; c < 2; c++) {
        prefetch(s.output[c] + k, vectors * LANES);
        UNROLLED_FOR (int v = 0; v < vectors; v++) {
            const vec result = add_pairs(sums[c][2 * v], sums[c][2 * v + 1]);
            if (room < LANES)
                store_first(s.output[c] + k, result, room);
            else
                store(s.output[c] + k + v * LANES, result);
        }
    }
}

static void decimate_scalars(streams s) {
    for (; s.rows > 0; next_rows(&s, 1))
        for (ptrdiff_t k = 0; k < s.count; k++)
            for (int c = 0; c < 2; c++) {
                sample sums[2] = {0};
                for (ptrdiff_t t = 0; t < s.pairs; t++)
                    for (int phase = 0; phase < 2 && !is_padding(s, t, 0, c); phase++)
                        sums[phase] =
                            scalar_madd(s.input[0][2 * (k + t) + phase],
                                        s.weights[(2 * t + c) * LANES + phase], sums[phase]);
                s.output[c][k] = sums[0] + sums[1];
            }
}

SPECIALISED void decimate_lines(streams s) {
    sample copy[2 * LANES * WC_FIR_SHORT_PAIRS];
    s.weights = held_weights(copy, s, 2 * LANES);
    for (; s.rows > 0; next_rows(&s, 1)) {
        ptrdiff_t k = 0;
        for (; k + BLOCK / 2 * LANES <= s.count; k += BLOCK / 2 * LANES)
            decimate_vectors(s, k, BLOCK / 2, LANES);
        for (; k < s.count; k += LANES)
            decimate_vectors(s, wc_min(k, s.count - LANES), 1, LANES);
    }
}

SPECIALISED streams with_pairs(streams s, ptrdiff_t pairs) {
    s.pairs = pairs;
    s.stacks = false;
    s.padding.links = WC_UNPADDED;
    s.is_haar = pairs == 1;
    return s;
}

SPECIALISED streams with_many_pairs(streams s, wc_padded_links padded_links) {
    s.padding.links = padded_links;
    s.is_haar = s.stacks = false;
    return s;
}

/* Short filters get copies of the loop of their own, with the taps unrolled. */
#define BY_PAIRS(loop, s)                                                                          \
    switch (s.pairs) {                                                                             \
    case 1: loop(with_pairs(s, 1)); break;                                                         \
    case 2: loop(with_pairs(s, 2)); break;                                                         \
    case 3: loop(with_pairs(s, 3)); break;                                                         \
    case 4: loop(with_pairs(s, 4)); break;                                                         \
    case 5: loop(with_pairs(s, 5)); break;                                                         \
    default: loop(with_many_pairs(s, WC_UNPADDED));                                                \
    }

#define BY_PADDING(loop, s, side)                                                                  \
    (s.padding.links == side##_0 ? loop(with_many_pairs(s, side##_0))                              \
                                 : loop(with_many_pairs(s, side##_1)))

/* Rows must lie one lag apart in the input. */
static void run_polyphase(const streams *given) {
    const streams s = *given;
    if (s.count < LANES)
        polyphase_scalars(*given, false);
    else if (s.padding.links == WC_PADDED_INPUT_0 || s.padding.links == WC_PADDED_INPUT_1)
        BY_PADDING(filter_rows, s, WC_PADDED_INPUT);
    else if (s.padding.links)
        BY_PADDING(filter_rows, s, WC_PADDED_OUTPUT);
    else
        BY_PAIRS(filter_rows, s)
}

/* The lag must be one. */
static void run_interpolation(const streams *given) {
    const streams s = *given;
    if (s.count < LANES)
        polyphase_scalars(*given, true);
    else if (s.padding.links)
        BY_PADDING(interpolate_lines, s, WC_PADDED_INPUT);
    else
        BY_PAIRS(interpolate_lines, s)
}

static void run_decimation(const streams *given) {
    const streams s = *given;
    if (s.count < LANES)
        decimate_scalars(*given);
    else if (s.padding.links)
        BY_PADDING(decimate_lines, s, WC_PADDED_OUTPUT);
    else
        BY_PAIRS(decimate_lines, s)
}

#endif
