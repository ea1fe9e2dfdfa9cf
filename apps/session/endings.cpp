#include "session/endings.hpp"

#include "request/values.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <string_view>

namespace actimax::app {
namespace {

// Lists of endings, with a space on both sides of each.

struct Description {
    std::string_view name;
    std::string_view endings;
};

/// In the order of `Format`.
constexpr std::array<Description, 4> formats{{{"CSV", " .csv .txt "},
                                              {"an HTML page", " .html .htm "},
                                              {"a plain edge list", " .txt .tsv .edges .edgelist "},
                                              {"a binary graph", " .amx "}}};

constexpr std::string_view packed = " .gz .bz2 .xz .zst .zip .tar .tgz .7z .lz4 ";
constexpr std::string_view json = " .json .jsonl .ndjson ";
/// Of documents, pictures, tables and graphs. Any ending that no list has promises nothing.
constexpr std::string_view others =
    " .pdf .doc .docx .odt .pptx .md .tex .png .jpg .jpeg .gif .svg .eps"
    " .xls .xlsx .ods .parquet .feather .arrow .h5 .npy .npz .pkl .pickle .rds .mat .sqlite .xml"
    " .yaml .yml .gml .graphml .gexf .net .mtx .graph .metis .dot .sif .adjlist ";

} // namespace

std::optional<Message> misleading_ending(const std::string& path, Format written) {
    const std::string ending = std::filesystem::path(path).extension();
    const auto is_in = [word = " " + lower_case(ending) + " "](std::string_view list) {
        return list.find(word) != std::string_view::npos;
    };
    bool promises = is_in(packed) || is_in(json) || is_in(others);
    for (const Description& format : formats) {
        promises = promises || is_in(format.endings);
    }
    const Description& format = formats.at(static_cast<std::size_t>(written));
    if (!promises || is_in(format.endings)) {
        return std::nullopt;
    }
    const std::string_view usual = format.endings.substr(1, format.endings.find(' ', 1) - 1);
    const Message remedy = is_in(packed) ? "compress it afterwards, or on its way through a pipe"
                           : is_in(json) && written == Format::csv
                               ? mention("json") + " prints JSON"
                               : Message(fmt::format("end its name with {}", usual));
    return fmt::format("{} is written as {} despite its {}; ", path, format.name, ending) + remedy;
}

} // namespace actimax::app
