/* The interface of the C library.
 *
 * A stage is one level of a filter bank along one axis. A multilevel transform runs stages over the
 * axes and levels of a C-contiguous array. Both are immutable once built, so threads may share
 * them.
 */
#ifndef WAVECORE_H
#define WAVECORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WC_MAX_AXES = 16, WC_MAX_LEVELS = 64, WC_MAX_CHANNELS = 256, WC_MAX_WORKERS = 1024 };

typedef enum { WC_OK, WC_NO_MEMORY, WC_INVALID, WC_TOO_LARGE } wc_status;
typedef enum { WC_F32, WC_F64, WC_I32, WC_I64, WC_TYPE_COUNT } wc_type;
typedef enum { WC_BASELINE, WC_AVX2, WC_AVX512, WC_ISA_COUNT } wc_isa;

/* A split takes a signal to its bands: the forward transform, or the adjoint of the inverse.
 * A merge goes the other way. */
typedef enum { WC_SPLIT, WC_MERGE } wc_flow;

typedef struct {
    ptrdiff_t begin, end;
} wc_range;

typedef struct wc_stage wc_stage;
typedef struct wc_multilevel wc_multilevel;
typedef struct wc_stream wc_stream;
typedef struct wc_quincunx wc_quincunx;
typedef struct wc_port wc_port;
typedef struct wc_bandpass wc_bandpass;

const char *wc_isa_name(wc_isa isa);
bool wc_isa_usable(wc_isa isa);
const char *wc_compiler(void);

/* Memory for a large result, aligned to a cache line, or NULL. */
void *wc_block_new(size_t bytes);
size_t wc_block_bytes(const void *block);
void wc_block_free(void *block);

/* Gives back the freed blocks, and those now in use as they are freed. */
void wc_blocks_release(void);

/* Frees the scratch memory that the calling thread keeps between transforms. */
void wc_workspace_free(void);

/* How a signal continues past its ends. The last two first fill its last block, with its last
 * sample or with zeros, and then repeat it. */
typedef enum {
    WC_ZERO,          /*     0     0 | a b c | 0     0     */
    WC_CONSTANT,      /*     a     a | a b c | c     c     */
    WC_SYMMETRIC,     /*     b     a | a b c | c     b     */
    WC_REFLECT,       /*     c     b | a b c | b     a     */
    WC_PERIODIC,      /*     b     c | a b c | a     b     */
    WC_SMOOTH,        /* 3a-2b  2a-b | a b c | 2c-b  3c-2b */
    WC_ANTISYMMETRIC, /*    -b    -a | a b c | -c    -b    */
    WC_ANTIREFLECT,   /*  2a-c  2a-b | a b c | 2c-b  2c-a  */
    WC_PERIODIZATION, /*     c     c | a b c | c     a     */
    WC_PADDED,        /*     c     0 | a b c | 0     a     */
} wc_extension;

typedef struct {
    ptrdiff_t index;
    double weight;
} wc_term;

enum { WC_MAX_TERMS = 3 };

/* The value at any `position`, as a sum of weighted samples. Returns the number of terms. */
int wc_extend(wc_extension extension, ptrdiff_t block, ptrdiff_t length, ptrdiff_t position,
              wc_term terms[WC_MAX_TERMS]);

/* A two-channel FIR stage at one model length.
 *
 * Step k ties coefficient k of channel c to sample 2k + offset + j of the extended signal, with
 * weight taps[c][j]; but the coefficients in a corner have weights of their own. A merge is the
 * transpose. If the stage `unfolds`, it counts whatever lies on a mirror as its own image, which
 * makes that transpose the inverse of a mirrored split.
 *
 * If the plain steps number WC_FIR_STRETCH_STEPS or more, the stage also serves every longer signal
 * of the same parity, as if the model were cut in the middle and those steps drawn out.
 */
enum { WC_FIR_STRETCH_STEPS = 16 };

/* The weights of the coefficients nearest an end, on the samples nearest it. Both count inwards. */
typedef struct {
    ptrdiff_t rows, columns;
    const double *weights;
} wc_corner;

typedef struct {
    wc_flow flow;
    ptrdiff_t tap_count; /* even */
    ptrdiff_t offset;
    const double *taps; /* [2][tap_count] */
    ptrdiff_t length, band_length[2];
    wc_extension extension;
    bool unfolds;
    wc_corner corners[2][2]; /* [start, end][channel] */
    bool reverses; /* whether a merge must take the axes in the reverse order of a split */
} wc_fir_spec;

wc_status wc_fir_new(const wc_fir_spec *spec, wc_type type, wc_isa isa, wc_stage **stage);

/* Of dec_lo, dec_hi, rec_lo and rec_hi: the largest error in a round trip of a unit impulse, and a
 * bound on the gain of one channel's analysis times that of its synthesis. */
double wc_fir_error(const double *filters, ptrdiff_t tap_count);
double wc_fir_conditioning(const double *filters, ptrdiff_t tap_count);

/* A stage that keeps every sample. It ties coefficient n of channel c to sample
 * n + shifts[c] + (offset + j) * spacing of the extended signal, with weight taps[c][j].
 *
 * Two channels take the extension WC_PERIODIC. A single one only splits, and may also be mirrored.
 */
typedef struct {
    wc_flow flow;
    ptrdiff_t tap_count;
    ptrdiff_t offset;   /* from 1 - tap_count to 0 */
    const double *taps; /* [channels][tap_count] */
    ptrdiff_t spacing;  /* at most twice the length */
    ptrdiff_t length;
    int channels;
    ptrdiff_t shifts[2]; /* at most the length either way */
    wc_extension extension;
} wc_stationary_spec;

wc_status wc_stationary_new(const wc_stationary_spec *spec, wc_type type, wc_isa isa,
                            wc_stage **stage);

/* One level of the inverse of such stages with two taps, on the last `axes` of an array, to the bit
 * as PyWavelets has it: the mean of the decimated inverses at every shift, added up in C order of
 * the shifts. Each length is a multiple of twice the spacing, which is a power of two. */
enum { WC_SHIFTS_MAX_AXES = 4 };

typedef struct {
    int axes; /* at least two */
    ptrdiff_t items, lengths[WC_SHIFTS_MAX_AXES], spacing;
    double taps[WC_SHIFTS_MAX_AXES][2][2];      /* [axis][channel][tap] */
    const void *bands[1 << WC_SHIFTS_MAX_AXES]; /* in C order of their channels */
    void *signal;
    wc_type type;
    wc_isa isa;
} wc_shifts;

wc_status wc_average_shifts(const wc_shifts *spec, int workers);

/* A lifting step: target[k] += sum over j of taps[j] * source[k + offset + j].
 *
 * On integers the sum is rounded. If `shift` is not negative the taps are multiples of 2^-shift,
 * the sum is exact and halves round up; otherwise it is taken in double precision, to the same bits
 * on every instruction set. Integers wrap round on overflow, so a merge undoes a split regardless.
 */
typedef struct {
    int target; /* 0 for the even samples, 1 for the odd ones */
    int shift;
    ptrdiff_t offset, tap_count;
    const double *taps;
    /* NULL, or [2 * tap_count + 1][tap_count]. A window that sticks out by d past the last source,
     * or by -d past the first, is moved inside and takes row tap_count + d, instead of mirroring.
     */
    const double *inside_taps;
} wc_lifting_step;

enum { WC_LIFTING_MAX_STEPS = 256 };

/* A stage that serves `length` and every longer signal of the same parity. If it wraps, an odd
 * length first repeats its last sample; otherwise each step mirrors about the end samples. */
typedef struct {
    wc_flow flow; /* a merge undoes the steps */
    bool wraps;
    ptrdiff_t length, step_count;
    const wc_lifting_step *steps;
    double scale[2]; /* not applied to integers */
} wc_lifting_spec;

wc_status wc_lifting_new(const wc_lifting_spec *spec, wc_type type, wc_isa isa, wc_stage **stage);

/* An M-band stage in the factorised form of Kwon and Lee.
 *
 * The signal, extended, is cut into blocks of M samples from `offset` on. Each vector v in turn
 * takes block x[n] to x[n] + v (v . (x[n + 1] - x[n])), and coefficient n is the matrix U times the
 * result. A merge is the transpose of that, extension included.
 *
 * A fast U has row c equal to scale[c] times row source[c] of the unnormalised DCT-II, or of the
 * Hadamard matrix in Sylvester's order; M is then a power of two.
 *
 * The halo gives each extended sample outside the signal, in order, as `term_count` weighted
 * samples. With WC_MBAND_STRETCH_SPANS * (vector_count + 2) blocks or more, the stage also serves
 * lengths that are longer by whole blocks, each sample of the halo keeping its distance from the
 * nearer end.
 */
enum { WC_MBAND_STRETCH_SPANS = 4 };
typedef enum { WC_DENSE, WC_DCT, WC_HADAMARD } wc_unitary_kind;

typedef struct {
    wc_flow flow;
    int channels;
    ptrdiff_t vector_count;
    const double *vectors; /* [vector_count][channels] */
    wc_unitary_kind kind;
    const double *unitary; /* [channels][channels], if dense */
    const ptrdiff_t *source;
    const double *scale;
    ptrdiff_t length, band_length;
    ptrdiff_t offset; /* a multiple of M, from -vector_count * M to 0 */
    ptrdiff_t term_count;
    const ptrdiff_t *halo_indices; /* [position][term_count] */
    const double *halo_weights;
} wc_mband_spec;

wc_status wc_mband_new(const wc_mband_spec *spec, wc_type type, wc_isa isa, wc_stage **stage);

/* An allpass filter A of order N, by the reflection coefficients of its recursion, innermost first.
 * After `warm_up` steps it has forgotten its state, to within rounding. */
enum { WC_ALLPASS_MAX_ORDER = 32 };

typedef struct {
    int order;
    double reflections[WC_ALLPASS_MAX_ORDER];
    ptrdiff_t warm_up;
} wc_recursion;

/* A recursive stage on a periodic signal. With u = A applied to the odd samples, the bands are
 * (x[2k] + u[k + N - 1]) and (x[2k] - u[k + N - 1]), over the square root of two. A merge is the
 * transpose. An odd length ends with its last sample again if the stage `repeats`, or else zero.
 *
 * With fewer pairs than `warm_up`, the stage needs the [N][N] `closure`: the inverse of the
 * identity less the matrix that takes the recursion's state once round the signal, with no input.
 */
typedef struct {
    wc_flow flow;
    wc_recursion recursion;
    ptrdiff_t length;
    bool repeats;
    const double *closure;
} wc_allpass_spec;

wc_status wc_allpass_new(const wc_allpass_spec *spec, wc_type type, wc_isa isa, wc_stage **stage);

/* The stage for an axis that is down to one sample, which is its own low band. */
wc_status wc_identity_new(wc_flow flow, wc_type type, wc_stage **stage);

wc_flow wc_stage_flow(const wc_stage *stage);
int wc_stage_channels(const wc_stage *stage);

/* The input rows that an output needs after those level with it. */
ptrdiff_t wc_stage_after(const wc_stage *stage);

/* The samples from an end of the signal within which that end has any effect or is read. */
ptrdiff_t wc_stage_margin(const wc_stage *stage);

/* The coefficients that one channel takes from `length` samples. */
ptrdiff_t wc_stage_band_length(const wc_stage *stage, ptrdiff_t length, int channel);

/* The memory of its tables, if they can be large. */
ptrdiff_t wc_stage_table_bytes(const wc_stage *stage);

void wc_stage_free(wc_stage *stage);

/* The least and the greatest of `count` integers, at least one. */
wc_status wc_extremes(const void *data, ptrdiff_t count, wc_type type, wc_isa isa,
                      int64_t bounds[2]);

/* A rule that takes a magnitude m at or below a threshold t to zero, and any other to m - t (soft),
 * m - t^2 / m (garrote), or a straight line that meets m at ratio * t and then follows it (firm).
 * The hard rule keeps m if it is t or more. */
typedef enum { WC_SOFT, WC_HARD, WC_GARROTE, WC_FIRM } wc_rule;

typedef struct {
    wc_rule rule;
    double ratio; /* at least one */
    bool is_complex;
    wc_type type;
    wc_isa isa;
} wc_shrinkage;

/* Applies it to `rows` runs of `count` samples, each with its threshold. It may work in place. */
wc_status wc_shrink(const wc_shrinkage *spec, const double *thresholds, ptrdiff_t rows,
                    ptrdiff_t count, const void *input, void *output);

/* The same for `count` samples, with a threshold of their type for each real or complex number. */
wc_status wc_shrink_each(const wc_shrinkage *spec, const void *thresholds, ptrdiff_t count,
                         const void *input, void *output);

/* Shrinks each number of a band, in place, by the evidence of signal in and around it.
 *
 * The evidence is powers, over those of the noise: the number's own, its guide's, and the means
 * over two boxes round it, in which an edge stands for all that lies past it. Two weighted sums of
 * these, each at least zero, multiply to v, and the number y becomes y v / (v + 1).
 *
 * The guide is a coarser band, in which `places` gives each index its parent. Without `places` it
 * is a pilot: an estimate g of this band without its noise. The second box is then the pilot's, and
 * a `share` of the result is g v / (v + floor) instead.
 */
enum { WC_ONE, WC_OWN, WC_GUIDE, WC_FIRST_BOX, WC_SECOND_BOX, WC_CLUES };
enum { WC_ADAPT_AXES = 3, WC_MAX_BOX_RADIUS = 16 };

typedef struct {
    ptrdiff_t items, shape[WC_ADAPT_AXES], guide_shape[WC_ADAPT_AXES];
    const ptrdiff_t *places[WC_ADAPT_AXES];
    const double *noise, *guide_noise; /* the root mean square of its magnitudes in each item */
    int radii[2][WC_ADAPT_AXES];
    double weights[2][WC_CLUES], share, floor;
    bool is_complex;
    wc_type type;
    wc_isa isa;
} wc_adaptation;

wc_status wc_adapt(const wc_adaptation *spec, const void *guide, void *band);

/* For each of some nodes of `count` numbers, the sum over their magnitudes m, times `unit`, of m^2,
 * of -p log p with p = m^2 / energy, or of m. The unit should keep m^2 in range. */
typedef enum { WC_ENERGY, WC_ENTROPY, WC_MAGNITUDES } wc_cost;

typedef struct {
    wc_cost cost;
    ptrdiff_t nodes, count;
    double unit, energy;
    bool is_complex;
    wc_type type;
    wc_isa isa;
} wc_costing;

wc_status wc_costs(const wc_costing *spec, const void *nodes, double *costs);

/* fine[n] = sum over k of mask[k] * coarse[n - k * spacing], with zeros outside `coarse`. */
void wc_refine(const double *mask, ptrdiff_t tap_count, ptrdiff_t spacing, const double *coarse,
               ptrdiff_t coarse_count, double *fine, ptrdiff_t fine_count);

/* A separable multilevel transform of an array of shape
 *     batch[0], length[0], batch[1], length[1], ..., length[axes - 1], batch[axes].
 *
 * Each band is a C-contiguous array inside one buffer of coefficients. `band_offsets` gives their
 * positions in elements: level by level from the finest, in C order of the channel indices. The
 * all-low band's entry matters at the last level only. The stages must outlive the transform.
 */
typedef struct {
    int axes, levels;
    const ptrdiff_t *batch, *length;
    const wc_stage *const *stages; /* [levels][axes] */
    const ptrdiff_t *band_offsets;
} wc_multilevel_spec;

wc_status wc_multilevel_new(const wc_multilevel_spec *spec, wc_multilevel **multilevel);
void wc_multilevel_free(wc_multilevel *multilevel);

/* A dual-tree transform: 2^axes trees of two equal channels, which split one signal
 * or merge to their sum. The stages are [2][levels][axes], and bit bits[a] of a tree's index
 * chooses between the two on axis a.
 *
 * The approximation is the trees' own, one after another. In place of each other band lie complex
 * bands: for each choice of signs s in C order, plus first, the sum over trees t of the tree's band
 * times the product over the bits i of t of (j s[i])^t[i], scaled to keep the energy. For a real
 * signal the sign of the highest bit is always plus. A complex one has its parts last in the last
 * batch axis.
 *
 * A transform that `continues` another has that one's approximation in place of a signal. */
enum { WC_DUAL_TREE_MAX_AXES = 4 };

typedef struct {
    int bits[WC_DUAL_TREE_MAX_AXES];
    bool complex_signal, continues;
    wc_type type;
    wc_isa isa;
} wc_dual_tree;

wc_status wc_dual_tree_new(const wc_multilevel_spec *spec, const wc_dual_tree *dual,
                           wc_multilevel **multilevel);

/* Reads all of `input` and writes all of `output`, which must not overlap. The result is the same
 * to the bit for any number of workers. Running out of memory leaves `output` untouched. */
wc_status wc_multilevel_run(const wc_multilevel *multilevel, const void *input, void *output,
                            int workers);

/* The same for coefficients that lie apart, with a pointer for each entry of `band_offsets`. A dual
 * tree has such a table for each choice of signs. */
wc_status wc_multilevel_run_apart(const wc_multilevel *multilevel, void *signal, char *const *bands,
                                  int workers);

/* A signal as its user holds it: aligned numbers in the machine's byte order, at any strides. In C
 * order they stand for the samples of `type` that a transform works on. Floats are rounded and
 * clipped on their way to an integer format, and a NaN becomes zero. WC_FLOAT16 is never written.
 */
typedef enum {
    WC_BOOL,
    WC_UINT8,
    WC_INT8,
    WC_UINT16,
    WC_INT16,
    WC_UINT32,
    WC_INT32,
    WC_UINT64,
    WC_INT64,
    WC_FLOAT16,
    WC_FLOAT32,
    WC_FLOAT64,
} wc_format;

enum { WC_MAX_DIMENSIONS = 65 };

typedef struct {
    char *data;
    wc_format format;
    int dimensions;
    ptrdiff_t shape[WC_MAX_DIMENSIONS], strides[WC_MAX_DIMENSIONS]; /* the latter in bytes */
    wc_type type;
    wc_isa isa;
} wc_view;

/* Reads the whole view into `samples` for a split, or writes it from them for a merge. */
wc_status wc_view_copy(const wc_view *view, wc_flow flow, void *samples);

/* A way to take a view of images a few rows at a time. The view must outlive it. */
wc_status wc_port_new(const wc_view *view, wc_flow flow, wc_port **port);
void wc_port_free(wc_port *port);

/* Whether a transform can take the view tile by tile without fetching it many times over. */
bool wc_view_suits(const wc_multilevel *multilevel, const wc_view *view);

/* Runs a transform between a view and coefficients that are `joined`. Unless `bounds` is NULL, it
 * gets the least and the greatest of the samples, which must be integers. */
wc_status wc_view_run(const wc_multilevel *multilevel, const wc_view *view, void *joined,
                      int workers, int64_t bounds[2]);

/* Overwrites a signal with the merge of its split. Both are transforms of two channels on that
 * shape, with as many coefficients as samples; if one has no steps, the other's coefficients are
 * interleaved in the signal. That is C-contiguous, or else NULL and given as a `view`.
 *
 * Each worker keeps up to three tiles of at least WC_IN_PLACE_HALOS times the rows that the levels
 * reach.
 */
enum { WC_IN_PLACE_HALOS = 4 };

wc_status wc_in_place_run(const wc_multilevel *split, const wc_multilevel *merge, void *signal,
                          const wc_view *view, int workers);

/* The interior of a stage that stretches, run over several levels on a signal that starts from rest
 * and comes in chunks of shape (items, rows, width). For N samples a band has `lead` coefficients,
 * then N / channels rounded up, then `trail`. Bands come as the approximation, then the details
 * from coarse to fine.
 *
 * A stream has state, so it serves one thread at a time. Running out of memory leaves it as it was.
 */
typedef struct {
    const wc_stage *stage;
    int levels;
    ptrdiff_t items, width, lead, trail;
} wc_stream_spec;

wc_status wc_stream_new(const wc_stream_spec *spec, wc_stream **stream);
void wc_stream_free(wc_stream *stream);

/* The rows that the next split will give to the bands of each level, finest first. */
void wc_stream_count(const wc_stream *stream, ptrdiff_t rows, bool ends, ptrdiff_t *counts);
wc_status wc_stream_split(wc_stream *stream, const void *input, ptrdiff_t rows, bool ends,
                          char *const *bands);

/* The rows that the next merge will write, given so many `rows` of each band. */
ptrdiff_t wc_stream_samples(const wc_stream *stream, const ptrdiff_t *rows);
wc_status wc_stream_merge(wc_stream *stream, char *const *bands, const ptrdiff_t *rows,
                          void *output);

/* The state of a stream is the rows that each level has taken, and those that wait in its queues:
 * one for each level of a split, or for each level and channel of a merge, the finest first. */
ptrdiff_t *wc_stream_taken(wc_stream *stream);
ptrdiff_t wc_stream_waiting(const wc_stream *stream, int queue);
void wc_stream_get_queue(const wc_stream *stream, int queue, void *rows);
wc_status wc_stream_set_queue(wc_stream *stream, int queue, const void *rows, ptrdiff_t count);

/* One level of a quincunx transform, or a pair of them.
 *
 * An odd level splits the whole image: the low band is the sites whose row and column have an even
 * sum, and the high band the rest. The diagonal level after it splits that low band: into the sites
 * whose row and column are both even, and both odd. It turns each offset (a, b) to (a + b, b - a).
 *
 * A stencil gives each site of its target channel the sum of weight * image[row + i][column + j]
 * over its taps. The image `wraps`, or else is mirrored about its outermost sites, which needs
 * stencils with the symmetry of a square. Filters are two stencils, one per channel. If the level
 * `lifts`, each stencil in turn adds to its channel from the other, a merge undoes that, and
 * integers round as in wc_lifting_step.
 *
 * Before it wraps, an odd side is padded: with its last row or column if that `repeats`, or else
 * with zeros. A merge does the transpose of that.
 */
enum { WC_QUINCUNX_MAX_STENCILS = 16 };

typedef struct {
    int row, column;
    double weight;
} wc_tap;

typedef struct {
    int target, shift;
    ptrdiff_t tap_count;
    const wc_tap *taps;
} wc_stencil;

typedef struct {
    wc_flow flow;
    bool is_pair, wraps, repeats, lifts;
    bool transposes; /* weigh the mirrors' sites as the transpose of a mirrored filter does */
    ptrdiff_t stencil_count;
    const wc_stencil *stencils;
    double scale[2]; /* not applied to integers */
} wc_quincunx_spec;

wc_status wc_quincunx_new(const wc_quincunx_spec *spec, wc_type type, wc_isa isa,
                          wc_quincunx **levels);
void wc_quincunx_free(wc_quincunx *levels);

/* A quincunx transform of an array shaped as in wc_multilevel_spec, with two axes. A band keeps the
 * batch axes, and lists its sites in raster order: as rows if those are of one length, and
 * otherwise as a single row. The levels must outlive the transform. */
typedef struct {
    int levels;
    const ptrdiff_t *batch, *length;
    const wc_quincunx *pair, *single;
    const ptrdiff_t *band_offsets; /* of the approximation, then of each level from the finest */
} wc_quincunx_layout;

wc_status wc_quincunx_multilevel_new(const wc_quincunx_layout *layout, wc_multilevel **multilevel);

/* Runs one of so many `levels` on bands that lie apart, in the order of its offsets. */
wc_status wc_quincunx_run_apart(const wc_multilevel *multilevel, int levels, void *signal,
                                char *const *bands, int workers);

/* A stack of C-contiguous images with even sides, and the two bands of one level. Unless that is
 * diagonal, a `port` may take the place of the signal. */
typedef struct {
    ptrdiff_t items, rows, columns;
    void *signal, *bands[2];
    wc_port *port;
} wc_images;

/* A recursive quincunx level, on an image that wraps. With u the odd sites, filtered by A along
 * (1, 1) and along (1, -1), even site (i, j) gives x[i][j] + u[i + 2N - 1][j] to the low band. The
 * difference goes to site (i, j + 1) of the high band, and both are over the square root of two. A
 * diagonal level turns these offsets too. A merge is the transpose.
 *
 * The warm-up must be long enough for the two filters in a row. */
typedef struct {
    wc_flow flow;
    bool diagonal;
    wc_recursion recursion;
    wc_type type;
    wc_isa isa;
} wc_allpass_quincunx;

/* As wc_multilevel_run(). */
wc_status wc_allpass_quincunx_run(const wc_allpass_quincunx *level, const wc_images *images,
                                  int workers);

/* Filters that run by FFT on overlapping blocks, and may then raise the rate.
 *
 * Row r has gains[r][k] at k / size cycles per sample for k under used[r], and zero above. Its
 * impulse response must be negligible beyond `reach`. The result is interpolated `depth` times by
 * WC_RATE_STEP: sample 8g + p is the sum over j of taps[j][p] times coarse sample g + 1 - J / 2 +
 * j, for J taps.
 */
enum { WC_RATE_STEP = 8, WC_MAX_DEPTH = 16, WC_LEAST_BLOCK = 256, WC_MAX_RATE_TAPS = 16 };

typedef struct {
    ptrdiff_t size; /* a power of two, above twice the sum of `reach` and WC_MAX_RATE_TAPS */
    ptrdiff_t rows, bins, reach;
    bool is_complex;
    const double *gains; /* [rows][bins], in pairs if complex */
    const ptrdiff_t *used;
    int depth, tap_count;
    const double *taps; /* [tap_count][WC_RATE_STEP] */
} wc_bandpass_spec;

wc_status wc_bandpass_new(const wc_bandpass_spec *spec, wc_type type, wc_isa isa,
                          wc_bandpass **filters);
void wc_bandpass_free(wc_bandpass *filters);

typedef enum { WC_COMPLEX, WC_REAL_PART, WC_POWER, WC_MAGNITUDE } wc_form;

/* Output i is at time i * step, at the raised rate. Times and indices may be negative. */
typedef struct {
    const void *signal; /* [items][held], and zero outside that */
    bool is_complex;
    ptrdiff_t items;
    wc_range held;

    wc_form form;
    double unit; /* a power of two near the magnitudes, which keeps their squares in range */
    wc_range outputs;
    ptrdiff_t step;
    char *output;                    /* the first of those in row 0 of item 0 */
    ptrdiff_t item_bytes, row_bytes; /* from one to the next */
    const ptrdiff_t *places;         /* the row of the output that each filter fills */
} wc_bandpass_job;

/* The result is the same to the bit for any number of workers. */
wc_status wc_bandpass_run(const wc_bandpass *filters, const wc_bandpass_job *job, int workers);

/* Synchrosqueezing of complex [items][rows][length] arrays: each number, times its row's weight, is
 * added to the row nearest the rate at which its phase turns. One that turns backwards stays. */
typedef struct {
    ptrdiff_t items, rows, length;
    const ptrdiff_t *order; /* the rows, by rising frequency */
    const double *borders;  /* [rows - 1]: between those, in radians per sample */
    const double *weights;
    wc_type type;
    wc_isa isa;
} wc_squeezing;

wc_status wc_squeeze(const wc_squeezing *spec, const void *input, void *output, int workers);

/* The path through scores[length][rows] with the greatest sum, less tolls[r] for each move between
 * rows r and r + 1. There are at most 65536 rows. */
wc_status wc_best_path(const float *scores, const double *tolls, ptrdiff_t length, ptrdiff_t rows,
                       ptrdiff_t *path);

#endif
