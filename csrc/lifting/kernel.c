/* A lifting stage, on floating-point numbers or integers. */
#include "ladder_across.h"
#include "ladder_along.h"
#include "steps.h"

static inline bool ladder_takes(ptrdiff_t width) {
    return width == 1 || width >= ACROSS_VECTORS * LANES;
}

SPECIALISED void run_ladder_as(const line *l, wc_ladder_form form, bool merges) {
    const ladder self = make_ladder(&l->lifting->ladder, (ladder_shape){form, merges});
    if (l->width == 1)
        ladder_along(&self, l);
    else
        for (line rest = *l; rest.items > 0; next_line(&rest))
            ladder_across(&self, &rest);
}

static void run_ladder(const line *l) {
    if (l->lifting->step_count == 2)
        splits(l) ? run_ladder_as(l, WC_TWO_RUNGS, false) : run_ladder_as(l, WC_TWO_RUNGS, true);
    else
        splits(l) ? run_ladder_as(l, WC_FOUR_RUNGS, false) : run_ladder_as(l, WC_FOUR_RUNGS, true);
}

/* With no steps, rows only change places. */
static void run_lazy(const line *l) {
    const ptrdiff_t first = l->outputs.begin, pairs = wc_size(l->outputs) / 2;
    if (pairs > 0 && splits(l))
        unzip_rows(band_row(l, first), band_row(l, first + 1), signal_row(l, first), pairs,
                   l->width);
    else if (pairs > 0)
        zip_rows(signal_row(l, first), band_row(l, first), band_row(l, first + 1), pairs, l->width);
    if (wc_size(l->outputs) % 2) {
        sample *band = band_row(l, l->outputs.end - 1), *signal = signal_row(l, l->outputs.end - 1);
        memcpy(splits(l) ? band : signal, splits(l) ? signal : band, l->width * sizeof(sample));
    }
}

void KERNEL_NAME(wc_lifting)(const wc_stage *stage, const wc_job *job) {
    line l = {.lifting = (const wc_lifting *)stage,
              .signal = job->signal,
              .bands = {job->bands[0], job->bands[1]},
              .items = job->items,
              .width = job->width,
              .outputs = job->range,
              .scratch = job->scratch};
    if (splits(&l))
        l.outputs =
            (wc_range){2 * job->range.begin, wc_min(2 * job->range.end, coefficient_count(&l))};

    if (l.lifting->is_ladder && ladder_takes(l.width))
        run_ladder(&l);
    else
        for (; l.items > 0; next_line(&l))
            (l.lifting->is_lazy ? run_lazy : run_steps)(&l);
}
