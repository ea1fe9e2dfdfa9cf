#include "core/io/text/encoding.hpp"

#include "core/io/text/fault.hpp"
#include "core/io/text/foreign.hpp"
#include "core/io/text/words.hpp"

#include <iconv.h>

#include <array>
#include <bit>
#include <cerrno>

namespace actimax {
namespace {

constexpr std::size_t sniffed_bytes = 4096;

constexpr bool is_surrogate(char32_t code) {
    return code >= 0xD800 && code < 0xE000;
}

/// The name as it is, and as iconv may spell one of Python's: euc_jp, latin-1 or utf-8-sig.
std::array<std::string, 3> spellings_of(const std::string& encoding) {
    std::string dashed = encoding;
    std::ranges::replace(dashed, '_', '-');
    const std::string plain = plain_name(encoding);
    return {encoding, dashed,
            plain == "utf8sig"         ? "UTF-8"
            : plain == "macroman"      ? "MACINTOSH"
            : plain == "maclatin2"     ? "MAC-CENTRALEUROPE"
            : plain == "maciceland"    ? "MAC-IS"
            : plain.starts_with("utf") ? "UTF-" + plain.substr(3)
                                       : plain};
}

iconv_t open_iconv(const std::string& encoding) {
    // To iconv, a name without letters is the locale's, and a slash brings orders to drop what it
    // cannot read.
    if (!plain_name(encoding).empty() && encoding.find('/') == std::string::npos) {
        for (const std::string& name : spellings_of(encoding)) {
            iconv_t handle = iconv_open("UTF-8", name.c_str());
            if (reinterpret_cast<std::intptr_t>(handle) != -1) {
                return handle;
            }
        }
    }
    throw Fault("the encoding " + quote(encoding) + " is unknown; pass " + mention("encoding") +
                " with a name that `iconv -l` lists");
}

/// Turns text into UTF-8 through iconv.
class Recoder final : public Source {
public:
    Recoder(Input input, const std::string& encoding)
        : input_(std::move(input)), encoding_(encoding), handle_(open_iconv(encoding)) {}
    ~Recoder() override { iconv_close(handle_); }

    std::size_t read(char* into, std::size_t size) override {
        while (start_ == decoded_.size() && !ended_) {
            decode_more();
        }
        const std::size_t count = decoded_.copy(into, size, start_);
        start_ += count;
        return count;
    }

private:
    void decode_more() {
        const std::string_view bytes = input_.peek(input_step);
        ended_ = bytes.empty();
        decoded_.resize(input_step);
        char* from = const_cast<char*>(bytes.data());
        char* to = decoded_.data();
        std::size_t left = bytes.size();
        std::size_t room = input_step;
        // Without input, iconv gives up a letter that it held back for an accent.
        const bool stopped =
            iconv(handle_, ended_ ? nullptr : &from, &left, &to, &room) == SIZE_MAX;
        const int cause = stopped ? errno : 0;
        decoded_.resize(input_step - room);
        start_ = 0;
        lines_ += std::ranges::count(decoded_, '\n');
        if (cause == EILSEQ) {
            throw Fault(lines_ + 1, "the text is not valid " + encoding_ + "; pass the right " +
                                        mention("encoding") + ", or save it again as UTF-8");
        }
        if (cause == EINVAL && left == bytes.size()) {
            throw Fault("the " + encoding_ +
                        " text ends in the middle of a character; copy it again");
        }
        input_.skip(bytes.size() - left);
    }

    Input input_;
    std::string encoding_;
    iconv_t handle_;
    std::string decoded_;
    std::size_t start_ = 0;
    std::uint64_t lines_ = 0;
    bool ended_ = false;
};

/// Without a mark, UTF-16 shows by the zero upper halves of its digits and separators.
bool zeros_at(std::string_view head, std::size_t parity) {
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < head.size(); ++i) {
        zeros[i % 2] += head[i] == '\0' ? 1 : 0;
    }
    return zeros[parity] > head.size() / 4 && zeros[1 - parity] <= zeros[parity] / 16;
}

/// The name in an XML declaration. One that can be read byte by byte is not in UTF-16, whatever it
/// says.
std::string declared_encoding(std::string_view head) {
    head = head.substr(0, head.starts_with("<?xml") ? head.find("?>") : 0);
    const std::size_t first = head.find_first_of("\"'", head.find("encoding")) + 1;
    const std::string_view name = head.substr(first, head.find_first_of("\"'", first) - first);
    return std::string(first == 0 || plain_name(name).starts_with("utf") ? "" : name);
}

/// Empty for UTF-8. A byte-order mark leaves no doubt, so it comes before the user's word.
std::string encoding_of(std::string_view head, const std::string& given) {
    using namespace std::string_view_literals;
    for (const auto& [mark, name] : {std::pair{"\xEF\xBB\xBF"sv, ""},
                                     {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                     {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                     {"\xFF\xFE"sv, "UTF-16LE"},
                                     {"\xFE\xFF"sv, "UTF-16BE"}}) {
        if (head.starts_with(mark)) {
            return name;
        }
    }
    return !given.empty()      ? given
           : zeros_at(head, 0) ? "UTF-16BE"
           : zeros_at(head, 1) ? "UTF-16LE"
                               : declared_encoding(head);
}

char32_t from_windows_1252(unsigned char byte) {
    // Elsewhere the code page agrees with Unicode.
    constexpr std::u16string_view from_0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    static_assert(from_0x80.size() == 32);
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

} // namespace

bool is_utf8(std::string_view text) {
    constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
    for (std::size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at++]);
        const int length = std::countl_one(lead);
        if (length == 0) {
            continue;
        }
        if (length == 1 || length > 4) {
            return false;
        }
        char32_t code = lead & (0x7FU >> length);
        for (int i = 1; i < length; ++i) {
            if (at == text.size() || !is_continuation(text[at])) {
                return false;
            }
            code = code << 6U | (static_cast<unsigned char>(text[at++]) & 0x3FU);
        }
        if (code < smallest[length] || code > 0x10FFFF || is_surrogate(code)) {
            return false;
        }
    }
    return true;
}

std::string to_utf8(std::string_view text) {
    if (is_utf8(text)) {
        return std::string(text);
    }
    std::string converted;
    for (const char byte : text) {
        append_utf8(converted, from_windows_1252(static_cast<unsigned char>(byte)));
    }
    return converted;
}

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const unsigned followers = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> followers | code >> (6 * followers));
    for (unsigned i = followers; i-- > 0;) {
        text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3FU));
    }
}

void decode_text(Input& input, const std::string& encoding) {
    refuse_binary_formats(input.peek(sniffed_bytes));
    const std::string found = encoding_of(input.peek(sniffed_bytes), encoding);
    if (!found.empty()) {
        input.decode_with<Recoder>(found);
    }
    while (input.peek(3) == "\xEF\xBB\xBF") {
        input.skip(3);
    }
    refuse_other_content(input.peek(sniffed_bytes));
}

} // namespace actimax
