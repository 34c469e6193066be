#include "mband.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/dispatch.h"

static ptrdiff_t halo_length(const wc_mband_spec *spec) {
    return (spec->band_length + spec->vector_count) * spec->channels - spec->length;
}

static bool valid(const wc_mband_spec *spec) {
    const int m = spec->channels;
    if (m < 2 || m > WC_MAX_CHANNELS || spec->vector_count < 0 || spec->length < 1 ||
        spec->band_length < 1 || spec->offset > 0 || spec->offset % m || spec->term_count < 0 ||
        -spec->offset > spec->vector_count * m || halo_length(spec) < -spec->offset ||
        (spec->band_length - 1) * m + spec->offset >= spec->length)
        return false;
    for (ptrdiff_t i = 0; i < halo_length(spec) * spec->term_count; i++)
        if (spec->halo_indices[i] < 0 || spec->halo_indices[i] >= spec->length)
            return false;
    for (int c = 0; c < m && spec->kind != WC_DENSE; c++)
        if (m & (m - 1) || spec->source[c] < 0 || spec->source[c] >= m)
            return false;
    return true;
}

static void copy_tables(wc_mband *self, const wc_mband_spec *spec, wc_type type, double *memory) {
    const int m = spec->channels;
    const bool splits = spec->flow == WC_SPLIT;
    double *scale = memory, *row_scale = scale + m, *twiddles = row_scale + m,
           *vectors = twiddles + m;
    double *matrix = vectors + spec->vector_count * m;
    for (int c = 0; c < m; c++) {
        self->band_length[c] = spec->band_length;
        self->source[c] = spec->kind == WC_DENSE ? c : (int)spec->source[c];
        wc_put(scale, type, c, spec->kind == WC_DENSE ? 1 : spec->scale[c]);
        wc_put(row_scale, type, self->source[c], spec->kind == WC_DENSE ? 1 : spec->scale[c]);
        for (ptrdiff_t v = 0; v < spec->vector_count; v++)
            wc_put(vectors, type, (splits ? v : spec->vector_count - 1 - v) * m + c,
                   spec->vectors[v * m + c]);
        for (int p = 0; p < m && spec->kind == WC_DENSE; p++)
            wc_put(matrix, type, (c / WC_MBAND_ROWS * m + p) * WC_MBAND_ROWS + c % WC_MBAND_ROWS,
                   spec->unitary[splits ? c * m + p : p * m + c]);
    }
    const long double eighth_turn = atanl(1);
    for (int n = 1; n < m && spec->kind == WC_DCT; n *= 2)
        for (int i = 0; i < n; i++)
            wc_put(twiddles, type, n + i, (double)(i % 2 ? sinl : cosl)(eighth_turn * (i | 1) / n));
    self->scale = scale;
    self->row_scale = row_scale;
    self->twiddles = twiddles;
    self->vectors = vectors;
    self->matrix = matrix;
}

static void copy_halo(wc_mband *self, const wc_mband_spec *spec, wc_term *halo) {
    wc_stage *stage = &self->base;
    ptrdiff_t depth = 0; /* of the samples that the halo is made from */
    for (ptrdiff_t i = 0; i < self->halo_length * spec->term_count; i++) {
        const ptrdiff_t index = spec->halo_indices[i];
        const bool at_end = 2 * index >= spec->length;
        halo[i] = (wc_term){at_end ? index - spec->length : index, spec->halo_weights[i]};
        if (halo[i].weight != 0) {
            depth = wc_max(depth, at_end ? spec->length - index : index + 1);
            stage->wraps |= at_end != (i / spec->term_count >= -spec->offset);
        }
    }
    self->halo = halo;

    const bool splits = spec->flow == WC_SPLIT;
    const ptrdiff_t blocks = 2 * spec->vector_count + 1;
    stage->edge_outputs = splits ? blocks : depth;
    stage->edge_inputs = splits ? depth : blocks;
    wc_stage_bound_short_model(stage);
}

static ptrdiff_t scratch_bytes(const wc_mband *self) {
    ptrdiff_t pitch = 0;
    for (ptrdiff_t strip = 1; strip <= WC_MBAND_STRIP; strip++)
        pitch = wc_max(pitch, wc_mband_pitch(self, strip));
    const ptrdiff_t tile = (2 * wc_mband_tile_rows(self) + 3) * pitch * self->base.sample_bytes;
    const ptrdiff_t span = self->base.channels > WC_MBAND_FEW ? 0 : 2 * WC_MBAND_SPAN;
    return tile + self->vector_count * (span * self->base.sample_bytes + 2 * WC_CACHE_LINE);
}

wc_status wc_mband_new(const wc_mband_spec *spec, wc_type type, wc_isa isa, wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->mband[type] || !valid(spec))
        return WC_INVALID;

    const ptrdiff_t m = spec->channels, terms = halo_length(spec) * spec->term_count;
    const ptrdiff_t reals =
        m * (3 + spec->vector_count + (spec->kind == WC_DENSE) * (m + WC_MBAND_ROWS));
    const ptrdiff_t table_bytes = terms * sizeof(wc_term) + reals * sizeof(double);
    wc_mband *self = calloc(1, sizeof *self + table_bytes);
    if (!self)
        return WC_NO_MEMORY;

    const bool splits = spec->flow == WC_SPLIT;
    const ptrdiff_t lead = -spec->offset / m, trail = spec->vector_count - lead;
    self->base = (wc_stage){.apply = kernels->mband[type],
                            .flow = spec->flow,
                            .channels = spec->channels,
                            .sample_bytes = wc_type_bytes(type),
                            .length = spec->length,
                            .band_length = self->band_length,
                            .stretches = spec->length >=
                                         WC_MBAND_STRETCH_SPANS * (spec->vector_count + 2) * m,
                            .block_steps = wc_max(6 * spec->vector_count, 1),
                            .before = splits ? lead * m : trail,
                            .after = splits ? trail * m : lead,
                            .table_bytes = table_bytes};
    self->offset = spec->offset;
    self->vector_count = spec->vector_count;
    self->kind = spec->kind;
    self->term_count = spec->term_count;
    self->halo_length = halo_length(spec);
    self->base.scratch_bytes = scratch_bytes(self);

    wc_term *halo = (wc_term *)(self + 1);
    copy_tables(self, spec, type, (double *)(halo + terms));
    copy_halo(self, spec, halo);
    *stage = &self->base;
    return WC_OK;
}
