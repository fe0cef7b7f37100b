// Probabilistic amplitude shaping on 64-QAM, around a single-parity-check code of rate 3/4.

#include <cmath>
#include <cstdio>
#include <random>
#include <vector>

#include "handles.hpp"

constexpr size_t n = 2400, k = 1800, data_bits = 1600, checks = n - k;
using Bits = std::vector<uint8_t>;

// Check i covers the bits i, i + checks, ... of the codeword, of which the last is its parity.
Bits encode(Bits word) {
    word.resize(n);
    for (size_t i = 0; i < k; i++) word[k + i % checks] ^= word[i];
    return word;
}

// Where a check fails, its least reliable bit is taken to be wrong.
Bits decode(const std::vector<float> &llrs) {
    Bits word(n);
    for (size_t first = 0; first < checks; first++) {
        size_t weakest = first, parity = 0;
        for (size_t i = first; i < n; i += checks) {
            parity ^= word[i] = llrs[i] < 0;
            if (std::abs(llrs[i]) < std::abs(llrs[weakest])) weakest = i;
        }
        word[weakest] ^= parity;
    }
    word.resize(k);
    return word;
}

int main() try {
    const char *options = R"({"qam": 64, "n": 2400, "k": 1800, "data_bits": 1600})";
    auto layout = own(dyadix_layout_free, dyadix_layout_new, options);
    size_t floats;
    check(dyadix_layout_symbols(layout.get(), &floats));

    std::mt19937 random(1);
    for (float snr_db : {16, 18, 20, 30}) {
        float variance = std::pow(10.0f, -snr_db / 10);
        std::normal_distribution<float> noise(0, std::sqrt(variance / 2));
        int errors = 0, words = 50;
        for (int word = 0; word < words; word++) {
            Bits data(data_bits), message(k), back(data_bits);
            std::vector<float> samples(floats), llrs(n);
            bool valid;
            for (auto &bit : data) bit = random() & 1;

            check(dyadix_layout_shape(layout.get(), data.data(), data_bits, message.data(), k));
            check(dyadix_layout_modulate(layout.get(), encode(message).data(), n, samples.data(),
                                         floats));
            for (auto &part : samples) part += noise(random);
            check(dyadix_layout_llrs(layout.get(), samples.data(), floats, &variance, 1,
                                     llrs.data(), n));
            check(dyadix_layout_deshape(layout.get(), decode(llrs).data(), k, back.data(),
                                        data_bits, &valid, 1));
            errors += back != data;
        }
        std::printf("%g dB: %d of %d frames wrong\n", snr_db, errors, words);
    }
} catch (const std::exception &error) {
    std::fprintf(stderr, "pas: %s\n", error.what());
    return 1;
}
