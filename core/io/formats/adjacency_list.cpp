// Adjacency lists: a node at the start of each line, then the heads of its arcs.

#include "core/io/formats/opening.hpp"
#include "core/io/formats/readers.hpp"
#include "core/io/text/scanner.hpp"

namespace actimax {

void read_adjacency_list(Input& input, bool relations, ArcTable& table) {
    const Opening opening(input);
    // Cytoscape's rule: if the file has a tab, then spaces are part of the names.
    const std::string separators = !relations ? opening.list_separators()
                                   : opening.text.find('\t') < opening.text.size() ? "\t"
                                                                                   : " ";
    table.set_columns({});
    Scanner scanner(input);
    ArcBatch batch;
    const auto next_word = [&] {
        std::optional<std::string_view> cell = scanner.cell(separators);
        while (cell && is_one_of(*cell, {"", "->"})) {
            cell = scanner.cell(separators);
        }
        return cell == "#" ? std::nullopt : cell; // The rest of the line is a comment.
    };
    for (; scanner.skip_empty_lines('#'); scanner.next_line()) {
        const std::optional<std::string_view> first =
            scanner.peek() == '%' ? std::nullopt : next_word();
        if (!first) {
            continue;
        }
        const std::uint64_t line = scanner.line();
        const Key tail = table.names.key_of(*first, line);
        table.declare_node(tail);
        bool lacks_head = relations && next_word();
        for (; const auto head = next_word(); lacks_head = false) {
            if (head->starts_with('{')) {
                throw Fault(line, "an adjacency list holds only nodes, but this line has "
                                  "attributes; export an edge list, or name the right " +
                                      mention("format"));
            }
            batch.add(tail, table.names.key_of(*head, line));
            table.append_if_full(batch);
        }
        if (lacks_head) {
            throw Fault(line, "a SIF line has a node, a relation and then its targets, but this "
                              "one has two fields; complete it, or pass " +
                                  mention("format", "edges"));
        }
    }
    table.append(table.store(batch));
}

} // namespace actimax
