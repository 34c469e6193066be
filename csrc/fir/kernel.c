/* A two-channel FIR stage: its edges, and the loop that suits the width in between. */
#include "halo.h"
#include "patches.h"

/* The streams of the interior outputs `range`, with a row for each step. */
static inline streams interior_streams(const wc_fir *fir, const operands *io, wc_range range) {
    const ptrdiff_t width = io->width;
    streams s = {
        .count = width, .padding = fir->padding, .weights = fir->polyphase, .pairs = fir->pairs};
    const bool splits = fir->base.flow == WC_SPLIT;
    const ptrdiff_t first_input =
        splits ? 2 * range.begin + fir->offset : (range.begin - fir->offset) / 2 - (fir->pairs - 1);
    s.rows = splits ? wc_size(range) : wc_size(range) / 2;
    s.lag = splits ? 2 * width : width;
    for (int c = 0; c < 2; c++) {
        s.input[c] = row(&io->input[c], first_input, width) + (splits ? c * width : 0);
        s.output[c] = row(&io->output[c], range.begin, width) + (splits ? 0 : c * width);
        s.input_stride[c] = s.lag;
        s.output_stride[c] = splits ? width : 2 * width;
    }
    return s;
}

static void run_along(const wc_fir *fir, const operands *io, wc_range range, wc_range lines) {
    streams s = interior_streams(fir, io, range);
    s.count = s.rows;
    s.rows = wc_size(lines);
    for (int c = 0; c < 2; c++) {
        s.input_stride[c] = io->input[c].held;
        s.output_stride[c] = io->output[c].held;
        s.input[c] += lines.begin * s.input_stride[c];
        s.output[c] += lines.begin * s.output_stride[c];
    }
    if (fir->base.flow == WC_SPLIT) {
        s.weights = fir->tap_pairs;
        run_decimation(&s);
    } else {
        run_interpolation(&s);
    }
}

/* Rows too narrow for vectors run as one flat line, with the signal's phases in `scratch`. */
static void run_narrow(const wc_fir *fir, const streams *rows, sample *scratch) {
    const ptrdiff_t width = rows->count, chunk = WC_FIR_CHUNK / width;
    sample *even = scratch, *odd = scratch + fir->base.scratch_bytes / SAMPLE_BYTES / 2;
    streams flat = {.rows = 1,
                    .padding = fir->padding,
                    .weights = fir->polyphase,
                    .pairs = fir->pairs,
                    .lag = width};
    for (ptrdiff_t step = 0; step < rows->rows; step += chunk) {
        const ptrdiff_t steps = wc_min(chunk, rows->rows - step), i = step * width;
        flat.count = steps * width;
        for (int c = 0; c < 2; c++) {
            const bool splits = fir->base.flow == WC_SPLIT;
            flat.input[c] = splits ? (c ? odd : even) : rows->input[c] + i;
            flat.output[c] = splits ? rows->output[c] + i : (c ? odd : even);
        }
        if (fir->base.flow == WC_SPLIT)
            unzip_rows(even, odd, rows->input[0] + 2 * i, steps + fir->pairs - 1, width);
        run_polyphase(&flat);
        if (fir->base.flow == WC_MERGE)
            zip_rows(rows->output[0] + 2 * i, even, odd, steps, width);
    }
}

static void run_interior(const wc_fir *fir, const operands *io, wc_range range, sample *scratch) {
    if (io->width == 1) {
        run_along(fir, io, range, (wc_range){0, 1});
        return;
    }
    const streams rows = interior_streams(fir, io, range);
    /* A short filter costs less than the copy that would fill its vectors. */
    if (io->width < wc_min(WC_FIR_NARROW, fir->pairs <= 2 ? 2 * LANES : WC_FIR_NARROW))
        run_narrow(fir, &rows, scratch);
    else
        run_polyphase(&rows);
}

static void skip_items(operands *io, ptrdiff_t items) {
    for (int c = 0; c < 2; c++) {
        io->input[c] = wc_skip_items(io->input[c], items, io->width * SAMPLE_BYTES);
        io->output[c] = wc_skip_items(io->output[c], items, io->width * SAMPLE_BYTES);
    }
}

static bool holds_whole_lines(const operands *io) {
    bool whole = io->width == 1;
    for (int c = 0; c < 2; c++)
        whole &= io->input[c].origin == 0 && io->input[c].held == io->input[c].length &&
                 io->output[c].held == io->output[c].length;
    return whole;
}

/* Haar's pairs never straddle two lines of even length, so those are one long line. */
static bool lines_join(const wc_fir *fir) {
    return fir->pairs == 1 && fir->offset == 0 && fir->head == 0 && fir->tail == 0 &&
           fir->base.length == 2 * fir->band_length[0];
}

/* The interior streams a few lines into the cache, where the patches then find them. */
static void run_patched_lines(const wc_fir *fir, const operands *io, wc_range interior,
                              ptrdiff_t count) {
    const ptrdiff_t group = fir->by_vector.count ? 2 * BLOCK : count;
    for (ptrdiff_t line = 0; line < count; line += group) {
        const wc_range lines = {line, wc_min(line + group, count)};
        if (!fir->vectors_cover_line)
            run_along(fir, io, interior, lines);
        patch_lines(fir, io, lines);
    }
}

/* The part of the interior that is left when each edge takes whole vectors. */
static wc_range between_edges(wc_range range, wc_range interior) {
    wc_range kept = {range.begin + LANES * wc_ceil_div(interior.begin - range.begin, LANES),
                     range.end};
    if (interior.end < range.end)
        kept.end = kept.begin + LANES * wc_floor_div(interior.end - kept.begin, LANES);
    const ptrdiff_t least = wc_size(interior) < wc_size(range) ? WC_FIR_SHORT * LANES : LANES;
    return wc_size(kept) < least ? (wc_range){range.end, range.end} : kept;
}

/* The edges are copied first and filtered last, by when the copies have left the store buffer. */
static void split_lines(const wc_fir *fir, operands *io, wc_range range, wc_range interior,
                        ptrdiff_t count, sample *scratch) {
    const excerpt head = excerpt_of(fir, (wc_range){range.begin, interior.begin}, scratch);
    const excerpt parts[] = {head, excerpt_of(fir, (wc_range){interior.end, range.end},
                                              scratch + WC_FIR_LINES * head.pitch)};
    for (ptrdiff_t line = 0; line < count; line += WC_FIR_LINES, skip_items(io, WC_FIR_LINES)) {
        const ptrdiff_t lines = wc_min(WC_FIR_LINES, count - line);
        for (const excerpt *part = parts; part < parts + 2; part++)
            if (wc_size(part->steps) > 0)
                gather(fir, io->input, *part, lines);
        if (wc_size(interior) > 0)
            run_along(fir, io, interior, (wc_range){0, lines});
        for (const excerpt *part = parts; part < parts + 2; part++)
            if (wc_size(part->steps) > 0)
                split_excerpt(fir, io, *part, lines);
    }
}

static void run_rows(const wc_fir *fir, operands *io, wc_range range, wc_range interior,
                     ptrdiff_t count, char *scratch) {
    const wc_range edges[] = {{range.begin, interior.begin}, {interior.end, range.end}};
    const ptrdiff_t group = io->width < WC_FIR_NARROW ? WC_FIR_LINES : 1;
    for (ptrdiff_t item = 0; item < count; item++, skip_items(io, 1)) {
        if (!fir->has_halo && wc_size(interior) < wc_size(range))
            patch_rows(fir, io, range);
        for (int side = 0; side < 2 && fir->has_halo && (item & (group - 1)) == 0; side++)
            split_edge_rows(fir, io, edges[side], wc_min(group, count - item), (source *)scratch);
        if (wc_size(interior) > 0)
            run_interior(fir, io, interior, (sample *)scratch);
    }
}

void KERNEL_NAME(wc_fir)(const wc_stage *stage, const wc_job *job) {
    const wc_fir *fir = (const wc_fir *)stage;
    const wc_rows signal = job->signal, low = job->bands[0], high = job->bands[1];
    operands io = stage->flow == WC_SPLIT ? (operands){{signal, signal}, {low, high}, job->width}
                                          : (operands){{low, high}, {signal, signal}, job->width};
    const wc_range interior =
        wc_intersect(job->range, (wc_range){fir->head, io.output[0].length - fir->tail});

    if (holds_whole_lines(&io) && lines_join(fir))
        run_along(fir, &io, (wc_range){0, job->items * interior.end}, (wc_range){0, 1});
    else if (fir->has_halo && io.width == 1)
        split_lines(fir, &io, job->range, between_edges(job->range, interior), job->items,
                    (sample *)job->scratch);
    else if (holds_whole_lines(&io))
        run_patched_lines(fir, &io, interior, job->items);
    else
        run_rows(fir, &io, job->range, interior, job->items, job->scratch);
}
