// Formats that are known only so that they can be refused by name.

#include "core/io/formats/opening.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <array>
#include <set>
#include <span>

namespace actimax {
namespace {

bool is_dot(const Opening& opening) {
    const auto has = [&](std::string_view part) {
        return opening.text.find(part) < opening.text.size();
    };
    const auto first = std::ranges::find_if(opening.lines, [](const Words& words) {
        return !words[0].starts_with("//") && !words[0].starts_with("/*");
    });
    return first != opening.lines.end() && has("{") && (has("--") || has("->")) &&
           is_one_of((*first)[0], {"graph", "digraph", "strict", "graph{", "digraph{"});
}

bool is_dimacs(const Opening& opening) {
    const auto problem =
        std::ranges::find_if(opening.lines, [](const Words& words) { return words[0] != "c"; });
    return problem != opening.lines.end() && problem->size() == 4 && problem->front() == "p" &&
           is_one_of((*problem)[1], {"edge", "col", "sp", "max", "min", "tw"});
}

/// A list of nodes, a line with only "#", and edges between those nodes.
bool is_tgf(const Opening& opening) {
    const Words& lines = opening.all_lines;
    const auto mark = std::ranges::find(lines, "#");
    if (mark == lines.end() || mark == lines.begin() || mark + 1 == lines.end()) {
        return false;
    }
    std::set<std::string_view> nodes;
    const auto is_new_node = [&](std::string_view line) {
        return line[0] != '#' && nodes.insert(split_words(line)[0]).second;
    };
    const auto is_edge = [&](std::string_view line) {
        const Words words = split_words(line);
        return words.size() >= 2 && nodes.contains(words[0]) && nodes.contains(words[1]);
    };
    return std::all_of(lines.begin(), mark, is_new_node) &&
           std::all_of(mark + 1, lines.end() - (opening.complete ? 0 : 1), is_edge);
}

/// "# node", and then a line for each neighbour, with or without a weight.
bool is_lgl(const Opening& opening) {
    std::size_t sections = 0;
    bool unlike_arcs = false;
    for (const std::string_view line :
         std::span(opening.all_lines)
             .first(opening.all_lines.size() - (opening.complete ? 0 : 1))) {
        const Words words = split_words(line);
        if (words[0] == "#" && words.size() == 2) {
            ++sections;
        } else if (sections == 0 || line[0] == '#' || words.size() > 2 ||
                   line.find_first_of(",;|") < line.size() ||
                   (words.size() == 2 && !parse_number(words[1]))) {
            return false;
        } else {
            unlike_arcs =
                unlike_arcs || words.size() == 1 || !all_digits(words[0]) || !all_digits(words[1]);
        }
    }
    return sections > 1 && unlike_arcs && opening.all_lines[1][0] != '#';
}

/// "node degree", and then a line for each neighbour with its attributes.
bool is_multiline_adjlist(const Opening& opening) {
    const auto has_attributes = [](const Words& words) {
        return words.size() > 1 && (words[1].starts_with("{'") || words[1] == "{}");
    };
    const Words& first = opening.lines[0];
    return first.size() == 2 && all_digits(first[1]) &&
           std::ranges::any_of(opening.lines, has_attributes);
}

std::string_view unread_format(const Opening& opening, const std::string& name) {
    // Each with how its first line starts, and its extension.
    constexpr std::array<std::array<std::string_view, 3>, 13> marked{{
        {"GUESS's GDF", "nodedef>", ""},
        {"GUESS's GDF", "edgedef>", ""},
        {"Ligra's AdjacencyGraph format", "adjacencygraph", ""},
        {"Ligra's weighted AdjacencyGraph format", "weightedadjacencygraph", ""},
        {"LEDA's format", "leda.graph", ""},
        {"Tulip's TLP", "(tlp ", ""},
        {"NetDraw's VNA", "*node data", ""},
        {"NetDraw's VNA", "*tie data", ""},
        {"the graph6 format", ">>graph6<<", ".g6"},
        {"the sparse6 format", ">>sparse6<<", ".s6"},
        {"the Trivial Graph Format (TGF)", "", ".tgf"},
        {"the Large Graph Layout format (LGL)", "", ".lgl"},
        {"XML other than GraphML and GEXF", "<?xml", ".xgmml"},
    }};
    for (const auto& [format, start, extension] : marked) {
        if ((!start.empty() && opening.data_lines[0].starts_with(start)) ||
            (!extension.empty() && name.ends_with(extension))) {
            return format;
        }
    }
    const bool dl = is_one_of(opening.lines[0][0], {"dl", "dl,"}) &&
                    opening.text.find("data:") < opening.text.size();
    return dl                              ? "UCINET's DL"
           : is_dot(opening)               ? "Graphviz's DOT"
           : is_dimacs(opening)            ? "a DIMACS problem file"
           : is_tgf(opening)               ? "the Trivial Graph Format (TGF)"
           : is_multiline_adjlist(opening) ? "networkx's multiline adjacency list"
           : is_lgl(opening)               ? "the Large Graph Layout format (LGL)"
                                           : "";
}

} // namespace

void refuse_unread_formats(const Opening& opening, const std::string& file_name) {
    const std::string format(unread_format(opening, file_name));
    if (!format.empty()) {
        throw Fault("this is " + format +
                    ", which is not read; export the graph as an edge list, or pass " +
                    mention("format", "edges") + " if it is one");
    }
}

} // namespace actimax
