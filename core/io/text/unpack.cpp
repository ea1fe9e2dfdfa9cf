#include "core/io/text/unpack.hpp"

#include "core/io/text/decompress.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/members.hpp"
#include "core/io/text/words.hpp"
#include "core/io/text/workbook.hpp"

namespace actimax {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t max_layers = 4;

/// Empty for plain content.
std::string_view outer_layer(Input& input) {
    constexpr std::size_t tar_mark = 257;
    const std::string_view head = input.peek(512);
    const auto has = [&](std::size_t at, std::string_view mark) {
        return head.size() >= at && head.substr(at).starts_with(mark);
    };
    if (const std::string_view kind = compression_of(head); !kind.empty()) {
        return kind;
    }
    if (has(0, "PK\3\4") || has(0, "PK\5\6")) {
        return "zip";
    }
    return has(tar_mark, "ustar\0"sv) || has(tar_mark, "ustar  \0"sv) ? "tar" : "";
}

/// An archive is read twice, to list it and to take one member, so a stream is kept in a file.
std::shared_ptr<File> spool(Input& input) {
    auto file = std::make_shared<File>();
    for (std::string_view bytes; !(bytes = input.peek(input_step)).empty();
         input.skip(bytes.size())) {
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
    std::string wanted = member;
    for (std::string_view layer; !(layer = outer_layer(content.input)).empty();) {
        if (layers.size() == max_layers) {
            throw Fault("it is packed more than 4 layers deep; unpack it by hand");
        }
        if (layer == "zip" || layer == "tar") {
            const bool in_place = layers.empty() && file->regular();
            Archive archive(in_place ? file : spool(content.input), layer, pulse);
            if (is_workbook(archive)) {
                content.workbook = std::move(archive);
                content.sheet = std::exchange(wanted, "");
                break;
            }
            if (archive.has("mimetype") || archive.has("[Content_Types].xml")) {
                throw Fault("this is an OpenDocument spreadsheet (ods) or another office "
                            "document; save the table as CSV or xlsx");
            }
            content.name = choose_member(archive.names(), std::exchange(wanted, ""), "archive");
            content.input = archive.open(content.name);
        } else {
            content.input = Input(decompress(std::move(content.input), layer), pulse);
        }
        layers.emplace_back(layer);
    }
    if (!wanted.empty()) {
        throw Fault("this is not an archive, a workbook or a folder; leave out " +
                    mention("member"));
    }
    drop_extension(content.name);
    content.compression = list_of(layers);
    return content;
}

} // namespace actimax
