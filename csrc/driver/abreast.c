#include "abreast.h"

#include <string.h>

#include "runtime/dispatch.h"
#include "runtime/threads.h"
#include "runtime/workspace.h"

enum { GROUPS_PER_TASK = 16 };

void wc_allow_abreast(wc_stage *stage, ptrdiff_t longest, wc_isa isa) {
    stage->deal = wc_kernels_for(isa)->deal[stage->sample_bytes == 4 ? WC_F32 : WC_F64];
    stage->abreast_length = wc_min(longest, WC_ABREAST_LENGTH);
}

bool wc_runs_abreast(const wc_multilevel_spec *spec) {
    const wc_stage *stage = spec->stages[0];
    return spec->axes == 1 && spec->batch[1] == 1 && spec->length[0] <= stage->abreast_length &&
           spec->batch[0] * stage->sample_bytes >= WC_ABREAST_BYTES;
}

typedef struct {
    const wc_pass *pass;
    ptrdiff_t lines;
    char *signal;
    wc_coefficients coefficients;
    wc_port *port;
    char *scratch;
    ptrdiff_t scratch_bytes;
} batch;

static const wc_level *level_at(const wc_pass *pass, int depth) {
    return pass->levels[wc_level_splits(pass->levels[0]) ? depth : pass->depth - 1 - depth];
}

/* Moves `count` lines of `length` between an array and the rows of a group. */
static void deal(const wc_pass *pass, char *lines, char *rows, ptrdiff_t count, ptrdiff_t length,
                 bool to_rows) {
    const wc_axis *axis = pass->levels[0]->axes;
    if (to_rows && count < axis->width) /* idle lanes would be slow on subnormal leftovers */
        memset(rows, 0, length * WC_ABREAST_BYTES);
    if (length > 0)
        level_at(pass, 0)->axes->stage->deal(
            &(wc_deal){lines, rows, count, length, axis->width, to_rows});
}

/* `bands` has the group's rows for each entry of the transform's band offsets. They are filled in
 * the order they lie, as a short one spills into the next. */
static void deal_bands(const batch *all, char *const *bands, wc_range group, bool to_rows) {
    const wc_pass *pass = all->pass;
    for (int j = 0; j < pass->depth; j++) {
        const wc_level *level = level_at(pass, j);
        for (int c = j + 1 < pass->depth; c < 2; c++) {
            const ptrdiff_t length = level->axes->band_length[c];
            char *lines = wc_band_data(level, all->coefficients, c) +
                          group.begin * length * level->axes->stage->sample_bytes;
            deal(pass, lines, bands[2 * j + c], wc_size(group), length, to_rows);
        }
    }
}

/* Lines from a port, the rows of the signal, and those of the bands. Returns their bytes. */
static ptrdiff_t lay_out(const wc_pass *pass, char *memory, char **bands) {
    ptrdiff_t rows = 2 * level_at(pass, 0)->axes->length;
    for (int j = 0; j < pass->depth; j++)
        for (int c = j + 1 < pass->depth; c < 2; c++) {
            if (bands)
                bands[2 * j + c] = memory + rows * WC_ABREAST_BYTES;
            rows += level_at(pass, j)->axes->band_length[c];
        }
    return (rows + WC_DEAL_ROWS) * WC_ABREAST_BYTES;
}

static void run_task(void *context, ptrdiff_t task, int worker) {
    const batch *all = context;
    const wc_pass *pass = all->pass;
    const wc_axis *finest = level_at(pass, 0)->axes;
    const bool splits = finest->stage->flow == WC_SPLIT;
    const ptrdiff_t length = finest->length, width = finest->width;

    char *ported = all->scratch + worker * all->scratch_bytes, *bands[2 * WC_MAX_LEVELS];
    char *rows = ported + length * WC_ABREAST_BYTES;
    char *scratch = ported + lay_out(pass, ported, bands), *approx = bands[2 * (pass->depth - 1)];
    const ptrdiff_t end = wc_min((task + 1) * GROUPS_PER_TASK * width, all->lines);
    for (ptrdiff_t first = task * GROUPS_PER_TASK * width; first < end; first += width) {
        const wc_range group = {first, wc_min(first + width, end)};
        const wc_range samples = {group.begin * length, group.end * length};
        char *lines =
            all->port ? ported : all->signal + samples.begin * finest->stage->sample_bytes;
        if (splits && all->port)
            all->port->move(all->port, samples, lines);
        if (splits)
            deal(pass, lines, rows, wc_size(group), length, true);
        else
            deal_bands(all, bands, group, true);

        wc_pass_run(pass, splits ? rows : approx, splits ? approx : rows,
                    (wc_coefficients){.apart = bands}, NULL, scratch, 1);

        if (splits)
            deal_bands(all, bands, group, false);
        else
            deal(pass, lines, rows, wc_size(group), length, false);
        if (!splits && all->port)
            all->port->move(all->port, samples, lines);
    }
}

wc_status wc_abreast_run(const wc_pass *pass, ptrdiff_t lines, char *signal,
                         wc_coefficients coefficients, wc_port *port, int workers) {
    const ptrdiff_t groups = wc_ceil_div(lines, pass->levels[0]->axes->width);
    const ptrdiff_t tasks = wc_ceil_div(groups, GROUPS_PER_TASK);
    workers = (int)wc_min(wc_useful_workers(groups * pass->signal_bytes, 2, workers), tasks);
    batch all = {pass, lines, signal, coefficients, port};
    all.scratch_bytes = lay_out(pass, NULL, NULL) + pass->scratch_bytes;
    if (!(all.scratch = wc_workspace_acquire(workers * all.scratch_bytes)))
        return WC_NO_MEMORY;
    wc_parallel_for(run_task, &all, tasks, workers);
    wc_workspace_release();
    return WC_OK;
}
