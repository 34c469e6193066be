/* The sizes of a level. */
#include "level.h"

#include <stdint.h>

/* Rows filtered along one axis should still be in cache for the next. */
enum { BLOCK_BYTES = 64 * WC_KIB };

/* Far above any real array, and low enough that sums of a few sizes cannot overflow. */
#define MAX_BYTES (PTRDIFF_MAX >> WC_BY_ADDRESS(2, 10))

static bool fits(const wc_multilevel_spec *spec, const wc_stage *const *stages,
                 const ptrdiff_t *lengths) {
    double bytes = (double)stages[0]->sample_bytes * (double)spec->batch[spec->axes];
    for (int a = 0; a < spec->axes; a++) {
        const double bands =
            (double)stages[a]->channels * (double)wc_stage_band_length(stages[a], lengths[a], 0);
        bytes *= (double)spec->batch[a] * (bands > lengths[a] ? bands : lengths[a]);
    }
    return bytes <= (double)MAX_BYTES;
}

static wc_status measure_axis(wc_axis *axis, const wc_axis *inner, ptrdiff_t trailing_batch,
                              wc_arena *arena) {
    const wc_stage *stage = axis->stage;
    axis->width = inner ? inner->batch * inner->length * inner->width : trailing_batch;
    axis->inner_bands = inner ? inner->stage->channels * inner->inner_bands : 1;
    axis->band_length =
        wc_arena_take(arena, stage->channels + axis->inner_bands, sizeof(ptrdiff_t));
    if (!axis->band_length)
        return WC_NO_MEMORY;
    axis->band_width = axis->band_length + stage->channels;

    for (int c = 0; c < stage->channels; c++)
        axis->band_length[c] = wc_stage_band_length(stage, axis->length, c);
    for (ptrdiff_t b = 0; b < axis->inner_bands; b++)
        axis->band_width[b] = inner ? inner->batch *
                                          inner->band_length[wc_floor_div(b, inner->inner_bands)] *
                                          inner->band_width[wc_modulo(b, inner->inner_bands)]
                                    : trailing_batch;
    axis->outputs = stage->flow == WC_SPLIT ? axis->band_length[0] : axis->length;
    return WC_OK;
}

/* A buffer holds a block of one channel of the signal's rows, except in a merge that takes the
 * outer axis first: there it holds the merged rows of one inner band. */
static void choose_block(wc_axis *axis) {
    const wc_stage *stage = axis->stage;
    const bool merges = stage->flow == WC_MERGE, by_band = merges && !stage->rounds;
    const ptrdiff_t step = merges ? wc_stage_step(stage) : 1;
    const ptrdiff_t step_bytes = stage->channels * axis->width * stage->sample_bytes;
    const ptrdiff_t rows =
        wc_ceil_div(BLOCK_BYTES, step_bytes * stage->block_steps) * stage->block_steps * step;
    axis->block_rows = wc_min(rows, axis->outputs);
    axis->block_items = wc_max(rows / axis->outputs, 1);

    ptrdiff_t held = axis->block_items * axis->block_rows;
    if (merges && stage->rounds)
        held = axis->block_items *
               wc_min(wc_stage_max_reach(stage, axis->block_rows), axis->band_length[0]);
    axis->buffer_count = by_band ? axis->inner_bands : stage->channels;
    axis->buffer_bytes =
        wc_whole_lines(held * (by_band ? axis->band_width[0] : axis->width) * stage->sample_bytes) |
        WC_CACHE_LINE; /* an odd number of lines, so that the buffers do not evict each other */
}

static bool fuses(const wc_axis *axis, const wc_axis *inner) {
    const wc_fusion *fusion = &inner->stage->fusion;
    return wc_ladders_match(fusion, &axis->stage->fusion) && inner->inner_bands == 1 &&
           axis->width == inner->length && inner->length >= fusion->least_length;
}

static ptrdiff_t fused_scratch_bytes(const wc_axis *axis) {
    const wc_stage *stage = axis->stage;
    return wc_table_bytes(stage->channels * axis->inner_bands) + stage->fusion.scratch_bytes +
           wc_whole_lines(stage->fusion.scratch_rows * axis->width * stage->sample_bytes);
}

/* Follows what level_run.c takes from the scratch on its way down the axes. */
static ptrdiff_t scratch_bytes(const wc_level *level) {
    ptrdiff_t bytes = wc_table_bytes(wc_level_bands(level)), kernel = 0;
    for (int a = 0; a < level->axis_count; a++) {
        const wc_axis *axis = &level->axes[a];
        bytes += wc_table_bytes(axis->stage->channels) + wc_table_bytes(axis->inner_bands) +
                 axis->buffer_count * axis->buffer_bytes;
        kernel = wc_max(kernel, axis->fuses ? fused_scratch_bytes(axis) : 0);
        kernel = wc_max(kernel, axis->stage->scratch_bytes);
    }
    return bytes + kernel;
}

wc_status wc_level_init(wc_level *level, const wc_level_setting *setting) {
    const wc_multilevel_spec *spec = setting->spec;
    const ptrdiff_t *lengths = setting->lengths;
    const wc_stage *const *stages = spec->stages + setting->index * spec->axes;
    for (int a = 0; a < spec->axes; a++)
        if (!wc_stage_accepts(stages[a], lengths[a]) || stages[a]->flow != spec->stages[0]->flow ||
            stages[a]->sample_bytes != spec->stages[0]->sample_bytes)
            return WC_INVALID;
    if (!fits(spec, stages, lengths))
        return WC_TOO_LARGE;

    *level = (wc_level){.run = wc_level_run, .signal_trees = 1, .approx_trees = 1};
    level->axes = wc_arena_take(setting->arena, spec->axes, sizeof(wc_axis));
    if (!level->axes)
        return WC_NO_MEMORY;
    level->axis_count = spec->axes;
    for (int a = spec->axes - 1; a >= 0; a--) {
        wc_axis *axis = &level->axes[a];
        const wc_axis *inner = a + 1 < spec->axes ? axis + 1 : NULL;
        *axis = (wc_axis){.stage = stages[a], .batch = spec->batch[a], .length = lengths[a]};
        if (measure_axis(axis, inner, spec->batch[spec->axes], setting->arena) != WC_OK)
            return WC_NO_MEMORY;
        if (inner)
            choose_block(axis);
        axis->fuses = inner && fuses(axis, inner);
    }
    level->scratch_bytes = scratch_bytes(level);
    return WC_OK;
}
