// The commands for modems, demappers and PAS layouts.

#include <math.h>
#include <string.h>

#include "gateway.h"

static float variance_at(const mxArray *snr_db) {
    const double *value = read_doubles(snr_db, "snr_db");
    if (mxGetNumberOfElements(snr_db) != 1 || (fabs(*value) > 300 && !isinf(*value)))
        refuse("snr_db must be one number from -300 to 300, or Inf");
    return (float)pow(10, -fmin(*value, 300) / 10);
}

// Without a code, the options hold the constellation.
static void keep_modem(const mxArray *code, Options options, float variance, Out out) {
    Object it = {.variance = variance};
    size_t per_symbol, per_sample;
    const dyadix_codebook *own = mxIsEmpty(code) ? NULL : find(code)->code;
    check(dyadix_modem_new(own, to_json(options), SYMBOL, &it.modem));
    check(dyadix_modem_floats(it.modem, &per_symbol, &per_sample));
    it.is_planar = per_symbol == 2, it.is_qam = per_sample == 2;
    out[0] = keep(it);
    out[1] = mxCreateLogicalScalar(it.is_qam);
}

// From a code and options: the handle, and whether it is for QAM.
void modem(In in, Out out) {
    const char *warning;
    keep_modem(in[0], read_options(in + 1, NULL), 0, out);
    check(dyadix_modem_warning(find(out[0])->modem, &warning));
    if (!warning) return;
    bool is_of_labels = strstr(warning, "no labels");
    warn(is_of_labels ? "dyadix:foundLabels" : "dyadix:oneQuadrant", warning);
}

// From a modem or a layout: the point and the prior of each symbol.
void points(In in, Out out) {
    Object *it = find(in[0]);
    size_t count;
    check(dyadix_modem_alphabet(it->modem, &count));
    float *floats = allocate(count << it->is_planar, sizeof *floats);
    out[1] = mxCreateDoubleMatrix(count, 1, mxREAL);
    check(dyadix_modem_points(it->modem, floats, mxGetPr(out[1]), count));
    out[0] = from_floats(floats, count, NULL, it->is_planar);
}

// From a modem and symbols: the label of each.
void labels(In in, Out out) {
    const uint16_t *symbols = read_symbols(in[1]);
    size_t count = mxGetNumberOfElements(in[1]), needed = 0;
    for (size_t i = 0; i < count; i++) needed = symbols[i] < needed ? needed : symbols[i] + 1u;
    uint16_t *table = allocate(needed, SYMBOL);
    check(dyadix_modem_labels(find(in[0])->modem, table, needed));
    uint16_t *found = allocate(count, SYMBOL);
    for (size_t i = 0; i < count; i++) found[i] = table[symbols[i]];
    out[0] = from_symbols(found, mxGetM(in[1]), in[1]);
}

// A modem that may know its noise.
void demapper(In in, Out out) {
    Options options = read_options(in + 1, "snr_db");
    const mxArray *snr_db = take_option(&options, "snr_db");
    keep_modem(in[0], options, snr_db ? variance_at(snr_db) : 0, out);
}

void modulate(In in, Out out) {
    Object *it = find(in[0]);
    const uint16_t *symbols = read_symbols(in[1]);
    size_t count = mxGetNumberOfElements(in[1]), rows = mxGetM(in[1]);
    if (it->is_qam && !it->is_planar && rows % 2)
        refuse("symbols has %.0f rows, but QAM needs pairs in each column", (double)rows);
    float *samples = allocate(count << it->is_planar, sizeof *samples);
    check(dyadix_modem_modulate(it->modem, symbols, samples, count));
    const char *warning;
    check(dyadix_symbol_warning(it->modem, symbols, count, &warning));
    warn("dyadix:noSigns", warning);
    if (it->is_qam && !it->is_planar && rows == 2 && count > 4)
        warn("dyadix:polarisations",
             "symbols has two rows, so each complex sample takes a symbol from both; if they are "
             "polarisations pass the transpose, and if not, symbols(:)");
    out[0] = from_floats(samples, rows << it->is_planar >> it->is_qam, in[1], it->is_qam);
}

// The samples for a receiver, with `count` variances of their noise. It checks their energy.
static const float *receive(const Object *it, const mxArray *array, const float *variances,
                            size_t count) {
    const float *samples = read_samples(array, "samples", it->is_qam, variances, count);
    size_t floats = mxGetNumberOfElements(array) << it->is_qam;
    const char *warning;
    check(dyadix_energy_warning(it->modem, samples, floats, variances, count, &warning));
    warn("dyadix:energy", warning);
    return samples;
}

void decide(In in, Out out) {
    Object *it = find(in[0]);
    const float *samples = receive(it, in[1], NULL, 0);
    size_t count = mxGetNumberOfElements(in[1]) << it->is_qam >> it->is_planar;
    uint16_t *symbols = allocate(count, SYMBOL);
    check(dyadix_modem_decide(it->modem, samples, symbols, count));
    out[0] = from_symbols(symbols, mxGetM(in[1]) << it->is_qam >> it->is_planar, in[1]);
}

static const float *read_variances(const mxArray *noise) {
    const float *given = read_floats(noise, "noise_variance", false);
    for (size_t i = 0, count = mxGetNumberOfElements(noise); i < count; i++)
        if (!(given[i] >= 0)) refuse_entry("noise_variance", i, given[i], "at least 0");
    return given;
}

// A variance for each sample, from an array whose dimensions are theirs or 1.
static float *expanded(const mxArray *noise, const mxArray *samples) {
    const float *given = read_variances(noise);
    size_t rank = mxGetNumberOfDimensions(samples), own_rank = mxGetNumberOfDimensions(noise);
    const mwSize *sizes = mxGetDimensions(samples), *own = mxGetDimensions(noise);
    for (size_t d = 0; d < own_rank; d++)
        if (d >= rank || (own[d] != 1 && own[d] != sizes[d]))
            refuse("noise_variance does not expand to the samples, in dimension %d", (int)d + 1);
    size_t count = mxGetNumberOfElements(samples), rows = sizes[0];
    float *variances = allocate(count, sizeof *variances);
    for (size_t start = 0; start < count; start += rows) {
        size_t place = 0, step = own[0], rest = start / rows;
        for (size_t d = 1; d < own_rank; d++)
            place += rest % own[d] * step, step *= own[d], rest /= sizes[d];
        for (size_t row = 0; row < rows; row++)
            variances[start + row] = given[place + (own[0] > 1 ? row : 0)];
    }
    return variances;
}

// From a demapper or a layout, samples, and snr_db or noise_variance.
void llrs(In in, Out out) {
    Object *it = find(in[0]);
    Options options = read_options(in + 2, it->layout ? "snr_db" : "noise_variance");
    const mxArray *snr_db = option(options, "snr_db"), *noise = option(options, "noise_variance");
    if (options.count > 1 || !(snr_db || noise || (it->variance && !options.count)))
        refuse("give exactly one of snr_db and noise_variance");
    float variance = snr_db ? variance_at(snr_db) : it->variance;
    const float *variances = &variance;
    size_t noises = 1;
    if (noise && mxGetNumberOfElements(noise) == 1)
        variances = read_variances(noise);
    else if (noise)
        variances = expanded(noise, in[1]), noises = mxGetNumberOfElements(in[1]);

    const float *samples = receive(it, in[1], variances, noises);
    size_t floats = mxGetNumberOfElements(in[1]) << it->is_qam, rows = it->n, bits;
    if (it->layout) {
        rows *= per_column(in[1], "samples", it->symbols >> it->is_qam, "codeword");
    } else {
        check(dyadix_modem_label_bits(it->modem, &bits));
        rows = bits * mxGetM(in[1]) << it->is_qam >> it->is_planar;
    }
    size_t count = rows * mxGetN(in[1]);
    float *llrs = allocate(count, sizeof *llrs);
    check(it->layout
              ? dyadix_layout_llrs(it->layout, samples, floats, variances, noises, llrs, count)
              : dyadix_modem_llrs(it->modem, samples, floats, variances, noises, llrs, count));
    out[0] = from_floats(llrs, rows, in[1], false);
}

// From options: the handle, and [n, k, data_bits, symbols].
void layout(In in, Out out) {
    Options options = read_options(in, NULL);
    Object made = {.is_qam = option(options, "qam") != NULL};
    check(dyadix_layout_new(to_json(options), &made.layout));
    Object *it = find(out[0] = keep(made));
    const char *warning;
    check(dyadix_layout_warning(it->layout, &warning));
    warn("dyadix:report", warning);
    check(dyadix_layout_modem(it->layout, SYMBOL, &it->modem));
    check(dyadix_layout_sizes(it->layout, &it->n, &it->k, &it->data_bits));
    check(dyadix_layout_symbols(it->layout, &it->symbols));
    out[1] = from_four(it->n, it->k, it->data_bits, it->symbols);
}

void shape(In in, Out out) {
    Object *it = find(in[0]);
    const uint8_t *data = read_bits(in[1], "data");
    size_t each = per_column(in[1], "data", it->data_bits, "codeword's data");
    size_t count = each * mxGetN(in[1]);
    uint8_t *messages = allocate(count, it->k);
    check(dyadix_layout_shape(it->layout, data, count * it->data_bits, messages, count * it->k));
    out[0] = from_bits(messages, each * it->k, in[1]);
    const char *warning;
    check(dyadix_layout_data_warning(it->layout, data, count * it->data_bits, &warning));
    warn("dyadix:notUniform", warning);
}

void modulate_codewords(In in, Out out) {
    Object *it = find(in[0]);
    const uint8_t *bits = read_bits(in[1], "codewords");
    size_t each = per_column(in[1], "codewords", it->n, "codeword"), count = each * mxGetN(in[1]);
    float *samples = allocate(count * it->symbols, sizeof *samples);
    check(dyadix_layout_modulate(it->layout, bits, count * it->n, samples, count * it->symbols));
    out[0] = from_floats(samples, each * it->symbols >> it->is_qam, in[1], it->is_qam);
}

void deshape(In in, Out out) {
    Object *it = find(in[0]);
    const uint8_t *bits = read_bits(in[1], "messages");
    size_t each = per_column(in[1], "messages", it->k, "message"), count = each * mxGetN(in[1]);
    uint8_t *data = allocate(count, it->data_bits);
    bool *valid = allocate(count, sizeof *valid);
    check(dyadix_layout_deshape(it->layout, bits, count * it->k, data, count * it->data_bits, valid,
                                count));
    out[0] = from_bits(data, each * it->data_bits, in[1]);
    out[1] = from_flags(valid, each, in[1]);
}

static dyadix_signal read_signal(const mxArray *array, const char *name) {
    bool is_complex = mxIsComplex(array);
    size_t count = mxGetNumberOfElements(array) << is_complex;
    const float *floats = read_samples(array, name, is_complex, NULL, 0);
    return (dyadix_signal){floats, count, mxGetN(array), is_complex};
}

// From two signals with a polarisation in each column, a code or [], and options.
void measure(In in, Out out) {
    dyadix_signal sent = read_signal(in[0], "sent"), received = read_signal(in[1], "received");
    const dyadix_codebook *code = mxIsEmpty(in[2]) ? NULL : find(in[2])->code;
    const char *options = to_json(read_options(in + 3, NULL));
    size_t room = 4096 * received.polarisations, needed;
    char *json = allocate(room, 1);
    check(dyadix_measure(&sent, &received, code, options, json, room, &needed));
    out[0] = mxCreateString(json);
}

void coded_link(In in, Out out) {
    dyadix_report *report;
    size_t size = 0;
    check(dyadix_link(to_json(read_options(in, NULL)), &report));
    dyadix_report_json(report, NULL, 0, &size);
    char *json = allocate(size, 1);
    dyadix_status status = dyadix_report_json(report, json, size, &size);
    dyadix_report_free(report);
    check(status);
    out[0] = mxCreateString(json);
}
