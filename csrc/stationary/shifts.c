#include "runtime/dispatch.h"
#include "runtime/threads.h"

typedef struct {
    const wc_shifts *spec;
    void (*apply)(const wc_shifts *spec, ptrdiff_t line);
} batch;

static void run_task(void *context, ptrdiff_t line, int worker) {
    const batch *all = context;
    all->apply(all->spec, line);
    (void)worker;
}

wc_status wc_average_shifts(const wc_shifts *spec, int workers) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->shifts[spec->type] || spec->axes < 2 ||
        spec->axes > WC_SHIFTS_MAX_AXES || spec->items < 1 || spec->spacing < 1 ||
        spec->spacing > INT32_MAX / 4 || (spec->spacing & (spec->spacing - 1)) || workers < 1 ||
        workers > WC_MAX_WORKERS)
        return WC_INVALID;
    ptrdiff_t samples = spec->items;
    for (int a = 0; a < spec->axes; samples *= spec->lengths[a++])
        if (spec->lengths[a] < 1 || spec->lengths[a] % (2 * spec->spacing))
            return WC_INVALID;
    wc_parallel_for(run_task, &(batch){spec, kernels->shifts[spec->type]},
                    samples / spec->lengths[spec->axes - 1],
                    wc_useful_workers(samples * wc_type_bytes(spec->type), 2, workers));
    return WC_OK;
}
