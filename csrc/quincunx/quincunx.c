#include "quincunx.h"

#include <stdlib.h>

#include "runtime/dispatch.h"
#include "runtime/threads.h"
#include "runtime/workspace.h"

enum { MAX_OFFSET = 64, MAX_SHIFT = 30 };

static ptrdiff_t radius(const wc_stencil *stencil) {
    ptrdiff_t largest = 0;
    for (const wc_tap *tap = stencil->taps; tap < stencil->taps + stencil->tap_count; tap++)
        largest = wc_max(largest, wc_max(labs(tap->row), labs(tap->column)));
    return largest;
}

static bool valid(const wc_quincunx_spec *spec, wc_type type) {
    bool ok = spec->lifts ? spec->stencil_count >= 0 &&
                                spec->stencil_count <= WC_QUINCUNX_MAX_STENCILS && !spec->transposes
                          : spec->stencil_count == 2 && !wc_is_integer(type);
    for (ptrdiff_t s = 0; ok && s < spec->stencil_count; s++) {
        const wc_stencil *stencil = &spec->stencils[s];
        ok = (spec->lifts ? stencil->target == 0 || stencil->target == 1 : stencil->target == s) &&
             stencil->tap_count >= 0 && radius(stencil) <= MAX_OFFSET &&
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

static void copy_sweeps(wc_quincunx *level, const wc_quincunx_spec *spec, wc_type type) {
    wc_tap *taps = (wc_tap *)&level->sweeps[spec->stencil_count];
    const bool reversed = spec->lifts && spec->flow == WC_MERGE;
    ptrdiff_t lag = 0, last_radius = 0;
    for (ptrdiff_t s = 0; s < spec->stencil_count; s++) {
        const wc_stencil *given = &spec->stencils[reversed ? spec->stencil_count - 1 - s : s];
        for (ptrdiff_t t = 0; t < given->tap_count; t++) {
            taps[t] = given->taps[t];
            taps[t].weight *= wc_is_integer(type) ? 1 << given->shift : 1;
        }
        qsort(taps, given->tap_count, sizeof *taps, by_weight);
        ptrdiff_t *run_ends = (ptrdiff_t *)(taps + given->tap_count);
        for (ptrdiff_t t = given->tap_count - 1; t >= 0; t--) {
            const bool continues = t + 1 < given->tap_count && taps[t + 1].weight == taps[t].weight;
            run_ends[t] = continues ? run_ends[t + 1] : t + 1;
        }

        /* A step waits for the rows that it reads, and until the step before has read its own. */
        const ptrdiff_t own = radius(given);
        lag = spec->lifts ? lag + wc_max(own, last_radius) : wc_max(lag, own);
        level->reach = spec->lifts ? level->reach + own : lag;
        level->sweeps[s] = (wc_sweep){given->target, given->shift, given->tap_count, taps,
                                      run_ends,      lag,          level->reach};
        level->max_taps = wc_max(level->max_taps, given->tap_count);
        last_radius = own;
        taps = (wc_tap *)(run_ends + given->tap_count);
    }
    level->ring_rows = lag + level->reach + 1;
}

wc_status wc_quincunx_new(const wc_quincunx_spec *spec, wc_type type, wc_isa isa,
                          wc_quincunx **result) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !valid(spec, type))
        return WC_INVALID;
    size_t bytes = sizeof(wc_quincunx) + spec->stencil_count * sizeof(wc_sweep);
    for (ptrdiff_t s = 0; s < spec->stencil_count; s++)
        bytes += spec->stencils[s].tap_count * (sizeof(wc_tap) + sizeof(ptrdiff_t));
    wc_quincunx *level = malloc(bytes);
    if (!level)
        return WC_NO_MEMORY;

    *level = (wc_quincunx){.apply = kernels->quincunx[type],
                           .flow = spec->flow,
                           .diagonal = spec->diagonal,
                           .wraps = spec->wraps,
                           .lifts = spec->lifts,
                           .transposes = spec->transposes,
                           .sample_bytes = wc_type_bytes(type),
                           .sweep_count = spec->stencil_count};
    for (int c = 0; c < 2; c++)
        level->factor[c] = wc_is_integer(type)      ? 1
                           : spec->flow == WC_SPLIT ? spec->scale[c]
                                                    : 1 / spec->scale[c];
    copy_sweeps(level, spec, type);
    *result = level;
    return WC_OK;
}

void wc_quincunx_free(wc_quincunx *level) {
    free(level);
}

void wc_quincunx_sizes(const wc_quincunx *level, ptrdiff_t rows, ptrdiff_t columns,
                       ptrdiff_t sizes[3]) {
    sizes[0] = level->diagonal ? wc_sites_before(rows, columns, 0) : rows * columns;
    for (int c = 0; c < 2; c++)
        sizes[1 + c] = level->diagonal ? ((rows + 1 - c) / 2) * ((columns + 1 - c) / 2)
                                       : wc_sites_before(rows, columns, c);
}

typedef struct {
    const wc_quincunx *level;
    const wc_images *images;
    char *scratch;
    ptrdiff_t strips, segments, window_bytes, scratch_bytes, sizes[3];
} batch;

static wc_range share(ptrdiff_t total, ptrdiff_t part, ptrdiff_t parts) {
    const ptrdiff_t each = wc_ceil_div(total, parts);
    return wc_intersect((wc_range){0, total}, (wc_range){part * each, (part + 1) * each});
}

static void run_task(void *context, ptrdiff_t task, int worker) {
    const batch *all = context;
    const wc_images *images = all->images;
    const ptrdiff_t item = task / all->strips / all->segments, bytes = all->level->sample_bytes;
    char *scratch = all->scratch + worker * all->scratch_bytes;
    wc_quincunx_job job = {
        .signal = wc_window_on(images, item, all->sizes[0], bytes, scratch),
        .rows = images->rows,
        .columns = images->columns,
        .row_range = share(images->rows, task / all->strips % all->segments, all->segments),
        .pairs = share((images->columns + 1) / 2, task % all->strips, all->strips),
        .scratch = scratch + all->window_bytes};
    for (int c = 0; c < 2; c++)
        job.bands[c] = (char *)images->bands[c] + item * all->sizes[1 + c] * bytes;
    if (wc_size(job.row_range) > 0 && wc_size(job.pairs) > 0)
        all->level->apply(all->level, &job);
}

wc_status wc_quincunx_run(const wc_quincunx *level, const wc_images *images, int workers) {
    const ptrdiff_t items = images->items, rows = images->rows, columns = images->columns;
    if (items < 1 || rows < 2 || columns < 2 || (level->wraps && (rows % 2 || columns % 2)) ||
        (level->diagonal && images->port) || workers < 1 || workers > WC_MAX_WORKERS)
        return WC_INVALID;
    const ptrdiff_t pairs = (columns + 1) / 2;
    /* A port moves whole rows. */
    batch all = {level, images, .strips = images->port ? 1 : wc_ceil_div(pairs, WC_QUINCUNX_STRIP),
                 .window_bytes = wc_window_bytes(images, level->sample_bytes)};
    wc_quincunx_sizes(level, rows, columns, all.sizes);
    workers = wc_useful_workers(items * all.sizes[0] * level->sample_bytes, 2, workers);
    all.segments = items % workers == 0 || items >= 8 * workers ? 1 : workers;

    /* After the window come the ring, two half-rows of output, and a pointer for each tap. */
    const ptrdiff_t pitch = wc_quincunx_pitch(level, wc_ceil_div(pairs, all.strips));
    all.scratch_bytes =
        all.window_bytes + wc_whole_lines(2 * (level->ring_rows + 1) * pitch * level->sample_bytes +
                                          level->max_taps * (ptrdiff_t)sizeof(void *));
    all.scratch = wc_workspace_acquire(workers * all.scratch_bytes);
    if (!all.scratch)
        return WC_NO_MEMORY;
    wc_parallel_for(run_task, &all, items * all.segments * all.strips, workers);
    wc_workspace_release();
    return WC_OK;
}
