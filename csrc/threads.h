/* Threads that live for one loop. With no pool there is nothing to rebuild after fork(), nothing
 * for concurrent callers to queue on, and nothing spinning between calls. */
#ifndef WC_THREADS_H
#define WC_THREADS_H

#include "util.h"

typedef void wc_task(void *context, ptrdiff_t task, int worker);

/* How many of `workers` would each have enough of a signal to repay the start of a thread. */
static inline int wc_useful_workers(ptrdiff_t signal_bytes, int workers) {
    return (int)wc_clamp(signal_bytes / (1000 * WC_KIB), 1, workers);
}

/* Runs tasks 0 to count - 1 on up to `workers` threads, of which the caller is worker 0. If a
 * thread cannot start, the others take its share. */
void wc_parallel_for(wc_task *run, void *context, ptrdiff_t count, int workers);

#endif
