// Node-link JSON: a list of "nodes" and one of "links" or "edges", as networkx, D3, vis.js,
// Cytoscape, graphology and the JSON Graph Format write it. It is read as it streams by.

#include "core/io/formats/items.hpp"
#include "core/io/formats/readers.hpp"
#include "core/io/text/json.hpp"

namespace actimax {
namespace {

/// Takes the first of `names` out of `fields`.
std::optional<std::string> take(Fields& fields, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
        const auto found = std::ranges::find(fields, name, &Fields::value_type::first);
        if (found != fields.end()) {
            std::string value = std::move(found->second);
            fields.erase(found);
            return value;
        }
    }
    return std::nullopt;
}

bool is_end(std::string_view key) {
    return is_one_of(key, {"source", "target", "from", "to", "src", "dst"});
}

/// To JSON, 1.0 and 1 are one number.
std::string id_of(const std::string& text, bool is_number) {
    return is_number ? whole_number(text).value_or(text) : text;
}

[[noreturn]] void fail_tuple(std::uint64_t line) {
    throw Fault(line, "a node's id is a list or an object, such as a tuple; give each node a plain "
                      "name or number");
}

class NodeLinkReader final : public JsonReader {
public:
    NodeLinkReader(const std::string& labels, ArcTable& table)
        : items_(table, labels), table_(table) {}

    void finish() {
        if (!edges_seen_) {
            throw Fault("this JSON has no list of \"links\" or \"edges\"; export the graph as "
                        "node-link JSON, or as an edge list");
        }
        // D3 before version 4 and networkx before 2.0 give an end as a place in the list of nodes.
        const bool by_place =
            ends_are_numbers_ && std::ranges::none_of(nodes_, [](const Node& n) {
                return n.id.find_first_of("-0123456789") == 0 && parse_number(n.id);
            });
        for (std::size_t place = 0; place < nodes_.size(); ++place) {
            Node& node = nodes_[place];
            if (by_place && !node.id.empty()) {
                node.fields.emplace(node.fields.begin(), "id", node.id);
            } else if (!by_place && node.id.empty()) {
                node.id = take(node.fields, {"name", "label"}).value_or("");
            }
            const std::string id = by_place ? std::to_string(place) : node.id;
            if (!items_.add_node(id, node.fields, node.line)) {
                throw Fault(node.line,
                            "another node has the id " + quote(id) + "; give each its own");
            }
        }
        items_.require_declared_ends();
        if (by_place && table_.declared.titles.empty()) {
            title_by_ids();
        }
        items_.finish();
    }

private:
    enum class Place : std::uint8_t { graph, nodes, edges, mixed, item, inner, other };

    struct Node {
        std::string id;
        std::uint64_t line;
        Fields fields;
    };

    void title_by_ids() {
        for (std::size_t place = 0; place < nodes_.size(); ++place) {
            if (const auto name = take(nodes_[place].fields, {"id", "name", "label"})) {
                table_.declare_title(place, items_.key_of(*name, nodes_[place].line));
            }
        }
    }

    void open(std::string_view key, bool is_list) override {
        path_.push_back(path_.empty() ? (is_list ? Place::edges : Place::graph)
                                      : enter(key, is_list));
        if (path_.back() == Place::edges && std::exchange(edges_seen_, true)) {
            throw Fault(line(), "a second list of edges starts here; keep one in a file");
        }
    }

    Place enter(std::string_view key, bool is_list) {
        const Place parent = path_.back();
        if (parent == Place::graph) {
            if (key == "nodes" || (is_list && key == "vertices")) {
                return Place::nodes;
            }
            if (is_list && is_one_of(key, {"links", "edges"})) {
                return Place::edges;
            }
            if (is_list && key == "elements") {
                edges_seen_ = true;
                return Place::mixed;
            }
            // networkx keeps the graph's own attributes under "graph", after "directed".
            const bool wraps = is_one_of(key, {"", "graphs", "elements", "options"}) ||
                               (key == "graph" && !direction_seen_);
            return wraps ? Place::graph : Place::other;
        }
        if (parent == Place::nodes || parent == Place::edges || parent == Place::mixed) {
            fields_.clear();
            item_line_ = line();
            numbers_in_item_ = 0;
            nested_end_ = false;
            if (!key.empty()) {
                add_field(fields_, "id", key);
            }
            return Place::item;
        }
        if (parent == Place::item && is_one_of(key, {"", "id"})) {
            fail_tuple(line());
        }
        nested_end_ = nested_end_ || is_end(key);
        const bool inner = parent == Place::item && !is_list &&
                           is_one_of(key, {"data", "attributes", "metadata", "properties"});
        return inner ? Place::inner : Place::other;
    }

    void value(std::string_view key, const std::string& text, bool is_number) override {
        const Place place = path_.empty() ? Place::other : path_.back();
        if (place == Place::graph) {
            if (key == "directed" || (key == "type" && text.ends_with("directed"))) {
                table_.declared.undirected = way_of(text, Way::one, line()) == Way::both;
                direction_seen_ = true;
            }
        } else if (place == Place::nodes) {
            keep_node({id_of(text, is_number), line(), {}});
        } else if (place == Place::edges || place == Place::mixed) {
            throw Fault(line(), R"(this is not an edge; write {"source": "a", "target": "b"})");
        } else if (place != Place::other) {
            // A list such as ["a", "b", 2] has its ends first.
            constexpr std::array<std::string_view, 3> by_order{"source", "target", "weight"};
            if (key.empty() && fields_.size() == by_order.size()) {
                throw Fault(line(), "this JSON list is longer than an edge; export the graph as "
                                    "node-link JSON, or as an edge list");
            }
            const std::string_view name =
                key.empty() && fields_.size() < by_order.size() ? by_order[fields_.size()] : key;
            numbers_in_item_ += is_number && is_one_of(name, {"source", "target", "from", "to"});
            const bool is_id = is_end(name) || is_one_of(name, {"id", "key"});
            add_field(fields_, name, is_id ? id_of(text, is_number) : text);
        }
    }

    void close() override {
        const Place closed = path_.back();
        path_.pop_back();
        if (closed != Place::item) {
            return;
        }
        if (path_.back() == Place::edges ||
            (path_.back() == Place::mixed && find_value(fields_, "source") != nullptr)) {
            add_edge();
        } else if (nested_end_ && find_value(fields_, "id") == nullptr) {
            fail_tuple(item_line_);
        } else {
            std::string id = take(fields_, {"id", "key", "source"}).value_or("");
            keep_node({std::move(id), item_line_, std::move(fields_)});
        }
    }

    /// Nodes wait, since only the edges show how they are referred to.
    void keep_node(Node node) {
        std::size_t bytes = 2 * sizeof(Node) + node.id.size();
        for (const auto& field : node.fields) {
            bytes += 2 * sizeof(field) + field.first.size() + field.second.size();
        }
        table_.charge(bytes);
        nodes_.push_back(std::move(node));
    }

    void add_edge() {
        const auto tail = take(fields_, {"source", "from", "src"});
        const auto head = take(fields_, {"target", "to", "dst"});
        if ((!tail || !head) && nested_end_) {
            fail_tuple(item_line_);
        }
        if (!tail || !head) {
            throw Fault(item_line_, "this JSON edge lacks its \"source\" or \"target\"; add it");
        }
        ends_are_numbers_ = ends_are_numbers_ && numbers_in_item_ >= 2;
        Way way = way_of(take(fields_, {"directed"}).value_or(""), Way::as_file, item_line_);
        way = take(fields_, {"undirected"}) == "true" ? Way::both : way;
        while (take(fields_, {"id", "key"})) {
        }
        const Key tail_key = items_.key_of(*tail, item_line_);
        items_.add_edge(tail_key, items_.key_of(*head, item_line_), way, fields_, item_line_);
    }

    Items items_;
    ArcTable& table_;
    std::vector<Place> path_;
    std::vector<Node> nodes_;
    bool edges_seen_ = false;
    bool direction_seen_ = false;
    bool ends_are_numbers_ = true;

    Fields fields_; ///< Of the open item.
    std::uint64_t item_line_ = 0;
    int numbers_in_item_ = 0;
    bool nested_end_ = false; ///< Whether a list or an object stands where an end may.
};

} // namespace

void read_node_link(Input& input, const std::string& labels, ArcTable& table) {
    NodeLinkReader reader(labels, table);
    reader.parse_all(input);
    reader.finish();
}

} // namespace actimax
