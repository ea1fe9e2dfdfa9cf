#include "core/io/formats/opening.hpp"
#include "core/io/formats/readers.hpp"
#include "core/io/text/scanner.hpp"

#include <set>

namespace actimax {
namespace {

bool all_counts(const Words& words) {
    return std::ranges::all_of(words, all_digits);
}

bool looks_like_gml(const Opening& opening) {
    constexpr std::size_t most_lines_before = 8;
    const std::vector<Words>& lines = opening.lines;
    for (std::size_t i = 0; i < std::min(lines.size(), most_lines_before); ++i) {
        const Words& words = lines[i];
        const std::string_view next = words.size() > 1       ? words[1]
                                      : i + 1 < lines.size() ? lines[i + 1][0]
                                                             : "";
        if (words[0].starts_with("graph[") || (words[0] == "graph" && next.starts_with('['))) {
            return true;
        }
    }
    return false;
}

/// A METIS file is all integers like an edge list, but its lines are as long as the degrees.
bool looks_like_metis(const Opening& opening, bool by_extension) {
    constexpr std::size_t many = 4;
    const std::vector<Words>& lines = opening.lines;
    const Words& size = lines[0];
    if (size.size() < 2 || size.size() > 4 || !all_counts(size) || opening.banner[0] == '#') {
        return false;
    }
    const std::uint64_t nodes = *parse_count(size[0]);
    const std::uint64_t edges = *parse_count(size[1]);
    std::set<std::size_t> widths;
    std::uint64_t entries = 0;
    bool all_nodes = true;
    for (const Words& words : std::span(lines).subspan(1)) {
        widths.insert(words.size());
        entries += words.size();
        all_nodes = all_nodes && std::ranges::all_of(words, [&](std::string_view word) {
                        return parse_count(word).value_or(0) - 1 < nodes;
                    });
    }
    const bool weighted = size.size() > 2 && parse_count(size[2]) != 0U;
    if (by_extension) {
        const bool only_pairs = widths == std::set<std::size_t>{2} && !weighted;
        return !only_pairs || (all_nodes && (nodes == edges || lines.size() <= many));
    }
    const bool counts_fit = opening.complete && entries == 2 * edges && lines.size() <= nodes + 1;
    const bool known_code =
        size.size() > 2 && size[2].size() <= 3 && size[2].find_first_not_of("01") > 3;
    return weighted ? known_code && widths.size() >= many && std::ranges::all_of(lines, all_counts)
                    : all_nodes && widths.size() >= (counts_fit ? 2 : many);
}

/// Lines of uneven length, which each start with another node and go on with such nodes.
bool looks_like_adjacency_list(const Opening& opening) {
    // An edge list has two lengths if a value is optional.
    constexpr std::size_t many = 3;
    const std::string separators = opening.list_separators();
    Input text(opening.text.substr(0, opening.complete ? opening.text.size()
                                                       : opening.text.find_last_of("\r\n") + 1));
    std::set<std::string> tails;
    std::set<std::size_t> widths;
    std::vector<std::string> further; // What follows each line's first neighbour.
    for (Scanner scanner(text); scanner.skip_empty_lines('#'); scanner.next_line()) {
        std::size_t width = 0;
        while (const auto cell = scanner.peek() == '%' ? std::nullopt : scanner.cell(separators)) {
            if (is_one_of(*cell, {"", "->"})) {
                continue;
            }
            if (cell->starts_with('{') || (++width == 1 && !tails.emplace(*cell).second)) {
                return false;
            }
            if (width > 2) {
                further.emplace_back(*cell);
            }
        }
        widths.insert(width);
    }
    widths.erase(0);
    const auto is_tail = [&](const std::string& name) { return tails.contains(name); };
    const bool nodes =
        2 * std::ranges::count_if(further, is_tail) > std::ssize(further) ||
        (std::ranges::all_of(further, all_digits) && std::ranges::all_of(tails, all_digits));
    // networkx starts with the time, in a comment.
    const bool signed_by_networkx = opening.all_lines.size() > 1 &&
                                    opening.all_lines[1].starts_with("# gmt ") && !further.empty();
    return (signed_by_networkx && widths.size() > 1) || (widths.size() >= many && nodes);
}

bool looks_like_json(const Opening& opening) {
    const std::string_view first = opening.lines[0][0];
    return is_one_of(first, {"{", "["}) || first.starts_with("{\"") || first.starts_with("[{") ||
           first.starts_with("[[");
}

/// The formats that only the shape of their lines tells from an edge list.
std::string format_by_shape(Input& input, const Opening& opening, const std::string& name,
                            std::vector<Message>& notices) {
    const auto doubtful = [&](const std::string& format, const std::string& what) {
        notices.push_back("the file was read as " + what + "; if each row is one arc, pass " +
                          mention("format", "edges"));
        return format;
    };
    const bool metis_file = name.ends_with(".graph") || name.ends_with(".metis");
    if (name.ends_with(".adjlist")) {
        return "adjlist";
    }
    if (looks_like_metis(opening, metis_file)) {
        return "metis";
    }
    if (looks_like_matrix(input)) {
        return doubtful("matrix", "a matrix, with arcs from row to column");
    }
    try {
        return looks_like_adjacency_list(opening) ? doubtful("adjlist", "an adjacency list")
                                                  : "edges";
    } catch (const Fault&) {
        return "edges"; // Its reader knows quotes that span lines, and will say what else is wrong.
    }
}

} // namespace

std::string detect_format(Input& input, const std::string& file_name,
                          std::vector<Message>& notices) {
    const Opening opening(input);
    const std::string name = lower_case(file_name);
    if (opening.banner.starts_with('%') && plain_name(opening.banner).starts_with("matrixmarket")) {
        return "mtx";
    }
    if (opening.banner.starts_with('<') &&
        opening.text.find("<gexf") < opening.text.find("<graphml")) {
        return "gexf";
    }
    if (opening.banner.starts_with('<') && opening.text.find("graphml") != std::string::npos) {
        return "graphml";
    }
    if (opening.lines.empty()) {
        return "edges";
    }
    const Words& first = opening.lines[0];
    if (is_one_of(first[0], {"*vertices", "*network"})) {
        return "pajek";
    }
    if (looks_like_gml(opening) && opening.text.find('{') > opening.text.find('[')) {
        return "gml";
    }
    if (looks_like_json(opening)) {
        return "json";
    }
    refuse_unread_formats(opening, name);
    if (name.ends_with(".mtx") && first.size() == 3 && all_counts(first) && first[0] == first[1]) {
        return "mtx";
    }
    std::string extension = name.substr(name.rfind('.') + 1);
    if (name.ends_with(".sif") || (!all_digits(first[0]) && extension != name &&
                                   is_one_of(extension, {"gml", "graphml", "gexf"}))) {
        return extension;
    }
    return format_by_shape(input, opening, name, notices);
}

} // namespace actimax
