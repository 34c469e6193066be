/* One table of kernels per instruction set. */
#ifndef WC_DISPATCH_H
#define WC_DISPATCH_H

#include "wavecore.h"

struct wc_job;
struct wc_allpass_image;
struct wc_level;
struct wc_level_job;
struct wc_butterflies;
struct wc_lines;
struct wc_plane;
struct wc_deal;
struct wc_block;
struct wc_squeeze_tile;

/* An entry is NULL for a type that the kernel does not take. */
typedef struct {
    ptrdiff_t vector_bytes;
#define WC_KERNEL(name, source, types, parameters) void(*name[WC_TYPE_COUNT]) parameters;
#include "kernels.def"
#undef WC_KERNEL
} wc_kernels;

/* NULL if this processor cannot run `isa`. */
const wc_kernels *wc_kernels_for(wc_isa isa);

#endif
