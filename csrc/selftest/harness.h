/* Random transforms checked against plain C. Each kind of stage supplies a `subject`. */
#ifndef WC_HARNESS_H
#define WC_HARNESS_H

#include "driver/stage.h"

/* A random bank and boundary, in one flow. */
typedef struct subject subject;
struct subject {
    wc_flow flow;
    wc_type type;
    int channels;
    ptrdiff_t (*band_length)(const subject *self, ptrdiff_t length, int channel);
    wc_stage *(*stage)(const subject *self, ptrdiff_t length, wc_isa isa);
    /* One line, the slow way. The bands lie one after another. */
    void (*reference)(const subject *self, ptrdiff_t length, const double *input, double *output);
};

/* Both limits are included. */
ptrdiff_t random_between(ptrdiff_t low, ptrdiff_t high);
double random_real(void);
void random_seed(unsigned seed);

/* Runs `self` on a random array; prints what is wrong and returns false if anything is. */
bool check_random_multilevel(const subject *self, wc_isa isa);

/* The same for a split and then a merge, in place. */
bool check_random_in_place(const subject *split, const subject *merge, wc_isa isa);

/* Some code under test, and plain C that does the same. */
typedef struct {
    wc_type type;
    ptrdiff_t inputs, outputs;
    const void *context;
    void (*reference)(const void *context, double *input, double *output);
    wc_status (*run)(const void *context, void *input, void *output, int workers);
} trial;

/* Compares them on random input between guard bytes, on one thread and on several. */
bool check_runs(const trial *self);

/* Runs a quincunx `level` on joined bands, with the signal behind a port if it is `ported`. */
typedef struct {
    wc_flow flow;
    wc_type type;
    wc_isa isa;
    bool ported;
    ptrdiff_t items, rows, columns, low_size;
    const void *level;
    wc_status (*run)(const void *level, const wc_images *images, int workers);
} image_trial;

wc_status run_on_images(const image_trial *self, void *input, void *output, int workers);

/* Ends the program if `condition` is false. */
void require(bool condition, const char *what);

/* With random weights, and two bands of half the length, rounded up. */
wc_stage *random_fir_stage(wc_flow flow, wc_type type, wc_isa isa, ptrdiff_t tap_count,
                           ptrdiff_t offset, ptrdiff_t length);

bool check_fir(wc_isa isa);
bool check_forest(wc_isa isa);
bool check_stationary(wc_isa isa);
bool check_shifts(wc_isa isa);
bool check_stream(wc_isa isa);
bool check_shrink(wc_isa isa);
bool check_adaptive(wc_isa isa);
bool check_costs(wc_isa isa);
bool check_ladder(wc_isa isa);
bool check_in_place(wc_isa isa);
bool check_view(wc_isa isa);
bool check_extension(wc_isa isa);
bool check_lifting(wc_isa isa);
bool check_mband(wc_isa isa);
bool check_quincunx(wc_isa isa);
bool check_allpass(wc_isa isa);
bool check_allpass_quincunx(wc_isa isa);
bool check_extremes(wc_isa isa);
bool check_bandpass(wc_isa isa);
bool check_squeeze(wc_isa isa);
bool check_path(wc_isa isa);
bool check_sharing(wc_isa isa);

#endif
