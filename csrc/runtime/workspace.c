#include "workspace.h"

#include <pthread.h>
#include <stdalign.h>
#include <stdlib.h>

#include "util.h"

/* The self-test keeps nothing, so that AddressSanitizer sees each transform's true bounds. */
#ifdef WC_SELF_TEST
enum { KEPT_BYTES = 0 };
#else
enum { KEPT_BYTES = 32 << 20 };
#endif

typedef struct {
    ptrdiff_t bytes;
    alignas(WC_CACHE_LINE) char data[];
} workspace;

static pthread_once_t key_once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static bool have_key;

static void create_key(void) {
    have_key = pthread_key_create(&key, free) == 0;
}

static void drop(workspace *space) {
    pthread_setspecific(key, NULL);
    free(space);
}

char *wc_workspace_acquire(ptrdiff_t bytes) {
    pthread_once(&key_once, create_key);
    if (!have_key)
        return NULL;
    workspace *space = pthread_getspecific(key);
    if (space && space->bytes >= bytes)
        return space->data;

    drop(space);
    space = aligned_alloc(WC_CACHE_LINE, sizeof *space + wc_whole_lines(bytes));
    if (!space || pthread_setspecific(key, space)) {
        free(space);
        return NULL;
    }
    space->bytes = bytes;
    return space->data;
}

void wc_workspace_release(void) {
    workspace *space = pthread_getspecific(key);
    if (space->bytes > KEPT_BYTES)
        drop(space);
}

void wc_workspace_free(void) {
    pthread_once(&key_once, create_key);
    if (have_key)
        drop(pthread_getspecific(key));
}
