// METIS: after "nodes edges [fmt [ncon]]", line i lists the neighbours of node i. The three digits
// of fmt say whether nodes have a size, nodes have ncon weights, and edges have a weight.

#include "core/io/formats/readers.hpp"
#include "core/io/text/scanner.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

struct Sizes {
    NodeId nodes = 0;
    std::uint64_t edges = 0;
    std::uint64_t node_values = 0;
    bool edge_weights = false;
};

Sizes read_size_line(Scanner& scanner) {
    if (!scanner.skip_empty_lines('%')) {
        fail_no_arcs();
    }
    const auto next = [&](std::optional<std::uint64_t> if_absent) {
        const std::string_view word = scanner.word();
        return word.empty() ? if_absent : parse_count(word);
    };
    const auto nodes = next(std::nullopt);
    const auto edges = next(std::nullopt);
    const std::uint64_t code = next(0).value_or(2);
    const std::uint64_t weights = next(1).value_or(max_columns + 1);
    if (!nodes || !edges || code > 111 || code % 10 > 1 || code / 10 % 10 > 1 ||
        weights > max_columns || !scanner.word().empty()) {
        throw Fault(scanner.line(), "a METIS file starts with \"nodes edges [fmt [ncon]]\"; "
                                    "correct the line, or name the right " +
                                        mention("format"));
    }
    const Sizes size{.nodes = checked_node_count(*nodes, scanner.line()),
                     .edges = *edges,
                     .node_values =
                         code / 100 + code / 10 % 10 * std::max<std::uint64_t>(weights, 1),
                     .edge_weights = code % 10 == 1};
    scanner.next_line();
    return size;
}

/// Returns how many of the neighbours are the node itself.
std::uint64_t read_neighbours(Scanner& scanner, Key node, const Sizes& size, ArcBatch& batch,
                              ArcTable& table) {
    const auto number = [&] {
        const std::string_view word = scanner.word();
        if (word.empty()) {
            throw Fault(scanner.line(), "a weight that the size line promises is missing; add it, "
                                        "or correct the third number there");
        }
        return word;
    };
    for (std::uint64_t i = 0; i < size.node_values; ++i) {
        number();
    }
    std::uint64_t loops = 0;
    for (std::string_view word; !(word = scanner.word()).empty();) {
        const Key neighbour = numbered_node(word, size.nodes, scanner.line());
        loops += neighbour == node ? 1 : 0;
        batch.add(node, neighbour);
        const std::string_view weight = size.edge_weights ? number() : "";
        if (!table.kept.empty()) {
            batch.add_value(0, weight, scanner.line());
        }
        table.append_if_full(batch);
    }
    return loops;
}

} // namespace

void read_metis(Input& input, ArcTable& table) {
    Scanner scanner(input);
    const Sizes size = read_size_line(scanner);
    table.declared.undirected = true;
    table.declared.numbered_nodes = size.nodes;
    table.set_columns(size.edge_weights ? weight_column() : std::vector<Column>());
    ArcBatch batch;
    std::uint64_t loops = 0;
    Key lists = 0;
    for (; lists < size.nodes && !scanner.at_end(); scanner.next_line()) {
        if (scanner.peek() != '%') {
            loops += read_neighbours(scanner, ++lists, size, batch, table);
        }
    }
    table.append(table.store(batch));
    if (scanner.skip_empty_lines('%')) {
        throw Fault(scanner.line(),
                    fmt::format("the size line promises {} nodes, but more lines follow; correct "
                                "it, or name the right ",
                                size.nodes) +
                        mention("format"));
    }
    // The empty line of a last node without neighbours may lack its line break.
    check_entry_count(size.nodes, lists + 1 == size.nodes ? size.nodes : lists, "nodes' lines");
    // Each edge is listed at both ends, but writers differ on a self-loop.
    const std::uint64_t listed = 2 * std::min(size.edges, ~std::uint64_t{0} / 2);
    if (table.entries + loops != listed) {
        check_entry_count(listed, table.entries, "neighbours (two an edge)");
    }
}

} // namespace actimax
