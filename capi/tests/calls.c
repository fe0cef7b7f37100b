// Every function of the library, with good and with bad arguments. Run it in an empty folder.

#include <dyadix.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void expect(bool holds, int line) {
    if (!holds) {
        fprintf(stderr, "calls.c:%d failed; the last error: %s\n", line, dyadix_last_error());
        exit(EXIT_FAILURE);
    }
}

#define EXPECT(condition) expect(condition, __LINE__)
#define OK(call) EXPECT((call) == DYADIX_OK)
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(dyadix_last_error(), words))
#define REFUSED(call, words) FAILS(call, DYADIX_INVALID_ARGUMENT, words)

static dyadix_codebook *design(const char *options) {
    dyadix_codebook *code;
    OK(dyadix_design(options, &code));
    return code;
}

static void capacity(void) {
    const char *channel = "{\"dmc\": \"bec:0.25\"}";
    size_t needed;
    EXPECT(dyadix_capacity(channel, NULL, 0, &needed) == DYADIX_OUTPUT_FULL);
    char *json = malloc(needed);
    EXPECT(dyadix_capacity(channel, json, needed - 1, &needed) == DYADIX_OUTPUT_FULL && !*json);
    OK(dyadix_capacity(channel, json, needed, &needed));
    EXPECT(strlen(json) == needed - 1 && strstr(json, "\"capacity\":0.75"));
    REFUSED(dyadix_capacity(NULL, json, needed, &needed), "options is null");
    REFUSED(dyadix_capacity(channel, NULL, needed, &needed), "json is null");
    REFUSED(dyadix_capacity(channel, json, needed, NULL), "needed is null");
    REFUSED(dyadix_capacity(channel, json, needed, (size_t *)json), "json overlaps needed");
    REFUSED(dyadix_capacity("{\"ask\": 8}", json, needed, &needed), "snr_db");
    free(json);
}

static void codebooks(void) {
    dyadix_codebook *code = design("{\"pmf\": [2, 1, 1]}"), *loaded = code;
    REFUSED(dyadix_design("{\"pmf\": [2, 1]", &loaded), "JSON");
    EXPECT(!loaded);
    REFUSED(dyadix_design("{\"blocks\": 2}", &loaded), "blocks");
    REFUSED(dyadix_design("\xff", &loaded), "UTF-8");
    REFUSED(dyadix_design("{}", NULL), "code is null");
    FAILS(dyadix_design("{\"pmf\": [2, 1], \"block\": 99}", &loaded), DYADIX_TOO_LARGE, "");
    FAILS(dyadix_design("{\"pmf\": [99, 1]}", &loaded), DYADIX_NO_CODE, "");
    FAILS(dyadix_codebook_load("none.json", &loaded), DYADIX_IO_ERROR, "none.json");
    FAILS(dyadix_codebook_save(code, "none/code.json"), DYADIX_IO_ERROR, "none/code.json");
    fclose(fopen("code.json", "w"));
    FAILS(dyadix_codebook_load("code.json", &loaded), DYADIX_INVALID_CODEBOOK, "code.json");
    OK(dyadix_codebook_save(code, "code.json"));
    OK(dyadix_codebook_load("code.json", &loaded));

    dyadix_info info;
    char json[2048];
    size_t needed;
    OK(dyadix_codebook_info(loaded, &info));
    EXPECT(info.alphabet == 3 && info.rate == 1.5 && !info.frame_bits && !info.frame_symbols);
    OK(dyadix_codebook_report(code, json, sizeof json, &needed));
    EXPECT(strlen(info.fingerprint) == 16 && strstr(json, info.fingerprint));
    EXPECT(strstr(json, "\"divergence\":0"));
    OK(dyadix_codebook_report(loaded, json, sizeof json, &needed));
    EXPECT(strstr(json, "\"symbol_pmf\":[0.5,0.25,0.25]"));
    REFUSED(dyadix_codebook_info(NULL, &info), "code is null");
    OK(dyadix_codebook_to_json(code, json, sizeof json, &needed));
    dyadix_codebook_free(loaded);
    FAILS(dyadix_codebook_from_json(json, needed / 2, &loaded), DYADIX_INVALID_CODEBOOK, "");
    OK(dyadix_codebook_from_json(json, needed - 1, &loaded));
    OK(dyadix_codebook_report(loaded, json, sizeof json, &needed));
    EXPECT(strstr(json, info.fingerprint));
    dyadix_codebook_free(code);
    dyadix_codebook_free(loaded);
    dyadix_codebook_free(NULL);
}

static void streams(void) {
    dyadix_codebook *code = design("{\"pmf\": [2, 1, 1]}");
    dyadix_matcher *matcher, *unmarked;
    dyadix_dematcher *dematcher, *lenient;
    REFUSED(dyadix_matcher_new(code, NULL, 4, &matcher), "symbol_size is 4");
    REFUSED(dyadix_matcher_new(code, "{\"tail\": 1}", 1, &matcher), "tail");
    OK(dyadix_matcher_new(code, NULL, 2, &matcher));
    OK(dyadix_matcher_new(code, "{\"tail\": \"none\"}", 2, &unmarked));
    OK(dyadix_dematcher_new(code, NULL, 2, &dematcher));
    OK(dyadix_dematcher_new(code, "{\"on_error\": \"continue\"}", 2, &lenient));
    dyadix_codebook_free(code);

    // 0 10 11 0 0 11 0 1, and the mark 1.
    const uint8_t data[] = {0x59, 0xa0};
    const uint16_t sent[] = {0, 1, 2, 0, 0, 2, 0, 2};
    uint16_t symbols[9];
    size_t in, out, read = 0, written = 0;
    dyadix_status status;
    do {
        status = dyadix_match(matcher, data + read / 8, 11 - read, true, symbols + written, 1, &in,
                              &out);
        read += in, written += out;
    } while (status == DYADIX_OUTPUT_FULL);
    EXPECT(status == DYADIX_OK && read == 11 && written == 8 &&
           !memcmp(symbols, sent, sizeof sent));
    REFUSED(dyadix_match(matcher, data, 8, true, symbols, 9, &in, &out), "finished");
    OK(dyadix_matcher_reset(matcher));
    REFUSED(dyadix_match(NULL, data, 8, true, symbols, 9, &in, &out), "matcher is null");
    REFUSED(dyadix_match(matcher, NULL, 8, true, symbols, 9, &in, &out), "data is null");
    REFUSED(dyadix_match(matcher, data, 8, true, NULL, 9, &in, &out), "symbols is null");
    REFUSED(dyadix_match(matcher, data, 8, true, symbols, 9, NULL, &out), "consumed is null");
    REFUSED(dyadix_match(matcher, data, 8, true, (char *)symbols + 1, 4, &in, &out), "aligned");
    REFUSED(dyadix_match(matcher, data, SIZE_MAX, true, symbols, 9, &in, &out), "no buffer");
    REFUSED(dyadix_match(matcher, data, 8, true, symbols, SIZE_MAX, &in, &out), "no buffer");
    REFUSED(dyadix_match(matcher, (uint8_t *)symbols, 8, true, symbols, 9, &in, &out), "overlaps");
    OK(dyadix_match(matcher, NULL, 0, true, symbols, 9, &in, &out));
    EXPECT(out == 1 && symbols[0] == 1);
    // One variable may take both counts, and then has the second.
    OK(dyadix_matcher_reset(matcher));
    OK(dyadix_match(matcher, data, 11, true, symbols, 9, &out, &out));
    EXPECT(out == 8 && !memcmp(symbols, sent, sizeof sent));
    OK(dyadix_match(unmarked, data, 11, true, symbols, 9, &in, &out));
    OK(dyadix_matcher_leftover_bits(unmarked, &in));
    EXPECT(out == 7 && in == 1);
    OK(dyadix_matcher_batch_bits(unmarked, &in));
    EXPECT(in == 8 * 65536);

    uint8_t back[] = {0xff, 0xff};
    EXPECT(dyadix_dematch(dematcher, sent, 8, true, back, 8, &in, &out) == DYADIX_OUTPUT_FULL);
    EXPECT(in == 8 && out == 8);
    OK(dyadix_dematch(dematcher, NULL, 0, true, back + 1, 3, &in, &out));
    EXPECT(out == 3 && !memcmp(back, data, 2));

    OK(dyadix_dematcher_reset(dematcher));
    OK(dyadix_dematch(dematcher, sent, 8, true, back, 16, &out, &out));
    EXPECT(out == 11 && !memcmp(back, data, 2));

    const uint16_t damaged[] = {2, 2, 1, 1, 7, 1};
    uint64_t substitutions;
    OK(dyadix_dematcher_reset(dematcher));
    FAILS(dyadix_dematch(dematcher, damaged, 6, false, back, 16, &in, &out), DYADIX_INVALID_STREAM,
          "7");
    EXPECT(out == 8 && back[0] == 0xfa);
    OK(dyadix_dematch(lenient, damaged, 6, true, back, 16, &in, &out));
    OK(dyadix_dematcher_substitutions(lenient, &substitutions));
    EXPECT(substitutions == 1);
    OK(dyadix_dematcher_batch_symbols(lenient, &in));
    EXPECT(in == 65536);
    dyadix_matcher_free(matcher);
    dyadix_matcher_free(unmarked);
    dyadix_dematcher_free(dematcher);
    dyadix_dematcher_free(lenient);
}

static void frames(void) {
    dyadix_codebook *words = design("{\"pmf\": [2, 1, 1]}");
    dyadix_codebook *code = design("{\"pmf\": [1, 1, 1], \"frame_bits\": 3, \"frame_symbols\": 2}");
    dyadix_frame_matcher *matcher;
    REFUSED(dyadix_frame_matcher_new(words, 1, &matcher), "frames");
    OK(dyadix_frame_matcher_new(code, 1, &matcher));
    uint8_t data = 0xac, symbols[4], back;
    bool valid[2];
    OK(dyadix_match_frames(matcher, &data, 6, symbols, 4));
    OK(dyadix_dematch_frames(matcher, symbols, 4, &back, 6, valid, 2));
    EXPECT(back == data && valid[0] && valid[1]);
    symbols[3] = 3;
    OK(dyadix_dematch_frames(matcher, symbols, 4, &back, 6, valid, 2));
    EXPECT(back >> 5 == data >> 5 && valid[0] && !valid[1]);
    OK(dyadix_match_frames(matcher, NULL, 0, NULL, 0));
    REFUSED(dyadix_match_frames(matcher, &data, 7, symbols, 4), "bit_count is 7");
    REFUSED(dyadix_match_frames(matcher, &data, 3, symbols, 3), "symbol_count is 3");
    REFUSED(dyadix_dematch_frames(matcher, symbols, 4, &back, 6, valid, 1), "flags");
    REFUSED(dyadix_dematch_frames(matcher, symbols, 4, &back, 6, NULL, 2), "valid is null");

    // With options they are a stream with no end mark, which starts anew in each call.
    const char *options = "{\"scramble\": true, \"pas\": true, \"tail\": \"none\"}";
    dyadix_matcher *stream;
    uint8_t ten[] = {0xac, 0x40}, expected[4], *ten_back = malloc(2);
    size_t in, out;
    OK(dyadix_matcher_new(code, options, 1, &stream));
    OK(dyadix_match(stream, ten, 10, true, expected, 4, &in, &out));
    REFUSED(dyadix_frame_matcher_set_options(matcher, "{\"scrumble\": true}"), "scrumble");
    OK(dyadix_frame_matcher_set_options(matcher, options));
    for (int call = 0; call < 2; call++) {
        OK(dyadix_match_frames(matcher, ten, 10, symbols, 4));
        OK(dyadix_dematch_frames(matcher, symbols, 4, ten_back, 10, valid, 2));
        EXPECT(!memcmp(symbols, expected, 4) && !memcmp(ten_back, ten, 2) && valid[0] && valid[1]);
    }
    symbols[0] = 6;
    OK(dyadix_dematch_frames(matcher, symbols, 4, ten_back, 10, valid, 2));
    EXPECT(!valid[0] && valid[1]);
    REFUSED(dyadix_match_frames(matcher, &data, 6, symbols, 4), "a frame's 5 bits");
    OK(dyadix_frame_matcher_set_options(matcher, NULL));
    OK(dyadix_match_frames(matcher, &data, 6, symbols, 4));
    free(ten_back);
    dyadix_matcher_free(stream);
    dyadix_frame_matcher_free(matcher);
    dyadix_codebook_free(code);
    dyadix_codebook_free(words);
}

static void modems(void) {
    dyadix_codebook *code = design("{\"ask\": 2, \"snr_db\": 5}");
    dyadix_modem *modem;
    REFUSED(dyadix_modem_new(code, "{\"qpsk\": true}", 1, &modem), "qpsk");
    REFUSED(dyadix_modem_new(code, "{\"pas\": true}", 1, &modem), "amplitudes");
    OK(dyadix_modem_new(code, NULL, 1, &modem));
    uint8_t symbols[] = {0, 1, 2};
    float samples[3], llrs[2], variances[] = {0.5f, 2, -1};
    size_t bits;
    OK(dyadix_modem_label_bits(modem, &bits));
    OK(dyadix_modem_modulate(modem, symbols, samples, 2));
    EXPECT(bits == 1 && samples[0] == -1 && samples[1] == 1);
    // The LLR of 2-ASK is -2y over the variance.
    OK(dyadix_modem_llrs(modem, samples, 2, variances, 1, llrs, 2));
    EXPECT(fabsf(llrs[0] - 4) < 1e-4f && fabsf(llrs[1] + 4) < 1e-4f);
    OK(dyadix_modem_llrs(modem, samples, 2, variances, 2, llrs, 2));
    EXPECT(fabsf(llrs[0] - 4) < 1e-4f && fabsf(llrs[1] + 1) < 1e-4f);
    REFUSED(dyadix_modem_llrs(modem, samples, 2, variances + 2, 1, llrs, 2), "variance is -1");
    REFUSED(dyadix_modem_llrs(modem, samples, 2, NULL, 0, llrs, 2), "variances");
    REFUSED(dyadix_modem_llrs(modem, samples, 2, variances, 1, llrs, 1), "LLRs");
    EXPECT(dyadix_modem_modulate(modem, symbols, samples, 3) < 0);
    OK(dyadix_modem_decide(modem, (float[]){0.1f, -3}, symbols, 2));
    EXPECT(symbols[0] == 1 && symbols[1] == 0);
    dyadix_modem_free(modem);
    dyadix_codebook_free(code);
}

static void modems_from_points(void) {
    dyadix_modem *modem;
    const double points[] = {0, 3, 0, -3}, priors[] = {0.8, 0.2};
    uint16_t labels[] = {1, 0};
    OK(dyadix_modem_from_points(points, 2, true, labels, priors, NULL, 1, &modem));
    uint8_t symbols[] = {1, 0};
    float samples[4], llrs[2], variance = 0.5f;
    size_t per_symbol, per_sample;
    OK(dyadix_modem_floats(modem, &per_symbol, &per_sample));
    OK(dyadix_modem_modulate(modem, symbols, samples, 2));
    EXPECT(per_symbol == 2 && per_sample == 2 && samples[1] == -1 && samples[3] == 1);
    // The LLR is -4 Im y over the variance, and that of the priors.
    OK(dyadix_modem_llrs(modem, samples, 4, &variance, 1, llrs, 2));
    EXPECT(fabsf(llrs[0] - 6.613706f) < 1e-4f && fabsf(llrs[1] + 9.386294f) < 1e-4f);
    OK(dyadix_modem_decide(modem, (float[]){5, 0.1f, 5, -0.1f}, symbols, 2));
    EXPECT(symbols[0] == 0 && symbols[1] == 1);
    dyadix_modem_free(modem);

    const char *warning;
    OK(dyadix_modem_from_points((double[]){2, 1}, 2, false, NULL, NULL, NULL, 1, &modem));
    OK(dyadix_modem_warning(modem, &warning));
    OK(dyadix_modem_labels(modem, labels, 2));
    EXPECT(warning && strstr(warning, "no labels") && labels[0] == 1 && labels[1] == 0);
    REFUSED(dyadix_modem_labels(modem, labels, 3), "2 symbols");
    dyadix_modem_free(modem);
    REFUSED(dyadix_modem_from_points(points, 4, false, NULL, NULL, NULL, 1, &modem), "coincide");
    REFUSED(dyadix_modem_new(NULL, "{\"constellation\": \"qam:512\"}", 1, &modem), "u16");
    REFUSED(dyadix_modem_new(NULL, NULL, 1, &modem), "code is null");
}

static bool warns_of_zeros(const dyadix_codebook *code, const char *options) {
    const uint8_t zeros[20] = {0};
    const char *warning;
    OK(dyadix_data_warning(code, options, zeros, 160, &warning));
    EXPECT(!warning || strstr(warning, "not uniform"));
    return warning;
}

static void warnings(void) {
    dyadix_codebook *code = design("{\"amplitudes\": 2, \"entropy\": 0.9, \"block\": 4}");
    dyadix_codebook *ccdm = design("{\"composition\": [3, 2]}");
    const char *warning;
    EXPECT(warns_of_zeros(code, NULL) && !warns_of_zeros(code, "{\"scramble\": true}"));
    EXPECT(!warns_of_zeros(ccdm, NULL) && warns_of_zeros(ccdm, "{\"pas\": true}"));
    OK(dyadix_data_warning(code, NULL, (const uint8_t *)"\x9c\x27\xe1\x5a", 32, &warning));
    EXPECT(!warning);
    REFUSED(dyadix_data_warning(code, NULL, NULL, 8, &warning), "data is null");
    REFUSED(dyadix_data_warning(code, NULL, NULL, 0, NULL), "warning is null");

    dyadix_modem *modem;
    OK(dyadix_modem_new(code, "{\"qam\": true}", 1, &modem));
    OK(dyadix_modem_warning(modem, &warning));
    EXPECT(warning && strstr(warning, "one quadrant"));
    dyadix_modem_free(modem);
    OK(dyadix_modem_new(code, "{\"qam\": true, \"pas\": true}", 1, &modem));
    OK(dyadix_modem_warning(modem, &warning));
    EXPECT(!warning);
    dyadix_modem_free(modem);
    dyadix_codebook_free(code);
    dyadix_codebook_free(ccdm);
}

static void layouts(void) {
    dyadix_layout *layout;
    REFUSED(dyadix_layout_new("{\"ask\": 8, \"n\": 96, \"k\": 72}", &layout), "data_bits");
    OK(dyadix_layout_new("{\"ask\": 8, \"n\": 96, \"k\": 72, \"data_bits\": 60}", &layout));
    uint8_t data[60], word[96], back[60];
    float samples[32], llrs[96], variance = 1e-3f;
    size_t symbols;
    bool valid;
    for (int i = 0; i < 60; i++) data[i] = i % 3 == 0;
    OK(dyadix_layout_symbols(layout, &symbols));
    OK(dyadix_layout_shape(layout, data, 60, word, 72));
    memcpy(word + 72, data, 24);
    OK(dyadix_layout_modulate(layout, word, 96, samples, symbols));
    OK(dyadix_layout_llrs(layout, samples, 32, &variance, 1, llrs, 96));
    for (int i = 0; i < 96; i++) EXPECT(word[i] == (llrs[i] < 0));
    OK(dyadix_layout_deshape(layout, word, 72, back, 60, &valid, 1));
    EXPECT(valid && !memcmp(back, data, 60));
    size_t n, k, data_bits;
    OK(dyadix_layout_sizes(layout, &n, &k, &data_bits));
    EXPECT(n == 96 && k == 72 && data_bits == 60);

    variance = 0;
    OK(dyadix_layout_llrs(layout, samples, 32, &variance, 1, llrs, 96));
    for (int i = 0; i < 96; i++) EXPECT(llrs[i] == (word[i] ? -500 : 500));
    variance = INFINITY, samples[0] = NAN;
    OK(dyadix_layout_llrs(layout, samples, 32, &variance, 1, llrs, 96));
    EXPECT(fabsf(llrs[64]) < 1e-4f);

    dyadix_modem *modem;
    float points[8];
    double priors[8], energy = 0;
    OK(dyadix_layout_modem(layout, 1, &modem));
    OK(dyadix_modem_alphabet(modem, &symbols));
    REFUSED(dyadix_modem_points(modem, points, priors, 7), "8 symbols");
    OK(dyadix_modem_points(modem, points, priors, symbols));
    for (int i = 0; i < 8; i++) energy += priors[i] * points[i] * points[i];
    EXPECT(fabs(energy - 1) < 1e-6 && priors[3] > priors[0]);

    const char *warning;
    OK(dyadix_layout_warning(layout, &warning));
    EXPECT(!warning);
    OK(dyadix_symbol_warning(modem, word, 96, &warning));
    EXPECT(strstr(warning, "without signs"));
    OK(dyadix_energy_warning(modem, llrs, 0, NULL, 0, &warning));
    EXPECT(!warning);
    for (int i = 0; i < 32; i++) samples[i] = 3;
    OK(dyadix_energy_warning(modem, samples, 32, NULL, 0, &warning));
    EXPECT(strstr(warning, "energy of 9.000"));
    memset(data, 0, sizeof data);
    OK(dyadix_layout_data_warning(layout, data, 60, &warning));
    EXPECT(strstr(warning, "not uniform"));
    dyadix_modem_free(modem);
    REFUSED(dyadix_layout_shape(layout, data, 59, word, 72), "59");
    REFUSED(dyadix_layout_modulate(NULL, word, 96, samples, 32), "layout is null");
    dyadix_layout_free(layout);
}

static void measurements(void) {
    float x[512], y[512];
    char json[2 * 4096];
    size_t needed;
    for (int i = 0; i < 512; i++) x[i] = rand() % 2 ? 1.f : -1.f;
    for (int i = 0; i < 512; i++) y[(i + 6) % 512] = 2 * x[i] + (i % 3 - 1) * 0.01f;
    dyadix_signal sent = {x, 512, 1, true}, received = {y, 512, 1, true};
    OK(dyadix_measure(&sent, &received, NULL, "{\"qam\": 4}", json, sizeof json, &needed));
    EXPECT(strstr(json, "\"delay\":3,") && strstr(json, "\"entropy\":1.9"));
    received.polarisations = 2;
    OK(dyadix_measure(&sent, &received, NULL, NULL, json, sizeof json, &needed));
    EXPECT(strstr(json, "{\"sweep\":[") == json && strstr(json, "\"delay\":-125,"));
    received.polarisations = 3;
    REFUSED(dyadix_measure(&sent, &received, NULL, NULL, json, 1, &needed), "3 polarisations");
    REFUSED(dyadix_measure(&sent, NULL, NULL, NULL, json, 1, &needed), "received is null");
}

static void links(void) {
    const char *options = "{\"ask\": 2, \"fec\": \"nr:40,80\", \"rate\": 0.5, \"snr_db\": [-9, 20],"
                          " \"max_frames\": 3, \"threads\": 1}";
    dyadix_report *report;
    char json[2000];
    size_t needed;
    OK(dyadix_link(options, &report));
    EXPECT(dyadix_report_json(report, NULL, 0, &needed) == DYADIX_OUTPUT_FULL);
    OK(dyadix_report_json(report, json, sizeof json, &needed));
    EXPECT(needed == strlen(json) + 1);
    EXPECT(strstr(json, "\"snr_db\":-9.0,\"frames\":3,\"frame_errors\":3,"));
    EXPECT(strstr(json, "\"snr_db\":20.0,\"frames\":3,\"frame_errors\":0,"));
    dyadix_report_free(report);
    REFUSED(dyadix_link("{\"ask\": 2}", &report), "a link needs fec");
    REFUSED(dyadix_report_json(report, json, sizeof json, &needed), "report is null");
}

static void *fail_elsewhere(void *unused) {
    EXPECT(!*dyadix_last_error());
    REFUSED(dyadix_matcher_reset(NULL), "matcher is null");
    return unused;
}

static void each_thread_has_its_message(void) {
    pthread_t thread;
    REFUSED(dyadix_codebook_save(NULL, "code.json"), "code is null");
    EXPECT(!pthread_create(&thread, NULL, fail_elsewhere, NULL) && !pthread_join(thread, NULL));
    EXPECT(!strcmp(dyadix_last_error(), "code is null"));
}

int main(void) {
    EXPECT(!strcmp(dyadix_version(), VERSION));
    capacity();
    codebooks();
    streams();
    frames();
    modems();
    modems_from_points();
    warnings();
    layouts();
    measurements();
    links();
    each_thread_has_its_message();
}
