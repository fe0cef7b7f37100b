// Pairs of a name and a value, and the JSON that the library takes for them.

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "gateway.h"

static bool is_name(const char *name) {
    if (!name || !*name) return false;
    while (isalnum((unsigned char)*name) || *name == '_') name++;
    return !*name;
}

Options read_options(const mxArray **list, const char *first) {
    int length = 0;
    while (list[length]) length++;
    Options options = {0, allocate(length, sizeof(char *)), allocate(length, sizeof(mxArray *))};
    bool has_first = first && length % 2 && !is_name(text(list[0]));
    for (int i = has_first ? -1 : 0; i < length; i += 2) {
        const char *name = i < 0 ? first : text(list[i]);
        if (!is_name(name) || !list[i + 1])
            refuse("options must be pairs of a name and a value, such as 'frame_symbols', 256");
        if (option(options, name)) refuse("%s is given twice", name);
        if (mxIsEmpty(list[i + 1])) continue;
        options.names[options.count] = name;
        options.values[options.count++] = list[i + 1];
    }
    return options;
}

static int place_of(Options options, const char *name) {
    int place = 0;
    while (place < options.count && strcmp(options.names[place], name)) place++;
    return place;
}

const mxArray *option(Options options, const char *name) {
    int place = place_of(options, name);
    return place < options.count ? options.values[place] : NULL;
}

const mxArray *take_option(Options *options, const char *name) {
    const mxArray *value = option(*options, name);
    if (value) {
        int place = place_of(*options, name), last = --options->count;
        options->names[place] = options->names[last];
        options->values[place] = options->values[last];
    }
    return value;
}

bool is_on(Options options, const char *name) {
    const mxArray *value = option(options, name);
    return value && (mxIsNumeric(value) || mxIsLogical(value)) && mxGetScalar(value) == 1;
}

typedef struct {
    char *text;
    size_t length, room;
} Json;

// No piece is longer than PIECE.
enum { PIECE = 128 };

static void put(Json *json, const char *format, ...) {
    if (json->room - json->length < PIECE) json->text = mxRealloc(json->text, json->room *= 2);
    va_list values;
    va_start(values, format);
    json->length += (size_t)vsnprintf(json->text + json->length, PIECE, format, values);
    va_end(values);
}

static void put_text(Json *json, const char *text) {
    put(json, "\"");
    if (!strncmp(text, "alist:", 6)) put(json, "alist:"), text = at_home(text + 6);
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        put(json, byte < ' ' || byte == '"' || byte == '\\' ? "\\u%04x" : "%c", byte);
    }
    put(json, "\"");
}

// Every digit counts: a design can turn on the last one.
static void put_vector(Json *json, const double *values, size_t count, size_t step) {
    for (size_t i = 0; i < count; i++) put(json, "%c%.17g", i ? ',' : '[', values[i * step]);
    put(json, "]");
}

// A constellation: complex points, or a struct of columns, in which `real` may be complex.
static void put_columns(Json *json, const mxArray *value) {
    bool is_struct = mxIsStruct(value), is_first = true;
    put(json, "{");
    for (int field = 0; field < (is_struct ? mxGetNumberOfFields(value) : 1); field++) {
        const char *name = is_struct ? mxGetFieldNameByNumber(value, field) : "real";
        mxArray *column = is_struct ? mxGetFieldByNumber(value, 0, field) : (mxArray *)value;
        if (!column || mxIsEmpty(column)) continue;
        bool is_complex = mxIsComplex(column) && !strcmp(name, "real");
        for (int part = 0; part <= is_complex; part++, is_first = false) {
            mxArray *numbers = column;
            if (is_complex) mexCallMATLAB(1, &numbers, 1, &column, part ? "imag" : "real");
            put(json, is_first ? "" : ",");
            put_text(json, part ? "imaginary" : name);
            put(json, ":");
            put_vector(json, read_doubles(numbers, name), mxGetNumberOfElements(numbers), 1);
        }
    }
    put(json, "}");
}

static void put_value(Json *json, const char *name, const mxArray *value) {
    const char *characters = text(value);
    if (characters) {
        put_text(json, characters);
        return;
    }
    if (!strcmp(name, "constellation") && (mxIsStruct(value) || mxIsComplex(value))) {
        put_columns(json, value);
        return;
    }
    const double *numbers = read_doubles(value, name);
    size_t rows = mxGetM(value), columns = mxGetN(value);
    bool has_infinity = false;
    for (size_t i = 0; i < rows * columns; i++) has_infinity |= isinf(numbers[i]) != 0;
    if (mxGetNumberOfDimensions(value) > 2) {
        refuse("%s has more than two dimensions", name);
    } else if (has_infinity) {
        // JSON has no such number, so these SNRs go as text.
        for (size_t i = 0; i < rows * columns; i++) put(json, "%c%.17g", i ? ',' : '"', numbers[i]);
        put(json, "\"");
    } else if (!strcmp(name, "dmc") || (rows > 1 && columns > 1)) {
        for (size_t row = 0; row < rows; row++) {
            put(json, row ? "," : "[");
            put_vector(json, numbers + row, columns, rows);
        }
        put(json, "]");
    } else if (rows * columns > 1) {
        put_vector(json, numbers, rows * columns, 1);
    } else if (mxIsLogical(value)) {
        put(json, *numbers ? "true" : "false");
    } else if (mxIsUint64(value) || (mxIsInt64(value) && *numbers > 0)) {
        put(json, "%llu", (unsigned long long)*(const uint64_t *)mxGetData(value));
    } else {
        put(json, "%.17g", *numbers);
    }
}

const char *to_json(Options options) {
    Json json = {allocate(2, PIECE), 0, 2 * PIECE};
    put(&json, "{");
    for (int i = 0; i < options.count; i++) {
        put(&json, i ? "," : "");
        put_text(&json, options.names[i]);
        put(&json, ":");
        put_value(&json, options.names[i], options.values[i]);
    }
    put(&json, "}");
    return json.text;
}
