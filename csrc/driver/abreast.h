/* A batch of short lines, which are mostly ends. A group of them is turned on its side, so that
 * each lane of a vector is a line of its own, and goes through all the levels that way. */
#ifndef WC_ABREAST_H
#define WC_ABREAST_H

#include "pass.h"

/* The bytes in a row of a group, and the most rows that it may have. */
enum { WC_ABREAST_BYTES = 512, WC_ABREAST_LENGTH = 256 };

/* Between `count` lines of `length`, one after another, and as many columns of some rows. There is
 * room for at least WC_DEAL_ROWS rows. */
enum { WC_DEAL_ROWS = 16 };

typedef struct wc_deal {
    void *lines, *rows;
    ptrdiff_t count, length, pitch;
    bool to_rows;
} wc_deal;

/* For a stage of two channels whose ends cost more than turning does, up to some length. */
void wc_allow_abreast(wc_stage *stage, ptrdiff_t longest, wc_isa isa);

bool wc_runs_abreast(const wc_multilevel_spec *spec);

/* The `pass` has all the levels, for one item as wide as a group. Otherwise as wc_pass_run(). */
wc_status wc_abreast_run(const wc_pass *pass, ptrdiff_t lines, char *signal,
                         wc_coefficients coefficients, wc_port *port, int workers);

#endif
