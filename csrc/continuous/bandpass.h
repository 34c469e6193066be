/* The tables of filters that run by FFT: built by bandpass.c, run by kernel.c. */
#ifndef WC_BANDPASS_H
#define WC_BANDPASS_H

#include "runtime/arena.h"

/* The rate is raised for so many outputs at a time. */
enum { WC_BANDPASS_CHUNK = 2 * WC_KIB };

/* For `size` numbers in size / lanes vectors. A complex vector is its real parts, then its
 * imaginary ones. */
typedef struct {
    ptrdiff_t vectors;
    const void *roots;    /* [vectors][2]: the roots of unity of that order */
    const void *twiddles; /* [vectors] complex vectors: lane v of number p turns by vp / size */
    const int *reversed;  /* [vectors]: each index with its bits in reverse */
} wc_fourier;

/* Some rows of one block of one item. */
typedef struct wc_block {
    const wc_bandpass_job *job;
    ptrdiff_t item,
        first; /* the latter: the first sample of the signal that the block answers for */
    wc_range rows;
    char *scratch;
} wc_block;

typedef struct {
    const void *gains; /* real or complex vectors */
    ptrdiff_t vectors;
} wc_gains;

struct wc_bandpass {
    void (*apply)(const wc_bandpass *filters, const wc_block *block);
    wc_fourier fourier;
    ptrdiff_t size, rows, sample_bytes;
    ptrdiff_t margin, hop; /* a block answers for `hop` samples, after the first `margin` */
    bool is_complex;
    const wc_gains *gains;
    int depth, tap_count;
    const void *taps; /* [tap_count][WC_RATE_STEP][2]: each twice, for the two parts */
    wc_arena tables;
};

/* Complex numbers in the buffer of a rate so many steps below the output's. */
static inline ptrdiff_t wc_rate_room(int level) {
    return (WC_BANDPASS_CHUNK >> 3 * wc_min(level, 4) & -WC_RATE_STEP) + 8 * WC_RATE_STEP;
}

#endif
