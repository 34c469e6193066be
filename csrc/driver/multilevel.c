/* A multilevel transform as a sequence of passes. */
#include "multilevel.h"

#include <string.h>

#include "abreast.h"
#include "runtime/workspace.h"

struct wc_multilevel {
    wc_arena arena; /* which holds this too */
    int level_count, pass_count;
    wc_level *levels;
    wc_pass *abreast;            /* NULL, or what runs a group of short lines */
    ptrdiff_t handover_bytes[2]; /* two buffers take the passes' approximations in turn */
    wc_pass *passes[];           /* finest first */
};

static bool valid(const wc_multilevel_spec *spec) {
    if (spec->axes < 1 || spec->axes > WC_MAX_AXES || spec->levels < 1 ||
        spec->levels > WC_MAX_LEVELS)
        return false;
    for (int a = 0; a <= spec->axes; a++)
        if (spec->batch[a] < 1)
            return false;
    return true;
}

static wc_status init_levels(wc_multilevel *self, wc_level *levels, const wc_multilevel_spec *spec,
                             wc_level_adapter *adapt, const void *context) {
    ptrdiff_t lengths[WC_MAX_AXES], first_band = 0;
    for (int j = 0; j < spec->levels; j++) {
        wc_level *level = &levels[j];
        for (int a = 0; a < spec->axes; a++)
            lengths[a] = j == 0 ? spec->length[a] : level[-1].axes[a].band_length[0];
        const wc_level_setting setting = {spec, j, lengths, &self->arena};
        wc_status status = wc_level_init(level, &setting);
        if (status == WC_OK && adapt)
            status = adapt(level, &setting, context);
        if (status != WC_OK)
            return status;

        const ptrdiff_t bands = wc_level_bands(level);
        ptrdiff_t *offsets = wc_arena_take(&self->arena, bands, sizeof *offsets);
        if (!offsets)
            return WC_NO_MEMORY;
        level->band_offsets =
            memcpy(offsets, spec->band_offsets + first_band, bands * sizeof *offsets);
        level->first_band = first_band;
        first_band += bands;
    }
    return WC_OK;
}

static wc_status init_passes(wc_multilevel *self) {
    for (int j = 0; j < self->level_count; self->pass_count++) {
        wc_pass *pass = self->passes[self->pass_count] =
            wc_arena_take(&self->arena, 1, sizeof *pass);
        if (!pass)
            return WC_NO_MEMORY;
        wc_pass_init(pass, &self->levels[j], self->level_count - j, true);
        if (j > 0) {
            ptrdiff_t *bytes = &self->handover_bytes[self->pass_count % 2];
            *bytes = wc_max(*bytes, wc_whole_lines(pass->signal_bytes));
        }
        j += pass->depth;
    }
    return WC_OK;
}

static wc_status init_abreast(wc_multilevel *self, wc_multilevel_spec spec) {
    const ptrdiff_t batch[] = {1, WC_ABREAST_BYTES / spec.stages[0]->sample_bytes};
    spec.batch = batch;
    wc_level *levels = wc_arena_take(&self->arena, spec.levels, sizeof *levels);
    self->abreast = wc_arena_take(&self->arena, 1, sizeof *self->abreast);
    const wc_status status =
        levels && self->abreast ? init_levels(self, levels, &spec, NULL, NULL) : WC_NO_MEMORY;
    if (status == WC_OK)
        wc_pass_init(self->abreast, levels, spec.levels, false);
    return status;
}

wc_status wc_multilevel_adapted(const wc_multilevel_spec *spec, wc_level_adapter *adapt,
                                const void *context, wc_multilevel **result) {
    if (!valid(spec))
        return WC_INVALID;
    wc_arena arena = {0};
    wc_multilevel *self = wc_arena_take(&arena, 1, sizeof *self + spec->levels * sizeof(wc_pass *));
    if (!self)
        return WC_NO_MEMORY;
    *self = (wc_multilevel){arena, spec->levels};
    self->levels = wc_arena_take(&self->arena, spec->levels, sizeof(wc_level));
    wc_status status =
        self->levels ? init_levels(self, self->levels, spec, adapt, context) : WC_NO_MEMORY;
    if (status == WC_OK)
        status = init_passes(self);
    if (status == WC_OK && !adapt && wc_runs_abreast(spec))
        status = init_abreast(self, *spec);
    if (status == WC_OK)
        *result = self;
    else
        wc_multilevel_free(self);
    return status;
}

wc_status wc_multilevel_new(const wc_multilevel_spec *spec, wc_multilevel **result) {
    return wc_multilevel_adapted(spec, NULL, NULL, result);
}

void wc_multilevel_free(wc_multilevel *self) {
    if (self)
        wc_arena_free(self->arena);
}

static wc_status run(const wc_multilevel *self, char *signal, wc_port *port,
                     wc_coefficients coefficients, int workers) {
    if (workers < 1 || workers > WC_MAX_WORKERS)
        return WC_INVALID;
    if (self->abreast)
        return wc_abreast_run(self->abreast, self->levels->axes->batch, signal, coefficients, port,
                              workers);

    const int count = self->pass_count;
    ptrdiff_t scratch_bytes = 0;
    for (int p = 0; p < count; p++) {
        const wc_pass *pass = self->passes[p];
        const ptrdiff_t each = pass->scratch_bytes + wc_pass_port_bytes(pass, p == 0 ? port : NULL);
        scratch_bytes = wc_max(scratch_bytes, wc_pass_workers(pass, workers) * each);
    }
    char *scratch =
        wc_workspace_acquire(scratch_bytes + self->handover_bytes[0] + self->handover_bytes[1]);
    if (!scratch)
        return WC_NO_MEMORY;
    char *const handover[] = {scratch + scratch_bytes,
                              scratch + scratch_bytes + self->handover_bytes[0]};

    const wc_level *coarsest = &self->levels[self->level_count - 1];
    const bool splits = wc_level_splits(coarsest);
    char *approximation = wc_band_data(coarsest, coefficients, 0);

    for (int i = 0; i < count; i++) {
        const int p = splits ? i : count - 1 - i;
        const wc_pass *pass = self->passes[p];
        char *fine = p == 0 ? signal : handover[p % 2];
        char *coarse = p == count - 1 ? approximation : handover[(p + 1) % 2];
        wc_pass_run(pass, splits ? fine : coarse, splits ? coarse : fine, coefficients,
                    p == 0 ? port : NULL, scratch, wc_pass_workers(pass, workers));
    }
    wc_workspace_release();
    return WC_OK;
}

wc_status wc_multilevel_run(const wc_multilevel *self, const void *input, void *output,
                            int workers) {
    if (wc_level_splits(self->levels))
        return run(self, (char *)input, NULL, (wc_coefficients){.joined = output}, workers);
    return run(self, output, NULL, (wc_coefficients){.joined = (char *)input}, workers);
}

wc_status wc_multilevel_run_apart(const wc_multilevel *self, void *signal, char *const *bands,
                                  int workers) {
    return run(self, signal, NULL, (wc_coefficients){.apart = bands}, workers);
}

wc_status wc_multilevel_run_ported(const wc_multilevel *self, wc_port *port, void *joined,
                                   int workers) {
    return run(self, NULL, port, (wc_coefficients){.joined = joined}, workers);
}

const wc_pass *wc_multilevel_finest_pass(const wc_multilevel *self) {
    return self->passes[0];
}

const wc_level *wc_multilevel_levels(const wc_multilevel *self, int *count) {
    *count = self->level_count;
    return self->levels;
}
