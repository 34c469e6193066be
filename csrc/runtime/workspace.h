/* Scratch memory that each calling thread keeps between transforms, to spare them page faults. */
#ifndef WC_WORKSPACE_H
#define WC_WORKSPACE_H

#include "wavecore.h"

/* Aligned to a cache line, and valid until this thread's next call of either function. NULL if
 * memory runs out. */
char *wc_workspace_acquire(ptrdiff_t bytes);

/* Frees the workspace if it is too large to keep. */
void wc_workspace_release(void);

#endif
