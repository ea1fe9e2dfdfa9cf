#include "core/io/text/foreign.hpp"

#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <fmt/format.h>

#include <array>

namespace actimax {

void refuse_binary_formats(std::string_view head) {
    using namespace std::string_view_literals;
    constexpr std::string_view as_csv = "export the arcs as CSV";
    constexpr std::string_view unpack = "unpack it by hand";
    constexpr std::array<std::array<std::string_view, 3>, 19> known{{
        {"PAR1\x15", "a Parquet file", as_csv},
        {"ARROW1\0"sv, "an Arrow or Feather file", as_csv},
        {"Obj\1", "an Avro file", as_csv},
        {"SQLite format 3", "an SQLite database", as_csv},
        {"\x89HDF", "an HDF5 file", as_csv},
        {"MATLAB 5.0 MAT", "a MATLAB file", as_csv},
        {"MATLAB 7.3 MAT", "a MATLAB file", as_csv},
        {"\x93NUMPY", "a NumPy array", as_csv},
        {"\x80\4\x95", "a Python pickle", as_csv},
        {"\x80\5\x95", "a Python pickle", as_csv},
        {"X\n\0\0\0"sv, "R's RDS format", as_csv},
        {"RDX3\nX\n", "R's RData format", as_csv},
        {"\xE2\x9B\xBE gt", "graph-tool's gt format", "save it as GraphML"},
        {"\xD0\xCF\x11\xE0", "an old (xls) or locked Excel workbook", "save it as xlsx or CSV"},
        {"%PDF-", "a PDF document", as_csv},
        {"7z\xBC\xAF", "a 7-Zip archive", unpack},
        {"Rar!\x1A", "a RAR archive", unpack},
        {"\4\x22\x4D\x18", "LZ4 data", unpack},
        {"\x1F\x9D", "data from compress (.Z)", unpack},
    }};
    for (const auto& [mark, what, remedy] : known) {
        if (head.starts_with(mark)) {
            throw Fault(fmt::format("this is {}, which is not read; {}", what, remedy));
        }
    }
}

void refuse_other_content(std::string_view head) {
    const auto controls = std::ranges::count_if(head, [](char c) {
        return static_cast<unsigned char>(c) < ' ' && !is_blank(c) && !is_line_end(c);
    });
    const bool noise = controls > 8 && static_cast<std::size_t>(controls) > head.size() / 16 &&
                       !is_utf8(head.substr(0, head.find_last_of("\r\n")));
    if (head.find('\0') != std::string_view::npos || noise) {
        throw Fault("this is a binary file of an unknown kind; export it as text, or pass " +
                    mention("encoding") + " if it is text");
    }
    const std::string start =
        lower_case(head.substr(std::min(head.size(), head.find_first_not_of(" \t\r\n"))));
    const auto has = [&](std::string_view tag) { return start.find(tag) != std::string::npos; };
    if (start.starts_with('<') && !has("<graphml") && !has("<gexf") &&
        (has("<!doctype html") || has("<html") || has("</title>") || has("</body>"))) {
        throw Fault("this is an HTML page, perhaps a server's error message; download the file "
                    "itself again");
    }
    if (is_one_of(plain_name(start), {"404notfound", "notfound", "403forbidden", "accessdenied"})) {
        throw Fault("this is a server's error message; check the address, and download it again");
    }
    const std::size_t first_end = start.find_first_of("\r\n");
    const std::size_t second = start.find_first_not_of(" \t\r\n", first_end);
    if (start.starts_with("{\"") && second < start.size() && start[second] == '{' &&
        trim(std::string_view(start).substr(0, first_end)).ends_with('}')) {
        throw Fault("this is JSON Lines, which is not read; save the rows as CSV, or as one "
                    "document with a list of them");
    }
    if (start.starts_with("version https://git-lfs")) {
        throw Fault("this is a Git LFS pointer, not the data; fetch it with `git lfs pull`");
    }
}

} // namespace actimax
