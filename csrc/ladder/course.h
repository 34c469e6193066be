/* A ladder's way along an axis, and the buffers that stand in for the ends of a row. */
#ifndef WC_COURSE_H
#define WC_COURSE_H

#include "climb.h"

/* Pairs that run at once along a row. They are independent enough to fill each other's waits. */
enum { BLOCK_VECTORS = VECTOR_BYTES == 64 ? 1 : 2, BLOCK = BLOCK_VECTORS * LANES };

/* Pair j goes in at position input + 2j, and one comes out at output + 2j. */
typedef struct {
    ptrdiff_t input, output, pairs;
} course;

/* The course that gives the positions `outputs`. */
static inline course course_to(const wc_ladder *given, ladder_shape shape, wc_range outputs) {
    const ptrdiff_t parity = given->band_parity + (shape.merges ? given->lead : 0);
    const ptrdiff_t first = outputs.begin - ((outputs.begin - parity) & 1) - 2 * depth(shape);
    return (course){first + (shape.merges ? -given->lead : given->lead), first,
                    (outputs.end - first + 1) / 2};
}

/* The position inside `count` that another stands for, or -1 for a zero. */
static inline ptrdiff_t source_of(const wc_ladder *given, ptrdiff_t count, ptrdiff_t position) {
    if (0 <= position && position < count)
        return position;
    wc_term terms[WC_MAX_TERMS];
    return wc_extend(given->extension, 2, count, position, terms) ? terms->index : -1;
}

/* One side of a row is a strand of the signal, or two of the bands: that of u and that of v. */
typedef struct {
    ptrdiff_t count, first; /* its positions, and that of the course's first pair */
    int strands;
} side;

static inline ptrdiff_t strand_start(side s, int strand) {
    return s.strands == 1 ? s.first : (s.first + strand) >> 1;
}

static inline ptrdiff_t strand_length(side s, int strand) {
    return s.strands == 1 ? s.count : (s.count + 1 - ((s.first + strand) & 1)) / 2;
}

static inline wc_range blocks_inside(side s) {
    return (wc_range){wc_max(wc_ceil_div(-s.first, 2 * BLOCK), 0),
                      wc_floor_div(s.count - s.first, 2 * BLOCK)};
}

/* The part of a strand that a leg's buffer stands for, and the images that fill the rest. */
enum { MAX_IMAGES = 6 * WC_LADDER_SLACK };

typedef struct {
    ptrdiff_t in_row, in_buffer, count;
    int image_count;
    struct {
        ptrdiff_t in_row, in_buffer;
    } images[MAX_IMAGES];
} excerpt;

/* Some blocks at an end of a row. The input or the output is NULL if it can stay where it lies. */
typedef struct {
    wc_range blocks;
    sample *buffers[2]; /* of the input and the output, each as [row][strand] */
    excerpt inputs[2], outputs[2];
} leg;

static inline sample *buffer_of(const leg *l, bool is_output, int row, int strand) {
    return l->buffers[is_output] + (2 * row + strand) * WC_LADDER_LEG;
}

static inline ptrdiff_t samples_in(side s, ptrdiff_t blocks) {
    return blocks * 2 * BLOCK / s.strands;
}

static inline void find_excerpt(excerpt *part, side s, int strand, wc_range blocks) {
    const ptrdiff_t first = strand_start(s, strand) + samples_in(s, blocks.begin);
    const wc_range inside = wc_intersect((wc_range){first, first + samples_in(s, wc_size(blocks))},
                                         (wc_range){0, strand_length(s, strand)});
    part->in_row = wc_size(inside) ? inside.begin : 0;
    part->in_buffer = inside.begin - first;
    part->count = wc_size(inside);
    part->image_count = 0;
}

/* Extensions of the bands keep each position in its channel. */
static inline void find_images(leg *l, const wc_ladder *given, side s, ptrdiff_t pairs) {
    const ptrdiff_t first = s.first + 2 * BLOCK * l->blocks.begin, halves = s.strands - 1;
    const wc_range read = {first, s.first + 2 * wc_min(BLOCK * l->blocks.end, pairs)};
    const wc_range outside[] = {{read.begin, wc_min(read.end, 0)},
                                {wc_max(read.begin, s.count), read.end}};
    for (const wc_range *each = outside; each < outside + 2; each++)
        for (ptrdiff_t position = each->begin; position < each->end; position++) {
            const ptrdiff_t source = source_of(given, s.count, position);
            excerpt *part = &l->inputs[(position - first) & halves];
            part->images[part->image_count].in_row = source >> halves;
            part->images[part->image_count].in_buffer = (position - first) >> halves;
            part->image_count += source >= 0;
        }
}

/* Takes its buffers from `memory`, and returns the rest of that. */
static inline sample *plan_leg(leg *l, const wc_ladder *given, const side sides[2], wc_range blocks,
                               ptrdiff_t pairs, sample *memory) {
    l->blocks = blocks;
    for (int is_output = 0; is_output < 2; is_output++, memory += 4 * WC_LADDER_LEG) {
        const side s = sides[is_output];
        const wc_range inside = blocks_inside(s);
        const bool is_buffered =
            wc_size(blocks) > 0 && (blocks.begin < inside.begin || blocks.end > inside.end);
        l->buffers[is_output] = is_buffered ? memory : NULL;
        for (int strand = 0; strand < s.strands && is_buffered; strand++) {
            find_excerpt(is_output ? &l->outputs[strand] : &l->inputs[strand], s, strand, blocks);
            for (int row = 0; row < 2 && !is_output; row++)
                memset(buffer_of(l, false, row, strand), 0,
                       samples_in(s, wc_size(blocks)) * sizeof(sample));
        }
    }
    if (l->buffers[0])
        find_images(l, given, sides[0], pairs);
    return memory;
}

/* Two rows of one side, as [row][strand]. */
typedef struct {
    sample *at[2][2];
} row_pair;

SPECIALISED void fill_leg(const leg *l, const row_pair *rows, int strands) {
    UNROLLED_FOR (int strand = 0; strand < strands; strand++) {
        const excerpt *part = &l->inputs[strand];
        UNROLLED_FOR (int row = 0; row < 2; row++)
            copy_exactly(buffer_of(l, false, row, strand) + part->in_buffer,
                         rows->at[row][strand] + part->in_row, part->count);
        for (int i = 0; i < part->image_count; i++)
            UNROLLED_FOR (int row = 0; row < 2; row++)
                buffer_of(l, false, row, strand)[part->images[i].in_buffer] =
                    rows->at[row][strand][part->images[i].in_row];
    }
}

SPECIALISED void empty_leg(const leg *l, const row_pair *rows, int strands) {
    UNROLLED_FOR (int strand = 0; strand < strands; strand++) {
        const excerpt *part = &l->outputs[strand];
        UNROLLED_FOR (int row = 0; row < 2; row++)
            copy_exactly(rows->at[row][strand] + part->in_row,
                         buffer_of(l, true, row, strand) + part->in_buffer, part->count);
    }
}

#endif
