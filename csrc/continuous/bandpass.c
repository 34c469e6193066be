#include "bandpass.h"

#include <math.h>

#include "runtime/dispatch.h"
#include "runtime/threads.h"
#include "runtime/workspace.h"

enum { MAX_BLOCK = 1 << 28, TASKS_PER_WORKER = 8 };

typedef struct {
    wc_bandpass *self;
    wc_type type;
    ptrdiff_t lanes;
} builder;

static void *take(builder *from, ptrdiff_t bytes) {
    char *memory = wc_arena_take(&from->self->tables, 1, bytes + WC_CACHE_LINE);
    return memory ? memory + (-(uintptr_t)memory & (WC_CACHE_LINE - 1)) : NULL;
}

/* Part 0 or 1 of exp(2 pi i k / size), from the sines of the first quarter turn. */
static double root(const double *sines, ptrdiff_t size, ptrdiff_t k, int part) {
    k = (k + (part ? 0 : size / 4)) & (size - 1);
    const ptrdiff_t within = k & (size / 2 - 1);
    return sines[wc_min(within, size / 2 - within)] * (k < size / 2 ? 1 : -1);
}

static bool make_fourier(builder *from) {
    const ptrdiff_t size = from->self->size, lanes = from->lanes, vectors = size / lanes;
    const ptrdiff_t bytes = from->self->sample_bytes;
    void *roots = take(from, 2 * vectors * bytes), *twiddles = take(from, 2 * size * bytes);
    int *reversed = take(from, vectors * sizeof *reversed);
    double *sines = malloc((size / 4 + 1) * sizeof *sines);
    const bool ok = roots && twiddles && reversed && sines;
    for (ptrdiff_t k = 0; ok && k <= size / 4; k++)
        sines[k] = sin(2 * acos(-1) * (double)k / (double)size);
    for (ptrdiff_t p = 0; ok && p < vectors; p++) {
        reversed[p] = p ? (int)(reversed[p / 2] / 2 + p % 2 * vectors / 2) : 0;
        for (int part = 0; part < 2; part++) {
            wc_put(roots, from->type, 2 * p + part, root(sines, size, p * lanes, part));
            for (ptrdiff_t v = 0; v < lanes; v++)
                wc_put(twiddles, from->type, (2 * p + part) * lanes + v,
                       root(sines, size, v * p, part));
        }
    }
    free(sines);
    from->self->fourier = (wc_fourier){vectors, roots, twiddles, reversed};
    return ok;
}

/* They include the inverse transform's factor. */
static bool make_gains(builder *from, const wc_bandpass_spec *spec) {
    const ptrdiff_t lanes = from->lanes, parts = 1 + spec->is_complex;
    const double scale = 1 / (double)spec->size;
    wc_gains *rows = take(from, spec->rows * sizeof *rows);
    for (ptrdiff_t r = 0; rows && r < spec->rows; r++) {
        const ptrdiff_t vectors = wc_ceil_div(spec->used[r], lanes);
        const double *given = spec->gains + r * spec->bins * parts;
        void *gains = take(from, vectors * lanes * parts * from->self->sample_bytes);
        if (!gains)
            return false;
        for (ptrdiff_t a = 0; a < vectors; a++)
            for (int part = 0; part < parts; part++)
                for (ptrdiff_t v = 0, k = a * lanes; v < lanes; v++, k++)
                    wc_put(gains, from->type, (a * parts + part) * lanes + v,
                           k < spec->used[r] ? given[k * parts + part] * scale : 0);
        rows[r] = (wc_gains){gains, vectors};
    }
    return (from->self->gains = rows) != NULL;
}

static bool make_taps(builder *from, const wc_bandpass_spec *spec) {
    const ptrdiff_t count = spec->depth ? 2 * spec->tap_count * WC_RATE_STEP : 0;
    void *taps = take(from, count * from->self->sample_bytes);
    for (ptrdiff_t i = 0; taps && i < count; i++)
        wc_put(taps, from->type, i, spec->taps[i / 2]);
    return (from->self->taps = taps) != NULL;
}

static bool valid(const wc_bandpass_spec *spec) {
    bool ok = spec->size >= WC_LEAST_BLOCK && spec->size <= MAX_BLOCK &&
              (spec->size & (spec->size - 1)) == 0 && spec->rows >= 1 && spec->reach >= 0 &&
              spec->size > 2 * (spec->reach + WC_MAX_RATE_TAPS) && spec->depth >= 0 &&
              spec->depth <= WC_MAX_DEPTH;
    ok &= spec->depth == 0 ||
          (spec->tap_count >= 2 && spec->tap_count <= WC_MAX_RATE_TAPS && spec->tap_count % 2 == 0);
    for (ptrdiff_t r = 0; ok && r < spec->rows; r++)
        ok = spec->used[r] >= 0 && spec->used[r] <= wc_min(spec->bins, spec->size);
    return ok;
}

wc_status wc_bandpass_new(const wc_bandpass_spec *spec, wc_type type, wc_isa isa,
                          wc_bandpass **filters) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->bandpass[type] || !valid(spec))
        return WC_INVALID;
    wc_bandpass *self = malloc(sizeof *self);
    if (!self)
        return WC_NO_MEMORY;
    const ptrdiff_t margin = spec->reach + (spec->depth ? WC_MAX_RATE_TAPS : 0);
    *self = (wc_bandpass){.apply = kernels->bandpass[type],
                          .size = spec->size,
                          .rows = spec->rows,
                          .sample_bytes = wc_type_bytes(type),
                          .margin = margin,
                          .hop = spec->size - 2 * margin,
                          .is_complex = spec->is_complex,
                          .depth = spec->depth,
                          .tap_count = spec->tap_count};
    builder from = {self, type, kernels->vector_bytes / self->sample_bytes};
    if (!make_fourier(&from) || !make_gains(&from, spec) || !make_taps(&from, spec)) {
        wc_bandpass_free(self);
        return WC_NO_MEMORY;
    }
    *filters = self;
    return WC_OK;
}

void wc_bandpass_free(wc_bandpass *self) {
    if (self)
        wc_arena_free(self->tables);
    free(self);
}

typedef struct {
    const wc_bandpass *filters;
    const wc_bandpass_job *job;
    ptrdiff_t first, blocks, groups, scratch_bytes;
    char *scratch;
} batch;

static void run_task(void *context, ptrdiff_t task, int worker) {
    const batch *all = context;
    const ptrdiff_t group = task % all->groups, rows = all->filters->rows;
    task /= all->groups;
    const wc_block block = {all->job,
                            task / all->blocks,
                            all->first + task % all->blocks * all->filters->hop,
                            {rows * group / all->groups, rows * (group + 1) / all->groups},
                            all->scratch + worker * all->scratch_bytes};
    all->filters->apply(all->filters, &block);
}

wc_status wc_bandpass_run(const wc_bandpass *self, const wc_bandpass_job *job, int workers) {
    if (job->items < 1 || wc_size(job->outputs) < 1 || job->step < 1 || workers < 1 ||
        workers > WC_MAX_WORKERS)
        return WC_INVALID;
    const int shift = 3 * self->depth;
    batch all = {self, job, job->outputs.begin * job->step >> shift};
    const ptrdiff_t last = (job->outputs.end - 1) * job->step >> shift;
    all.blocks = (last - all.first) / self->hop + 1;

    /* Where blocks are few, threads share out their rows too. */
    const ptrdiff_t tasks = job->items * all.blocks;
    const ptrdiff_t numbers = tasks * self->size + job->items * wc_size(job->outputs);
    workers = wc_useful_workers(numbers * self->rows * self->sample_bytes, 1, workers);
    all.groups =
        workers == 1 ? 1 : wc_min(wc_ceil_div(TASKS_PER_WORKER * workers, tasks), self->rows);

    ptrdiff_t room = 3 * self->size;
    for (int level = 0; level < self->depth; level++)
        room += wc_rate_room(level);
    all.scratch_bytes = wc_whole_lines(2 * room * self->sample_bytes);
    all.scratch = wc_workspace_acquire(workers * all.scratch_bytes);
    if (!all.scratch)
        return WC_NO_MEMORY;
    wc_parallel_for(run_task, &all, tasks * all.groups, workers);
    wc_workspace_release();
    return WC_OK;
}
