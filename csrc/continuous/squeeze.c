#include "squeeze.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "runtime/dispatch.h"
#include "runtime/threads.h"

typedef struct {
    void (*apply)(const wc_squeeze_tile *tile);
    wc_squeeze_tile first;
    ptrdiff_t tiles, item_bytes;
} batch;

static void run_task(void *context, ptrdiff_t task, int worker) {
    const batch *all = context;
    const ptrdiff_t start = task % all->tiles * WC_SQUEEZE_TILE;
    wc_squeeze_tile tile = all->first;
    tile.input += task / all->tiles * all->item_bytes;
    tile.output += task / all->tiles * all->item_bytes;
    tile.times = (wc_range){start, wc_min(start + WC_SQUEEZE_TILE, tile.spec->length)};
    all->apply(&tile);
    (void)worker;
}

static float slant_of(double angle) {
    const double share = sin(angle) / (sin(angle) + fabs(cos(angle)));
    return (float)(cos(angle) > 0 ? share : 2 - share);
}

wc_status wc_squeeze(const wc_squeezing *spec, const void *input, void *output, int workers) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->squeeze[spec->type] ||
        spec->items < 1 || spec->rows < 1 || spec->rows > INT_MAX || spec->length < 1 ||
        workers < 1 || workers > WC_MAX_WORKERS)
        return WC_INVALID;
    float *borders = malloc(spec->rows * sizeof *borders);
    if (!borders)
        return WC_NO_MEMORY;
    for (ptrdiff_t r = 0; r < spec->rows; r++)
        borders[r] = r + 1 < spec->rows ? slant_of(spec->borders[r]) : INFINITY;
    int lowest[WC_SLANT_CELLS];
    for (int cell = 0, rank = 0; cell < WC_SLANT_CELLS; lowest[cell++] = rank)
        while (wc_slant_cell(borders[rank]) < cell)
            rank++;

    batch all = {kernels->squeeze[spec->type],
                 {spec, borders, lowest, input, output},
                 wc_ceil_div(spec->length, WC_SQUEEZE_TILE),
                 2 * spec->rows * spec->length * wc_type_bytes(spec->type)};
    wc_parallel_for(run_task, &all, spec->items * all.tiles,
                    wc_useful_workers(spec->items * all.item_bytes, 2, workers));
    free(borders);
    return WC_OK;
}
