// What the parts of the MEX file share. It uses only calls that MATLAB documents.
//
// The classes of the package only pass their arguments on: a line of Octave takes as long as
// matching a frame.
//
// An error does not return. Memory from mxMalloc is freed when the call ends, either way.

#include <dyadix.h>

#include "mex.h"

#define refuse(...) mexErrMsgIdAndTxt("dyadix:invalidArgument", __VA_ARGS__)

// arrays.c: arrays and text, to and from what the library takes.

// Raises the library's error, if there is one, with its places counted from 1.
dyadix_status check(dyadix_status status);
void refuse_entry(const char *name, size_t index, double value, const char *expected);
// Issues `warning`, unless it is null.
void warn(const char *id, const char *warning);
// The path with a leading ~/ expanded.
const char *at_home(const char *path);
void *allocate(size_t count, size_t size);
// Null if the array is neither characters nor a string.
const char *text(const mxArray *array);

// The wholes of `rows` entries in each column: one, unless there is only one column.
size_t per_column(const mxArray *array, const char *name, size_t rows, const char *whole);

// Of any class, but real. `name` is that of the argument, for errors.
double *read_doubles(const mxArray *array, const char *name);
uint8_t *read_bits(const mxArray *array, const char *name);
uint8_t *read_packed(const mxArray *array, const char *name);
uint16_t *read_symbols(const mxArray *array);
// With `is_complex`, the real and the imaginary part of each in turn.
float *read_floats(const mxArray *array, const char *name, bool is_complex);
// The same for samples, which are finite unless their noise variance, of `count`, is not.
float *read_samples(const mxArray *array, const char *name, bool is_complex,
                    const float *variances, size_t count);

// Each result has `rows` rows, and its other dimensions from `like`; or without that, one column.
mxArray *from_bits(const uint8_t *bits, size_t rows, const mxArray *like);
mxArray *from_packed(const uint8_t *data, size_t rows, const mxArray *like);
mxArray *from_symbols(const uint16_t *symbols, size_t rows, const mxArray *like);
mxArray *from_floats(const float *floats, size_t rows, const mxArray *like, bool is_complex);
mxArray *from_flags(const bool *flags, size_t rows, const mxArray *like);
mxArray *from_four(double a, double b, double c, double d);

// options.c: pairs of a name and a value.

typedef struct {
    int count;
    const char **names;
    const mxArray **values;
} Options;

// Reads a list that ends with null. An odd value before the pairs has the name `first`, if any.
// An empty value stands for an option that is not given.
Options read_options(const mxArray **list, const char *first);
// The value of an option, or null.
const mxArray *option(Options options, const char *name);
// Also removes it, so that it is not passed on.
const mxArray *take_option(Options *options, const char *name);
bool is_on(Options options, const char *name);
const char *to_json(Options options);

// objects.c: the library's handles, under numbers that are never used twice.

// The parts that an object does not have are null.
typedef struct {
    uint64_t serial;
    dyadix_codebook *code;
    dyadix_info info;
    dyadix_frame_matcher *frames;
    // Those of the latest stream, which serve again while the options stay the same.
    char stream_options[256];
    dyadix_matcher *matcher;
    dyadix_dematcher *dematcher;
    // A layout has one too.
    dyadix_modem *modem;
    dyadix_layout *layout;
    // Whether a sample is complex, and whether a symbol is.
    bool is_qam, is_planar;
    // A demapper's own noise variance, or 0.
    float variance;
    size_t n, k, data_bits, symbols;
} Object;

// Takes charge of the object, and returns its handle.
mxArray *keep(Object object);
// Raises an error if the handle is stale.
Object *find(const mxArray *handle);
// Ignores a stale handle.
void release(const mxArray *handle);

// codes.c and links.c: the commands. Each takes its arguments, which end with null, and has room
// for two results.

typedef const mxArray **In;
typedef mxArray **Out;
typedef void Command(In in, Out out);

Command capacity, design, load, save, describe, match, dematch, measure;
Command modem, demapper, labels, modulate, decide, llrs, layout, shape, modulate_codewords, deshape;
Command coded_link, points;

// Symbols cross over as uint16_t, which holds any alphabet.
enum { SYMBOL = sizeof(uint16_t) };
