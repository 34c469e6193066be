/* One level of a separable transform, over all its axes.
 *
 * The axes are fused: a few rows are filtered along the outer axis into a buffer, and the inner
 * axes run on the buffer while it is in cache. No state passes between blocks of rows, so any range
 * of the outer axis can be computed alone.
 */
#ifndef WC_LEVEL_H
#define WC_LEVEL_H

#include "runtime/arena.h"
#include "stage.h"

typedef struct {
    const wc_stage *stage;
    ptrdiff_t batch;        /* extent of the untransformed axes just outside this one */
    ptrdiff_t length;       /* of the signal */
    ptrdiff_t outputs;      /* rows written: `length` for a merge, the first band's for a split */
    ptrdiff_t width;        /* samples in a row of the signal */
    ptrdiff_t inner_bands;  /* bands that the axes inside this one make */
    ptrdiff_t *band_length; /* [channels] */
    ptrdiff_t *band_width;  /* [inner_bands]: samples in a row of each */
    ptrdiff_t block_items, block_rows, buffer_count, buffer_bytes;
    bool fuses; /* with the one axis inside it */
} wc_axis;

/* The bands lie at their offsets in `joined`, unless `apart` has a pointer for each. */
typedef struct {
    char *joined;
    char *const *apart;
} wc_coefficients;

/* Output rows `range` of the outer axis, for items `first_item` onward. Several items need the
 * whole range. The approximation is the output of a split and an input of a merge. */
typedef struct wc_level_job {
    ptrdiff_t first_item, items;
    wc_range range;
    wc_rows input;
    char *output;                        /* the first row of the range */
    ptrdiff_t input_pitch, output_pitch; /* bytes from one tree to the next */
    wc_coefficients coefficients;
    char *discard; /* if set, a split's details go here: as much room as its output takes */
    char *scratch;
} wc_level_job;

typedef struct wc_level wc_level;

struct wc_level {
    void (*run)(const wc_level *level, const wc_level_job *job);
    int axis_count;
    wc_axis *axes;
    const ptrdiff_t *band_offsets;
    ptrdiff_t first_band; /* among those of all levels */
    ptrdiff_t scratch_bytes;
    bool streams_deep; /* to save memory, even where its overlaps are large */

    /* One each, and NULL, unless an adapter has made the level stand for several. */
    int signal_trees, approx_trees;
    void *trees;
};

/* Level `index` of `spec`, whose axes have `lengths` there. Its tables go in the `arena`. */
typedef struct {
    const wc_multilevel_spec *spec;
    int index;
    const ptrdiff_t *lengths;
    wc_arena *arena;
} wc_level_setting;

wc_status wc_level_init(wc_level *level, const wc_level_setting *setting);

/* The `run` of a level with one tree. */
void wc_level_run(const wc_level *level, const wc_level_job *job);

/* Runs all the axes as if they were one stage, with an entry in `part.bands` for each band. */
void wc_level_run_part(const wc_level *level, wc_job part);

/* Runs all axes but the outer one, as if they were a stage of the next. `part.bands` has an entry
 * for each of their bands. With `low_only`, a split may leave any but the first unwritten. */
void wc_level_run_inner(const wc_level *level, wc_job part, bool low_only);

/* At most `rows` of the outputs `range`, from `row` to a place where the axis's stage may stop. */
static inline wc_range wc_next_block(const wc_axis *axis, ptrdiff_t row, ptrdiff_t rows,
                                     wc_range range) {
    if (row + rows >= range.end)
        return (wc_range){row, range.end};
    return (wc_range){row, wc_stage_cut_below(axis->stage, axis->outputs, row + rows)};
}

static inline ptrdiff_t wc_level_bands(const wc_level *level) {
    return level->axes->stage->channels * level->axes->inner_bands;
}

static inline char *wc_band_data(const wc_level *level, wc_coefficients all, ptrdiff_t band) {
    return all.apart ? all.apart[level->first_band + band]
                     : all.joined + level->band_offsets[band] * level->axes->stage->sample_bytes;
}

static inline ptrdiff_t wc_table_bytes(ptrdiff_t bands) {
    return wc_whole_lines(bands * (ptrdiff_t)sizeof(wc_rows));
}

/* Bytes in one row of the outer axis, of the level's signal and of its approximation. */
static inline ptrdiff_t wc_signal_row_bytes(const wc_level *level) {
    return level->axes->width * level->axes->stage->sample_bytes;
}

static inline ptrdiff_t wc_approx_row_bytes(const wc_level *level) {
    return level->axes->band_width[0] * level->axes->stage->sample_bytes;
}

static inline bool wc_level_splits(const wc_level *level) {
    return level->axes->stage->flow == WC_SPLIT;
}

static inline ptrdiff_t wc_input_row_bytes(const wc_level *level) {
    return wc_level_splits(level) ? wc_signal_row_bytes(level) : wc_approx_row_bytes(level);
}

static inline ptrdiff_t wc_output_row_bytes(const wc_level *level) {
    return wc_level_splits(level) ? wc_approx_row_bytes(level) : wc_signal_row_bytes(level);
}

#endif
