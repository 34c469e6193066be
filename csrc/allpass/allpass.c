#include "allpass.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/dispatch.h"
#include "runtime/threads.h"
#include "runtime/workspace.h"

enum { MAX_WARM_UP = 1 << 20, RUN_SAMPLES = 16 * WC_KIB };

static bool valid(const wc_recursion *recursion) {
    return recursion->order >= 1 && recursion->order <= WC_ALLPASS_MAX_ORDER &&
           recursion->warm_up >= 1 && recursion->warm_up <= MAX_WARM_UP;
}

/* The least power of two that is `times` the warm-up or more. */
static ptrdiff_t segment_steps(const wc_recursion *recursion, int times) {
    ptrdiff_t steps = 8 * WC_ALLPASS_CHUNK;
    while (steps < times * recursion->warm_up)
        steps *= 2;
    return steps;
}

wc_status wc_allpass_new(const wc_allpass_spec *spec, wc_type type, wc_isa isa, wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    const wc_recursion *recursion = &spec->recursion;
    const ptrdiff_t pairs = (spec->length + 1) / 2;
    const bool splits = spec->flow == WC_SPLIT, closes = pairs < recursion->warm_up;
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->allpass[type] || !valid(recursion) ||
        spec->length < 1 || (closes && !spec->closure))
        return WC_INVALID;
    const size_t closure_bytes = closes * recursion->order * recursion->order * sizeof(double);
    wc_allpass *self = calloc(1, sizeof *self + closure_bytes);
    if (!self)
        return WC_NO_MEMORY;

    /* The last segment runs in full, past the end of the line. */
    const ptrdiff_t steps = segment_steps(recursion, 2);
    const ptrdiff_t edge = steps + recursion->warm_up + recursion->order;
    self->base = (wc_stage){.apply = kernels->allpass[type],
                            .flow = spec->flow,
                            .channels = 2,
                            .sample_bytes = wc_type_bytes(type),
                            .length = spec->length,
                            .band_length = self->band_length,
                            .stretches = pairs >= 4 * edge,
                            .segment = splits ? steps : 2 * steps,
                            .block_steps = steps,
                            .before = splits ? 2 * recursion->warm_up : recursion->order,
                            .after = splits ? 2 * recursion->order : recursion->warm_up,
                            .edge_outputs = splits ? edge : 2 * edge,
                            .edge_inputs = splits ? 2 * edge : edge,
                            .wraps = true};
    wc_stage_bound_short_model(&self->base);
    self->recursion = *recursion;
    self->band_length[0] = self->band_length[1] = pairs;
    self->segment_steps = steps;
    self->repeats = spec->repeats;
    self->closes = closes;
    if (closes) {
        self->recursion.warm_up = pairs;
        memcpy(self->closure, spec->closure, closure_bytes);
    }

    const ptrdiff_t longest = wc_min(steps, pairs) + self->recursion.warm_up;
    self->run_samples = wc_max(RUN_SAMPLES, wc_allpass_pitch((longest + 1) * WC_ALLPASS_CHUNK));
    const ptrdiff_t narrow =
        2 * self->run_samples + wc_allpass_lane_samples(recursion, WC_ALLPASS_CHUNK);
    const ptrdiff_t wide = (recursion->order + 2) * wc_allpass_pitch(WC_ALLPASS_STRIP);
    self->base.scratch_bytes = wc_whole_lines(wc_max(narrow, wide) * wc_type_bytes(type));
    *stage = &self->base;
    return WC_OK;
}

typedef struct {
    wc_allpass_image_kernel *apply;
    const wc_images *images;
    wc_allpass_image first;
    ptrdiff_t segment_rows, segments, sample_bytes, window_bytes, scratch_bytes;
} batch;

static void run_task(void *context, ptrdiff_t task, int worker) {
    const batch *all = context;
    const ptrdiff_t item = task / all->segments, row = task % all->segments * all->segment_rows;
    wc_allpass_image job = all->first;
    const ptrdiff_t sites = job.rows * job.half;
    job.scratch += worker * all->scratch_bytes;
    for (int c = 0; c < 2; c++, job.scratch += all->window_bytes) {
        job.signal[c] = wc_window_on(all->images, item, 2 * sites, all->sample_bytes, job.scratch);
        job.bands[c] = (char *)all->images->bands[c] + item * sites * all->sample_bytes;
    }
    job.range = (wc_range){row, wc_min(row + all->segment_rows, job.rows)};
    all->apply(&job);
}

wc_status wc_allpass_quincunx_run(const wc_allpass_quincunx *level, const wc_images *images,
                                  int workers) {
    const ptrdiff_t items = images->items, columns = images->columns;
    ptrdiff_t rows = images->rows;
    const wc_kernels *kernels = wc_kernels_for(level->isa);
    const wc_recursion *recursion = &level->recursion;
    if (!kernels || level->type >= WC_TYPE_COUNT || !kernels->allpass_image[level->type] ||
        !valid(recursion) || items < 1 || rows < 2 || columns < 2 || rows % 2 || columns % 2 ||
        (level->diagonal && images->port) || workers < 1 || workers > WC_MAX_WORKERS)
        return WC_INVALID;
    const ptrdiff_t sample_bytes = wc_type_bytes(level->type), half = columns / 2;
    rows /= level->diagonal ? 2 : 1;
    batch all = {kernels->allpass_image[level->type],
                 images,
                 {recursion, level->flow, level->diagonal, rows, half},
                 segment_steps(recursion, 8)};
    all.segments = wc_ceil_div(rows, all.segment_rows);
    all.sample_bytes = sample_bytes;
    all.window_bytes = wc_window_bytes(images, sample_bytes);
    workers = wc_useful_workers(items * rows * columns * sample_bytes, 2, workers);

    /* Two states and five rows; at a diagonal level, runs along the rows too. */
    ptrdiff_t samples = (2 * recursion->order + 5) * wc_allpass_pitch(half);
    if (level->diagonal)
        samples += wc_min(rows, WC_ALLPASS_LANES) * wc_allpass_pitch(half + recursion->warm_up) +
                   wc_allpass_lane_samples(recursion, 1);
    all.scratch_bytes = 2 * all.window_bytes + samples * sample_bytes;
    all.first.scratch = wc_workspace_acquire(workers * all.scratch_bytes);
    if (!all.first.scratch)
        return WC_NO_MEMORY;
    wc_parallel_for(run_task, &all, items * all.segments, workers);
    wc_workspace_release();
    return WC_OK;
}
