#include "quincunx.h"

#include <stdlib.h>

#include "driver/multilevel.h"
#include "runtime/dispatch.h"

enum { MAX_OFFSET = 64, MAX_SHIFT = 30, BLOCK_REACHES = 4 };

static wc_tap turned(wc_tap tap, bool diagonal) {
    return diagonal ? (wc_tap){tap.row + tap.column, tap.column - tap.row, tap.weight} : tap;
}

static ptrdiff_t radius(const wc_stencil *stencil, bool diagonal) {
    ptrdiff_t largest = 0;
    for (ptrdiff_t t = 0; t < stencil->tap_count; t++) {
        const wc_tap tap = turned(stencil->taps[t], diagonal);
        largest = wc_max(largest, wc_max(llabs(tap.row), llabs(tap.column)));
    }
    return largest;
}

static bool valid(const wc_quincunx_spec *spec, wc_type type) {
    bool ok = spec->lifts
                  ? spec->stencil_count >= 0 && spec->stencil_count <= WC_QUINCUNX_MAX_STENCILS &&
                        !spec->transposes && !(spec->flow == WC_MERGE && spec->repeats)
                  : spec->stencil_count == 2 && !wc_is_integer(type);
    for (ptrdiff_t s = 0; ok && s < spec->stencil_count; s++) {
        const wc_stencil *stencil = &spec->stencils[s];
        ok = (spec->lifts ? stencil->target == 0 || stencil->target == 1 : stencil->target == s) &&
             stencil->tap_count >= 0 && radius(stencil, false) <= MAX_OFFSET &&
             (!wc_is_integer(type) || (stencil->shift >= 0 && stencil->shift <= MAX_SHIFT));
    }
    return ok;
}

static int by_weight(const void *first, const void *second) {
    const wc_tap *a = first, *b = second;
    if (a->weight != b->weight)
        return a->weight < b->weight ? -1 : 1;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

static void put_weight(void *weights, ptrdiff_t index, double weight, wc_type type, int shift) {
    if (!wc_is_integer(type))
        wc_put(weights, type, index, weight);
    else if (type == WC_I32)
        ((uint32_t *)weights)[index] = (uint32_t)(int64_t)(weight * (1 << shift));
    else
        ((uint64_t *)weights)[index] = (uint64_t)(int64_t)(weight * (1 << shift));
}

/* Floats undo a step by its negative; integers must round it first. */
static bool copy_taps(wc_quincunx *self, wc_sweep *sweep, const wc_stencil *given, wc_type type) {
    const ptrdiff_t count = given->tap_count;
    wc_tap *sorted = wc_arena_take(&self->tables, 2 * count + 1, sizeof *sorted);
    void *weights = wc_arena_take(&self->tables, count + 1, sizeof(double));
    if (!sorted || !weights)
        return false;
    for (ptrdiff_t t = 0; t < count; t++)
        sorted[t] = turned(given->taps[t], sweep->diagonal);
    qsort(sorted, count, sizeof *sorted, by_weight);

    wc_tap *taps = sorted + count;
    for (ptrdiff_t t = 0; t < count;)
        if (t + 3 < count && sorted[t + 3].weight == sorted[t].weight) {
            for (int i = 0; i < 4; i++)
                taps[4 * sweep->fours + i] = sorted[t++];
            sweep->fours++;
        } else {
            taps[count - ++sweep->singles] = sorted[t++];
        }
    const double sign = self->lifts && self->flow == WC_MERGE && !wc_is_integer(type) ? -1 : 1;
    for (ptrdiff_t i = 0; i < sweep->fours + sweep->singles; i++)
        put_weight(weights, i, sign * taps[i + 3 * wc_min(i, sweep->fours)].weight, type,
                   given->shift);
    sweep->taps = taps;
    sweep->weights = weights;
    self->max_taps = wc_max(self->max_taps, count);
    return true;
}

/* A step waits for the rows that it reads, and until the step before has read its own. */
static void schedule_steps(wc_quincunx *self, wc_sweep *sweeps, const ptrdiff_t *radii,
                           ptrdiff_t count) {
    for (ptrdiff_t s = 0; s < count; s++) {
        const ptrdiff_t unread = self->ring_rows[0] - 1 - self->delay;
        sweeps[s].lag = self->delay += wc_max(radii[s], unread);
        sweeps[s].warm_up = self->reach += radii[s];
        self->ring_rows[0] = self->delay + radii[s] + 1;
    }
}

static void schedule_filters(wc_quincunx *self, wc_sweep *sweeps, const ptrdiff_t *radii) {
    const ptrdiff_t wider = wc_max(radii[0], radii[1]);
    self->ring_rows[self->last_ring++] = 2 * wider + 1;
    self->ring_rows[self->last_ring] = 2;
    self->delay = self->reach += wider;
    for (int s = 0; s < 2; s++) {
        sweeps[s].lag = sweeps[s].warm_up = self->delay;
        sweeps[s].source_ring = self->last_ring - 1;
        sweeps[s].target_ring = self->last_ring;
    }
}

static bool add_level(wc_quincunx *self, const wc_quincunx_spec *spec, bool diagonal,
                      wc_type type) {
    const ptrdiff_t count = spec->stencil_count;
    wc_sweep *sweeps = self->sweeps + self->sweep_count;
    ptrdiff_t radii[WC_QUINCUNX_MAX_STENCILS];
    for (ptrdiff_t s = 0; s < count; s++) {
        const bool reverses = spec->lifts && spec->flow == WC_MERGE;
        const wc_stencil *given = &spec->stencils[reverses ? count - 1 - s : s];
        sweeps[s] = (wc_sweep){diagonal, given->target, given->shift};
        radii[s] = radius(given, diagonal);
        if (!copy_taps(self, &sweeps[s], given, type))
            return false;
    }
    if (spec->lifts)
        schedule_steps(self, sweeps, radii, count);
    else
        schedule_filters(self, sweeps, radii);
    self->sweep_count += count;
    return true;
}

static bool add_levels(wc_quincunx *self, const wc_quincunx_spec *spec, wc_type type) {
    const bool splits = spec->flow == WC_SPLIT;
    bool ok = (!splits && !spec->is_pair) || add_level(self, spec, !splits, type);
    self->high_ring = self->last_ring;
    self->high_lag = self->delay;
    return ok && ((splits && !spec->is_pair) || add_level(self, spec, splits, type));
}

/* The second level is linear, so the first one's scale can wait for it. */
static void set_factors(wc_quincunx *self, const double scale[2]) {
    const double factors[] = {self->is_pair ? scale[0] * scale[0] : scale[0], scale[1], 1,
                              scale[0] * scale[1]};
    for (int band = 0; band < 4; band++)
        self->factors[band] = self->flow == WC_SPLIT ? factors[band] : 1 / factors[band];
}

static void init_stage(wc_quincunx *self, ptrdiff_t length) {
    wc_quincunx_stage *stage = &self->stages[length % 2];
    const ptrdiff_t halo = (self->reach + 1) / 2;
    const ptrdiff_t inputs = self->flow == WC_SPLIT ? 2 * halo : halo, outputs = 3 * halo - inputs;
    *stage = (wc_quincunx_stage){{.flow = self->flow,
                                  .channels = 2,
                                  .sample_bytes = self->sample_bytes,
                                  .length = length,
                                  .band_length = stage->band_length,
                                  .stretches = true,
                                  .block_steps = wc_max(BLOCK_REACHES * self->reach, 1),
                                  .before = inputs,
                                  .after = inputs,
                                  .edge_outputs = self->wraps ? outputs : 0,
                                  .edge_inputs = self->wraps ? inputs : 0,
                                  .wraps = self->wraps},
                                 {(length + 1) / 2, (length + self->wraps) / 2},
                                 self};
}

wc_status wc_quincunx_new(const wc_quincunx_spec *spec, wc_type type, wc_isa isa,
                          wc_quincunx **result) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !valid(spec, type))
        return WC_INVALID;
    wc_quincunx *self = malloc(sizeof *self + 2 * spec->stencil_count * sizeof(wc_sweep));
    if (!self)
        return WC_NO_MEMORY;
    *self = (wc_quincunx){.run = kernels->quincunx[type],
                          .flow = spec->flow,
                          .is_pair = spec->is_pair,
                          .wraps = spec->wraps,
                          .repeats = spec->repeats,
                          .lifts = spec->lifts,
                          .transposes = spec->transposes,
                          .sample_bytes = wc_type_bytes(type),
                          .ring_rows = {1}};
    if (!add_levels(self, spec, type)) {
        wc_quincunx_free(self);
        return WC_NO_MEMORY;
    }
    set_factors(self, wc_is_integer(type) ? (double[]){1, 1} : spec->scale);
    init_stage(self, 2);
    init_stage(self, spec->wraps ? 1 : 3);
    *result = self;
    return WC_OK;
}

void wc_quincunx_free(wc_quincunx *self) {
    if (self)
        wc_arena_free(self->tables);
    free(self);
}

static wc_status adapt(wc_level *level, const wc_level_setting *setting, const void *context) {
    (void)setting, (void)context;
    const wc_quincunx *self = ((const wc_quincunx_stage *)level->axes->stage)->levels;
    const wc_strip_sizes sizes = wc_quincunx_strip(self, &level->axes[1]);
    level->run = self->run;
    level->scratch_bytes = wc_whole_lines(sizes.ring_bytes + sizes.border_bytes +
                                          self->max_taps * (ptrdiff_t)sizeof(void *));
    level->streams_deep = true;
    return WC_OK;
}

/* The driver has four entries for each pair of levels. This is the layout's band for one. */
static int band_at(int entry, int levels) {
    const int first = entry / 4 * 2 + 1;
    switch (entry % 4) {
    case WC_QUINCUNX_FIRST_HIGH: return first;
    case WC_QUINCUNX_SECOND_HIGH: return first + (first < levels);
    default: return 0;
    }
}

wc_status wc_quincunx_multilevel_new(const wc_quincunx_layout *layout, wc_multilevel **result) {
    const int count = (layout->levels + 1) / 2;
    if (count < 1 || count > WC_MAX_LEVELS)
        return WC_INVALID;
    const wc_stage *stages[2 * WC_MAX_LEVELS];
    ptrdiff_t offsets[4 * WC_MAX_LEVELS], sides[] = {layout->length[0], layout->length[1]};
    for (int j = 0; j < count; j++) {
        const bool is_pair = 2 * j + 1 < layout->levels;
        const wc_quincunx *levels = is_pair ? layout->pair : layout->single;
        if (!levels || levels->is_pair != is_pair)
            return WC_INVALID;
        for (int a = 0; a < 2; a++) {
            stages[2 * j + a] = &levels->stages[sides[a] & 1].base;
            sides[a] = (sides[a] + 1) / 2;
        }
    }
    for (int entry = 0; entry < 4 * count; entry++)
        offsets[entry] = layout->band_offsets[band_at(entry, layout->levels)];
    const wc_multilevel_spec spec = {2, count, layout->batch, layout->length, stages, offsets};
    return wc_multilevel_adapted(&spec, adapt, NULL, result);
}

wc_status wc_quincunx_run_apart(const wc_multilevel *multilevel, int levels, void *signal,
                                char *const *bands, int workers) {
    char *entries[4 * WC_MAX_LEVELS];
    for (int entry = 0; entry < 4 * ((levels + 1) / 2); entry++)
        entries[entry] = bands[band_at(entry, levels)];
    return wc_multilevel_run_apart(multilevel, signal, entries, workers);
}
