#ifndef WC_PORT_H
#define WC_PORT_H

#include "runtime/util.h"

/* A signal that the kernels cannot use where it lies. It goes through a small buffer: `move` fills
 * that for a split or empties it for a merge, given its place in C order. Threads may call it. */
struct wc_port {
    void (*move)(wc_port *port, wc_range samples, char *buffer);
    ptrdiff_t least_rows; /* of the outer axis that it moves well at once */
};

/* The rows of one image that a kernel can reach: all of them, or a few from behind a port. */
typedef struct {
    char *data;
    wc_range held;
    wc_port *port;
    ptrdiff_t first, columns; /* the former: the samples that come before the image */
} wc_window;

static inline ptrdiff_t wc_window_bytes(const wc_images *images, ptrdiff_t sample_bytes) {
    const ptrdiff_t rows = images->port ? wc_min(images->port->least_rows, images->rows) : 0;
    return wc_whole_lines(rows * images->columns * sample_bytes);
}

/* On image `item`, of so many `samples`. Only a port uses the `buffer`. */
static inline wc_window wc_window_on(const wc_images *images, ptrdiff_t item, ptrdiff_t samples,
                                     ptrdiff_t sample_bytes, char *buffer) {
    if (images->port)
        return (wc_window){buffer, {0, 0}, images->port, item * samples, images->columns};
    return (wc_window){(char *)images->signal + item * samples * sample_bytes, {0, images->rows}};
}

static inline void wc_window_move(const wc_window *window) {
    const ptrdiff_t first = window->first + window->held.begin * window->columns;
    if (window->port && wc_size(window->held) > 0)
        window->port->move(window->port,
                           (wc_range){first, first + wc_size(window->held) * window->columns},
                           window->data);
}

/* Brings in `row`, with some of the others `within` that range. A merge must write every row that
 * is brought in, and end with wc_window_move(). */
static inline void wc_window_slide(wc_window *window, wc_flow flow, ptrdiff_t row,
                                   wc_range within) {
    if (window->held.begin <= row && row < window->held.end)
        return;
    const ptrdiff_t rows = window->port->least_rows, first = row - wc_modulo(row, rows);
    if (flow == WC_MERGE)
        wc_window_move(window);
    window->held = wc_intersect(within, (wc_range){first, first + rows});
    if (flow == WC_SPLIT)
        wc_window_move(window);
}

#endif
