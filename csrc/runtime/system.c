#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "system.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    void (*run)(void *context);
    void *context;
} call;

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <malloc.h>
#include <windows.h>

void *wc_aligned_new(size_t bytes) {
    return _aligned_malloc(bytes, WC_CACHE_LINE);
}

void wc_aligned_free(void *memory) {
    _aligned_free(memory);
}

char *wc_pages_new(size_t bytes) {
    return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void wc_pages_free(char *start, size_t bytes) {
    (void)bytes;
    VirtualFree(start, 0, MEM_RELEASE);
}

bool wc_pages_offer(char *start, size_t bytes) {
    return VirtualAlloc(start, bytes, MEM_RESET, PAGE_READWRITE) != NULL;
}

int64_t wc_seconds(void) {
    return (int64_t)(GetTickCount64() / 1000);
}

static DWORD WINAPI thread_main(void *argument) {
    const call *job = argument;
    job->run(job->context);
    return 0;
}

void wc_run_together(void (*run)(void *), void *context, int helpers) {
    call job = {run, context};
    HANDLE threads[WC_MAX_WORKERS];
    int started = 0;
    while (started < helpers &&
           (threads[started] = CreateThread(NULL, 0, thread_main, &job, 0, NULL)))
        started++;
    run(context);
    while (started-- > 0) {
        WaitForSingleObject(threads[started], INFINITE);
        CloseHandle(threads[started]);
    }
}

static SRWLOCK lock = SRWLOCK_INIT;

void wc_lock(void) {
    AcquireSRWLockExclusive(&lock);
}

void wc_unlock(void) {
    ReleaseSRWLockExclusive(&lock);
}

static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
static DWORD key;

static void WINAPI at_thread_end(void *memory) {
    wc_aligned_free(memory);
}

static BOOL CALLBACK create_key(INIT_ONCE *state, void *parameter, void **context) {
    (void)state, (void)parameter, (void)context;
    key = FlsAlloc(at_thread_end);
    return key != FLS_OUT_OF_INDEXES;
}

void *wc_thread_memory(void) {
    return InitOnceExecuteOnce(&once, create_key, NULL, NULL) ? FlsGetValue(key) : NULL;
}

bool wc_hold_thread_memory(void *memory) {
    return InitOnceExecuteOnce(&once, create_key, NULL, NULL) && FlsSetValue(key, memory);
}

#else /* POSIX */

#include <pthread.h>
#include <sys/mman.h>
#include <time.h>

#if defined(__linux__) && !defined(MADV_FREE) /* the kernel may be newer than the headers */
#define MADV_FREE 8
#endif

enum {
    HUGE_PAGE = 2 << 20,
    STACK_BYTES = 2 << 20, /* musl's default is 128 KiB */
};

void *wc_aligned_new(size_t bytes) {
    void *memory;
    return posix_memalign(&memory, WC_CACHE_LINE, bytes) ? NULL : memory;
}

void wc_aligned_free(void *memory) {
    free(memory);
}

char *wc_pages_new(size_t bytes) {
    char *mapped =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    const size_t skipped = -(uintptr_t)mapped % HUGE_PAGE;
    if (skipped)
        munmap(mapped, skipped);
    munmap(mapped + skipped + bytes, HUGE_PAGE - skipped);
#ifdef MADV_HUGEPAGE
    madvise(mapped + skipped, bytes, MADV_HUGEPAGE);
#endif
    return mapped + skipped;
}

void wc_pages_free(char *start, size_t bytes) {
    munmap(start, bytes);
}

bool wc_pages_offer(char *start, size_t bytes) {
    return madvise(start, bytes, MADV_FREE) == 0;
}

int64_t wc_seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec;
}

static void *thread_main(void *argument) {
    const call *job = argument;
    job->run(job->context);
    return NULL;
}

void wc_run_together(void (*run)(void *), void *context, int helpers) {
    call job = {run, context};
    pthread_t threads[WC_MAX_WORKERS];
    pthread_attr_t settings;
    int started = 0;
    if (helpers > 0 && !pthread_attr_init(&settings)) {
        size_t usual = 0;
        if (!pthread_attr_getstacksize(&settings, &usual) && usual < STACK_BYTES)
            pthread_attr_setstacksize(&settings, STACK_BYTES);
        while (started < helpers &&
               !pthread_create(&threads[started], &settings, thread_main, &job))
            started++;
        pthread_attr_destroy(&settings);
    }
    run(context);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static bool has_key;

static void set_up(void) {
    has_key = pthread_key_create(&key, free) == 0;
    pthread_atfork(wc_lock, wc_unlock, wc_unlock);
}

void wc_lock(void) {
    pthread_once(&once, set_up);
    pthread_mutex_lock(&lock);
}

void wc_unlock(void) {
    pthread_mutex_unlock(&lock);
}

void *wc_thread_memory(void) {
    pthread_once(&once, set_up);
    return has_key ? pthread_getspecific(key) : NULL;
}

bool wc_hold_thread_memory(void *memory) {
    pthread_once(&once, set_up);
    return has_key && pthread_setspecific(key, memory) == 0;
}

#endif

/* Not every compiler's runtime has __builtin_cpu_supports(). */
#ifdef WC_X86_64

#include <cpuid.h>

static bool has_all(unsigned bits, unsigned wanted) {
    return (bits & wanted) == wanted;
}

static wc_isa ask_processor(void) {
    enum { SAVES_AVX = 0x06, SAVES_AVX512 = 0xE6 }; /* registers that the system keeps */
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
        return WC_BASELINE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(saved, SAVES_AVX) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2))
        return WC_BASELINE;
    const unsigned avx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW;
    return has_all(saved, SAVES_AVX512) && has_all(b, avx512) ? WC_AVX512 : WC_AVX2;
}

#else

static wc_isa ask_processor(void) {
    return WC_BASELINE;
}

#endif

wc_isa wc_widest_isa(void) {
    static atomic_int known = -1; /* a virtual machine takes microseconds to answer */
    if (known < 0)
        known = ask_processor();
    return (wc_isa)known;
}
