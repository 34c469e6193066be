/* Both axes of an image through their ladders at once, two rows at a time.
 *
 * The ladder along the rows keeps its memory in registers, and the one across them in a few rows of
 * scratch. A split goes across first and a merge along first, as rounding requires.
 */
#include "course.h"

enum { LEGS = 3, LEAST_AHEAD = 512, MOST_AHEAD = 16384 };

typedef struct {
    const wc_ladder *ladder;
    const wc_job *job;
    side sides[2]; /* of a row: the input and the output */
    leg legs[LEGS];
    vec *memory;
    sample *zeros, *discard;
} image;

/* Block `index` of two rows, as [row][u or v][vector]. */
typedef vec block[2][2][BLOCK_VECTORS];

SPECIALISED void move_block(block x, const row_pair *rows, ptrdiff_t index, bool of_signal,
                            bool loads, ptrdiff_t ahead) {
    UNROLLED_FOR (int r = 0; r < 2; r++)
        UNROLLED_FOR (int strand = 0; strand < 2 - of_signal; strand++) {
            sample *at = rows->at[r][strand] + (index * BLOCK << of_signal);
            prefetch_at(at, BLOCK << of_signal, of_signal ? 4 * ahead : ahead);
            UNROLLED_FOR (int i = 0; i < BLOCK_VECTORS; i++)
                if (of_signal && loads)
                    load_unzipped(at + 2 * i * LANES, &x[r][0][i], &x[r][1][i]);
                else if (of_signal)
                    store_zipped(at + 2 * i * LANES, x[r][0][i], x[r][1][i]);
                else if (loads)
                    x[r][strand][i] = load(at + i * LANES);
                else
                    store(at + i * LANES, x[r][strand][i]);
        }
}

SPECIALISED void climb_across(const ladder *self, block x, vec *memory) {
    vec u[2 * BLOCK_VECTORS], v[2 * BLOCK_VECTORS];
    UNROLLED_FOR (int i = 0; i < 2 * BLOCK_VECTORS; i++) {
        u[i] = x[0][i % 2][i / 2];
        v[i] = x[1][i % 2][i / 2];
    }
    climb_unscaled(self, (flight){u, v, memory, 2 * BLOCK_VECTORS, .line = 1});
    UNROLLED_FOR (int i = 0; i < 2 * BLOCK_VECTORS; i++) {
        x[0][i % 2][i / 2] = u[i];
        x[1][i % 2][i / 2] = v[i];
    }
}

SPECIALISED void climb_along(const ladder *self, block x, vec *memory) {
    vec u[2 * BLOCK_VECTORS], v[2 * BLOCK_VECTORS];
    UNROLLED_FOR (int i = 0; i < 2 * BLOCK_VECTORS; i++) {
        u[i] = x[i / BLOCK_VECTORS][0][i % BLOCK_VECTORS];
        v[i] = x[i / BLOCK_VECTORS][1][i % BLOCK_VECTORS];
    }
    climb_unscaled(self, (flight){u, v, memory, 2 * BLOCK_VECTORS, BLOCK_VECTORS, .along = true});
    UNROLLED_FOR (int i = 0; i < 2 * BLOCK_VECTORS; i++) {
        x[i / BLOCK_VECTORS][0][i % BLOCK_VECTORS] = u[i];
        x[i / BLOCK_VECTORS][1][i % BLOCK_VECTORS] = v[i];
    }
}

/* Some blocks of two rows. While the ladder across only `warms` up, there are no outputs. */
typedef struct {
    row_pair from, to;
    ptrdiff_t blocks;
    ptrdiff_t ahead;     /* bytes to the next row of a band, which is prefetched */
    vec *across, *along; /* the two memories */
    bool warms;
} stretch;

SPECIALISED void scale_block(block x, vec factors[2][2]) {
    UNROLLED_FOR (int i = 0; i < 4 * BLOCK_VECTORS; i++)
        x[i % 2][i / 2 % 2][i / 4] = SCALED(x[i % 2][i / 2 % 2][i / 4], factors[i % 2][i / 2 % 2]);
}

SPECIALISED void climb_stretch(const wc_ladder *given, ladder_shape shape, stretch s) {
    const ladder self = make_ladder(given, shape);
    const bool scales = depth(shape) > 0;
    vec along[2 * WC_LADDER_MEMORY], factors[2][2];
    UNROLLED_FOR (int i = 0; i < 2 * depth(shape); i++)
        along[i] = s.along[i];
    UNROLLED_FOR (int i = 0; i < 4; i++)
        factors[i / 2][i % 2] = self.factors[i / 2] * self.factors[i % 2];

    for (ptrdiff_t b = 0; b < s.blocks; b++, s.across += 2 * BLOCK_VECTORS * depth(shape)) {
        block x;
        move_block(x, &s.from, b, !shape.merges, true, s.ahead);
        if (shape.merges && scales)
            scale_block(x, factors);
        if (shape.merges)
            climb_along(&self, x, along);
        climb_across(&self, x, s.across);
        if (depth(shape) > 0 && s.warms)
            continue;
        if (!shape.merges)
            climb_along(&self, x, along);
        if (!shape.merges && scales)
            scale_block(x, factors);
        move_block(x, &s.to, b, shape.merges, false, s.ahead);
    }
    UNROLLED_FOR (int i = 0; i < 2 * depth(shape); i++)
        s.along[i] = along[i];
}

typedef void loop(const wc_ladder *given, const stretch *s);

#define EACH_FORM(each) each(WC_NO_RUNGS) each(WC_TWO_RUNGS) each(WC_FOUR_RUNGS) FLOAT_FORMS(each)
#if INTEGER
#define FLOAT_FORMS(each)
#else
#define FLOAT_FORMS(each) each(WC_BUTTERFLY) each(WC_TWO_TURNS)
#endif

#define DEFINE_LOOP(flow, form)                                                                    \
    static void flow##_##form(const wc_ladder *given, const stretch *s) {                          \
        climb_stretch(given, (ladder_shape){form, flow == WC_MERGE}, *s);                          \
    }
#define DEFINE_LOOPS(form) DEFINE_LOOP(WC_SPLIT, form) DEFINE_LOOP(WC_MERGE, form)
#define LIST_LOOPS(form) [form] = {WC_SPLIT_##form, WC_MERGE_##form},

EACH_FORM(DEFINE_LOOPS)
static loop *const loops[][2] = {EACH_FORM(LIST_LOOPS)};

/* Where a leg's first block lies: in the rows themselves, or in its buffer. */
SPECIALISED void find_start(row_pair *start, const leg *l, side s, bool is_output,
                            const row_pair *rows, int strands) {
    s.strands = strands;
    UNROLLED_FOR (int r = 0; r < 2; r++)
        UNROLLED_FOR (int strand = 0; strand < strands; strand++)
            start->at[r][strand] = l->buffers[is_output]
                                       ? buffer_of(l, is_output, r, strand)
                                       : rows->at[r][strand] + strand_start(s, strand) +
                                             samples_in(s, l->blocks.begin);
}

SPECIALISED void climb_rows(const image *self, ladder_shape shape, const row_pair rows[2],
                            bool warms) {
    const bool merges = shape.merges;
    stretch s;
    s.across = self->memory + 2 * WC_LADDER_MEMORY;
    s.along = self->memory;
    s.warms = warms;
    s.ahead = wc_clamp(self->job->width * SAMPLE_BYTES / 2, LEAST_AHEAD, MOST_AHEAD);
    const leg *const end = self->legs + LEGS;
    for (const leg *l = self->legs; l < end; l++) {
        if ((s.blocks = wc_size(l->blocks)) == 0)
            continue;
        if (l->buffers[0])
            fill_leg(l, &rows[0], 1 + merges);
        find_start(&s.from, l, self->sides[0], false, &rows[0], 1 + merges);
        find_start(&s.to, l, self->sides[1], true, &rows[1], 2 - merges);
        loops[shape.form][merges](self->ladder, &s);
        s.across += s.blocks * 2 * BLOCK_VECTORS * depth(shape);
    }
    for (const leg *l = self->legs; l < end && !warms; l++)
        if (l->buffers[1])
            empty_leg(l, &rows[1], 2 - merges);
}

/* The strands of the row at `position`, or `otherwise` if the job does not hold it. */
SPECIALISED void locate(const image *self, sample *strands[2], side s, bool of_signal,
                        ptrdiff_t item, ptrdiff_t position, sample *otherwise) {
    s.strands = 2 - of_signal;
    UNROLLED_FOR (int strand = 0; strand < s.strands; strand++) {
        const wc_rows *rows =
            of_signal ? &self->job->signal
                      : &self->job->bands[2 * (position & 1) + ((s.first + strand) & 1)];
        const ptrdiff_t slot = wc_slot(rows, position >> !of_signal);
        strands[strand] =
            position >= 0 && slot >= 0 && slot < rows->held
                ? (sample *)rows->data + (item * rows->held + slot) * strand_length(s, strand)
                : otherwise;
    }
}

static void plan_rows(image *self, const wc_stage *inner, ladder_shape shape) {
    const ptrdiff_t length = self->job->width,
                    coefficients = wc_stage_band_length(inner, length, 0) +
                                   wc_stage_band_length(inner, length, 1);
    const ptrdiff_t outputs = shape.merges ? length : coefficients;
    const course way = course_to(self->ladder, shape, (wc_range){0, outputs});
    self->sides[0] = (side){shape.merges ? coefficients : length, way.input, 1 + shape.merges};
    self->sides[1] = (side){outputs, way.output, 2 - shape.merges};

    const ptrdiff_t blocks = wc_ceil_div(way.pairs, BLOCK);
    wc_range body = {0, blocks};
    for (int s = 0; s < 2; s++)
        body = wc_intersect(body, blocks_inside(self->sides[s]));
    const ptrdiff_t cuts[LEGS + 1] = {0, body.begin, body.end, blocks};
    sample *memory = (sample *)self->job->scratch;
    for (int l = 0; l < LEGS; l++) {
        sample *rest = plan_leg(&self->legs[l], self->ladder, self->sides,
                                (wc_range){cuts[l], cuts[l + 1]}, way.pairs, memory);
        memory = l == 1 ? memory : rest; /* the body needs no buffer */
    }

    const ptrdiff_t row_samples = 2 * BLOCK * (blocks + 1);
    self->memory = (vec *)memory;
    self->zeros = memory + 2 * WC_LADDER_MEMORY * LANES + depth(shape) * 2 * BLOCK * blocks;
    self->discard = self->zeros + row_samples;
    memset(self->memory, 0, (self->discard - memory) * sizeof(sample));
}

SPECIALISED void run(image *self, const wc_stage *inner, ladder_shape shape) {
    const wc_job *job = self->job;
    const ptrdiff_t coefficients = job->bands[0].length + job->bands[2].length;
    const ptrdiff_t inputs = shape.merges ? coefficients : job->signal.length;
    const wc_range outputs =
        shape.merges ? job->range
                     : (wc_range){2 * job->range.begin, wc_min(2 * job->range.end, coefficients)};
    const course way = course_to(self->ladder, shape, outputs);
    plan_rows(self, inner, shape);

    for (ptrdiff_t item = 0; item < job->items; item++)
        for (ptrdiff_t pair = 0; pair < way.pairs; pair++) {
            row_pair rows[2];
            UNROLLED_FOR (int r = 0; r < 2; r++) {
                const ptrdiff_t input = source_of(self->ladder, inputs, way.input + 2 * pair + r);
                const ptrdiff_t output = way.output + 2 * pair + r;
                const bool is_kept = outputs.begin <= output && output < outputs.end;
                locate(self, rows[0].at[r], self->sides[0], !shape.merges, item, input,
                       self->zeros);
                locate(self, rows[1].at[r], self->sides[1], shape.merges, item,
                       is_kept ? output : -1, self->discard);
            }
            climb_rows(self, shape, rows, pair < depth(shape));
        }
}

void KERNEL_NAME(wc_ladder)(const wc_stage *outer, const wc_stage *inner, const wc_job *job) {
    image self;
    self.ladder = outer->fusion.ladder;
    self.job = job;
    if (outer->flow == WC_MERGE)
        run(&self, inner, (ladder_shape){outer->fusion.form, true});
    else
        run(&self, inner, (ladder_shape){outer->fusion.form, false});
}
