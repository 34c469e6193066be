/* The edges of a split that reads its extension as it goes. */
#ifndef WC_FIR_HALO_H
#define WC_FIR_HALO_H

#include "operands.h"

/* What stands at a position of the extended signal, with both rows counted from its start. */
static inline wc_image image_at(const wc_fir *fir, ptrdiff_t length, ptrdiff_t position) {
    if (0 <= position && position < length)
        return (wc_image){position, position, 1, 0};
    wc_image image =
        position < 0 ? fir->halo[0].images[-1 - position] : fir->halo[1].images[position - length];
    image.row += image.row < 0 ? length : 0;
    image.other += image.other < 0 ? length : 0;
    return image;
}

/* One tap's input, with the sign of its image in the weights. */
typedef struct {
    const sample *row, *other;
    sample slope, weights[2];
} source;

_Static_assert(sizeof(source) <= WC_FIR_SOURCE_BYTES, "the scratch has room for each tap");

/* One step of a few items: its inputs and outputs in the first, and the samples to the next. */
typedef struct {
    const source *begin, *end;
    sample *output[2];
    ptrdiff_t items, input_pitch, output_pitch[2];
} step;

/* Only Haar's images slope. */
SPECIALISED void step_vectors(step s, ptrdiff_t item, ptrdiff_t i, int vectors, bool is_haar) {
    const ptrdiff_t at = item * s.input_pitch + i;
    vec sums[2][BLOCK] = {0};
    for (const source *each = s.begin; each < s.end; each++)
        UNROLLED_FOR (int v = 0; v < vectors; v++) {
            vec x = in_register(load(each->row + at + v * LANES));
            if (is_haar && each->slope != 0)
                x += (x - load(each->other + at + v * LANES)) * each->slope;
            UNROLLED_FOR (int c = 0; c < 2; c++)
                sums[c][v] = add_tap(x, splat(each->weights[c]), sums[c][v], is_haar);
        }
    UNROLLED_FOR (int c = 0; c < 2; c++)
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            store(s.output[c] + item * s.output_pitch[c] + i + v * LANES, sums[c][v]);
}

SPECIALISED void step_scalars(step s, ptrdiff_t item, ptrdiff_t i, bool is_haar) {
    const ptrdiff_t at = item * s.input_pitch + i;
    sample sums[2][2] = {0};
    for (const source *each = s.begin; each < s.end; each++)
        UNROLLED_FOR (int k = 0; k < 2; k++) {
            sample x = each->row[at + k];
            if (is_haar && each->slope != 0)
                x += (x - each->other[at + k]) * each->slope;
            UNROLLED_FOR (int c = 0; c < 2; c++)
                sums[c][k] = add_scalar_tap(x, each->weights[c], sums[c][k], is_haar);
        }
    UNROLLED_FOR (int c = 0; c < 2; c++)
        UNROLLED_FOR (int k = 0; k < 2; k++)
            s.output[c][item * s.output_pitch[c] + i + k] = sums[c][k];
}

SPECIALISED void step_across(step s, ptrdiff_t width, bool is_haar) {
    for (ptrdiff_t item = 0; item < s.items; item++)
        if (width >= BLOCK * LANES)
            for (ptrdiff_t i = 0; i < width; i += BLOCK * LANES)
                step_vectors(s, item, wc_min(i, width - BLOCK * LANES), BLOCK, is_haar);
        else if (width >= LANES)
            for (ptrdiff_t i = 0; i < width; i += LANES)
                step_vectors(s, item, wc_min(i, width - LANES), 1, is_haar);
        else
            for (ptrdiff_t i = 0; i < width; i += 2)
                step_scalars(s, item, wc_min(i, width - 2), is_haar);
}

/* Some `steps` of a few items, whose rows are wider than one sample. */
static void split_edge_rows(const wc_fir *fir, const operands *io, wc_range steps, ptrdiff_t items,
                            source *sources) {
    const sample *taps = fir->polyphase;
    const ptrdiff_t width = io->width;
    for (ptrdiff_t k = steps.begin; k < steps.end; k++) {
        source *end = sources;
        for (ptrdiff_t j = 0; j < 2 * fir->pairs; j++) {
            const wc_image image = image_at(fir, io->input->length, 2 * k + fir->offset + j);
            if (image.sign != 0)
                *end++ = (source){row(io->input, image.row, width),
                                  row(io->input, image.other, width),
                                  image.slope,
                                  {image.sign * taps[2 * j], image.sign * taps[2 * j + 1]}};
        }
        step s = {sources, end, .items = items, .input_pitch = io->input->held * width};
        for (int c = 0; c < 2; c++) {
            s.output[c] = row(&io->output[c], k, width);
            s.output_pitch[c] = io->output[c].held * width;
        }
        if (fir->pairs == 1)
            step_across(s, width, true);
        else
            step_across(s, width, false);
    }
}

/* A copy of what some steps read of a few lines, `pitch` apart. */
typedef struct {
    wc_range steps;
    sample *lines;
    ptrdiff_t pitch;
} excerpt;

static inline excerpt excerpt_of(const wc_fir *fir, wc_range steps, sample *memory) {
    return (excerpt){steps, memory + LANES, wc_fir_excerpt_samples(fir, wc_size(steps))};
}

#define REVERSED(i) (LANES - 1 - (i))

/* Where the images past one end of some lines go. */
typedef struct {
    sample *nearest;
    ptrdiff_t outwards; /* -1 or 1 */
    ptrdiff_t pitch, lines;
} border;

static void gather_singly(const wc_fir *fir, const wc_rows *signal, border to, wc_range images) {
    for (ptrdiff_t i = images.begin; i < images.end; i++) {
        const wc_image image =
            image_at(fir, signal->length, to.outwards < 0 ? -1 - i : signal->length + i);
        const sample *from = row(signal, image.row, 1), *other = row(signal, image.other, 1);
        for (ptrdiff_t l = 0, at = 0; l < to.lines; l++, at += signal->held)
            to.nearest[l * to.pitch + i * to.outwards] =
                image.sign == 0    ? 0
                : image.slope == 0 ? from[at] * image.sign
                                   : from[at] + (from[at] - other[at]) * image.slope;
    }
}

/* The first `count` images, and perhaps a vector more. */
SPECIALISED void gather_images(const wc_fir *fir, const wc_rows *signal, border to,
                               ptrdiff_t count) {
    const wc_halo *halo = &fir->halo[to.outwards > 0];
    ptrdiff_t i = wc_min(halo->irregular, count);
    if (i > 0)
        gather_singly(fir, signal, to, (wc_range){0, i});
    for (; i < count; i += LANES) {
        const wc_image image = halo->images[i];
        const ptrdiff_t first =
            image.row + (image.row < 0) * signal->length - (halo->stride < 0) * (LANES - 1);
        if (signal->held < signal->length || signal->origin != 0 || first < 0 ||
            (halo->stride != 0 && first + LANES > signal->length)) {
            gather_singly(fir, signal, to, (wc_range){i, count});
            return;
        }
        const sample *from = (const sample *)signal->data + first;
        sample *place = to.nearest + (to.outwards < 0 ? 1 - LANES - i : i);
        for (ptrdiff_t l = 0; l < to.lines; l++, from += signal->held, place += to.pitch) {
            vec x = halo->stride ? load(from) : splat(image.sign != 0 ? *from : 0);
            if (halo->stride != to.outwards)
                x = SHUFFLE(x, x, REVERSED);
            store(place, x * (sample)image.sign);
        }
    }
}

static void gather(const wc_fir *fir, const wc_rows *signal, excerpt part, ptrdiff_t lines) {
    const ptrdiff_t first = 2 * part.steps.begin + fir->offset, length = signal->length;
    const ptrdiff_t end = first + 2 * (wc_size(part.steps) + fir->pairs - 1);
    const wc_range inside = wc_intersect((wc_range){0, length}, (wc_range){first, end});
    const sample *from = row(signal, inside.begin, 1);
    for (ptrdiff_t l = 0; l < lines; l++, from += signal->held) {
        sample *line = part.lines + l * part.pitch;
        if (wc_size(part.steps) < LANES) { /* idle lanes would be slow on subnormal leftovers */
            store(line + end - first, splat(0));
            store(line + end - first + LANES, splat(0));
        }
        copy_into_slack(line + inside.begin - first, from, wc_size(inside));
    }
    gather_images(fir, signal, (border){part.lines - first - 1, -1, part.pitch, lines}, -first);
    gather_images(fir, signal, (border){part.lines + length - first, 1, part.pitch, lines},
                  end - length);
}

static void split_excerpt(const wc_fir *fir, const operands *io, excerpt part, ptrdiff_t lines) {
    streams s = {.input = {part.lines, part.lines},
                 .input_stride = {part.pitch, part.pitch},
                 .rows = lines,
                 .count = wc_size(part.steps),
                 .padding = fir->padding,
                 .weights = fir->tap_pairs,
                 .pairs = fir->pairs};
    for (int c = 0; c < 2; c++) {
        s.output[c] = row(&io->output[c], part.steps.begin, 1);
        s.output_stride[c] = io->output[c].held;
    }
    if (s.count >= LANES)
        run_decimation(&s);
    else
        for (; s.rows > 0; next_rows(&s, 1))
            decimate_vectors(s, 0, 1, s.count);
}

#endif
