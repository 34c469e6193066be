/* Threads that live for one loop. With no pool there is nothing to rebuild after fork(), nothing
 * for concurrent callers to queue on, and nothing spinning between calls. */
#ifndef WC_THREADS_H
#define WC_THREADS_H

#include "wavecore.h"

typedef void wc_task(void *context, ptrdiff_t task, int worker);

/* Runs tasks 0 to count - 1 on up to `workers` threads, of which the caller is worker 0. If a
 * thread cannot start, the others take its share. */
void wc_parallel_for(wc_task *run, void *context, ptrdiff_t count, int workers);

#endif
