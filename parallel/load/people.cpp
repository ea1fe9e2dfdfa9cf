#include "core/graph/graph_data.hpp"
#include "core/io/formats/named_rows.hpp"
#include "parallel/load/table_watch.hpp"

#include <actimax/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace actimax {
namespace {

/// The order of labels, but with the nodes that are in no group last.
struct GroupOrder {
    bool operator()(const std::string& left, const std::string& right) const {
        return left.empty() || right.empty() ? right.empty() && !left.empty()
                                             : label_less(left, right);
    }
};

class PeopleReader {
public:
    PeopleReader(NamedRows& rows, const Graph& graph, const std::string& group_by, Charge charge)
        : rows_(rows), graph_(graph), charge_(std::move(charge)) {
        if (rows.header().fields.empty()) {
            throw Fault(1, "the table of people has no header; start it with a row that names its "
                           "columns, such as node,name,city");
        }
        names_ = column("name");
        names_ = names_ == rows.name_column() ? std::nullopt : names_;
        groups_ = group_by.empty() ? std::nullopt : column(group_by);
        if (!group_by.empty() && !groups_) {
            throw Fault(rows.header().line, "there is no column " + quote(group_by) + "; give " +
                                                mention("group-by") + " one of " + headings());
        }
        const std::size_t nodes = graph.node_count();
        charge_(nodes * (sizeof(Entry) + sizeof(NodeId) + (names_ ? sizeof(std::string) : 0)));
        entries_.resize(nodes);
        people_.names.resize(names_ ? nodes : 0);
    }

    People read(std::vector<std::string>& notices) {
        while (rows_.next()) {
            if (rows_.name()) {
                add(*graph_.find(*rows_.name()));
            } else if (strangers_++ == 0) {
                first_stranger_ = fmt::format("{} on line {}",
                                              quote(rows_.cell(rows_.name_column())), rows_.line());
            }
        }
        if (found_ == 0) {
            throw Fault(rows_.header().line,
                        fmt::format("column {} holds no node of the graph; name the column of "
                                    "the graph's labels 'node'",
                                    rows_.title(rows_.name_column())));
        }
        tell_of_gaps(notices);
        if (groups_) {
            number_groups();
        }
        return std::move(people_);
    }

private:
    using Places = std::map<std::string, std::uint32_t, GroupOrder>;

    struct Entry {
        std::uint64_t line = 0; ///< 0 without a row.
        const Places::value_type* group = nullptr;
    };

    /// As it is written, or else whatever its case and punctuation.
    [[nodiscard]] std::optional<std::size_t> column(const std::string& wanted) const {
        const std::vector<std::string>& fields = rows_.header().fields;
        const bool as_written = std::ranges::count(fields, wanted) > 0;
        const auto matches = [&](const std::string& heading) {
            return as_written ? heading == wanted
                              : !heading.empty() && plain_name(heading) == plain_name(wanted);
        };
        if (std::ranges::count_if(fields, matches) > 1) {
            throw Fault(rows_.header().line,
                        "two columns are named " + quote(wanted) + "; rename one");
        }
        const auto found = std::ranges::find_if(fields, matches);
        return found != fields.end() ? std::optional<std::size_t>(found - fields.begin())
                                     : std::nullopt;
    }

    [[nodiscard]] std::string headings() const {
        std::vector<std::string> named;
        for (const std::string& heading : rows_.header().fields) {
            if (!heading.empty()) {
                named.push_back(quote(heading));
            }
        }
        return fmt::to_string(fmt::join(named, ", "));
    }

    void add(NodeId node) {
        constexpr std::size_t group_bytes = 128; // A node of the map, and a place in the result.
        std::string name = names_ ? rows_.cell(*names_) : "";
        const auto [group, is_new] = places_.try_emplace(groups_ ? rows_.cell(*groups_) : "");
        charge_(name.size() + (is_new ? group_bytes + 2 * group->first.size() : 0));
        Entry& entry = entries_[node];
        if (entry.line == 0) {
            entry = {rows_.line(), &*group};
            ++found_;
            if (names_) {
                people_.names[node] = std::move(name);
            }
        } else if (entry.group != &*group || (names_ && name != people_.names[node])) {
            throw Fault(rows_.line(),
                        fmt::format("{} is repeated from line {} with another {}; give each node "
                                    "one row",
                                    quote(*rows_.name()), entry.line,
                                    rows_.title(entry.group != &*group ? *groups_ : *names_)));
        }
    }

    void tell_of_gaps(std::vector<std::string>& notices) const {
        if (strangers_ > 0) {
            notices.push_back(fmt::format("the table of people has {} row{} for nobody in the "
                                          "graph, {}{}",
                                          strangers_, strangers_ == 1 ? "" : "s",
                                          strangers_ == 1 ? "" : "such as ", first_stranger_));
        }
        const auto lacking = std::ranges::find(entries_, std::uint64_t{0}, &Entry::line);
        if (lacking != entries_.end()) {
            notices.push_back(fmt::format(
                "the table of people has no row for {} of the graph's {} nodes, such as {}",
                entries_.size() - found_, entries_.size(),
                quote(graph_.label(static_cast<NodeId>(lacking - entries_.begin())))));
        }
        if (!names_ && !groups_) {
            notices.push_back("the table of people adds nothing: it has no column 'name' beside "
                              "the labels, and no groups were asked for; its columns are " +
                              headings());
        }
    }

    void number_groups() {
        if (found_ < entries_.size()) {
            places_.try_emplace("");
        }
        for (auto& [group, place] : places_) {
            place = static_cast<std::uint32_t>(people_.groups.size());
            people_.groups.push_back(group);
        }
        people_.group_of.reserve(entries_.size());
        for (const Entry& entry : entries_) {
            people_.group_of.push_back(entry.line > 0 ? entry.group->second : places_.at(""));
        }
    }

    NamedRows& rows_;
    const Graph& graph_;
    Charge charge_;
    std::optional<std::size_t> names_; ///< These two are columns.
    std::optional<std::size_t> groups_;
    Places places_;
    std::vector<Entry> entries_; ///< By node.
    std::size_t found_ = 0;
    std::uint64_t strangers_ = 0;
    std::string first_stranger_;
    People people_;
};

} // namespace

People load_people(const std::string& path, const Graph& graph, const std::string& group_by,
                   std::vector<std::string>* notices, const TableReading& reading) {
    TableWatch watch(reading.control, graph, "reading the people");
    const LedgerKind kind{
        .title = "table of people",
        .name = "node",
        .knows = [&](std::string_view label) { return graph.find(label).has_value(); },
        .heads_rows =
            [&](std::string_view heading) {
                return !group_by.empty() && plain_name(heading) == plain_name(group_by);
            }};
    std::vector<std::string> unheard;
    std::vector<std::string>& doubts = notices != nullptr ? *notices : unheard;
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        NamedRows rows(input, kind, doubts, reading.csv.has_value());
        return PeopleReader(rows, graph, group_by, watch.charge()).read(doubts);
    });
}

std::vector<GroupReach> reach_by_group(const People& people, std::span<const NodeReach> nodes) {
    std::vector<GroupReach> groups;
    groups.reserve(people.groups.size());
    for (const std::string& group : people.groups) {
        groups.push_back({group});
    }
    if (groups.empty()) {
        return groups;
    }
    const auto group_of = [&](std::size_t node) -> GroupReach& {
        if (node >= people.group_of.size() || people.group_of[node] >= groups.size()) {
            throw InputError(fmt::format("the people have no group for node number {}", node));
        }
        return groups[people.group_of[node]];
    };
    for (std::size_t node = 0; node < people.group_of.size(); ++node) {
        ++group_of(node).size;
    }
    for (const NodeReach& reach : nodes) {
        group_of(reach.node).active += reach.active;
    }
    for (GroupReach& group : groups) {
        group.share = group.size > 0 ? group.active / static_cast<double>(group.size) : 0;
    }
    return groups;
}

} // namespace actimax
