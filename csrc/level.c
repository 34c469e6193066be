#include "level.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Rows filtered along one axis should still be in cache for the next. */
enum { BLOCK_BYTES = 64 * WC_KIB };

/* Far above any real array, and low enough that sums of a few sizes cannot overflow. */
#define MAX_BYTES (PTRDIFF_MAX >> 10)

static bool fits(const wc_cascade_spec *spec, const wc_stage *const *stages,
                 const ptrdiff_t *lengths) {
    double bytes = (double)stages[0]->sample_bytes * (double)spec->batch[spec->axes];
    for (int a = 0; a < spec->axes; a++) {
        const double bands =
            (double)stages[a]->channels * (double)wc_stage_band_length(stages[a], lengths[a], 0);
        bytes *= (double)spec->batch[a] * (bands > lengths[a] ? bands : lengths[a]);
    }
    return bytes <= (double)MAX_BYTES;
}

static wc_status measure_axis(wc_axis *axis, const wc_axis *inner, ptrdiff_t trailing_batch) {
    const wc_stage *stage = axis->stage;
    axis->width = inner ? inner->batch * inner->length * inner->width : trailing_batch;
    axis->inner_bands = inner ? inner->stage->channels * inner->inner_bands : 1;
    axis->band_length = calloc(stage->channels + axis->inner_bands, sizeof(ptrdiff_t));
    if (!axis->band_length)
        return WC_NO_MEMORY;
    axis->band_width = axis->band_length + stage->channels;

    for (int c = 0; c < stage->channels; c++)
        axis->band_length[c] = wc_stage_band_length(stage, axis->length, c);
    for (ptrdiff_t b = 0; b < axis->inner_bands; b++)
        axis->band_width[b] = inner ? inner->batch * inner->band_length[b / inner->inner_bands] *
                                          inner->band_width[b % inner->inner_bands]
                                    : trailing_batch;
    axis->outputs = stage->flow == WC_SPLIT ? axis->band_length[0] : axis->length;
    return WC_OK;
}

static void choose_block(wc_axis *axis) {
    const wc_stage *stage = axis->stage;
    const bool splits = stage->flow == WC_SPLIT;
    const ptrdiff_t parts = splits ? stage->channels : axis->inner_bands;
    const ptrdiff_t part_row_bytes =
        (splits ? axis->width : axis->band_width[0]) * stage->sample_bytes;
    const ptrdiff_t rows = wc_max(BLOCK_BYTES / (parts * part_row_bytes), 1);

    /* Kernels take steps two at a time, and a merge writes `channels` rows in each. */
    const ptrdiff_t step = splits ? 2 : 2 * stage->channels;
    axis->block_rows = wc_min(wc_ceil_div(rows, step) * step, axis->outputs);
    axis->block_items = wc_max(rows / axis->outputs, 1);
    axis->buffer_bytes = wc_whole_lines(axis->block_items * axis->block_rows * part_row_bytes);
}

static ptrdiff_t table_bytes(ptrdiff_t entries) {
    return wc_whole_lines(entries * (ptrdiff_t)sizeof(wc_rows));
}

/* Follows what split() and merge() take from the scratch on their way down. */
static ptrdiff_t scratch_bytes(const wc_level *level) {
    ptrdiff_t tables = table_bytes(wc_level_bands(level)), buffers = 0, kernel = 0;
    for (int a = 0; a < level->axis_count; a++) {
        const wc_axis *axis = &level->axes[a];
        const wc_stage *stage = axis->stage;
        tables += table_bytes(stage->channels) + table_bytes(axis->inner_bands);
        buffers +=
            axis->buffer_bytes * (stage->flow == WC_SPLIT ? stage->channels : axis->inner_bands);
        kernel = wc_max(kernel, stage->scratch_bytes);
    }
    return tables + buffers + kernel;
}

wc_status wc_level_init(wc_level *level, const wc_cascade_spec *spec, int index,
                        const ptrdiff_t *lengths, const ptrdiff_t *band_offsets) {
    const wc_stage *const *stages = spec->stages + index * spec->axes;
    for (int a = 0; a < spec->axes; a++)
        if (!wc_stage_accepts(stages[a], lengths[a]) || stages[a]->flow != spec->stages[0]->flow ||
            stages[a]->sample_bytes != spec->stages[0]->sample_bytes)
            return WC_INVALID;
    if (!fits(spec, stages, lengths))
        return WC_TOO_LARGE;

    level->axes = calloc(spec->axes, sizeof(wc_axis));
    if (!level->axes)
        return WC_NO_MEMORY;
    level->axis_count = spec->axes;
    for (int a = spec->axes - 1; a >= 0; a--) {
        wc_axis *axis = &level->axes[a];
        const wc_axis *inner = a + 1 < spec->axes ? axis + 1 : NULL;
        *axis = (wc_axis){.stage = stages[a], .batch = spec->batch[a], .length = lengths[a]};
        if (measure_axis(axis, inner, spec->batch[spec->axes]) != WC_OK)
            return WC_NO_MEMORY;
        if (inner)
            choose_block(axis);
    }
    level->scratch_bytes = scratch_bytes(level);

    const size_t offsets_bytes = wc_level_bands(level) * sizeof(ptrdiff_t);
    level->band_offsets = malloc(offsets_bytes);
    if (!level->band_offsets)
        return WC_NO_MEMORY;
    memcpy(level->band_offsets, band_offsets, offsets_bytes);
    return WC_OK;
}

void wc_level_destroy(wc_level *level) {
    for (int a = 0; a < level->axis_count; a++)
        free(level->axes[a].band_length);
    free(level->axes);
    free(level->band_offsets);
}

static void *take(char **scratch, ptrdiff_t bytes) {
    char *taken = *scratch;
    *scratch += bytes;
    return taken;
}

static wc_rows skip_items(wc_rows rows, ptrdiff_t items, ptrdiff_t row_bytes) {
    rows.data += items * rows.held * row_bytes;
    return rows;
}

static wc_rows band_rows(char *data, ptrdiff_t length, wc_range range) {
    return (wc_rows){data, length, range.begin, wc_min(range.end, length) - range.begin};
}

static bool is_innermost(const wc_level *level, const wc_axis *axis) {
    return axis == &level->axes[level->axis_count - 1];
}

/* Where a split stores the samples of `band` from `position` on. */
static char *destination(const wc_level *level, const wc_level_job *job, ptrdiff_t band,
                         ptrdiff_t position) {
    const wc_axis *outer = level->axes;
    const ptrdiff_t sample_bytes = outer->stage->sample_bytes;
    if (band > 0)
        return job->discard
                   ? job->discard
                   : job->coefficients + (level->band_offsets[band] + position) * sample_bytes;
    const ptrdiff_t first_row = job->first_item * outer->outputs + job->range.begin;
    return job->output + (position - first_row * outer->band_width[0]) * sample_bytes;
}

/* Splits `part` along `axis` and the axes inside it. The outer axes have put it in `band`, where it
 * starts at `first_item`. */
static void split(const wc_level *level, const wc_level_job *job, const wc_axis *axis, wc_job part,
                  ptrdiff_t band, ptrdiff_t first_item) {
    const wc_stage *stage = axis->stage;
    wc_rows *bands = take(&part.scratch, table_bytes(stage->channels));
    part.bands = bands;
    part.width = axis->width;
    band *= stage->channels;

    if (is_innermost(level, axis)) {
        for (int c = 0; c < stage->channels; c++) {
            const ptrdiff_t row = first_item * axis->band_length[c] + part.range.begin;
            char *data = destination(level, job, band + c, row * axis->width);
            bands[c] = band_rows(data, axis->band_length[c], part.range);
        }
        stage->apply(stage, &part);
        return;
    }

    const wc_axis *inner = axis + 1;
    const int kept_channels = job->discard ? 1 : stage->channels;
    char *buffers = take(&part.scratch, stage->channels * axis->buffer_bytes);
    wc_job block = part;
    for (ptrdiff_t item = 0; item < part.items; item += axis->block_items) {
        block.signal = skip_items(part.signal, item, axis->width * stage->sample_bytes);
        block.items = wc_min(axis->block_items, part.items - item);
        for (ptrdiff_t row = part.range.begin; row < part.range.end; row += axis->block_rows) {
            block.range = (wc_range){row, wc_min(row + axis->block_rows, part.range.end)};
            for (int c = 0; c < stage->channels; c++)
                bands[c] =
                    band_rows(buffers + c * axis->buffer_bytes, axis->band_length[c], block.range);
            stage->apply(stage, &block);

            for (int c = 0; c < kept_channels; c++) {
                const wc_job next = {.signal = wc_whole(bands[c].data, inner->length),
                                     .items = block.items * bands[c].held * inner->batch,
                                     .range = {0, inner->outputs},
                                     .scratch = part.scratch};
                const ptrdiff_t first_row = (first_item + item) * axis->band_length[c] + row;
                split(level, job, inner, next, band + c, first_row * inner->batch);
            }
        }
    }
}

static ptrdiff_t block_end(const wc_axis *axis, ptrdiff_t row, wc_range range) {
    const ptrdiff_t end = row + axis->block_rows;
    return end >= range.end ? range.end : wc_stage_cut_below(axis->stage, axis->outputs, end);
}

/* Merges all the bands of `part` along `axis` and the axes inside it. Linear stages commute, so the
 * outer axis can go first here too, which needs no rows kept from one block to the next. */
static void merge(const wc_level *level, const wc_axis *axis, wc_job part) {
    const wc_stage *stage = axis->stage;
    if (is_innermost(level, axis)) {
        part.width = axis->width;
        stage->apply(stage, &part);
        return;
    }

    const wc_axis *inner = axis + 1;
    wc_rows *channels = take(&part.scratch, table_bytes(stage->channels));
    wc_rows *merged = take(&part.scratch, table_bytes(axis->inner_bands));
    char *buffers = take(&part.scratch, axis->inner_bands * axis->buffer_bytes);
    for (ptrdiff_t b = 0; b < axis->inner_bands; b++)
        merged[b] =
            wc_whole(buffers + b * axis->buffer_bytes, inner->band_length[b / inner->inner_bands]);

    wc_job block = {.bands = channels, .scratch = part.scratch};
    char *output = part.signal.data;
    for (ptrdiff_t item = 0; item < part.items; item += axis->block_items) {
        block.items = wc_min(axis->block_items, part.items - item);
        for (ptrdiff_t row = part.range.begin; row < part.range.end; row = block.range.end) {
            block.range = (wc_range){row, block_end(axis, row, part.range)};
            for (ptrdiff_t b = 0; b < axis->inner_bands; b++) {
                block.width = axis->band_width[b];
                for (int c = 0; c < stage->channels; c++)
                    channels[c] = skip_items(part.bands[c * axis->inner_bands + b], item,
                                             block.width * stage->sample_bytes);
                block.signal = band_rows(merged[b].data, axis->length, block.range);
                stage->apply(stage, &block);
            }

            const ptrdiff_t rows = block.items * wc_size(block.range);
            merge(level, inner,
                  (wc_job){.signal = wc_whole(output, inner->length),
                           .bands = merged,
                           .items = rows * inner->batch,
                           .range = {0, inner->outputs},
                           .scratch = part.scratch});
            output += rows * axis->width * stage->sample_bytes;
        }
    }
}

static void locate_bands(const wc_level *level, const wc_level_job *job, wc_rows *bands) {
    const wc_axis *outer = level->axes;
    for (ptrdiff_t c = 0, band = 0; c < outer->stage->channels; c++)
        for (ptrdiff_t b = 0; b < outer->inner_bands; b++, band++) {
            const ptrdiff_t length = outer->band_length[c];
            const ptrdiff_t start =
                level->band_offsets[band] + job->first_item * length * outer->band_width[b];
            bands[band] =
                band == 0
                    ? job->input
                    : wc_whole(job->coefficients + start * outer->stage->sample_bytes, length);
        }
}

void wc_level_run(const wc_level *level, const wc_level_job *job) {
    const wc_axis *outer = level->axes;
    wc_job part = {.items = job->items, .range = job->range, .scratch = job->scratch};
    if (outer->stage->flow == WC_SPLIT) {
        part.signal = job->input;
        split(level, job, outer, part, 0, job->first_item);
    } else {
        wc_rows *bands = take(&part.scratch, table_bytes(wc_level_bands(level)));
        locate_bands(level, job, bands);
        part.bands = bands;
        part.signal = band_rows(job->output, outer->length, job->range);
        merge(level, outer, part);
    }
}
