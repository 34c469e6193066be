#include "threads.h"

#include <stdatomic.h>

#include "system.h"

/* Workers claim runs of neighbouring tasks, so that they rarely write to the same page. */
enum { CLAIMS_PER_WORKER = 8 };

typedef struct {
    wc_task *run;
    void *context;
    ptrdiff_t count, claim;
    atomic_ptrdiff_t next_task;
    atomic_int next_worker;
} loop;

static void work(void *argument) {
    loop *shared = argument;
    const int worker = atomic_fetch_add(&shared->next_worker, 1);
    for (;;) {
        const ptrdiff_t first = atomic_fetch_add(&shared->next_task, shared->claim);
        if (first >= shared->count)
            return;
        for (ptrdiff_t task = first; task < wc_min(first + shared->claim, shared->count); task++)
            shared->run(shared->context, task, worker);
    }
}

void wc_parallel_for(wc_task *run, void *context, ptrdiff_t count, int workers) {
    if (workers == 1) {
        for (ptrdiff_t task = 0; task < count; task++)
            run(context, task, 0);
        return;
    }
    loop shared = {run, context, count, wc_ceil_div(count, workers * CLAIMS_PER_WORKER), 0, 0};
    wc_run_together(work, &shared, workers - 1);
}
