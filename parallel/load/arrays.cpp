#include "core/io/formats/ends.hpp"
#include "core/io/formats/roles.hpp"
#include "core/support/notices.hpp"
#include "parallel/load/stages.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax {
namespace {

/// Every array of values that is given.
std::vector<ArcColumn> columns_of(const ArcArrays& arcs) {
    std::vector<ArcColumn> columns(arcs.columns.begin(), arcs.columns.end());
    for (const ArcColumn& column :
         {ArcColumn{"probabilities", arcs.probabilities}, {"strengths", arcs.strengths}}) {
        if (!column.values.empty()) {
            columns.push_back(column);
        }
    }
    return columns;
}

/// Turns ids into keys, and declares the nodes that need no arcs.
class IdKeys {
public:
    IdKeys(const ArcArrays& arcs, ArcTable& table, Loading& loading)
        : names_(table.names), memory_(loading.memory),
          of_labels_(memory_.allocate<Key>(arcs.labels.size())) {
        loading.for_ranges(arcs.labels.size(), load_grain, [&](Range range) {
            for (std::size_t id = range.first; id < range.last; ++id) {
                of_labels_[id] = names_.key_of(arcs.labels[id], 0);
            }
        });
        for (const Key key : of_labels_) {
            table.declare_node(key);
        }
        // Each takes at least a label and an offset, so a shape that cannot fit is refused at once.
        memory_.expect(16.0 * checked_node_count(arcs.nodes_below));
        loading.in_turn(arcs.nodes_below,
                        [&](std::size_t id) { table.declare_node((*this)(id, 0)); });
        for (const std::uint64_t id : arcs.nodes) {
            table.declare_node((*this)(id, 0));
        }
    }
    ~IdKeys() { memory_.release(of_labels_); }
    IdKeys(const IdKeys&) = delete;
    IdKeys& operator=(const IdKeys&) = delete;

    Key operator()(std::uint64_t id, std::uint64_t arc) const {
        if (of_labels_.empty()) {
            return id < name_bit ? id : names_.key_of(std::to_string(id), arc);
        }
        if (id >= of_labels_.size()) {
            throw Fault(arc, fmt::format("the id {} has no label; ids count from 0, and there are "
                                         "{} labels",
                                         id, of_labels_.size()));
        }
        return of_labels_[id];
    }

private:
    Names& names_;
    MemoryBudget& memory_;
    Buffer<Key> of_labels_;
};

void read_arrays(const ArcArrays& arcs, std::span<const ArcColumn> given, ArcTable& table,
                 Loading& loading) {
    std::vector<Column> columns;
    for (const ArcColumn& column : given) {
        columns.push_back({.number = columns.size() + 3, .name = column.name});
    }
    table.set_columns(std::move(columns));
    const IdKeys key_of(arcs, table, loading);
    std::vector<StoredBatch> stored(piece_count(arcs.tails.size(), load_grain));
    PerThread<ArcBatch> batches(loading.workers);
    loading.for_ranges(arcs.tails.size(), load_grain, [&](Range range) {
        ArcBatch& batch = batches.local();
        for (std::size_t arc = range.first; arc < range.last; ++arc) {
            batch.add(key_of(arcs.tails[arc], arc + 1), key_of(arcs.heads[arc], arc + 1),
                      !arcs.both_ways.empty() && arcs.both_ways[arc] ? Way::both : Way::as_file);
            for (std::size_t kept = 0; kept < table.kept.size(); ++kept) {
                batch.add_value(kept, given[table.kept[kept]].values[arc], arc + 1);
            }
        }
        stored[range.piece] = table.store(batch);
        loading.report(range.last, arcs.tails.size());
    });
    for (StoredBatch& batch : stored) {
        table.append(std::move(batch));
    }
}

} // namespace

Graph build_graph(const ArcArrays& arcs, const LoadOptions& options, const Control& control) {
    const std::vector<ArcColumn> columns = columns_of(arcs);
    const auto fits = [&](const ArcColumn& column) {
        return column.values.size() == arcs.tails.size();
    };
    if (arcs.heads.size() != arcs.tails.size() || !std::ranges::all_of(columns, fits) ||
        (!arcs.both_ways.empty() && arcs.both_ways.size() != arcs.tails.size())) {
        throw InputError("the arrays of a graph's arcs must all have one length");
    }
    const Weighting weighting =
        Weighting::parse(arcs.probabilities.empty() ? options.probability : "column:probabilities",
                         arcs.strengths.empty() ? options.activity : "column:strengths");
    Loading loading(control);
    const auto build = [&] {
        ArcTable table(loading.memory, weighting, false);
        read_arrays(arcs, columns, table, loading);
        Network network = assemble(table, options, loading);
        if (network.node_count() < arcs.labels.size()) {
            throw Fault("two nodes have the same label; give each its own");
        }
        return weigh(std::move(network), weighting, options,
                     {.source = arcs.source, .format = "edges"}, loading);
    };
    return blaming(arcs.source, build, "arc");
}

TableEnds find_table_ends(const std::string& source, std::span<const std::string> names,
                          std::span<const std::vector<std::string>> rows, const std::string& ends) {
    const std::size_t width = names.empty() && !rows.empty() ? rows[0].size() : names.size();
    std::vector<Row> sample;
    for (const std::vector<std::string>& fields :
         rows.first(std::min(rows.size(), rows_for_ends))) {
        if (fields.size() != width) {
            throw InputError(source + ": every row needs one field for each column");
        }
        sample.push_back({.fields = fields});
    }
    if (width < 2) {
        throw InputError(source + ": a table of arcs needs two columns, the tails and the heads");
    }
    return blaming(source, [&] {
        std::vector<Message> notices;
        const bool all = sample.size() == rows.size();
        const auto [fields, type, visibility] =
            arc_roles({names, sample, all, '\t', width}, ends, notices);
        TableEnds found{
            .tail = fields.tail, .head = fields.head, .type = type, .visibility = visibility};
        for (const Message& notice : notices) {
            add_notice(found, notice);
        }
        return found;
    });
}

} // namespace actimax
