// Dematches a file of frames on two threads that share the codebook, and checks that matching the
// data gives the same symbols again:
//
//     frames CODEBOOK < symbols > data

#include <algorithm>
#include <future>
#include <iostream>
#include <iterator>
#include <vector>

#include "handles.hpp"

using Bytes = std::vector<uint8_t>;

// Each thread has a matcher of its own.
Bytes dematch(const dyadix_codebook *code, dyadix_info info, Bytes symbols) {
    auto matcher = own(dyadix_frame_matcher_free, dyadix_frame_matcher_new, code, sizeof(uint8_t));
    size_t frames = symbols.size() / info.frame_symbols, bits = frames * info.frame_bits;
    Bytes data((bits + 7) / 8), again(symbols.size());
    auto valid = std::make_unique<bool[]>(frames);

    check(dyadix_dematch_frames(matcher.get(), symbols.data(), symbols.size(), data.data(), bits,
                                valid.get(), frames));
    if (std::count(valid.get(), valid.get() + frames, false))
        throw std::runtime_error("a frame is not valid");
    check(dyadix_match_frames(matcher.get(), data.data(), bits, again.data(), again.size()));
    if (again != symbols) throw std::runtime_error("the data gives other symbols");
    return data;
}

int main(int argc, char **argv) try {
    if (argc != 2) throw std::runtime_error("usage: frames CODEBOOK");
    auto code = own(dyadix_codebook_free, dyadix_codebook_load, argv[1]);
    dyadix_info info;
    check(dyadix_codebook_info(code.get(), &info));
    if (!info.frame_symbols) throw std::runtime_error("the code does not map frames");

    // Eight frames fill whole bytes, so the halves of the data can be joined.
    Bytes symbols(std::istreambuf_iterator<char>(std::cin), {});
    auto middle =
        symbols.begin() + symbols.size() / info.frame_symbols / 16 * 8 * info.frame_symbols;
    auto first =
        std::async(std::launch::async, dematch, code.get(), info, Bytes(symbols.begin(), middle));
    Bytes second = dematch(code.get(), info, Bytes(middle, symbols.end()));
    for (const Bytes &data : {first.get(), second})
        std::copy(data.begin(), data.end(), std::ostreambuf_iterator<char>(std::cout));
} catch (const std::exception &error) {
    std::cerr << "frames: " << error.what() << '\n';
    return 1;
}
