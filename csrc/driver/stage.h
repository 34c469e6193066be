/* The contract between the driver and a kind of filter bank.
 *
 * A stage sees an array as items x rows x width, and filters along the rows. With a width of one it
 * runs along contiguous lines; with a large width it runs across them.
 */
#ifndef WC_STAGE_H
#define WC_STAGE_H

#include "runtime/arena.h"

/* `held` consecutive rows of an axis of `length` rows, starting at `origin`. They may run past an
 * end of the axis, where they continue from the other end. Items lie `held` rows apart. */
typedef struct {
    char *data;
    ptrdiff_t length, origin, held;
} wc_rows;

/* One call of a kernel. It writes the output rows in `range` and nothing else but `scratch`, and
 * reads only the input rows within wc_stage_reach() of them. Each output must come out the same to
 * the bit whichever range it falls in. */
typedef struct wc_job {
    wc_rows signal;
    const wc_rows *bands; /* one per channel */
    ptrdiff_t items, width;
    wc_range range;
    char *scratch; /* scratch_bytes of it, aligned to a cache line */
} wc_job;

typedef void wc_kernel(const wc_stage *stage, const wc_job *job);

typedef struct wc_ladder wc_ladder;
struct wc_deal;

/* Two stages with the same ladder can run on the last two axes at once. The job is that of the
 * outer one, with a band for each pair of channels, and its width is the inner one's length. */
typedef struct {
    void (*apply)(const wc_stage *outer, const wc_stage *inner, const wc_job *job);
    const wc_ladder *ladder;
    int form;                              /* zero for a stage that runs only alone */
    ptrdiff_t least_length;                /* of the inner axis, for this to pay */
    ptrdiff_t scratch_rows, scratch_bytes; /* it needs both */
} wc_fusion;

bool wc_ladders_match(const wc_fusion *first, const wc_fusion *second);

/* Each kind of stage is one allocation that begins with this, and perhaps some `tables`. */
struct wc_stage {
    wc_kernel *apply;
    wc_fusion fusion;
    wc_flow flow;
    int channels;
    bool undecimated; /* each band is as long as the signal; such a stage does not stretch */
    ptrdiff_t sample_bytes, scratch_bytes;

    /* The lengths of the model. A stage that stretches also takes `channels` more samples for each
     * further coefficient per band. No band is longer than the first. */
    ptrdiff_t length;
    const ptrdiff_t *band_length;
    bool stretches;

    /* A merge's range starts and stops at an end of the axis or at `phase` modulo `channels`. */
    ptrdiff_t phase;

    /* If not zero, ranges of either flow start and stop at an end or at a multiple of this. */
    ptrdiff_t segment;

    /* The fewest steps, of `channels` samples each, that the kernel runs well across lines. */
    ptrdiff_t block_steps;

    /* Whether it rounds, so that a merge must take the axes in the reverse order of a split. */
    bool rounds;

    /* Input rows that the interior reads before and after those level with its outputs. */
    ptrdiff_t before, after;

    /* The `edge_outputs` outputs nearest an end read up to `edge_inputs` rows from it, and as many
     * from the other end if the stage wraps. */
    ptrdiff_t edge_outputs, edge_inputs;
    bool wraps;

    /* Batches of lines up to this length are better turned on their side, by that kernel. */
    ptrdiff_t abreast_length;
    void (*deal)(const struct wc_deal *deal);

    wc_arena tables;
    ptrdiff_t table_bytes;
};

/* The samples of the signal for each coefficient of a band. */
static inline int wc_stage_step(const wc_stage *stage) {
    return stage->undecimated ? 1 : stage->channels;
}

static inline wc_rows wc_whole(char *data, ptrdiff_t length) {
    return (wc_rows){data, length, 0, length};
}

/* Rows `range`, less any that lie past the end. */
static inline wc_rows wc_part(char *data, ptrdiff_t length, wc_range range) {
    return (wc_rows){data, length, range.begin, wc_min(range.end, length) - range.begin};
}

static inline wc_rows wc_skip_items(wc_rows rows, ptrdiff_t items, ptrdiff_t row_bytes) {
    rows.data += items * rows.held * row_bytes;
    return rows;
}

/* Where row `index` of the axis lies among the rows held. */
static inline ptrdiff_t wc_slot(const wc_rows *rows, ptrdiff_t index) {
    const ptrdiff_t slot = index - rows->origin;
    return slot < 0 ? slot + rows->length : slot >= rows->held ? slot - rows->length : slot;
}

/* Rows that pass an end and overlap themselves are better held once, as the whole axis. */
static inline wc_range wc_at_most_whole(wc_range rows, ptrdiff_t length) {
    return wc_size(rows) > length ? (wc_range){0, length} : rows;
}

/* The run of `rows`, which may pass the ends, from `row` to the next end, as indices of the axis.
 */
static inline wc_range wc_unwrapped_run(wc_range rows, ptrdiff_t row, ptrdiff_t length) {
    const ptrdiff_t begin = wc_modulo(row, length);
    return (wc_range){begin, wc_min(begin + rows.end - row, length)};
}

/* In a model too short to stretch, an edge may read anything: widens the stage's edges to say so.
 */
void wc_stage_bound_short_model(wc_stage *stage);

bool wc_stage_accepts(const wc_stage *stage, ptrdiff_t length);

/* The input rows level with output rows `range`, on a signal of `length` samples. Ranges that tile
 * the output give ranges that cover the input. For a merge, input means the first band. */
wc_range wc_stage_footprint(const wc_stage *stage, ptrdiff_t length, wc_range range);

/* The footprint and all else that `range` reads, past the ends if the stage wraps. */
wc_range wc_stage_reach(const wc_stage *stage, ptrdiff_t length, wc_range range);

/* An upper bound on the size of the reach of any `rows` output rows. */
ptrdiff_t wc_stage_max_reach(const wc_stage *stage, ptrdiff_t rows);

/* The distance between the places where a range of outputs may stop. */
static inline ptrdiff_t wc_stage_grain(const wc_stage *stage) {
    return stage->segment ? stage->segment : stage->flow == WC_SPLIT ? 1 : wc_stage_step(stage);
}

/* The nearest place at or below, or at or above, `row` where a range of outputs may stop. `row` may
 * lie past an end of the `outputs` rows. */
ptrdiff_t wc_stage_cut_below(const wc_stage *stage, ptrdiff_t outputs, ptrdiff_t row);
ptrdiff_t wc_stage_cut_above(const wc_stage *stage, ptrdiff_t outputs, ptrdiff_t row);

#endif
