/* A lifting stage, on floating-point numbers or integers. */
#include "lifting_ladder.h"
#include "lifting_steps.h"

void KERNEL_NAME(wc_lifting)(const wc_stage *stage, const wc_job *job) {
    line l = {(const wc_lifting *)stage,
              job->signal,
              {job->bands[0], job->bands[1]},
              job->width,
              job->range,
              job->scratch};
    if (splits(&l))
        l.outputs =
            (wc_range){2 * job->range.begin, wc_min(2 * job->range.end, coefficient_count(&l))};

    for (ptrdiff_t item = 0; item < job->items; item++) {
        if (l.lifting->is_ladder && ladder_takes(l.width))
            run_ladder(&l);
        else
            run_steps(&l);
        next_item(&l.signal, l.width);
        for (int c = 0; c < 2; c++)
            next_item(&l.bands[c], l.width);
    }
}
