// A filter that matches or dematches a stream of any length, in constant memory:
//
//     stream match CODEBOOK [OPTIONS] < data > symbols
//     stream dematch CODEBOOK [OPTIONS] < symbols > data

#include <dyadix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE = 1 << 12 };

static dyadix_status check(dyadix_status status) {
    if (status < 0) {
        fprintf(stderr, "stream: %s\n", dyadix_last_error());
        exit(EXIT_FAILURE);
    }
    return status;
}

static void match(const dyadix_codebook *code, const char *options, size_t symbol_size) {
    uint8_t data[PIECE];
    uint16_t symbols[PIECE];
    dyadix_matcher *matcher;
    check(dyadix_matcher_new(code, options, symbol_size, &matcher));
    for (bool last = false; !last;) {
        size_t bits = 8 * fread(data, 1, PIECE, stdin), done = 0, consumed, produced;
        last = bits < 8 * PIECE;
        dyadix_status status;
        do {
            status = dyadix_match(matcher, data + done / 8, bits - done, last, symbols, PIECE,
                                  &consumed, &produced);
            fwrite(symbols, symbol_size, produced, stdout);
            done += consumed;
        } while (check(status) == DYADIX_OUTPUT_FULL);
    }
    dyadix_matcher_free(matcher);
}

static void dematch(const dyadix_codebook *code, const char *options, size_t symbol_size) {
    uint16_t symbols[PIECE];
    uint8_t data[PIECE];
    dyadix_dematcher *dematcher;
    check(dyadix_dematcher_new(code, options, symbol_size, &dematcher));
    for (bool last = false; !last;) {
        size_t count = fread(symbols, symbol_size, PIECE, stdin), done = 0, consumed, produced;
        last = count < PIECE;
        dyadix_status status;
        do {
            status = dyadix_dematch(dematcher, (char *)symbols + done * symbol_size, count - done,
                                    last, data, 8 * PIECE, &consumed, &produced);
            fwrite(data, 1, (produced + 7) / 8, stdout);
            done += consumed;
        } while (check(status) == DYADIX_OUTPUT_FULL);
    }
    dyadix_dematcher_free(dematcher);
}

int main(int argc, char **argv) {
    if (argc < 3 || argc > 4 || (strcmp(argv[1], "match") && strcmp(argv[1], "dematch"))) {
        fputs("usage: stream match|dematch CODEBOOK [OPTIONS]\n", stderr);
        return EXIT_FAILURE;
    }
    dyadix_codebook *code;
    dyadix_info info;
    check(dyadix_codebook_load(argv[2], &code));
    check(dyadix_codebook_info(code, &info));
    size_t symbol_size = info.alphabet <= 256 ? sizeof(uint8_t) : sizeof(uint16_t);
    (strcmp(argv[1], "match") ? dematch : match)(code, argv[3], symbol_size);
    dyadix_codebook_free(code);
    if (ferror(stdin) || fflush(stdout) || ferror(stdout)) {
        perror("stream");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
