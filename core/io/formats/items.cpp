#include "core/io/formats/items.hpp"

#include "core/io/text/encoding.hpp"

#include <fmt/format.h>

#include <ranges>

namespace actimax {

const std::string* find_value(const Fields& fields, std::string_view name) {
    const auto found = std::ranges::find(fields, name, &Fields::value_type::first);
    return found != fields.end() ? &found->second : nullptr;
}

std::string& add_field(Fields& fields, std::string_view name, std::string_view value) {
    check_column_count(fields.size() + 1);
    return fields.emplace_back(name, value).second;
}

Way way_of(std::string_view word, Way if_empty, std::uint64_t line) {
    const std::string lower = lower_case(trim(word));
    const bool directed = is_one_of(lower, {"directed", "true", "1"});
    if (!directed && !is_one_of(lower, {"", "undirected", "mutual", "false", "0"})) {
        throw Fault(line, "the direction " + quote(word) +
                              " is unknown; write directed or undirected, or true or false");
    }
    return lower.empty() ? if_empty : directed ? Way::one : Way::both;
}

Items::Items(ArcTable& table, std::string asked, std::string usual)
    : table_(table), asked_(std::move(asked)), usual_(std::move(usual)) {}

void Items::declare_column(const std::string& name, const std::string& fallback, bool implied) {
    if (columns_closed_) {
        return;
    }
    // networkx declares a name once for each type of its values.
    const auto [place, is_new] = column_of_.emplace(name, columns_.size());
    if (is_new) {
        columns_.push_back({.number = columns_.size() + 3, .name = name, .implied = implied});
        check_column_count(columns_.size());
        fallbacks_.emplace_back();
    }
    if (fallbacks_[place->second].empty()) {
        fallbacks_[place->second] = fallback;
    }
}

void Items::close_columns() {
    if (!std::exchange(columns_closed_, true)) {
        table_.set_columns(std::move(columns_));
    }
}

bool Items::add_node(std::string_view id, const Fields& fields, std::uint64_t line) {
    const Key node = key_of(id, line);
    if (!nodes_.insert(node).second) {
        return false;
    }
    table_.charge(hashed_key_bytes);
    table_.declare_node(node);
    undeclared_.erase(node);
    note_names(id, fields);
    take_title(node, id, fields, line);
    return true;
}

void Items::take_title(Key node, std::string_view id, const Fields& fields, std::uint64_t line) {
    const std::string& wanted = asked_.empty() ? usual_ : asked_;
    const std::string* value = wanted.empty() ? nullptr : find_value(fields, wanted);
    std::string_view name = value != nullptr ? *value : asked_ == "id" ? id : std::string_view();
    name = asked_.empty() ? name : trim(name);
    if (name.empty()) {
        return;
    }
    const Key title = key_of(name, line);
    table_.declare_title(node, title);
    if (!asked_.empty()) {
        table_.charge(hashed_key_bytes);
        if (!titles_.insert(title).second) {
            throw Fault(line, fmt::format("two nodes have the {} {}; give each its own, or choose "
                                          "other ",
                                          asked_, quote(name)) +
                                  mention("labels"));
        }
    }
}

/// Writers such as igraph number the nodes, and keep their names in an attribute.
void Items::note_names(std::string_view id, const Fields& fields) {
    const std::size_t digits = std::min(id.size(), id.find_first_of("0123456789"));
    const std::uint64_t number = parse_count(id.substr(digits)).value_or(0);
    ids_are_serial_ = ids_are_serial_ && digits <= 1 && digits < id.size() &&
                      (number == nodes_.size() || number + 1 == nodes_.size());
    for (const auto& [name, value] : fields) {
        if (node_attributes_.size() < max_columns) {
            node_attributes_.insert(to_utf8(name));
        }
        if (ids_are_serial_ && unused_names_.empty() && !trim(value).empty() && value != id) {
            const std::string plain = plain_name(name);
            const bool names = plain.ends_with("name") || plain == "label" || plain == "id";
            unused_names_ = names ? to_utf8(name) : "";
        }
    }
}

void Items::add_edge(Key tail, Key head, Way way, const Fields& fields, std::uint64_t line) {
    for (const Key node : {tail, head}) {
        if (!nodes_.contains(node) && undeclared_.try_emplace(node, line).second) {
            table_.charge(hashed_key_bytes);
        }
    }
    first_edge_line_ = first_edge_line_.value_or(line);
    note_columns(fields);
    batch_.add(tail, head, way);
    for (std::size_t kept = 0; kept < table_.kept.size(); ++kept) {
        const std::size_t column = table_.kept[kept];
        const std::string* value = find_value(fields, table_.columns[column].name);
        std::string_view text = value != nullptr ? *value : fallbacks_[column];
        // XML may set a value on a line of its own.
        text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
        batch_.add_value(kept, text.substr(0, text.find_last_not_of(" \t\r\n") + 1), line);
    }
    table_.append_if_full(batch_);
}

/// A name that the first edge lacks can be listed, but never used.
void Items::note_columns(const Fields& fields) {
    for (const auto& field : fields) {
        declare_column(to_utf8(field.first), "");
    }
    close_columns();
    std::vector<Column>& columns = table_.columns;
    for (const auto& field : fields) {
        const auto [place, is_new] = column_of_.try_emplace(to_utf8(field.first), columns.size());
        if (is_new) {
            columns.push_back({.number = columns.size() + 3, .name = place->first});
            check_column_count(columns.size());
            columns.back().faults.note_missing(*first_edge_line_);
        }
        columns[place->second].implied = false;
    }
}

void Items::require_declared_ends() const {
    if (!undeclared_.empty() && !nodes_.empty()) {
        throw Fault(std::ranges::min(undeclared_ | std::views::values),
                    "an end of this edge is not the id of any node; declare the node, or correct "
                    "the edge");
    }
}

void Items::finish() {
    table_.append(table_.store(batch_));
    if (asked_.empty()) {
        if (table_.declared.titles.empty() && ids_are_serial_ && !unused_names_.empty()) {
            table_.notices.push_back(
                fmt::format("nodes are known by their ids; to use their {}, pass ", unused_names_) +
                mention("labels", unused_names_));
        }
        return;
    }
    if (titles_.empty() && asked_ != "id") {
        node_attributes_.insert("id");
        throw Fault(mention("labels") +
                    fmt::format(" asks for {}, which no node has; choose among {}", quote(asked_),
                                list_of({node_attributes_.begin(), node_attributes_.end()})));
    }
    const std::size_t unnamed = nodes_.size() + undeclared_.size() - titles_.size();
    if (unnamed > 0 && asked_ != "id") {
        table_.notices.emplace_back(
            fmt::format("{} of the nodes had no {}, and kept the id", unnamed, asked_));
    }
}

} // namespace actimax
