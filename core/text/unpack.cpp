#include "core/text/unpack.hpp"

#include "core/text/archive.hpp"
#include "core/text/fault.hpp"
#include "core/text/words.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <new>

namespace actimax {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t max_layers = 4;
constexpr std::size_t step = std::size_t{1} << 16U;

/// zlib checks each member's CRC and length, which libarchive does not.
class Gunzip final : public Source {
public:
    explicit Gunzip(Input input) : input_(std::move(input)) {
        constexpr int gzip_only = 16;
        if (inflateInit2(&stream_, MAX_WBITS + gzip_only) != Z_OK) {
            throw std::bad_alloc();
        }
    }
    ~Gunzip() override { inflateEnd(&stream_); }

    std::size_t read(char* into, std::size_t size) override {
        const auto room = static_cast<uInt>(std::min(size, 16 * step));
        stream_.next_out = reinterpret_cast<Bytef*>(into);
        stream_.avail_out = room;
        while (stream_.avail_out == room && (inside_member_ || start_member())) {
            inflate_more();
        }
        return room - stream_.avail_out;
    }

private:
    /// Members may follow each other, and tapes pad the last with zeros.
    bool start_member() {
        while (input_.peek(step).starts_with('\0')) {
            const std::string_view rest = input_.peek(step);
            input_.skip(std::min(rest.size(), rest.find_first_not_of('\0')));
        }
        inflateReset(&stream_);
        return inside_member_ = !input_.peek(1).empty();
    }

    void inflate_more() {
        const std::string_view packed = input_.peek(step);
        stream_.next_in = reinterpret_cast<const Bytef*>(packed.data());
        stream_.avail_in = static_cast<uInt>(packed.size());
        const int status = inflate(&stream_, Z_NO_FLUSH);
        input_.skip(packed.size() - stream_.avail_in);
        if (status == Z_BUF_ERROR) {
            throw Fault("the gzip data is cut short (truncated); download or copy it again");
        }
        if (status != Z_OK && status != Z_STREAM_END) {
            fail_damaged("gzip", stream_.msg);
        }
        inside_member_ = status != Z_STREAM_END;
    }

    Input input_;
    z_stream stream_{};
    bool inside_member_ = false;
};

/// Empty for plain content.
std::string_view outer_layer(Input& input) {
    constexpr std::size_t tar_mark = 257;
    const std::string_view head = input.peek(512);
    const auto has = [&](std::size_t at, std::string_view mark) {
        return head.size() >= at && head.substr(at).starts_with(mark);
    };
    if (has(0, "\x1F\x8B")) {
        return "gzip";
    }
    if (has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17rE8P\x90"))) {
        return "bzip2";
    }
    if (has(0, "\3757zXZ\0"sv)) {
        return "xz";
    }
    if (has(0, "\x28\xB5\x2F\xFD") || has(0, "P*M\x18")) {
        return "zstd";
    }
    if (has(0, "PK\3\4") || has(0, "PK\5\6")) {
        return "zip";
    }
    return has(tar_mark, "ustar\0"sv) || has(tar_mark, "ustar  \0"sv) ? "tar" : "";
}

/// An archive is read twice, to list it and to take one member, so a stream is kept in a file.
std::shared_ptr<File> spool(Input& input) {
    auto file = std::make_shared<File>();
    for (std::string_view bytes; !(bytes = input.peek(step)).empty(); input.skip(bytes.size())) {
        file->append(bytes);
    }
    return file;
}

void drop_extension(std::string& name) {
    const std::size_t dot = std::min(name.size(), name.rfind('.'));
    if (is_one_of(lower_case(name.substr(dot)), {".gz", ".bz2", ".xz", ".zst", ".zstd"})) {
        name.resize(dot);
    }
}

} // namespace

Unpacked unpack(const std::shared_ptr<File>& file, const std::string& name,
                const std::string& member, const Pulse& pulse) {
    Unpacked content{.input = Input(file, pulse), .name = name};
    std::vector<std::string> layers;
    bool member_found = member.empty();
    for (std::string_view layer; !(layer = outer_layer(content.input)).empty();) {
        if (layers.size() == max_layers) {
            throw Fault("it is packed more than 4 layers deep; unpack it by hand");
        }
        if (layer == "zip" || layer == "tar") {
            const bool in_place = layers.empty() && file->regular();
            Member chosen = open_member(in_place ? file : spool(content.input), layer,
                                        member_found ? "" : member);
            content.input = Input(std::move(chosen.bytes), pulse);
            content.name = std::move(chosen.name);
            member_found = true;
        } else if (layer == "gzip") {
            content.input.decode_with<Gunzip>();
        } else {
            content.input = Input(decompress(std::move(content.input), layer), pulse);
        }
        layers.emplace_back(layer);
    }
    if (!member_found) {
        throw Fault("this is not a zip or tar archive; leave out --member");
    }
    drop_extension(content.name);
    content.compression = list_of(layers);
    return content;
}

} // namespace actimax
