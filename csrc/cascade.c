/* A multilevel transform as a sequence of passes. */
#include <stdlib.h>

#include "forest.h"
#include "pass.h"
#include "workspace.h"

struct wc_cascade {
    int level_count, pass_count;
    wc_level *levels;
    wc_pass *passes; /* finest first */
    ptrdiff_t
        handover_bytes[2]; /* passes hand their approximations on through two buffers in turn */
};

static bool valid(const wc_cascade_spec *spec) {
    if (spec->axes < 1 || spec->axes > WC_MAX_AXES || spec->levels < 1 ||
        spec->levels > WC_MAX_LEVELS)
        return false;
    for (int a = 0; a <= spec->axes; a++)
        if (spec->batch[a] < 1)
            return false;
    return true;
}

static wc_status init_levels(wc_cascade *cascade, const wc_cascade_spec *spec) {
    ptrdiff_t lengths[WC_MAX_AXES];
    const ptrdiff_t *band_offsets = spec->band_offsets;
    for (int j = 0; j < spec->levels; j++) {
        wc_level *level = &cascade->levels[j];
        for (int a = 0; a < spec->axes; a++)
            lengths[a] = j == 0 ? spec->length[a] : level[-1].axes[a].band_length[0];
        cascade->level_count++;
        wc_status status = wc_level_init(level, spec, j, lengths, band_offsets);
        if (status == WC_OK && spec->dual_tree)
            status = wc_forest_init(level, spec, j, lengths);
        if (status != WC_OK)
            return status;
        level->first_band = band_offsets - spec->band_offsets;
        band_offsets += wc_level_bands(level);
    }
    return WC_OK;
}

static void init_passes(wc_cascade *cascade) {
    for (int j = 0; j < cascade->level_count; cascade->pass_count++) {
        wc_pass *pass = &cascade->passes[cascade->pass_count];
        wc_pass_init(pass, &cascade->levels[j], cascade->level_count - j);
        if (j > 0) {
            ptrdiff_t *bytes = &cascade->handover_bytes[cascade->pass_count % 2];
            *bytes = wc_max(*bytes, wc_whole_lines(pass->signal_bytes));
        }
        j += pass->depth;
    }
}

wc_status wc_cascade_new(const wc_cascade_spec *spec, wc_cascade **result) {
    if (!valid(spec))
        return WC_INVALID;
    wc_cascade *cascade = calloc(1, sizeof *cascade);
    if (!cascade)
        return WC_NO_MEMORY;
    cascade->levels = calloc(spec->levels, sizeof(wc_level));
    cascade->passes = calloc(spec->levels, sizeof(wc_pass));
    const wc_status status =
        cascade->levels && cascade->passes ? init_levels(cascade, spec) : WC_NO_MEMORY;
    if (status != WC_OK) {
        wc_cascade_free(cascade);
        return status;
    }
    init_passes(cascade);
    *result = cascade;
    return WC_OK;
}

void wc_cascade_free(wc_cascade *cascade) {
    if (!cascade)
        return;
    for (int j = 0; j < cascade->level_count; j++) {
        wc_forest_free(cascade->levels[j].forest);
        wc_level_destroy(&cascade->levels[j]);
    }
    free(cascade->levels);
    free(cascade->passes);
    free(cascade);
}

static wc_status run(const wc_cascade *cascade, char *signal, wc_coefficients coefficients,
                     int workers) {
    if (workers < 1 || workers > WC_MAX_WORKERS)
        return WC_INVALID;
    const int count = cascade->pass_count;
    ptrdiff_t scratch_bytes = 0;
    for (int p = 0; p < count; p++) {
        const wc_pass *pass = &cascade->passes[p];
        scratch_bytes = wc_max(scratch_bytes, wc_pass_workers(pass, workers) * pass->scratch_bytes);
    }
    char *scratch = wc_workspace_acquire(scratch_bytes + cascade->handover_bytes[0] +
                                         cascade->handover_bytes[1]);
    if (!scratch)
        return WC_NO_MEMORY;
    char *const handover[] = {scratch + scratch_bytes,
                              scratch + scratch_bytes + cascade->handover_bytes[0]};

    const wc_level *coarsest = &cascade->levels[cascade->level_count - 1];
    const bool splits = wc_level_splits(coarsest);
    char *approximation = wc_band_data(coarsest, coefficients, 0);

    for (int i = 0; i < count; i++) {
        const int p = splits ? i : count - 1 - i;
        const wc_pass *pass = &cascade->passes[p];
        char *fine = p == 0 ? signal : handover[p % 2];
        char *coarse = p == count - 1 ? approximation : handover[(p + 1) % 2];
        wc_pass_run(pass, splits ? fine : coarse, splits ? coarse : fine, coefficients, scratch,
                    wc_pass_workers(pass, workers));
    }
    wc_workspace_release();
    return WC_OK;
}

wc_status wc_cascade_run(const wc_cascade *cascade, const void *input, void *output, int workers) {
    if (wc_level_splits(cascade->levels))
        return run(cascade, (char *)input, (wc_coefficients){.joined = output}, workers);
    return run(cascade, output, (wc_coefficients){.joined = (char *)input}, workers);
}

wc_status wc_cascade_run_apart(const wc_cascade *cascade, void *signal, char *const *bands,
                               int workers) {
    return run(cascade, signal, (wc_coefficients){.apart = bands}, workers);
}
