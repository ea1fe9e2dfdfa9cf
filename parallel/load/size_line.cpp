#include "parallel/load/size_line.hpp"

#include "parallel/load/keys.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

bool holds(const Buffer<Key>& keys, Key key) {
    return std::binary_search(keys.begin(), keys.end(), key);
}

void take_as_arc(const FirstLine& first, Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    ArcBatch batch;
    batch.add(first.nodes, first.arcs);
    for (std::size_t kept = 0; kept < table.kept.size(); ++kept) {
        batch.add_value(kept, 0.0, first.line);
        batch.faults().emplace_back().note(first.line,
                                           "is missing; " + ColumnFaults::remedy_for_size_line());
    }
    const std::size_t others = table.chunks.size();
    table.append(table.store(batch));
    // Back in the input's order, which is often sorted.
    std::ranges::rotate(table.chunks, table.chunks.begin() + static_cast<std::ptrdiff_t>(others));
    for (const Key key : {first.nodes, first.arcs}) {
        if (!holds(keys, key)) {
            Buffer<Key> more = loading.memory.allocate<Key>(checked_node_count(keys.size() + 1));
            std::merge(keys.begin(), keys.end(), &key, &key + 1, more.begin());
            loading.memory.release(keys);
            keys = std::move(more);
        }
    }
}

/// Whether every entry has its reverse, as far as a hash can tell.
bool listed_both_ways(const ArcTable& table, const Loading& loading) {
    std::uint64_t balance = 0;
    ChunkReader reader(table);
    for (const Chunk& chunk : table.chunks) {
        loading.check();
        reader.with_ends(chunk, [&](auto all_ends) {
            for (const auto ends : all_ends) {
                balance += mix(mix(ends.tail + golden_gamma) + ends.head) -
                           mix(mix(ends.head + golden_gamma) + ends.tail);
            }
        });
    }
    return balance == 0;
}

} // namespace

void settle_first_line(Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    const FirstLine first = *table.declared.first_line;
    if (!first.is_size && table.declared.claimed_entries == table.entries + 1) {
        take_as_arc(first, keys, table, loading);
        return;
    }
    const Key lowest = holds(keys, 0) ? 0 : 1;
    const bool ids_in_range = !keys.empty() && keys[keys.size() - 1] < lowest + first.nodes;
    const bool nodes_fit = ids_in_range || keys.size() == first.nodes;
    // An undirected graph may list each of its m edges both ways.
    const bool arcs_fit =
        first.arcs > 0 && (table.entries == first.arcs ||
                           (table.entries == 2 * first.arcs && listed_both_ways(table, loading)));
    if (first.is_size && !arcs_fit) {
        check_entry_count(first.arcs, table.entries, "arcs");
    }
    if (first.is_size && !nodes_fit) {
        throw Fault(first.line, fmt::format("the size line promises {} nodes, which the {} ids "
                                            "below do not fit; correct it, or pass ",
                                            first.nodes, keys.size()) +
                                    mention("size-line", "no"));
    }
    // A count far beyond the nodes that have arcs is as likely to be a large id.
    const bool doubtful =
        (!first.narrower && holds(keys, first.nodes) && holds(keys, first.arcs)) ||
        first.nodes > 1000 + 16 * keys.size();
    if (first.is_size || (nodes_fit && arcs_fit && !doubtful)) {
        if (!first.is_size) {
            table.notices.push_back(fmt::format("line {} was taken as the counts of nodes and "
                                                "arcs; if it is an arc, pass ",
                                                first.line) +
                                    mention("size-line", "no"));
        }
        if (keys.size() < first.nodes) {
            loading.memory.release(keys);
            keys = key_range(lowest, checked_node_count(first.nodes, first.line), loading);
        }
        return;
    }
    const bool cut_short = ids_in_range && first.arcs > table.entries && first.arcs > first.nodes;
    if ((arcs_fit && first.nodes >= keys.size()) || cut_short || !table.columns.empty()) {
        table.notices.push_back(fmt::format("line {} was read as an arc, but could give the counts "
                                            "of nodes and arcs; decide with ",
                                            first.line) +
                                mention("size-line", "yes|no"));
    }
    take_as_arc(first, keys, table, loading);
}

void check_claims(ArcTable& table, std::uint64_t nodes) {
    const std::uint64_t claimed_nodes = table.declared.claimed_nodes.value_or(nodes);
    const std::uint64_t claimed_entries = table.declared.claimed_entries.value_or(table.entries);
    if (claimed_nodes != nodes ||
        (claimed_entries != table.entries && 2 * claimed_entries != table.entries)) {
        table.notices.emplace_back(
            fmt::format("the header gives {} nodes and {} edges, but the file holds {} and {}; "
                        "check that it is complete",
                        claimed_nodes, claimed_entries, nodes, table.entries));
    }
}

} // namespace actimax
