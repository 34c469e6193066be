#include "threads.h"

#include <pthread.h>
#include <stdatomic.h>

/* Workers claim runs of neighbouring tasks, so that they rarely write to the same page. */
enum { CLAIMS_PER_WORKER = 8 };

typedef struct {
    wc_task *run;
    void *context;
    ptrdiff_t count, claim;
    atomic_ptrdiff_t next_task;
    atomic_int next_worker;
} loop;

static void work(loop *shared, int worker) {
    for (;;) {
        const ptrdiff_t first = atomic_fetch_add(&shared->next_task, shared->claim);
        if (first >= shared->count)
            return;
        for (ptrdiff_t task = first; task < wc_min(first + shared->claim, shared->count); task++)
            shared->run(shared->context, task, worker);
    }
}

static void *thread_main(void *argument) {
    loop *shared = argument;
    work(shared, atomic_fetch_add(&shared->next_worker, 1));
    return NULL;
}

void wc_parallel_for(wc_task *run, void *context, ptrdiff_t count, int workers) {
    loop shared = {run, context, count, wc_ceil_div(count, workers * CLAIMS_PER_WORKER), 0, 1};
    pthread_t threads[WC_MAX_WORKERS];
    int started = 0;
    while (started < workers - 1 && !pthread_create(&threads[started], NULL, thread_main, &shared))
        started++;
    work(&shared, 0);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}
