// Each library is called directly. Through libarchive, gzip's checksum goes unchecked, bytes after
// a bzip2 stream are dropped unseen, and zstd's window cannot be raised.

#include "core/io/text/decompress.hpp"

#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <new>
#include <span>

namespace actimax {
namespace {

using namespace std::string_view_literals;

/// The first bytes of each kind of stream. The second of bzip2 is empty, and that of zstd is a
/// frame to skip, which pzstd writes. A ? stands for any byte.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> marks{
    {{"gzip", "\x1F\x8B"},
     {"bzip2", "BZh?1AY&SY"},
     {"bzip2", "BZh?\x17rE8P\x90"},
     {"xz", "\3757zXZ\0"sv},
     {"zstd", "\x28\xB5\x2F\xFD"},
     {"zstd", "?*M\x18"}}};

/// Whether the two agree as far as both go.
bool agrees(std::string_view head, std::string_view mark) {
    return std::ranges::equal(
        head.substr(0, mark.size()), mark.substr(0, head.size()),
        [](char byte, char wanted) { return wanted == '?' || byte == wanted; });
}

/// What one call of a library did.
struct Advance {
    std::size_t taken;
    std::size_t given;
    bool ended;
};

/// Streams of one kind, end to end.
class Streams : public Source {
public:
    Streams(Input input, std::string_view kind) : input_(std::move(input)), kind_(kind) {}

    std::size_t read(char* into, std::size_t size) final {
        while (inside_ || find_next()) {
            const Advance done =
                advance(input_.peek(input_step), {into, std::min(size, 16 * input_step)});
            input_.skip(done.taken);
            inside_ = !done.ended;
            if (done.given > 0) {
                return done.given;
            }
            if (inside_ && done.taken == 0) {
                throw Fault(fmt::format(
                    "the {} data is cut short (truncated); download or copy it again", kind_));
            }
        }
        return 0;
    }

private:
    virtual void start() = 0;
    virtual Advance advance(std::string_view packed, std::span<char> room) = 0;

    bool find_next() {
        // Tapes and xz pad a stream with zeros.
        while (input_.peek(input_step).starts_with('\0')) {
            const std::string_view rest = input_.peek(input_step);
            input_.skip(std::min(rest.size(), rest.find_first_not_of('\0')));
        }
        const std::string_view rest = input_.peek(input_step);
        if (rest.empty()) {
            return false;
        }
        if (std::ranges::none_of(marks, [&](const auto& mark) {
                return mark.first == kind_ && agrees(rest, mark.second);
            })) {
            throw Fault(fmt::format("the {0} data is whole, but other bytes follow its end "
                                    "(trailing garbage); if they do not matter, unpack it with "
                                    "`{0} -dc`, and else download or copy it again",
                                    kind_));
        }
        start();
        return inside_ = true;
    }

    Input input_;
    std::string kind_;
    bool inside_ = false;
};

class Gzip final : public Streams {
public:
    using Streams::Streams;

private:
    void start() override {
        isal_inflate_init(&state_);
        state_.crc_flag = ISAL_GZIP;
    }

    Advance advance(std::string_view packed, std::span<char> room) override {
        state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(packed.data()));
        state_.avail_in = static_cast<std::uint32_t>(packed.size());
        state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
        state_.avail_out = static_cast<std::uint32_t>(room.size());
        const int status = isal_inflate(&state_);
        if (status != ISAL_DECOMP_OK) {
            fail_damaged("gzip", status == ISAL_INCORRECT_CHECKSUM ? "its CRC checksum is wrong"
                                                                   : "it cannot be decoded");
        }
        return {packed.size() - state_.avail_in, room.size() - state_.avail_out,
                state_.block_state == ISAL_BLOCK_FINISH};
    }

    inflate_state state_{};
};

class Bzip2 final : public Streams {
public:
    using Streams::Streams;
    ~Bzip2() override { BZ2_bzDecompressEnd(&state_); }

private:
    void start() override {
        BZ2_bzDecompressEnd(&state_);
        if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) {
            throw std::bad_alloc();
        }
    }

    Advance advance(std::string_view packed, std::span<char> room) override {
        state_.next_in = const_cast<char*>(packed.data());
        state_.avail_in = static_cast<unsigned>(packed.size());
        state_.next_out = room.data();
        state_.avail_out = static_cast<unsigned>(room.size());
        const int status = BZ2_bzDecompress(&state_);
        if (status == BZ_MEM_ERROR) {
            throw std::bad_alloc();
        }
        if (status != BZ_OK && status != BZ_STREAM_END) {
            fail_damaged("bzip2", "it cannot be decoded, or a checksum is wrong");
        }
        return {packed.size() - state_.avail_in, room.size() - state_.avail_out,
                status == BZ_STREAM_END};
    }

    bz_stream state_{};
};

class Xz final : public Streams {
public:
    using Streams::Streams;
    ~Xz() override { lzma_end(&state_); }

private:
    void start() override {
        if (lzma_stream_decoder(&state_, UINT64_MAX, 0) != LZMA_OK) {
            throw std::bad_alloc();
        }
    }

    Advance advance(std::string_view packed, std::span<char> room) override {
        state_.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
        state_.avail_in = packed.size();
        state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
        state_.avail_out = room.size();
        const lzma_ret status = lzma_code(&state_, LZMA_RUN);
        if (status == LZMA_MEM_ERROR) {
            throw std::bad_alloc();
        }
        if (status != LZMA_OK && status != LZMA_STREAM_END) {
            fail_damaged("xz", "it cannot be decoded, or a checksum is wrong");
        }
        return {packed.size() - state_.avail_in, room.size() - state_.avail_out,
                status == LZMA_STREAM_END};
    }

    lzma_stream state_{};
};

class Zstd final : public Streams {
public:
    using Streams::Streams;

private:
    void start() override {
        if (!state_) {
            throw std::bad_alloc();
        }
        // `zstd --long` may ask for more than the default window.
        ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax,
                               ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    }

    Advance advance(std::string_view packed, std::span<char> room) override {
        ZSTD_inBuffer in{packed.data(), packed.size(), 0};
        ZSTD_outBuffer out{room.data(), room.size(), 0};
        const std::size_t status = ZSTD_decompressStream(state_.get(), &out, &in);
        if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) {
            throw std::bad_alloc();
        }
        if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong) {
            throw Fault("the zstd data needs its dictionary; unpack it with `zstd -d -D`");
        }
        if (ZSTD_isError(status) != 0) {
            fail_damaged("zstd", ZSTD_getErrorName(status));
        }
        return {in.pos, out.pos, status == 0};
    }

    std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> state_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

} // namespace

std::string_view compression_of(std::string_view head) {
    for (const auto& [kind, mark] : marks) {
        if (head.size() >= mark.size() && agrees(head, mark)) {
            return kind;
        }
    }
    return {};
}

std::shared_ptr<Source> decompress(Input input, std::string_view kind) {
    if (kind == "gzip") {
        return std::make_shared<Gzip>(std::move(input), kind);
    }
    if (kind == "bzip2") {
        return std::make_shared<Bzip2>(std::move(input), kind);
    }
    if (kind == "xz") {
        return std::make_shared<Xz>(std::move(input), kind);
    }
    return std::make_shared<Zstd>(std::move(input), kind);
}

void fail_damaged(std::string_view kind, const char* detail) {
    std::string reason = detail != nullptr ? to_utf8(detail) : "its header is wrong";
    std::erase_if(reason, is_line_end);
    throw Fault(fmt::format("the {} data is damaged or cut short ({}); download or copy it again",
                            kind, reason));
}

} // namespace actimax
