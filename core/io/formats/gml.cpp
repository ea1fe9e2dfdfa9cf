// GML: nested lists of "key value" pairs. A graph is undirected unless it says "directed 1".

#include "core/io/formats/entities.hpp"
#include "core/io/formats/items.hpp"
#include "core/io/formats/readers.hpp"
#include "core/io/text/scanner.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

class GmlReader {
public:
    GmlReader(Input& input, const std::string& labels, ArcTable& table)
        : scanner_(input), table_(table), items_(table, labels, "label") {}

    void read() {
        table_.declared.undirected = true;
        bool graph_seen = false;
        read_pairs(0, [&](const std::string& key) {
            if (key != "graph" || !open_list()) {
                return skip_value(0);
            }
            if (std::exchange(graph_seen, true)) {
                throw Fault(scanner_.line(), "a second graph starts here; keep one in a file");
            }
            read_pairs(1, [&](const std::string& inner) { read_graph_item(inner); });
        });
        items_.require_declared_ends();
        items_.finish();
    }

private:
    /// Calls `read_value` after each key, to the end of the list (at depth 0, of the file).
    void read_pairs(std::size_t depth, const std::function<void(const std::string&)>& read_value) {
        if (depth > max_nesting) {
            throw Fault(scanner_.line(), "lists nest deeper than the limit of 100; flatten them");
        }
        while (depth == 0 ? scanner_.skip_empty_lines('#') : next_mark() != ']') {
            const std::string key(scanner_.word("[]\""));
            if (key.empty() || is_digit(key[0])) {
                throw Fault(scanner_.line(), "a GML key is expected here; check the brackets and "
                                             "quotes, or name the right " +
                                                 mention("format"));
            }
            read_value(key);
        }
        if (depth > 0) {
            scanner_.take();
        }
    }

    char next_mark() {
        if (!scanner_.skip_empty_lines('#')) {
            throw Fault(scanner_.line(), "the file ends inside a GML list or pair, so it seems cut "
                                         "short; get it again");
        }
        return scanner_.peek();
    }

    bool open_list() {
        if (next_mark() != '[') {
            return false;
        }
        scanner_.take();
        return true;
    }

    std::string read_scalar() {
        if (next_mark() == '"') {
            return unescape(scanner_.quoted(true));
        }
        const std::string_view word = scanner_.word("[]\"");
        if (word.empty()) {
            throw Fault(scanner_.line(), "a GML key lacks its value; add one");
        }
        return std::string(word);
    }

    void skip_list(std::size_t depth) {
        read_pairs(depth, [&](const std::string&) { skip_value(depth); });
    }

    void skip_value(std::size_t depth) {
        if (open_list()) {
            skip_list(depth + 1);
        } else {
            read_scalar();
        }
    }

    void read_graph_item(const std::string& key) {
        const std::uint64_t line = scanner_.line();
        if (key == "directed") {
            table_.declared.undirected = !is_set(read_scalar());
        } else if (is_one_of(key, {"node", "edge"}) && open_list()) {
            Fields fields;
            read_pairs(2, [&](const std::string& name) {
                if (open_list()) {
                    skip_list(3);
                } else {
                    add_field(fields, name, read_scalar());
                }
            });
            key == "node" ? add_node(fields, line) : add_edge(fields, line);
        } else {
            skip_value(1);
        }
    }

    bool is_set(const std::string& flag) const {
        if (!is_one_of(lower_case(flag), {"0", "1", "false", "true"})) {
            throw Fault(scanner_.line(), "directed is " + quote(flag) + "; write 0 or 1");
        }
        return is_one_of(lower_case(flag), {"1", "true"});
    }

    static const std::string& required(const Fields& fields, std::string_view name,
                                       std::uint64_t line) {
        const std::string* value = find_value(fields, name);
        if (value == nullptr) {
            throw Fault(line, fmt::format("this node or edge has no {}; add one", name));
        }
        return *value;
    }

    void add_node(const Fields& fields, std::uint64_t line) {
        const std::string& id = required(fields, "id", line);
        if (!items_.add_node(id, fields, line)) {
            throw Fault(line, "another node has the id " + quote(id) + "; give each its own");
        }
    }

    void add_edge(Fields& fields, std::uint64_t line) {
        const Key tail = items_.key_of(required(fields, "source", line), line);
        const Key head = items_.key_of(required(fields, "target", line), line);
        const std::string* directed = find_value(fields, "directed");
        const Way way = !directed ? Way::as_file : is_set(*directed) ? Way::one : Way::both;
        std::erase_if(fields, [](const auto& field) {
            return is_one_of(field.first, {"source", "target", "directed", "id"});
        });
        items_.add_edge(tail, head, way, fields, line);
    }

    Scanner scanner_;
    ArcTable& table_;
    Items items_;
};

} // namespace

void read_gml(Input& input, const std::string& labels, ArcTable& table) {
    GmlReader(input, labels, table).read();
}

} // namespace actimax
