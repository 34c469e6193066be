#include "ladder.h"

#include <string.h>

#include "runtime/dispatch.h"

/* Shorter rows are mostly ends, which only the self-test wants. */
enum { LEAST_VECTORS = WC_KIB < 64 ? 1 : 16 };

void wc_ladder_attach(wc_stage *stage, const wc_ladder *ladder, wc_ladder_form form, wc_type type,
                      wc_isa isa) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    /* The ladder's memory, a row of zeros and one to discard; then eight buffers for the ends. */
    const ptrdiff_t rows = WC_LADDER_MEMORY + 2;
    stage->fusion = (wc_fusion){
        .apply = kernels->ladder[type],
        .ladder = ladder,
        .form = form,
        .least_length = LEAST_VECTORS * kernels->vector_bytes / stage->sample_bytes,
        .scratch_rows = rows,
        .scratch_bytes = (rows + 8) * 2 * WC_LADDER_LEG * stage->sample_bytes,
    };
}

bool wc_ladders_match(const wc_fusion *first, const wc_fusion *second) {
    return first->form != WC_NO_LADDER && first->form == second->form &&
           first->apply == second->apply &&
           memcmp(first->ladder, second->ladder, sizeof(wc_ladder)) == 0;
}
