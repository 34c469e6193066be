/* All that the library asks of an operating system, and of a processor. */
#ifndef WC_SYSTEM_H
#define WC_SYSTEM_H

#include "util.h"

/* Memory on a cache line, or NULL. Only wc_aligned_free() may free it. */
void *wc_aligned_new(size_t bytes);
void wc_aligned_free(void *memory);

/* Whole pages straight from the system, huge ones where it has them; or NULL. */
enum { WC_PAGE = 64 << 10 }; /* a multiple of any system's */
char *wc_pages_new(size_t bytes);
void wc_pages_free(char *start, size_t bytes);

/* Lets the system take the pages if it is short of memory before they are next written. Returns
 * false if it cannot. */
bool wc_pages_offer(char *start, size_t bytes);

/* On a clock that never goes back. */
int64_t wc_seconds(void);

/* Calls `run` on this thread and on up to `helpers` new ones, and waits for them all. */
void wc_run_together(void (*run)(void *context), void *context, int helpers);

/* The library's one lock. fork() waits for it. */
void wc_lock(void);
void wc_unlock(void);

/* Memory from wc_aligned_new() that the calling thread holds, and frees when it ends; at first
 * NULL. Holding other memory does not free it, and returns false if that cannot be arranged. */
void *wc_thread_memory(void);
bool wc_hold_thread_memory(void *memory);

/* The widest instruction set that both the processor and the system can run. */
wc_isa wc_widest_isa(void);

#endif
