/* An axis of one sample passes through, as in JPEG 2000: there is no high band. */
#include <stdlib.h>
#include <string.h>

#include "stage.h"

static void pass_through(const wc_stage *stage, const wc_job *job) {
    const bool splits = stage->flow == WC_SPLIT;
    const wc_rows *input = splits ? &job->signal : job->bands;
    const wc_rows *output = splits ? job->bands : &job->signal;
    memcpy(output->data, input->data, job->items * job->width * stage->sample_bytes);
}

wc_status wc_identity_new(wc_flow flow, wc_type type, wc_stage **stage) {
    static const ptrdiff_t band_length[] = {1, 0};
    if (!(*stage = malloc(sizeof **stage)))
        return WC_NO_MEMORY;
    **stage = (wc_stage){.apply = pass_through,
                         .flow = flow,
                         .channels = 2,
                         .sample_bytes = wc_type_bytes(type),
                         .length = 1,
                         .band_length = band_length,
                         .block_steps = 1};
    wc_stage_bound_short_model(*stage);
    return WC_OK;
}
