/* The recursion over the axes of a level. */
#include "level.h"

static void *take(char **scratch, ptrdiff_t bytes) {
    char *taken = *scratch;
    *scratch += bytes;
    return taken;
}

static bool is_innermost(const wc_level *level, const wc_axis *axis) {
    return axis == &level->axes[level->axis_count - 1];
}

/* Where a split stores its bands. */
typedef struct {
    const wc_rows *bands;
    bool low_only;
} targets;

/* The place of the samples of `band` from `position` on. */
static char *destination(const wc_level *level, const targets *to, ptrdiff_t band,
                         ptrdiff_t position) {
    const wc_axis *outer = level->axes;
    const wc_rows *rows = &to->bands[band];
    const ptrdiff_t first = rows->origin * outer->band_width[wc_modulo(band, outer->inner_bands)];
    return rows->data + (position - first) * outer->stage->sample_bytes;
}

/* Splits the last axis, or the last two if they fuse, straight into the bands. */
static void split_last(const wc_level *level, const targets *to, const wc_axis *axis, wc_job part,
                       ptrdiff_t band, ptrdiff_t first_item) {
    const wc_stage *stage = axis->stage;
    const ptrdiff_t count = stage->channels * axis->inner_bands;
    wc_rows *bands = take(&part.scratch, wc_table_bytes(count));
    for (ptrdiff_t c = 0, i = 0; c < stage->channels; c++)
        for (ptrdiff_t b = 0; b < axis->inner_bands; b++, i++) {
            const ptrdiff_t row = first_item * axis->band_length[c] + part.range.begin;
            char *data = destination(level, to, band * count + i, row * axis->band_width[b]);
            bands[i] = wc_part(data, axis->band_length[c], part.range);
        }
    part.bands = bands;
    if (axis->fuses)
        stage->fusion.apply(stage, axis[1].stage, &part);
    else
        stage->apply(stage, &part);
}

/* Splits `part` along `axis` and the axes inside it. The outer axes have put it in `band`, where it
 * starts at `first_item`. */
static void split(const wc_level *level, const targets *to, const wc_axis *axis, wc_job part,
                  ptrdiff_t band, ptrdiff_t first_item) {
    part.width = axis->width;
    if (is_innermost(level, axis) || axis->fuses) {
        split_last(level, to, axis, part, band, first_item);
        return;
    }

    const wc_stage *stage = axis->stage;
    wc_rows *bands = take(&part.scratch, wc_table_bytes(stage->channels));
    part.bands = bands;
    band *= stage->channels;
    const wc_axis *inner = axis + 1;
    const int kept_channels = to->low_only ? 1 : stage->channels;
    char *buffers = take(&part.scratch, axis->buffer_count * axis->buffer_bytes);
    wc_job block = part;
    for (ptrdiff_t item = 0; item < part.items; item += axis->block_items) {
        block.signal = wc_skip_items(part.signal, item, axis->width * stage->sample_bytes);
        block.items = wc_min(axis->block_items, part.items - item);
        for (ptrdiff_t row = part.range.begin; row < part.range.end; row += axis->block_rows) {
            block.range = (wc_range){row, wc_min(row + axis->block_rows, part.range.end)};
            for (int c = 0; c < stage->channels; c++)
                bands[c] =
                    wc_part(buffers + c * axis->buffer_bytes, axis->band_length[c], block.range);
            stage->apply(stage, &block);

            for (int c = 0; c < kept_channels && bands[c].held > 0; c++) {
                const wc_job next = {.signal = wc_whole(bands[c].data, inner->length),
                                     .items = block.items * bands[c].held * inner->batch,
                                     .range = {0, inner->outputs},
                                     .scratch = part.scratch};
                const ptrdiff_t first_row = (first_item + item) * axis->band_length[c] + row;
                split(level, to, inner, next, band + c, first_row * inner->batch);
            }
        }
    }
}

static void merge(const wc_level *level, const wc_axis *axis, wc_job part);

/* Linear stages commute, so the outer axis can go first, and no row is merged twice. */
static void merge_outer_first(const wc_level *level, const wc_axis *axis, wc_job part) {
    const wc_stage *stage = axis->stage;
    const wc_axis *inner = axis + 1;
    wc_rows *channels = take(&part.scratch, wc_table_bytes(stage->channels));
    wc_rows *merged = take(&part.scratch, wc_table_bytes(axis->inner_bands));
    char *buffers = take(&part.scratch, axis->buffer_count * axis->buffer_bytes);
    for (ptrdiff_t b = 0; b < axis->inner_bands; b++)
        merged[b] = wc_whole(buffers + b * axis->buffer_bytes,
                             inner->band_length[wc_floor_div(b, inner->inner_bands)]);

    wc_job block = {.bands = channels, .scratch = part.scratch};
    char *output = part.signal.data;
    for (ptrdiff_t item = 0; item < part.items; item += axis->block_items) {
        block.items = wc_min(axis->block_items, part.items - item);
        for (ptrdiff_t row = part.range.begin; row < part.range.end; row = block.range.end) {
            block.range = wc_next_block(axis, row, axis->block_rows, part.range);
            for (ptrdiff_t b = 0; b < axis->inner_bands; b++) {
                block.width = axis->band_width[b];
                for (int c = 0; c < stage->channels; c++)
                    channels[c] = wc_skip_items(part.bands[c * axis->inner_bands + b], item,
                                                block.width * stage->sample_bytes);
                block.signal = wc_part(merged[b].data, axis->length, block.range);
                if (block.width > 0)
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

/* Fills `channel`, for `items` items, by merging the inner axes of its `bands`. */
static void fill_channel(const wc_level *level, const wc_axis *axis, const wc_rows *channel,
                         const wc_rows *bands, wc_range items, char *scratch) {
    const wc_axis *inner = axis + 1;
    const ptrdiff_t sample_bytes = axis->stage->sample_bytes;
    const wc_range rows = {channel->origin, channel->origin + channel->held};
    wc_rows *parts = take(&scratch, wc_table_bytes(axis->inner_bands));
    for (ptrdiff_t row = rows.begin; row < rows.end;) {
        const wc_range run = wc_unwrapped_run(rows, row, channel->length);
        for (ptrdiff_t b = 0; b < axis->inner_bands; b++) {
            const ptrdiff_t slot = items.begin * bands[b].held + wc_slot(&bands[b], run.begin);
            parts[b] = wc_whole(bands[b].data + slot * axis->band_width[b] * sample_bytes,
                                inner->band_length[b / inner->inner_bands]);
        }
        char *output = channel->data + (row - rows.begin) * axis->width * sample_bytes;
        merge(level, inner,
              (wc_job){.signal = wc_whole(output, inner->length),
                       .bands = parts,
                       .items = wc_size(items) * wc_size(run) * inner->batch,
                       .range = {0, inner->outputs},
                       .scratch = scratch});
        row += wc_size(run);
    }
}

/* Undoes a split exactly, at the price of merging the rows that two blocks share twice. */
static void merge_inner_first(const wc_level *level, const wc_axis *axis, wc_job part) {
    const wc_stage *stage = axis->stage;
    wc_rows *channels = take(&part.scratch, wc_table_bytes(stage->channels));
    char *buffers = take(&part.scratch, axis->buffer_count * axis->buffer_bytes);

    wc_job block = {.bands = channels, .width = axis->width, .scratch = part.scratch};
    char *output = part.signal.data;
    for (ptrdiff_t item = 0; item < part.items; item += axis->block_items) {
        block.items = wc_min(axis->block_items, part.items - item);
        for (ptrdiff_t row = part.range.begin; row < part.range.end; row = block.range.end) {
            block.range = wc_next_block(axis, row, axis->block_rows, part.range);
            const wc_range reach = wc_at_most_whole(
                wc_stage_reach(stage, axis->length, block.range), axis->band_length[0]);
            for (int c = 0; c < stage->channels; c++) {
                channels[c] =
                    wc_part(buffers + c * axis->buffer_bytes, axis->band_length[c], reach);
                if (stage->wraps)
                    channels[c].held = wc_size(reach);
                fill_channel(level, axis, &channels[c], part.bands + c * axis->inner_bands,
                             (wc_range){item, item + block.items}, part.scratch);
            }
            block.signal = wc_part(output, axis->length, block.range);
            stage->apply(stage, &block);
            output += block.items * wc_size(block.range) * axis->width * stage->sample_bytes;
        }
    }
}

/* Merges all the bands of `part` along `axis` and the axes inside it. */
static void merge(const wc_level *level, const wc_axis *axis, wc_job part) {
    part.width = axis->width;
    if (is_innermost(level, axis))
        axis->stage->apply(axis->stage, &part);
    else if (axis->fuses)
        axis->stage->fusion.apply(axis->stage, axis[1].stage, &part);
    else if (axis->stage->rounds)
        merge_inner_first(level, axis, part);
    else
        merge_outer_first(level, axis, part);
}

static void run_from(const wc_level *level, const wc_axis *axis, wc_job part, bool low_only) {
    if (wc_level_splits(level))
        split(level, &(targets){part.bands, low_only}, axis, part, 0, 0);
    else
        merge(level, axis, part);
}

void wc_level_run_part(const wc_level *level, wc_job part) {
    run_from(level, level->axes, part, false);
}

void wc_level_run_inner(const wc_level *level, wc_job part, bool low_only) {
    run_from(level, &level->axes[1], part, low_only);
}

/* A split is given the rows that it writes, and a merge the whole of each band. */
static void locate_bands(const wc_level *level, const wc_level_job *job, wc_rows *bands) {
    const wc_axis *outer = level->axes;
    const bool splits = wc_level_splits(level);
    for (ptrdiff_t c = 0, band = 0; c < outer->stage->channels; c++) {
        const ptrdiff_t length = outer->band_length[c];
        const wc_range rows = splits ? job->range : (wc_range){0, length};
        for (ptrdiff_t b = 0; b < outer->inner_bands; b++, band++) {
            if (band == 0)
                continue;
            const ptrdiff_t start = (job->first_item * length + rows.begin) * outer->band_width[b];
            char *stored =
                wc_band_data(level, job->coefficients, band) + start * outer->stage->sample_bytes;
            bands[band] = wc_part(job->discard ? job->discard : stored, length, rows);
        }
    }
    bands[0] = splits ? wc_part(job->output, outer->outputs, job->range) : job->input;
}

void wc_level_run(const wc_level *level, const wc_level_job *job) {
    wc_job part = {.items = job->items, .range = job->range, .scratch = job->scratch};
    wc_rows *bands = take(&part.scratch, wc_table_bytes(wc_level_bands(level)));
    locate_bands(level, job, bands);
    part.bands = bands;
    part.signal =
        wc_level_splits(level) ? job->input : wc_part(job->output, level->axes->length, job->range);
    run_from(level, level->axes, part, job->discard != NULL);
}
