// Arrays and text, to and from what the library takes.

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway.h"

// A message of the library, with its places counted from 1.
static const char *from_one(const char *message) {
    // What stands before a number, what to write instead, and what to add to the number.
    static const struct {
        const char *before, *instead;
        int step;
    } PLACES[] = {
        {"ends at offset ", "ends after symbol ", 0},
        {"offset ", "position ", 1},
        {"index ", "index ", 1},
        {"frame ", "frame ", 1},
        {"codeword ", "codeword ", 1},
        {"polarisation ", "polarisation ", 1},
    };
    char *text = allocate(strlen(message) + 16, 2), *end = text, *rest = (char *)message;
    while (*rest) {
        const char *start = rest;
        for (size_t i = 0; rest == start && i < sizeof PLACES / sizeof *PLACES; i++) {
            size_t length = strlen(PLACES[i].before);
            if (strncmp(rest, PLACES[i].before, length) || !isdigit((uint8_t)rest[length])) continue;
            end += sprintf(end, "%s%.0f", PLACES[i].instead,
                           (double)strtoull(rest + length, &rest, 10) + PLACES[i].step);
            if (!strncmp(rest, " and ", 5) && isdigit((uint8_t)rest[5]))
                end += sprintf(end, " and %.0f", (double)strtoull(rest + 5, &rest, 10) + 1);
        }
        if (rest == start) *end++ = *rest++;
    }
    *end = 0;
    return text;
}

dyadix_status check(dyadix_status status) {
    const char *id = "dyadix:internalError";
    switch (status) {
        case DYADIX_OK:
        case DYADIX_OUTPUT_FULL: return status;
        case DYADIX_INVALID_ARGUMENT: id = "dyadix:invalidArgument"; break;
        case DYADIX_TOO_LARGE: id = "dyadix:tooLarge"; break;
        case DYADIX_NO_CODE: id = "dyadix:noCode"; break;
        case DYADIX_NOT_CONVERGED: id = "dyadix:notConverged"; break;
        case DYADIX_INVALID_CODEBOOK: id = "dyadix:invalidCodebook"; break;
        case DYADIX_INVALID_STREAM: id = "dyadix:invalidStream"; break;
        case DYADIX_IO_ERROR: id = "dyadix:ioError"; break;
        case DYADIX_INTERNAL_ERROR: break;
    }
    // The others quote a file or its name.
    bool has_places = status != DYADIX_IO_ERROR && status != DYADIX_INVALID_CODEBOOK;
    mexErrMsgIdAndTxt(id, "%s", has_places ? from_one(dyadix_last_error()) : dyadix_last_error());
    return status;
}

void warn(const char *id, const char *warning) {
    if (warning) mexWarnMsgIdAndTxt(id, "%s", from_one(warning));
}

const char *at_home(const char *path) {
    const char *home = getenv("HOME");
    if (!home || strncmp(path, "~/", 2)) return path;
    return strcat(strcpy(allocate(strlen(home) + strlen(path), 1), home), path + 1);
}

void *allocate(size_t count, size_t size) { return mxMalloc(count * size + 1); }

const char *text(const mxArray *array) {
    mxArray *characters = (mxArray *)array;
    if (mxIsClass(array, "string")) mexCallMATLAB(1, &characters, 1, (mxArray **)&array, "char");
    return mxIsChar(characters) && mxGetM(characters) <= 1 ? mxArrayToString(characters) : NULL;
}

size_t per_column(const mxArray *array, const char *name, size_t rows, const char *whole) {
    size_t own = mxGetM(array);
    if (own == rows) return 1;
    if (!own || !rows || own % rows || mxGetN(array) != 1)
        refuse("%s is %.0f by %.0f, but must have %.0f rows: a %s to a column, or several in one",
               name, (double)own, (double)mxGetN(array), (double)rows, whole);
    return own / rows;
}

// Runs `statement` with each `value` of `data`, which is of the class of `array`, and its index i.
#define EACH_AS(type, data, statement)                    \
    for (size_t i = 0; i < count; i++) {                  \
        double value = (double)((const type *)(data))[i]; \
        statement;                                        \
    }                                                     \
    break
#define EACH(data, statement)                                            \
    switch (mxGetClassID(array)) {                                       \
        case mxDOUBLE_CLASS: EACH_AS(double, data, statement);           \
        case mxSINGLE_CLASS: EACH_AS(float, data, statement);            \
        case mxLOGICAL_CLASS: EACH_AS(mxLogical, data, statement);       \
        case mxINT8_CLASS: EACH_AS(int8_t, data, statement);             \
        case mxUINT8_CLASS: EACH_AS(uint8_t, data, statement);           \
        case mxINT16_CLASS: EACH_AS(int16_t, data, statement);           \
        case mxUINT16_CLASS: EACH_AS(uint16_t, data, statement);         \
        case mxINT32_CLASS: EACH_AS(int32_t, data, statement);           \
        case mxUINT32_CLASS: EACH_AS(uint32_t, data, statement);         \
        case mxINT64_CLASS: EACH_AS(int64_t, data, statement);           \
        case mxUINT64_CLASS: EACH_AS(uint64_t, data, statement);         \
        default: refuse("%s is of a class that is not supported", name); \
    }

static size_t count_numbers(const mxArray *array, const char *name, bool may_be_complex) {
    if (!mxIsNumeric(array) && !mxIsLogical(array))
        refuse("%s must be numeric or logical, not %s", name, mxGetClassName(array));
    if (mxIsSparse(array)) refuse("%s is sparse; pass full(%s)", name, name);
    if (mxIsComplex(array) && !may_be_complex) refuse("%s is complex, but must be real", name);
    return mxGetNumberOfElements(array);
}

void refuse_entry(const char *name, size_t index, double value, const char *expected) {
    refuse("%s(%.0f) is %.10g, but must be %s", name, (double)index + 1, value, expected);
}

double *read_doubles(const mxArray *array, const char *name) {
    size_t count = count_numbers(array, name, false);
    double *values = allocate(count, sizeof *values);
    const void *data = mxGetData(array);
    EACH(data, {
        if (!isfinite(value) && !(value > 0 && !strcmp(name, "snr_db")))
            refuse_entry(name, i, value, "finite");
        values[i] = value;
    })
    return values;
}

uint8_t *read_bits(const mxArray *array, const char *name) {
    size_t count = count_numbers(array, name, false);
    uint8_t *bits = allocate(count + 7, 1);
    const void *data = mxGetData(array);
    EACH(data, {
        bits[i] = value == 1;
        if (value != bits[i]) refuse_entry(name, i, value, "0 or 1");
    })
    memset(bits + count, 0, 7);
    return bits;
}

uint8_t *read_packed(const mxArray *array, const char *name) {
    uint8_t *bits = read_bits(array, name);
    for (size_t i = 0, count = mxGetNumberOfElements(array); i < count; i += 8) {
        unsigned byte = 0;
        for (int place = 0; place < 8; place++) byte = byte << 1 | bits[i + place];
        bits[i / 8] = (uint8_t)byte;
    }
    return bits;
}

uint16_t *read_symbols(const mxArray *array) {
    const char *name = "symbols";
    size_t count = count_numbers(array, name, false);
    uint16_t *symbols = allocate(count, sizeof *symbols);
    const void *data = mxGetData(array);
    EACH(data, {
        symbols[i] = value >= 0 && value <= UINT16_MAX ? (uint16_t)value : 0;
        if (value != symbols[i]) refuse_entry(name, i, value, "the index of a symbol, from 0");
    })
    return symbols;
}

float *read_floats(const mxArray *array, const char *name, bool is_complex) {
    size_t count = count_numbers(array, name, is_complex), parts = 1 + is_complex;
    float *floats = mxCalloc(parts * count + 1, sizeof *floats);
    // An array whose imaginary parts are all zero is stored as a real one.
    for (size_t part = 0; part < (mxIsComplex(array) ? 2u : 1u); part++) {
        const void *data = part ? mxGetImagData(array) : mxGetData(array);
        EACH(data, floats[parts * i + part] = (float)value)
    }
    return floats;
}

float *read_samples(const mxArray *array, const char *name, bool is_complex,
                    const float *variances, size_t count) {
    float *floats = read_floats(array, name, is_complex);
    for (size_t i = 0, end = mxGetNumberOfElements(array) << is_complex; i < end; i++)
        if (!isfinite(floats[i]) && !(count && isinf(variances[(i >> is_complex) % count])))
            refuse_entry(name, i >> is_complex, floats[i], "finite");
    return floats;
}

static mxArray *create(size_t rows, const mxArray *like, mxClassID type, mxComplexity complexity) {
    mwSize count = like ? mxGetNumberOfDimensions(like) : 2;
    mwSize *sizes = allocate(count, sizeof *sizes);
    for (mwSize i = 1; i < count; i++) sizes[i] = like ? mxGetDimensions(like)[i] : 1;
    sizes[0] = (mwSize)rows;
    if (type == mxLOGICAL_CLASS) return mxCreateLogicalArray(count, sizes);
    return mxCreateNumericArray(count, sizes, type, complexity);
}

// Returns a real array whose entry i is `value`.
#define RETURN_DOUBLES(value)                                                                     \
    mxArray *array = create(rows, like, mxDOUBLE_CLASS, mxREAL);                                  \
    double *values = mxGetPr(array);                                                              \
    for (size_t i = 0, count = mxGetNumberOfElements(array); i < count; i++) values[i] = (value); \
    return array

mxArray *from_bits(const uint8_t *bits, size_t rows, const mxArray *like) {
    RETURN_DOUBLES(bits[i]);
}

mxArray *from_packed(const uint8_t *data, size_t rows, const mxArray *like) {
    RETURN_DOUBLES(data[i / 8] >> (7 - i % 8) & 1);
}

mxArray *from_symbols(const uint16_t *symbols, size_t rows, const mxArray *like) {
    RETURN_DOUBLES(symbols[i]);
}

mxArray *from_floats(const float *floats, size_t rows, const mxArray *like, bool is_complex) {
    if (!is_complex) {
        RETURN_DOUBLES(floats[i]);
    }
    mxArray *array = create(rows, like, mxDOUBLE_CLASS, mxCOMPLEX);
    double *real = mxGetPr(array), *imaginary = mxGetPi(array);
    for (size_t i = 0, count = mxGetNumberOfElements(array); i < count; i++)
        real[i] = floats[2 * i], imaginary[i] = floats[2 * i + 1];
    return array;
}

mxArray *from_flags(const bool *flags, size_t rows, const mxArray *like) {
    mxArray *array = create(rows, like, mxLOGICAL_CLASS, mxREAL);
    mxLogical *values = mxGetLogicals(array);
    for (size_t i = 0, count = rows * mxGetN(like); i < count; i++) values[i] = flags[i];
    return array;
}

mxArray *from_four(double a, double b, double c, double d) {
    mxArray *array = mxCreateDoubleMatrix(1, 4, mxREAL);
    memcpy(mxGetPr(array), (double[]){a, b, c, d}, 4 * sizeof a);
    return array;
}
