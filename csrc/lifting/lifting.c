#include "lifting.h"

#include <stdlib.h>
#include <string.h>

#include "driver/abreast.h"
#include "runtime/dispatch.h"

enum { MAX_TAPS = 256, MAX_SHIFT = 30, LADDER_BLOCK_STEPS = 4, LADDER_ABREAST_BYTES = 512 };

/* How many samples away from its target a step reads. Mirroring only brings a source closer. */
static ptrdiff_t distance(const wc_lifting_step *step) {
    const ptrdiff_t first = 2 * step->offset + 1 - 2 * step->target;
    const ptrdiff_t plain = wc_max(-first, first + 2 * (step->tap_count - 1));
    return step->inside_taps ? wc_max(plain, 2 * step->tap_count - 1) : plain;
}

static ptrdiff_t table_rows(const wc_lifting_step *step) {
    return step->inside_taps ? 2 * step->tap_count + 1 : 0;
}

static bool valid_step(const wc_lifting_spec *spec, const wc_lifting_step *step) {
    if (step->target < 0 || step->target > 1 || step->shift > MAX_SHIFT || step->tap_count < 1 ||
        step->tap_count > MAX_TAPS || step->offset < -MAX_TAPS || step->offset > MAX_TAPS)
        return false;
    const ptrdiff_t sources = (spec->length + step->target) / 2;
    return !step->inside_taps || (!spec->wraps && sources >= step->tap_count && step->offset <= 0 &&
                                  step->offset > -step->tap_count);
}

static bool valid(const wc_lifting_spec *spec) {
    bool ok = spec->length >= (spec->wraps ? 1 : 2) && spec->step_count >= 0 &&
              spec->step_count <= WC_LIFTING_MAX_STEPS;
    for (ptrdiff_t i = 0; ok && i < spec->step_count; i++)
        ok = valid_step(spec, &spec->steps[i]);
    return ok;
}

static bool is_ladder(const wc_lifting_spec *spec, wc_type type) {
    bool ladder = spec->step_count == 2 || spec->step_count == 4;
    for (ptrdiff_t i = 0; ladder && i < spec->step_count; i++) {
        const wc_lifting_step *step = &spec->steps[i];
        ladder = step->target != i % 2 && step->tap_count == 2 && distance(step) == 1 &&
                 step->taps[0] == step->taps[1] && (step->shift >= 0 || !wc_is_integer(type));
    }
    return ladder;
}

/* Stores `count` taps at `*memory` in the kernel's format, and moves it past them. */
static const void *convert(const double *taps, ptrdiff_t count, wc_type type, int shift,
                           double **memory) {
    void *converted = *memory;
    *memory += count;
    for (ptrdiff_t i = 0; i < count; i++) {
        if (!wc_is_integer(type) || shift < 0)
            wc_put(converted, wc_is_integer(type) ? WC_F64 : type, i, taps[i]);
        else if (type == WC_I32)
            ((uint32_t *)converted)[i] = (uint32_t)(int64_t)(taps[i] * (1 << shift));
        else
            ((uint64_t *)converted)[i] = (uint64_t)(int64_t)(taps[i] * (1 << shift));
    }
    return count > 0 ? converted : NULL;
}

static void copy_steps(wc_lifting *lifting, const wc_lifting_spec *spec, wc_type type) {
    double *memory = (double *)&lifting->steps[spec->step_count];
    for (ptrdiff_t i = 0; i < spec->step_count; i++) {
        const wc_lifting_step *given = &spec->steps[i];
        wc_step *step = &lifting->steps[spec->flow == WC_SPLIT ? i : spec->step_count - 1 - i];
        *step = (wc_step){given->target, given->shift, given->offset, given->tap_count};
        step->taps = convert(given->taps, given->tap_count, type, given->shift, &memory);
        step->inside_taps = convert(given->inside_taps, table_rows(given) * given->tap_count, type,
                                    given->shift, &memory);
    }
}

static void attach_ladder(wc_lifting *lifting, wc_type type, wc_isa isa) {
    static const wc_ladder_form forms[] = {WC_NO_RUNGS, WC_TWO_RUNGS, WC_FOUR_RUNGS};
    const ptrdiff_t rungs = lifting->step_count, bytes = lifting->base.sample_bytes;
    const bool splits = lifting->base.flow == WC_SPLIT;
    wc_ladder *ladder = &lifting->ladder;
    *ladder = (wc_ladder){.band_parity = splits && rungs > 0,
                          .lead = splits ? rungs : -rungs,
                          .extension = lifting->base.wraps ? WC_PERIODIZATION : WC_REFLECT,
                          .factors = {lifting->factor[splits], lifting->factor[!splits]}};
    for (ptrdiff_t r = 0; r < rungs; r++) {
        memcpy((char *)ladder->weights + r * bytes, lifting->steps[r].taps, bytes);
        ladder->shifts[r] = lifting->steps[r].shift;
    }
    wc_ladder_attach(&lifting->base, ladder, forms[rungs / 2], type, isa);
}

wc_status wc_lifting_new(const wc_lifting_spec *spec, wc_type type, wc_isa isa, wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !valid(spec))
        return WC_INVALID;

    ptrdiff_t reach = 0, taps = 0;
    for (ptrdiff_t i = 0; i < spec->step_count; i++) {
        reach += distance(&spec->steps[i]);
        taps += (1 + table_rows(&spec->steps[i])) * spec->steps[i].tap_count;
    }
    wc_lifting *lifting =
        malloc(sizeof *lifting + spec->step_count * sizeof(wc_step) + taps * sizeof(double));
    if (!lifting)
        return WC_NO_MEMORY;

    const bool splits = spec->flow == WC_SPLIT;
    const ptrdiff_t halo = wc_ceil_div(reach, 2), bytes = wc_type_bytes(type);
    const ptrdiff_t buffer_rows = wc_lifting_chunk_pairs(halo, WC_LIFTING_STRIP) + 2 * halo + 1;
    const ptrdiff_t buffer_bytes = buffer_rows * WC_LIFTING_STRIP * bytes + 5 * WC_CACHE_LINE;
    const ptrdiff_t input_halo = splits ? 2 * halo : halo, output_halo = splits ? halo : 2 * halo;
    *lifting = (wc_lifting){
        .base = {.apply = kernels->lifting[type],
                 .flow = spec->flow,
                 .channels = 2,
                 .sample_bytes = bytes,
                 .scratch_bytes = 3 * buffer_bytes,
                 .length = spec->length,
                 .band_length = lifting->band_length,
                 .stretches = true,
                 .block_steps = is_ladder(spec, type) ? LADDER_BLOCK_STEPS : wc_max(8, 4 * halo),
                 .rounds = wc_is_integer(type),
                 .before = input_halo,
                 .after = input_halo,
                 .edge_outputs = spec->wraps ? output_halo : 0,
                 .edge_inputs = spec->wraps ? input_halo : 0,
                 .wraps = spec->wraps},
        .band_length = {(spec->length + 1) / 2, (spec->length + spec->wraps) / 2},
        .halo = halo,
        .buffer_bytes = buffer_bytes,
        .is_ladder = is_ladder(spec, type),
        .step_count = spec->step_count,
    };
    for (int c = 0; c < 2; c++)
        lifting->factor[c] = wc_is_integer(type) ? 1 : splits ? spec->scale[c] : 1 / spec->scale[c];
    copy_steps(lifting, spec, type);
    lifting->is_lazy = spec->step_count == 0 && lifting->factor[0] == 1 &&
                       lifting->factor[1] == 1 && !(spec->wraps && spec->length % 2);
    if (lifting->is_ladder || lifting->is_lazy)
        attach_ladder(lifting, type, isa);
    wc_allow_abreast(&lifting->base,
                     lifting->is_ladder ? LADDER_ABREAST_BYTES / bytes : WC_ABREAST_LENGTH, isa);
    *stage = &lifting->base;
    return WC_OK;
}
