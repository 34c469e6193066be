/* A dual-tree multilevel against its trees run one at a time, which the FIR suite has checked. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "selftest/harness.h"

enum { MAX_AXES = 3, MAX_LEVELS = 4, MAX_TREES = 1 << MAX_AXES, MAX_SAMPLES = 12000 };

typedef struct {
    wc_flow flow;
    wc_dual_tree dual;
    int axes, levels, trees;
    ptrdiff_t batch[MAX_AXES + 1], length[MAX_AXES];
    ptrdiff_t sizes[MAX_LEVELS + 1];           /* of the signal, then of a tree's band by level */
    ptrdiff_t offsets[MAX_LEVELS * MAX_TREES]; /* in one tree */
    ptrdiff_t tree_size;
    wc_stage *stages[2][2 * MAX_LEVELS * MAX_AXES]; /* under test; and for the reference */
    wc_multilevel *multilevel;
} forest;

static void run_tree(const forest *self, int tree, const double *input, double *output) {
    const wc_stage *stages[MAX_LEVELS * MAX_AXES];
    const int count = self->levels * self->axes;
    for (int i = 0; i < count; i++)
        stages[i] = self->stages[1][(tree >> self->dual.bits[i % self->axes] & 1) * count + i];
    const wc_multilevel_spec spec = {self->axes,   self->levels, self->batch,
                                     self->length, stages,       self->offsets};
    wc_multilevel *multilevel;
    require(wc_multilevel_new(&spec, &multilevel) == WC_OK, "building a tree");
    require(wc_multilevel_run(multilevel, input, output, 1) == WC_OK, "running a tree");
    wc_multilevel_free(multilevel);
}

/* Adds one tree's band into the complex bands, or takes it from them. */
static void tie(const forest *self, int tree, double *band, double *bands, ptrdiff_t size) {
    const bool is_complex = self->dual.complex_signal;
    const int count = is_complex ? self->trees : self->trees / 2;
    const ptrdiff_t numbers = is_complex ? size / 2 : size;
    for (int signs = 0; signs < count; signs++) {
        double complex weight = 1 / sqrt(count);
        for (int bit = 1; bit < self->trees; bit *= 2)
            weight *= !(tree & bit) ? 1 : signs & bit ? -I : I;
        for (ptrdiff_t i = 0; i < numbers; i++) {
            double *z = bands + 2 * (signs * numbers + i), *x = band + (is_complex ? 2 * i : i);
            const bool splits = self->flow == WC_SPLIT;
            const double complex term = splits ? weight * (x[0] + (is_complex ? I * x[1] : 0))
                                               : conj(weight) * (z[0] + I * z[1]);
            (splits ? z : x)[0] += creal(term);
            if (splits || is_complex)
                (splits ? z : x)[1] += cimag(term);
        }
    }
}

static ptrdiff_t signal_size(const forest *self) {
    return self->sizes[0] * (self->dual.continues ? self->trees : 1);
}

static void reference(const void *context, double *input, double *output) {
    const forest *self = context;
    const bool splits = self->flow == WC_SPLIT;
    double *all = splits ? output : input, *term = malloc(self->sizes[0] * sizeof *term);
    const ptrdiff_t approx = self->sizes[self->levels];
    memset(output, 0,
           (splits ? self->trees * self->tree_size : signal_size(self)) * sizeof *output);
    for (int t = 0; t < self->trees; t++) {
        double *one = calloc(self->tree_size, sizeof *one);
        const ptrdiff_t start = self->dual.continues ? t * self->sizes[0] : 0;
        if (splits)
            run_tree(self, t, input + start, one);
        memcpy(splits ? all + t * approx : one, splits ? one : all + t * approx,
               approx * sizeof *one);
        for (int i = 0; i < self->levels * self->trees; i++)
            if (i % self->trees)
                tie(self, t, one + self->offsets[i], all + self->trees * self->offsets[i],
                    self->sizes[1 + i / self->trees]);
        if (!splits)
            run_tree(self, t, one, term);
        for (ptrdiff_t i = 0; i < self->sizes[0] && !splits; i++)
            output[start + i] += term[i];
        free(one);
    }
    free(term);
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    return wc_multilevel_run(((const forest *)context)->multilevel, input, output, workers);
}

static void choose_shape(forest *self) {
    double samples;
    do {
        samples = 1;
        for (int a = 0; a <= self->axes; samples *= (double)self->batch[a++])
            self->batch[a] = random_between(0, 2) ? 1 : random_between(1, 20);
        for (int a = 0; a < self->axes; samples *= (double)self->length[a++])
            self->length[a] = random_between(1, (ptrdiff_t)1 << random_between(2, 13));
    } while (samples > MAX_SAMPLES);
    self->batch[self->axes] *= 1 + self->dual.complex_signal;
    self->sizes[0] = (ptrdiff_t)samples * (1 + self->dual.complex_signal);
}

/* At the first level the twins are a sample apart. */
static void choose_stages(forest *self, int level, int axis, ptrdiff_t length) {
    const unsigned seed = (unsigned)random_between(0, 1 << 30);
    const ptrdiff_t taps = 2 * random_between(1, 6), offset = random_between(2 - taps, 0);
    for (int twin = 0; twin < 2; twin++)
        for (int kind = 0; kind < 2; kind++) {
            random_seed(seed + twin);
            self->stages[kind][(twin * self->levels + level) * self->axes + axis] =
                random_fir_stage(self->flow, kind ? WC_F64 : self->dual.type, self->dual.isa, taps,
                                 offset - (level == 0 && twin == 0 && !self->dual.continues),
                                 length);
        }
}

bool check_forest(wc_isa isa) {
    forest self = {.dual.isa = isa};
    self.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.dual.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.dual.complex_signal = random_between(0, 3) == 0;
    self.dual.continues = random_between(0, 3) == 0;
    self.axes = (int)random_between(1, MAX_AXES);
    self.levels = (int)random_between(1, MAX_LEVELS);
    self.trees = 1 << self.axes;
    choose_shape(&self);

    for (int j = 1; j <= self.levels; j++)
        self.sizes[j] = self.batch[self.axes];
    for (int a = 0, turn = (int)random_between(0, 2); a < self.axes; a++) {
        self.dual.bits[a] = (a + turn) % self.axes;
        for (ptrdiff_t j = 0, length = self.length[a]; j < self.levels; j++) {
            choose_stages(&self, (int)j, a, length);
            length = (length + 1) / 2;
            self.sizes[j + 1] *= self.batch[a] * length;
        }
    }
    ptrdiff_t offsets[MAX_LEVELS * MAX_TREES] = {0};
    self.tree_size = self.sizes[self.levels];
    for (int i = 0; i < self.levels * self.trees; i++)
        if (i % self.trees) {
            self.offsets[i] = self.tree_size;
            offsets[i] = self.trees * self.tree_size;
            self.tree_size += self.sizes[1 + i / self.trees];
        }

    const wc_multilevel_spec spec = {
        self.axes, self.levels, self.batch, self.length, (const wc_stage *const *)self.stages[0],
        offsets};
    require(wc_dual_tree_new(&spec, &self.dual, &self.multilevel) == WC_OK, "building a dual tree");
    const ptrdiff_t sizes[] = {signal_size(&self), self.trees * self.tree_size};
    const bool merges = self.flow == WC_MERGE;
    const bool ok =
        check_runs(&(trial){self.dual.type, sizes[merges], sizes[!merges], &self, reference, run});
    wc_multilevel_free(self.multilevel);
    for (int i = 0; i < 2 * self.levels * self.axes; i++)
        for (int kind = 0; kind < 2; kind++)
            wc_stage_free(self.stages[kind][i]);
    return ok;
}
