/* A signal as its user holds it, as a port of the driver.
 *
 * A run of samples in C order is a few boxes of the array, and a box is planes. Each plane has the
 * last axis, and whichever other lies closest in memory. */
#include <stdatomic.h>
#include <stdlib.h>

#include "convert.h"
#include "driver/multilevel.h"
#include "runtime/dispatch.h"

enum {
    NARROW = 8,       /* a last axis shorter than this is no line to run along */
    PANEL = 64,       /* the side of a square that is converted and turned in the first cache */
    TURN_BYTES = 512, /* of a column that repay the trip to memory */
};

typedef struct {
    ptrdiff_t length, step; /* the step is in numbers */
    ptrdiff_t pitch;        /* in samples */
} dimension;

typedef struct {
    wc_port port;
    const wc_view *view;
    const wc_kernels *kernels;
    wc_flow flow;
    ptrdiff_t number_bytes, sample_bytes;
    int last;
    dimension axes[WC_MAX_DIMENSIONS];
    bool measures;
    _Atomic int64_t bounds[2];
} walker;

static ptrdiff_t distance(dimension axis) {
    return axis.step < 0 ? -axis.step : axis.step;
}

static void convert(const walker *self, dimension rows, dimension along, char *numbers,
                    char *samples) {
    self->kernels->convert[self->view->type](
        &(wc_lines){self->flow, self->view->format, rows.length, along.length, numbers, samples,
                    rows.step, along.step, rows.pitch, along.pitch});
}

/* Between `rows` of samples and their transpose, whose lines are `pitch` apart. */
static void turn(const walker *self, dimension rows, ptrdiff_t columns, char *turned,
                 ptrdiff_t pitch, char *samples) {
    const wc_plane plane =
        self->flow == WC_SPLIT
            ? (wc_plane){turned, samples, columns, rows.length, pitch, rows.pitch}
            : (wc_plane){samples, turned, rows.length, columns, rows.pitch, pitch};
    self->kernels->turn[self->sample_bytes == 4 ? WC_F32 : WC_F64](&plane);
}

/* The panel that holds `index`. The last one moves back, rather than be too small to turn. */
static wc_range panel_at(ptrdiff_t index, ptrdiff_t length) {
    return (wc_range){wc_min(index, length - WC_TURN_LEAST), wc_min(index + PANEL, length)};
}

static void move_turned(const walker *self, dimension rows, dimension columns, char *numbers,
                        char *samples) {
    static const wc_format own[WC_TYPE_COUNT] = {WC_FLOAT32, WC_FLOAT64, WC_INT32, WC_INT64};
    if (self->view->format == own[self->view->type] && rows.step == 1) {
        turn(self, rows, columns.length, numbers, columns.step, samples);
        return;
    }
    _Alignas(WC_CACHE_LINE) char panel[PANEL * PANEL * sizeof(double)];
    for (ptrdiff_t column = 0; column < columns.length; column += PANEL)
        for (ptrdiff_t row = 0; row < rows.length; row += PANEL) {
            const wc_range down = panel_at(row, rows.length),
                           across = panel_at(column, columns.length);
            char *its_numbers = numbers + (down.begin * rows.step + across.begin * columns.step) *
                                              self->number_bytes;
            char *its_samples =
                samples + (down.begin * rows.pitch + across.begin) * self->sample_bytes;
            const dimension lines = {wc_size(across), columns.step, PANEL},
                            line = {wc_size(down), rows.step, 1};
            if (self->flow == WC_SPLIT)
                convert(self, lines, line, its_numbers, panel);
            turn(self, (dimension){line.length, .pitch = rows.pitch}, lines.length, panel, PANEL,
                 its_samples);
            if (self->flow == WC_MERGE)
                convert(self, lines, line, its_numbers, panel);
        }
}

static void move_plane(const walker *self, dimension rows, dimension columns, char *numbers,
                       char *samples) {
    const bool is_turned = rows.step != 0 && distance(rows) < distance(columns);
    if (is_turned && wc_min(rows.length, columns.length) >= WC_TURN_LEAST) {
        move_turned(self, rows, columns, numbers, samples);
    } else if (rows.length > columns.length && (is_turned || columns.length < NARROW)) {
        /* Down the columns, on few enough rows for them to stay in cache from one to the next. */
        for (ptrdiff_t row = 0; row < rows.length; row += 8 * PANEL)
            convert(self, columns,
                    (dimension){wc_min(8 * PANEL, rows.length - row), rows.step, rows.pitch},
                    numbers + row * rows.step * self->number_bytes,
                    samples + row * rows.pitch * self->sample_bytes);
    } else {
        convert(self, rows, columns, numbers, samples);
    }
}

/* A box has `count` indices of `axis`, and the whole of each axis after it. */
typedef struct {
    int axis, row_axis;
    ptrdiff_t count;
} box;

static dimension side(const walker *self, box shape, int axis) {
    dimension whole = self->axes[axis];
    whole.length = axis == shape.axis ? shape.count : whole.length;
    return whole;
}

static void move_planes(const walker *self, box shape, int axis, char *numbers, char *samples) {
    axis += axis == shape.row_axis;
    const dimension along = side(self, shape, axis);
    if (axis == self->last) {
        const dimension rows =
            shape.row_axis < 0 ? (dimension){1} : side(self, shape, shape.row_axis);
        move_plane(self, rows, along, numbers, samples);
        return;
    }
    for (ptrdiff_t i = 0; i < along.length; i++)
        move_planes(self, shape, axis + 1, numbers + i * along.step * self->number_bytes,
                    samples + i * along.pitch * self->sample_bytes);
}

static void move_box(const walker *self, box shape, char *numbers, char *samples) {
    shape.row_axis = -1;
    for (int axis = shape.axis + (shape.count == 1); axis < self->last; axis++)
        if (shape.row_axis < 0 ||
            distance(self->axes[axis]) <= distance(self->axes[shape.row_axis]))
            shape.row_axis = axis;
    move_planes(self, shape, shape.axis, numbers, samples);
}

/* Moves a `run` of the samples that the axes from `axis` on hold. */
static void move_run(const walker *self, int axis, wc_range run, char *numbers, char *samples) {
    const dimension along = self->axes[axis];
    while (run.begin < run.end) {
        const ptrdiff_t index = run.begin / along.pitch, within = run.begin % along.pitch;
        const ptrdiff_t count = within ? 0 : wc_size(run) / along.pitch;
        const ptrdiff_t moved =
            count ? count * along.pitch : wc_min(along.pitch - within, wc_size(run));
        char *first = numbers + index * along.step * self->number_bytes;
        if (count)
            move_box(self, (box){.axis = axis, .count = count}, first, samples);
        else
            move_run(self, axis + 1, (wc_range){within, within + moved}, first, samples);
        run.begin += moved;
        samples += moved * self->sample_bytes;
    }
}

static void measure(walker *self, const char *samples, ptrdiff_t count) {
    int64_t found[2];
    self->kernels->extremes[self->view->type](samples, count, found);
    for (int end = 0; end < 2; end++) {
        int64_t known = self->bounds[end];
        while ((end ? found[end] > known : found[end] < known) &&
               !atomic_compare_exchange_weak(&self->bounds[end], &known, found[end])) {
        }
    }
}

static void move(wc_port *port, wc_range samples, char *buffer) {
    walker *self = (walker *)port;
    move_run(self, 0, samples, self->view->data, buffer);
    if (self->measures)
        measure(self, buffer, wc_size(samples));
}

/* The axis that lies closest in memory. */
static dimension closest(const walker *self) {
    dimension best = self->axes[self->last];
    for (const dimension *axis = self->axes; axis < self->axes + self->last; axis++)
        if (axis->step != 0 && distance(*axis) < distance(best))
            best = *axis;
    return best;
}

/* Axes of one index go, and those that continue each other are joined. */
static bool init(walker *self, const wc_view *view, wc_flow flow) {
    self->port = (wc_port){move};
    self->view = view;
    self->kernels = wc_kernels_for(view->isa);
    self->flow = flow;
    self->measures = false;
    if (!self->kernels || view->type >= WC_TYPE_COUNT || view->format > WC_FLOAT64 ||
        view->dimensions > WC_MAX_DIMENSIONS ||
        (wc_is_integer(view->type) && view->format >= WC_FLOAT16) ||
        (flow == WC_MERGE && view->format == WC_FLOAT16))
        return false;
    self->number_bytes = wc_format_bytes(view->format);
    self->sample_bytes = wc_type_bytes(view->type);

    dimension *axis = self->axes;
    *axis = (dimension){1, 1};
    for (int d = 0; d < view->dimensions; d++) {
        const dimension next = {view->shape[d], wc_floor_div(view->strides[d], self->number_bytes)};
        if (next.length < 1)
            return false;
        if (next.length == 1)
            continue;
        if (axis->length == 1 || axis->step == next.length * next.step)
            *axis = (dimension){axis->length * next.length, next.step};
        else
            *++axis = next;
    }
    self->last = (int)(axis - self->axes);
    for (axis->pitch = 1; axis > self->axes; axis--)
        axis[-1].pitch = axis->pitch * axis->length;
    return true;
}

wc_status wc_view_copy(const wc_view *view, wc_flow flow, void *samples) {
    walker self;
    if (!init(&self, view, flow))
        return WC_INVALID;
    move(&self.port, (wc_range){0, self.axes->length * self.axes->pitch}, samples);
    return WC_OK;
}

wc_status wc_port_new(const wc_view *view, wc_flow flow, wc_port **port) {
    walker *self = malloc(sizeof *self);
    if (!self)
        return WC_NO_MEMORY;
    if (!init(self, view, flow)) {
        free(self);
        return WC_INVALID;
    }
    self->port.least_rows = closest(self).pitch > 1 ? PANEL : 2;
    *port = &self->port;
    return WC_OK;
}

void wc_port_free(wc_port *port) {
    free(port);
}

/* If the outer axis lies closest in memory, each move should take a fair run of it. */
static bool init_port(walker *self, const wc_view *view, const wc_pass *pass) {
    const wc_axis *outer =
        pass->levels[wc_level_splits(pass->levels[0]) ? 0 : pass->depth - 1]->axes;
    if (!init(self, view, outer->stage->flow))
        return false;
    if (outer->width > 1 && closest(self).pitch == outer->width)
        self->port.least_rows = wc_min(TURN_BYTES / self->number_bytes, outer->length / 16);
    return true;
}

bool wc_view_suits(const wc_multilevel *multilevel, const wc_view *view) {
    const wc_pass *pass = wc_multilevel_finest_pass(multilevel);
    walker self;
    if (!init_port(&self, view, pass))
        return false;
    const dimension axis = closest(&self);
    const ptrdiff_t taken = wc_max(wc_pass_port_samples(pass, &self.port) / axis.pitch, 1);
    const ptrdiff_t in_line = WC_CACHE_LINE / wc_max(distance(axis) * self.number_bytes, 1);
    return 4 * taken >= wc_min(axis.length, in_line);
}

wc_status wc_view_run(const wc_multilevel *multilevel, const wc_view *view, void *joined,
                      int workers, int64_t bounds[2]) {
    walker self;
    if (!init_port(&self, view, wc_multilevel_finest_pass(multilevel)) ||
        (bounds && !wc_is_integer(view->type)))
        return WC_INVALID;
    self.measures = bounds != NULL;
    atomic_init(&self.bounds[0], INT64_MAX);
    atomic_init(&self.bounds[1], INT64_MIN);
    const wc_status status = wc_multilevel_run_ported(multilevel, &self.port, joined, workers);
    for (int end = 0; end < 2 && bounds; end++)
        bounds[end] = self.bounds[end];
    return status;
}
