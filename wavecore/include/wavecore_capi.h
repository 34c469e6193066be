/* Runs wavecore's transforms from compiled code. Nothing is linked: the functions come in a table.
 *
 *     const wavecore_api *api = wavecore_import();             once, with the GIL
 *     api->borrow(python_plan, &plan);                         with the GIL
 *     api->run(plan, WAVECORE_FORWARD, signal, data, 1);       from any thread
 *
 * Later releases only add entries to the end of the table, and change no type, so a module that was
 * built with this header runs with all of them.
 */
#ifndef WAVECORE_CAPI_H
#define WAVECORE_CAPI_H

#include <Python.h>
#include <stddef.h>

#define WAVECORE_API_VERSION 1

enum { WAVECORE_FORWARD, WAVECORE_INVERSE, WAVECORE_ADJOINT, WAVECORE_INVERSE_ADJOINT };

enum {
    WAVECORE_FLOAT32,
    WAVECORE_FLOAT64,
    WAVECORE_INT32,
    WAVECORE_INT64,
    WAVECORE_COMPLEX64,
    WAVECORE_COMPLEX128,
};

/* What the functions return. An error leaves the output as it was, except that an integer inverse
 * finds its overflow in the result. */
enum {
    WAVECORE_OK = 0,
    WAVECORE_REFUSED = -1,   /* by borrow(), which has set a Python exception */
    WAVECORE_INVALID = -2,   /* a null or misaligned pointer, or a number out of range */
    WAVECORE_OVERLAP = -3,   /* of the input and the output */
    WAVECORE_NO_MEMORY = -4, /* for the working space */
    WAVECORE_OVERFLOW = -5,  /* an integer signal is too large for coefficients of its type */
};

/* Immutable, and valid for as long as the wavecore.Plan that lent it is alive. */
typedef struct wavecore_plan wavecore_plan;

/* The signal is C-contiguous, and the coefficients are one flat array of the same type. Sizes count
 * numbers of that type. */
typedef struct {
    int type, ndim, levels;
    const ptrdiff_t *shape;
    ptrdiff_t signal_size, data_size, band_count;
} wavecore_info;

/* A C-contiguous part of the coefficients. A dual tree's details of a real signal are `paired`:
 * each entry of their shape is two numbers, a real and an imaginary part. */
typedef struct {
    int level; /* 1 is the finest, and 0 stands for the approximation */
    int paired, ndim;
    const ptrdiff_t *shape;
    ptrdiff_t offset, size;
} wavecore_band;

typedef struct {
    int version;

    /* The only one that needs the GIL. It refuses a plan that does not run wholly in C. */
    int (*borrow)(PyObject *python_plan, const wavecore_plan **plan);

    /* WAVECORE_FORWARD and WAVECORE_INVERSE_ADJOINT read a signal and write coefficients, and the
     * others the reverse. Integers have no adjoints. `workers` is at least 1, and with one no
     * thread is started. The buffers must have the sizes that describe() gives. */
    int (*run)(const wavecore_plan *plan, int direction, const void *input, void *output,
               int workers);

    int (*describe)(const wavecore_plan *plan, wavecore_info *info);

    /* Band 0 is the approximation. The details follow from coarse to fine, as they are stored. */
    int (*band)(const wavecore_plan *plan, ptrdiff_t index, wavecore_band *band);

    /* A sentence on any code, never to be freed. */
    const char *(*explain)(int code);
} wavecore_api;

/* The table, or NULL with a Python exception set. */
static inline const wavecore_api *wavecore_import(void) {
    const wavecore_api *api = (const wavecore_api *)PyCapsule_Import("wavecore.capi._table", 0);
    if (api && api->version < WAVECORE_API_VERSION) {
        PyErr_Format(PyExc_ImportError,
                     "this module needs version %d of wavecore's C interface, but the one that is "
                     "installed has %d; upgrade wavecore",
                     WAVECORE_API_VERSION, api->version);
        return NULL;
    }
    return api;
}

#endif
