/* What the parts of the FIR kernel work on. */
#ifndef WC_FIR_OPERANDS_H
#define WC_FIR_OPERANDS_H

#include "driver/rows.h"
#include "fir.h"
#include "interior.h"

/* The two sides of a job, for one item. */
typedef struct {
    wc_rows input[2], output[2];
    ptrdiff_t width;
} operands;

#endif
