/* The geometry that all stages share. */
#include "stage.h"

#include <stdlib.h>

void wc_stage_free(wc_stage *stage) {
    if (stage)
        wc_arena_free(stage->tables);
    free(stage);
}

ptrdiff_t wc_stage_table_bytes(const wc_stage *stage) {
    return stage->table_bytes;
}

wc_flow wc_stage_flow(const wc_stage *stage) {
    return stage->flow;
}

int wc_stage_channels(const wc_stage *stage) {
    return stage->channels;
}

ptrdiff_t wc_stage_after(const wc_stage *stage) {
    return stage->after;
}

ptrdiff_t wc_stage_margin(const wc_stage *stage) {
    const ptrdiff_t inputs = wc_max(wc_max(stage->before, stage->after), stage->edge_inputs);
    return stage->flow == WC_SPLIT ? wc_max(inputs, stage->edge_outputs * wc_stage_step(stage))
                                   : wc_max(inputs * wc_stage_step(stage), stage->edge_outputs);
}

bool wc_stage_accepts(const wc_stage *stage, ptrdiff_t length) {
    const ptrdiff_t extra = length - stage->length;
    return extra == 0 || (stage->stretches && extra > 0 && extra % stage->channels == 0);
}

ptrdiff_t wc_stage_band_length(const wc_stage *stage, ptrdiff_t length, int channel) {
    return stage->band_length[channel] + wc_floor_div(length - stage->length, stage->channels);
}

static wc_range rescale(const wc_stage *stage, wc_range range) {
    const int m = wc_stage_step(stage);
    if (stage->flow == WC_SPLIT)
        return (wc_range){range.begin * m, range.end * m};
    return (wc_range){wc_floor_div(range.begin, m), wc_ceil_div(range.end, m)};
}

static ptrdiff_t input_rows(const wc_stage *stage, ptrdiff_t length) {
    return stage->flow == WC_SPLIT ? length : wc_stage_band_length(stage, length, 0);
}

static ptrdiff_t output_rows(const wc_stage *stage, ptrdiff_t length) {
    return stage->flow == WC_SPLIT ? wc_stage_band_length(stage, length, 0) : length;
}

void wc_stage_bound_short_model(wc_stage *stage) {
    if (stage->stretches)
        return;
    stage->edge_outputs = output_rows(stage, stage->length);
    stage->edge_inputs = input_rows(stage, stage->length);
    stage->wraps = false;
}

wc_range wc_stage_footprint(const wc_stage *stage, ptrdiff_t length, wc_range range) {
    const ptrdiff_t inputs = input_rows(stage, length);
    wc_range rows = wc_intersect((wc_range){0, inputs}, rescale(stage, range));
    if (range.end == output_rows(stage, length))
        rows.end = inputs;
    return rows;
}

wc_range wc_stage_reach(const wc_stage *stage, ptrdiff_t length, wc_range range) {
    const ptrdiff_t inputs = input_rows(stage, length);
    const ptrdiff_t inward = wc_min(stage->edge_inputs, inputs);
    const ptrdiff_t outward = stage->wraps ? inward : 0;

    wc_range rows = wc_stage_footprint(stage, length, range);
    rows =
        (wc_range){wc_max(rows.begin - stage->before, 0), wc_min(rows.end + stage->after, inputs)};
    if (range.begin < stage->edge_outputs)
        rows = wc_hull(rows, (wc_range){-outward, inward});
    if (range.end > output_rows(stage, length) - stage->edge_outputs)
        rows = wc_hull(rows, (wc_range){inputs - inward, inputs + outward});
    return rows;
}

ptrdiff_t wc_stage_max_reach(const wc_stage *stage, ptrdiff_t rows) {
    const ptrdiff_t model_outputs = output_rows(stage, stage->length);
    const ptrdiff_t surplus =
        input_rows(stage, stage->length) - rescale(stage, (wc_range){0, model_outputs}).end;
    const ptrdiff_t level = rescale(stage, (wc_range){0, rows + stage->edge_outputs + 1}).end + 1;
    return level + wc_max(surplus, 0) + stage->before + stage->after + 2 * stage->edge_inputs;
}

ptrdiff_t wc_stage_cut_below(const wc_stage *stage, ptrdiff_t outputs, ptrdiff_t row) {
    const ptrdiff_t within = wc_modulo(row, outputs);
    return row - wc_min(wc_modulo(within - stage->phase, wc_stage_grain(stage)), within);
}

ptrdiff_t wc_stage_cut_above(const wc_stage *stage, ptrdiff_t outputs, ptrdiff_t row) {
    const ptrdiff_t to_end = wc_modulo(-row, outputs);
    return row +
           wc_min(wc_modulo(stage->phase - (outputs - to_end), wc_stage_grain(stage)), to_end);
}
