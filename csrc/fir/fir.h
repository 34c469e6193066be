/* The tables of a two-channel FIR stage: built by fir.c, run by kernel.c. */
#ifndef WC_FIR_H
#define WC_FIR_H

#include "ladder/ladder.h"

/* Rows narrower than this are filtered as one flat line, WC_FIR_CHUNK samples at a time. */
enum { WC_FIR_NARROW = 64, WC_FIR_CHUNK = 1024 };

/* Lines have their edges copied WC_FIR_LINES at a time, and are copied whole if their interior is
 * under WC_FIR_SHORT vectors. No vector has more than WC_FIR_LANES. */
enum { WC_FIR_LINES = 8, WC_FIR_SHORT = 2, WC_FIR_LANES = 16, WC_FIR_SOURCE_BYTES = 40 };

/* A sample outside the signal: sign * (x[row] + slope * (x[row] - x[other])). A negative row counts
 * from the end, and a sign of zero reads nothing. */
typedef struct {
    ptrdiff_t row, other;
    float sign, slope; /* whole numbers */
} wc_image;

/* The images past one end, from the nearest outwards. After the first `irregular`, each is the last
 * but `stride` rows on, so that a vector can take them. */
typedef struct {
    const wc_image *images;
    ptrdiff_t count, irregular, stride;
} wc_halo;

/* A row of the signal (channel 0) or of a band. A negative index counts from the end. */
typedef struct {
    int channel, index;
} wc_place;

typedef struct {
    wc_place first;
    int count;
    int weight; /* for inputs, the place of the first among those of a patch's weights */
} wc_run;

/* Consecutive edge outputs as weighted sums of runs of inputs. */
typedef struct {
    wc_run outputs;
    int run_count;
    const wc_run *runs;
    const void *weights; /* [input][lane], zero where a lane does not use the input */
} wc_patch;

typedef struct {
    wc_patch *patches;
    ptrdiff_t count;
} wc_edges;

/* A linear-phase bank pads its shorter filter with zeros. Bit 2c + o stands for the weights from
 * input c to output o, which are all zero outside the `pairs`. */
typedef enum {
    WC_UNPADDED = 0,
    WC_PADDED_INPUT_0 = 3,
    WC_PADDED_INPUT_1 = 12,
    WC_PADDED_OUTPUT_0 = 5,
    WC_PADDED_OUTPUT_1 = 10,
} wc_padded_links;

typedef struct {
    wc_padded_links links;
    wc_range pairs;
} wc_padding;

/* Up to so many pairs of taps, unrolled loops gain more than skipping zeros does. */
enum { WC_FIR_SHORT_PAIRS = 5 };

typedef struct {
    wc_stage base;
    ptrdiff_t band_length[2];
    ptrdiff_t pairs;      /* half the taps */
    ptrdiff_t offset;     /* as in wc_fir_spec */
    ptrdiff_t head, tail; /* outputs before and after the interior; for a split, the first band's */

    /* [pairs][input][output]: inputs and outputs are the two bands and the two sample phases. */
    const void *polyphase;
    /* For a split, [pairs][channel][lanes]: each pair of taps repeated across a vector. */
    const void *tap_pairs;
    wc_padding padding;

    /* A split with plain filters and a simple extension needs only what lies past each end. */
    bool has_halo;
    wc_halo halo[2];

    /* Any other stage has its edges twice over: one output per patch, to run across lines, and a
     * vector of outputs per patch, to run along a whole line. They share their weights. The latter
     * cover the line if its interior is shorter than a vector. */
    wc_edges by_row, by_vector;
    bool vectors_cover_line;

    wc_ladder ladder;
} wc_fir;

/* Lets the stage fuse, if it is a ladder. */
void wc_fir_find_ladder(wc_fir *fir, const wc_fir_spec *spec, wc_type type, wc_isa isa);

/* Room for a copy of what `steps` read of a line, with a vector before it and two after. */
static inline ptrdiff_t wc_fir_excerpt_samples(const wc_fir *fir, ptrdiff_t steps) {
    return (2 * (steps + fir->pairs) + 4 * WC_FIR_LANES) & -WC_FIR_LANES;
}

#endif
