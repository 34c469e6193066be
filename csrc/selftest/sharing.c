/* Threads that share a transform and the kept blocks. ThreadSanitizer has most to say of these. */
#include <stdatomic.h>
#include <string.h>

#include "harness.h"
#include "runtime/system.h"

enum { THREADS = 4, TURNS = 20, LENGTH = 4000, BYTES = LENGTH * sizeof(float) };

typedef struct {
    const wc_multilevel *transform;
    float signal[LENGTH], expected[LENGTH];
    atomic_int threads, faults;
} contest;

static void take_turns(void *context) {
    contest *self = context;
    const int thread = self->threads++;
    for (int turn = 0; turn < TURNS; turn++) {
        const size_t bytes = BYTES + (size_t)(turn % 3) * WC_PAGE;
        char *block = wc_block_new(bytes);
        require(block && wc_block_bytes(block) >= bytes, "a block is as large as was asked");
        block[bytes - 1] = (char)thread;
        self->faults +=
            wc_multilevel_run(self->transform, self->signal, block, 1 + turn % 2) != WC_OK;
        self->faults += memcmp(block, self->expected, BYTES) != 0;
        self->faults += bytes > BYTES && block[bytes - 1] != (char)thread;
        wc_block_free(block);
        if (turn == 5 * thread) {
            wc_blocks_release();
            wc_workspace_free();
        }
    }
}

bool check_sharing(wc_isa isa) {
    static contest self;
    wc_stage *stage = random_fir_stage(WC_SPLIT, WC_F32, isa, 6, -2, LENGTH);
    const wc_multilevel_spec spec = {1,
                                     1,
                                     (ptrdiff_t[]){1, 1},
                                     (ptrdiff_t[]){LENGTH},
                                     (const wc_stage *[]){stage},
                                     (ptrdiff_t[]){0, LENGTH / 2}};
    wc_multilevel *transform;
    require(wc_multilevel_new(&spec, &transform) == WC_OK, "wc_multilevel_new");
    for (int i = 0; i < LENGTH; i++)
        self.signal[i] = (float)random_real();
    self.transform = transform;
    self.threads = 0;
    self.faults = wc_multilevel_run(transform, self.signal, self.expected, 1) != WC_OK;
    wc_run_together(take_turns, &self, THREADS - 1);
    wc_multilevel_free(transform);
    wc_stage_free(stage);
    return self.faults == 0 && self.threads == THREADS;
}
