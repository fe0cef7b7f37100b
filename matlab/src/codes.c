// The commands for capacities and codebooks.

#include <string.h>

#include "gateway.h"

void capacity(In in, Out out) {
    const char *options = to_json(read_options(in, "dmc"));
    size_t size = 1 << 16;
    char *json;
    do json = allocate(size, 1);
    while (check(dyadix_capacity(options, json, size, &size)) == DYADIX_OUTPUT_FULL);
    out[0] = mxCreateString(json);
}

static mxArray *keep_code(dyadix_codebook *code) {
    mxArray *handle = keep((Object){.code = code});
    check(dyadix_codebook_info(code, &find(handle)->info));
    return handle;
}

void design(In in, Out out) {
    dyadix_codebook *code;
    check(dyadix_design(to_json(read_options(in, "pmf")), &code));
    out[0] = keep_code(code);
}

static const char *path(const mxArray *array) {
    const char *path = text(array);
    if (!path) refuse("path must be text");
    return at_home(path);
}

void load(In in, Out out) {
    dyadix_codebook *code;
    check(dyadix_codebook_load(path(in[0]), &code));
    out[0] = keep_code(code);
}

void save(In in, Out out) {
    (void)out;
    check(dyadix_codebook_save(find(in[0])->code, path(in[1])));
}

// The report, and [alphabet, rate, K, N].
void describe(In in, Out out) {
    Object *it = find(in[0]);
    size_t size;
    check(dyadix_codebook_report(it->code, NULL, 0, &size));
    char *json = allocate(size, 1);
    check(dyadix_codebook_report(it->code, json, size, &size));
    out[0] = mxCreateString(json);
    out[1] =
        from_four(it->info.alphabet, it->info.rate, it->info.frame_bits, it->info.frame_symbols);
}

static dyadix_frame_matcher *frames_of(Object *it, const char *options) {
    if (!it->frames) check(dyadix_frame_matcher_new(it->code, SYMBOL, &it->frames));
    check(dyadix_frame_matcher_set_options(it->frames, options));
    return it->frames;
}

// Drops the ends of the latest stream, unless it had these options.
static void use_options(Object *it, const char *options) {
    if (!strcmp(it->stream_options, options)) return;
    dyadix_matcher_free(it->matcher);
    dyadix_dematcher_free(it->dematcher);
    it->matcher = NULL, it->dematcher = NULL;
    strcpy(it->stream_options, strlen(options) < sizeof it->stream_options ? options : "");
}

// A whole stream. `count` is that of the bits, and becomes that of the symbols.
static uint16_t *match_stream(Object *it, const char *options, const uint8_t *data, size_t *count) {
    use_options(it, options);
    check(it->matcher ? dyadix_matcher_reset(it->matcher)
                      : dyadix_matcher_new(it->code, options, SYMBOL, &it->matcher));
    size_t read = 0, written = 0, room = *count + 1024, consumed, produced;
    uint16_t *symbols = allocate(room, SYMBOL);
    while (check(dyadix_match(it->matcher, data + read / 8, *count - read, true, symbols + written,
                              room - written, &consumed, &produced)) == DYADIX_OUTPUT_FULL) {
        read += consumed, written += produced;
        symbols = mxRealloc(symbols, (room *= 2) * SYMBOL);
    }
    *count = written + produced;
    return symbols;
}

static uint8_t *dematch_stream(Object *it, const char *options, const uint16_t *symbols,
                               size_t *count) {
    use_options(it, options);
    check(it->dematcher ? dyadix_dematcher_reset(it->dematcher)
                        : dyadix_dematcher_new(it->code, options, SYMBOL, &it->dematcher));
    size_t read = 0, written = 0, bytes = *count / 4 + 1024, consumed, produced;
    uint8_t *data = allocate(bytes, 1);
    while (check(dyadix_dematch(it->dematcher, symbols + read, *count - read, true,
                                data + written / 8, 8 * bytes - written, &consumed, &produced)) ==
           DYADIX_OUTPUT_FULL) {
        read += consumed, written += produced;
        data = mxRealloc(data, bytes *= 2);
    }
    *count = written + produced;
    return data;
}

// The bits in a frame under these options, or 0 if the array is one stream.
static size_t frame_bits(const Object *it, Options options) {
    size_t signs = is_on(options, "pas") ? it->info.frame_symbols : 0;
    return option(options, "tail") ? 0 : it->info.frame_bits + signs;
}

static size_t stream_length(const mxArray *array, const char *name) {
    if (mxGetM(array) > 1 && mxGetN(array) > 1)
        refuse("%s is %.0f by %.0f, but a stream is a vector", name, (double)mxGetM(array),
               (double)mxGetN(array));
    return mxGetNumberOfElements(array);
}

// Makes a row of `column`, if `like` is one.
static mxArray *oriented(mxArray *column, const mxArray *like) {
    if (mxGetN(like) > 1) mxSetN(column, mxGetM(column)), mxSetM(column, 1);
    return column;
}

// From a code, bits and options.
void match(In in, Out out) {
    Object *it = find(in[0]);
    Options options = read_options(in + 2, NULL);
    const char *json = to_json(options), *warning;
    const uint8_t *data = read_packed(in[1], "bits");
    size_t k = frame_bits(it, options), n = it->info.frame_symbols, left = 0;
    if (k) {
        size_t each = per_column(in[1], "bits", k, "frame"), frames = each * mxGetN(in[1]);
        uint16_t *symbols = allocate(frames * n, SYMBOL);
        check(dyadix_match_frames(frames_of(it, json), data, frames * k, symbols, frames * n));
        out[0] = from_symbols(symbols, each * n, in[1]);
    } else {
        size_t count = stream_length(in[1], "bits");
        const uint16_t *symbols = match_stream(it, json, data, &count);
        out[0] = oriented(from_symbols(symbols, count, NULL), in[1]);
        check(dyadix_matcher_leftover_bits(it->matcher, &left));
    }
    check(dyadix_data_warning(it->code, json, data, mxGetNumberOfElements(in[1]), &warning));
    warn("dyadix:notUniform", warning);
    if (left)
        mexWarnMsgIdAndTxt("dyadix:leftover",
                           "the last %.0f bits complete no word and are not sent", (double)left);
}

// From a code, symbols, the caller's nargout and options: the bits, and the mask of valid frames.
void dematch(In in, Out out) {
    Object *it = find(in[0]);
    Options options = read_options(in + 3, NULL);
    const char *json = to_json(options);
    const uint16_t *symbols = read_symbols(in[1]);
    size_t k = frame_bits(it, options), n = it->info.frame_symbols;
    bool wants_valid = mxIsDouble(in[2]) && !mxIsEmpty(in[2]) && mxGetScalar(in[2]) > 1;
    if (!k) {
        if (wants_valid) refuse("valid needs a code of frames, and no tail");
        size_t count = stream_length(in[1], "symbols");
        const uint8_t *data = dematch_stream(it, json, symbols, &count);
        out[0] = oriented(from_packed(data, count, NULL), in[1]);
        return;
    }
    size_t each = per_column(in[1], "symbols", n, "frame"), frames = each * mxGetN(in[1]);
    bool *valid = allocate(frames, sizeof *valid);
    uint8_t *data = allocate(frames * k / 8 + 1, 1);
    check(dyadix_dematch_frames(frames_of(it, json), symbols, frames * n, data, frames * k, valid,
                                frames));
    bool is_strict = !wants_valid && !strstr(json, "\"on_error\":\"continue\"");
    for (size_t frame = 0; is_strict && frame < frames; frame++)
        if (!valid[frame])
            mexErrMsgIdAndTxt("dyadix:invalidStream",
                              "no bits are matched to frame %.0f; [bits, valid] = "
                              "code.dematch(symbols) accepts such frames",
                              (double)frame + 1);
    out[0] = from_packed(data, each * k, in[1]);
    if (wants_valid) out[1] = from_flags(valid, each, in[1]);
}
