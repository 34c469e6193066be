/* The inner loops of a two-channel FIR stage, away from the edges.
 *
 * A loop ends with a vector that overlaps the one before, so outputs must not alias inputs. Nothing
 * is read or written outside the stated counts.
 */
#ifndef WC_FIR_INTERIOR_H
#define WC_FIR_INTERIOR_H

#include "../simd.h"
#include "../util.h"

/* Eight sums in flight hide the latency of two multiply-add units. */
enum { BLOCK = 4 };

/* output[o][i] = sum over t and c of weights[t][c][o] * input[c][i + t * stride]. If `zipped`, the
 * two outputs are interleaved in output[0]. */
typedef struct {
    const sample *input[2];
    sample *output[2];
    const sample *weights;
    ptrdiff_t stride;
} polyphase;

SPECIALISED void polyphase_vectors(polyphase p, ptrdiff_t pairs, bool zipped, ptrdiff_t i,
                                   int vectors) {
    vec sums[2][BLOCK] = {0};
    _Pragma("GCC unroll 2") for (ptrdiff_t t = 0; t < pairs; t++) {
        UNROLLED for (int c = 0; c < 2; c++) {
            const vec first = splat(p.weights[4 * t + 2 * c]);
            const vec second = splat(p.weights[4 * t + 2 * c + 1]);
            UNROLLED for (int v = 0; v < vectors; v++) {
                const vec x = in_register(load(p.input[c] + i + t * p.stride + v * LANES));
                sums[0][v] = madd(x, first, sums[0][v]);
                sums[1][v] = madd(x, second, sums[1][v]);
            }
        }
    }
    if (zipped) {
        UNROLLED for (int v = 0; v < vectors; v++)
            store_zipped(p.output[0] + 2 * (i + v * LANES), sums[0][v], sums[1][v]);
    } else {
        UNROLLED for (int o = 0; o < 2; o++)
            UNROLLED for (int v = 0; v < vectors; v++)
                store(p.output[o] + i + v * LANES, sums[o][v]);
    }
}

SPECIALISED void polyphase_scalars(polyphase p, ptrdiff_t pairs, bool zipped, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++)
        for (int o = 0; o < 2; o++) {
            sample sum = 0;
            for (ptrdiff_t t = 0; t < pairs; t++)
                for (int c = 0; c < 2; c++)
                    sum = scalar_madd(p.input[c][i + t * p.stride], p.weights[4 * t + 2 * c + o], sum);
            *(zipped ? &p.output[0][2 * i + o] : &p.output[o][i]) = sum;
        }
}

SPECIALISED void polyphase_loop(polyphase p, ptrdiff_t pairs, bool zipped, ptrdiff_t count) {
    ptrdiff_t i = 0;
    for (; i + BLOCK * LANES <= count; i += BLOCK * LANES)
        polyphase_vectors(p, pairs, zipped, i, BLOCK);
    for (; i < count; i += LANES)
        polyphase_vectors(p, pairs, zipped, wc_min(i, count - LANES), 1);
}

/* band[c][k] = sum over j of taps[c][j] * signal[2k + j].
 *
 * The signal is never dealt into phases: alternate lanes take the even and the odd taps, and
 * neighbouring lanes are added at the end. */
typedef struct {
    const sample *signal;
    sample *band[2];
    const sample *tap_pairs;
} decimation;

SPECIALISED void decimate_vectors(decimation d, ptrdiff_t pairs, ptrdiff_t k, int vectors) {
    vec sums[2][BLOCK] = {0};
    _Pragma("GCC unroll 4") for (ptrdiff_t t = 0; t < pairs; t++) {
        const vec low = load(d.tap_pairs + 2 * t * LANES);
        const vec high = load(d.tap_pairs + (2 * t + 1) * LANES);
        UNROLLED for (int v = 0; v < 2 * vectors; v++) {
            const vec x = in_register(load(d.signal + 2 * (k + t) + v * LANES));
            sums[0][v] = madd(x, low, sums[0][v]);
            sums[1][v] = madd(x, high, sums[1][v]);
        }
    }
    UNROLLED for (int c = 0; c < 2; c++)
        UNROLLED for (int v = 0; v < vectors; v++)
            store(d.band[c] + k + v * LANES, add_pairs(sums[c][2 * v], sums[c][2 * v + 1]));
}

static void decimate_scalars(decimation d, ptrdiff_t pairs, ptrdiff_t count) {
    for (ptrdiff_t k = 0; k < count; k++)
        for (int c = 0; c < 2; c++) {
            sample sums[2] = {0};
            for (ptrdiff_t t = 0; t < pairs; t++)
                for (int phase = 0; phase < 2; phase++)
                    sums[phase] = scalar_madd(d.signal[2 * (k + t) + phase],
                                              d.tap_pairs[(2 * t + c) * LANES + phase], sums[phase]);
            d.band[c][k] = sums[0] + sums[1];
        }
}

SPECIALISED void decimate_loop(decimation d, ptrdiff_t pairs, ptrdiff_t count) {
    ptrdiff_t k = 0;
    for (; k + BLOCK / 2 * LANES <= count; k += BLOCK / 2 * LANES)
        decimate_vectors(d, pairs, k, BLOCK / 2);
    for (; k < count; k += LANES)
        decimate_vectors(d, pairs, wc_min(k, count - LANES), 1);
}

/* Short filters get loops of their own, with the taps unrolled. */
#define BY_PAIRS(pairs, call)                                                                      \
    switch (pairs) {                                                                               \
    case 1: call(1); break;                                                                        \
    case 2: call(2); break;                                                                        \
    case 3: call(3); break;                                                                        \
    case 4: call(4); break;                                                                        \
    case 5: call(5); break;                                                                        \
    default: call(pairs);                                                                          \
    }

static void run_polyphase(const polyphase *p, ptrdiff_t pairs, ptrdiff_t count) {
    if (count < LANES) {
        polyphase_scalars(*p, pairs, false, count);
        return;
    }
#define CALL(pairs) polyphase_loop(*p, pairs, false, count)
    BY_PAIRS(pairs, CALL)
#undef CALL
}

/* The stride must be one. */
static void run_interpolation(const polyphase *p, ptrdiff_t pairs, ptrdiff_t count) {
    polyphase line = *p;
    line.stride = 1;
    if (count < LANES) {
        polyphase_scalars(line, pairs, true, count);
        return;
    }
#define CALL(pairs) polyphase_loop(line, pairs, true, count)
    BY_PAIRS(pairs, CALL)
#undef CALL
}

static void run_decimation(const decimation *d, ptrdiff_t pairs, ptrdiff_t count) {
    if (count < LANES) {
        decimate_scalars(*d, pairs, count);
        return;
    }
#define CALL(pairs) decimate_loop(*d, pairs, count)
    BY_PAIRS(pairs, CALL)
#undef CALL
}

#endif
