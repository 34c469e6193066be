/* Threads that live for one loop. With no pool there is nothing to rebuild after fork(), nothing
 * for concurrent callers to queue on, and nothing spinning between calls. */
#ifndef WC_THREADS_H
#define WC_THREADS_H

#include "util.h"

typedef void wc_task(void *context, ptrdiff_t task, int worker);

/* The work that repays the start of a thread even on a busy machine, as bytes of signal through a
 * short filter. */
#ifdef WC_SELF_TEST
enum { WC_WORKER_BYTES = 512 * WC_KIB };
#else
enum { WC_WORKER_BYTES = 2000 * WC_KIB };
#endif

/* How many of `workers` are worth starting, for a filter that takes `cost` times as long. */
static inline int wc_useful_workers(ptrdiff_t signal_bytes, ptrdiff_t cost, int workers) {
    return (int)wc_clamp(signal_bytes / (WC_WORKER_BYTES / cost), 1, workers);
}

/* Runs tasks 0 to count - 1 on up to `workers` threads, of which the caller is one. If a thread
 * cannot start, the others take its share. */
void wc_parallel_for(wc_task *run, void *context, ptrdiff_t count, int workers);

#endif
