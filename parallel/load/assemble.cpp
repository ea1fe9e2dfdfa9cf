#include "core/io/assembly/suspicious_labels.hpp"
#include "parallel/load/dealing.hpp"
#include "parallel/load/outlook.hpp"
#include "parallel/load/stages.hpp"
#include "parallel/load/waves.hpp"

namespace actimax {
namespace {

/// Where the arcs of one bucket lie in the spool.
struct Merged {
    ArcId arcs = 0;
    std::uint64_t repeats = 0;
    std::uint64_t tails = 0;
    std::vector<std::uint64_t> sums; ///< For each kept column.
    std::vector<std::uint64_t> tries;
    std::string uneven; ///< A notice of the first edge whose two listings differ in a value.
};

Merged merge_bucket(BucketSorter& sorter, std::span<const std::size_t> kept, Network& network,
                    Spool& spool) {
    const auto [tails, repeats] = sorter.merge_tails(network.in_offsets.data() + 1);
    Merged merged{.arcs = tails.size(), .repeats = repeats};
    merged.tails = spool.append(std::as_bytes(tails));
    merged.sums.resize(kept.size());
    merged.tries.resize(kept.size());
    for (std::size_t value = 0; value < kept.size(); ++value) {
        const ColumnFaults& faults = network.columns[kept[value]].faults;
        if (faults.as_amount) {
            continue;
        }
        const auto [sums, tries, uneven] = sorter.merge_values(value);
        if (uneven && merged.uneven.empty()) {
            merged.uneven = "the undirected edge of " + quote(network.labels[uneven->head]) +
                            " and " + quote(network.labels[uneven->tail]) +
                            " is listed both ways with unequal weights, so each way kept its "
                            "own; to add them up, write such edges one way round";
        }
        merged.sums[value] = spool.append(std::as_bytes(sums));
        merged.tries[value] = faults.as_probability || std::ranges::equal(sums, tries)
                                  ? merged.sums[value]
                                  : spool.append(std::as_bytes(tries));
    }
    return merged;
}

/// Makes the network's arrays of the buckets' stretches.
void join_buckets(std::span<const Merged> buckets, std::span<const std::size_t> kept,
                  const ReadBytes& read, Network& network) {
    const auto join = [&]<typename T>(ArcArray<T>& array, auto offset_of) {
        array = ArcArray<T>(read);
        for (const Merged& bucket : buckets) {
            array.add_stretch(offset_of(bucket), bucket.arcs);
        }
    };
    join(network.tails, [](const Merged& bucket) { return bucket.tails; });
    for (const Merged& bucket : buckets) {
        network.repeats_merged += bucket.repeats;
    }
    for (std::size_t value = 0; value < kept.size(); ++value) {
        Column& column = network.columns[kept[value]];
        if (!column.faults.as_amount) {
            join(column.sums, [&](const Merged& bucket) { return bucket.sums[value]; });
        }
        if (!column.faults.as_probability && network.repeats_merged > 0) {
            join(column.tries, [&](const Merged& bucket) { return bucket.tries[value]; });
        }
    }
}

void merge_buckets(const DealtRecords& records, ArcTable& table, Network& network,
                   Loading& loading) {
    const std::span<const std::size_t> kept = table.kept;
    const BucketPlan& plan = records.plan;
    std::vector<std::size_t> sizes(plan.buckets);
    std::vector<std::size_t> rooms(plan.buckets);
    for (std::size_t bucket = 0; bucket < plan.buckets; ++bucket) {
        sizes[bucket] = records.size(bucket);
        rooms[bucket] = BucketSorter::room_words(plan, sizes[bucket]);
    }
    const std::uint64_t total = std::reduce(sizes.begin(), sizes.end());
    if (total == 0) {
        fail_no_arcs();
    }
    foresee_numbered(loading, network.labels, table, static_cast<double>(total),
                     static_cast<double>(std::ranges::max(rooms) * sizeof(Word)));
    network.in_offsets = loading.memory.allocate<ArcId>(std::size_t{plan.nodes} + 1);
    const auto spool = std::make_shared<Spool>(loading.memory, total * sizeof(NodeId));
    std::vector<Merged> merged(plan.buckets);
    Waves waves(rooms, loading.memory);
    for (const Range wave : waves.ranges) {
        if (wave.last < plan.buckets) {
            records.read_ahead(wave.last, waves.ranges[wave.piece + 1].last);
        }
        loading.for_each(wave.last - wave.first, [&](std::size_t piece) {
            const std::size_t bucket = wave.first + piece;
            records.gather(bucket, waves.room(bucket));
            BucketSorter sorter(plan, bucket, sizes[bucket], waves.room(bucket),
                                loading.memory.pulse);
            merged[bucket] = merge_bucket(sorter, kept, network, *spool);
        });
        loading.report(plan.buckets + wave.last, 2 * plan.buckets, "sort");
    }
    const auto is_uneven = [](const Merged& bucket) { return !bucket.uneven.empty(); };
    if (const auto first = std::ranges::find_if(merged, is_uneven); first != merged.end()) {
        table.notices.emplace_back(first->uneven);
    }
    std::vector<ArcId> firsts(plan.buckets);
    std::transform_exclusive_scan(merged.begin(), merged.end(), firsts.begin(), ArcId{0},
                                  std::plus<>(), std::mem_fn(&Merged::arcs));
    loading.for_ranges(plan.nodes, std::size_t{1} << plan.shift, [&](Range nodes) {
        for (std::size_t node = nodes.first; node < nodes.last; ++node) {
            network.in_offsets[node + 1] += firsts[nodes.piece];
        }
    });
    join_buckets(
        merged, kept, [spool](auto offset, auto into) { spool->read(offset, into); }, network);
}

/// Whether an arc into the nodes from `first` to `last`, whose `lists` are given, has a reverse
/// into a higher node.
bool any_reverse_into(const Network& network, NodeId first, NodeId last, const NodeId* lists,
                      Loading& loading) {
    const Buffer<ArcId>& offsets = network.in_offsets;
    const ArcId base = offsets[first];
    std::atomic<bool> found = false;
    PerThread<std::vector<NodeId>> rooms(loading.workers);
    loading.for_ranges(network.tails.size() - base, load_grain, [&](Range range) {
        if (found) {
            return;
        }
        const ArcId start = base + range.first;
        const auto tails = network.tails.slice(start, base + range.last, rooms.local());
        for_each_list(offsets, start, base + range.last, [&](NodeId head, ArcId from, ArcId to) {
            for (const NodeId tail : tails.subspan(from - start, to - from)) {
                if (tail >= std::min(head, last)) {
                    break;
                }
                if (tail < first) {
                    continue;
                }
                // In a list of each edge once, lower end first, the last tail settles it.
                const std::span back(lists + (offsets[tail] - base),
                                     offsets[tail + 1] - offsets[tail]);
                if (!back.empty() && back.back() >= head &&
                    std::ranges::binary_search(back, head)) {
                    found = true;
                }
            }
        });
    });
    return found;
}

/// Holds the lists of some nodes at a time, and goes through the others.
bool any_arc_has_reverse(const Network& network, Loading& loading) {
    // Where there are reverses at all, a small part of the nodes nearly always shows one.
    constexpr std::uint64_t first_parts = 64;
    const Buffer<ArcId>& offsets = network.in_offsets;
    for (NodeId first = 0, last = 0; first < network.node_count(); first = last) {
        const std::uint64_t wanted = network.tails.bytes() / (first == 0 ? first_parts : 1);
        const ArcId end = offsets[first] + loading.memory.room_for(wanted) / sizeof(NodeId);
        const ArcId* beyond = std::upper_bound(offsets.begin() + first + 2, offsets.end(), end);
        last = static_cast<NodeId>(beyond - offsets.begin() - 1);
        Array<NodeId> lists(loading.memory, offsets[last] - offsets[first]);
        copy_in_parallel(network.tails, offsets[first], lists, loading);
        if (any_reverse_into(network, first, last, lists.data(), loading)) {
            return true;
        }
    }
    return false;
}

} // namespace

Network assemble(ArcTable& table, const LoadOptions& options, Loading& loading) {
    Network network;
    {
        std::optional<Numbering> numbering(std::in_place, table, loading);
        network.labels = std::move(numbering->labels);
        table.names.clear();
        const DealtRecords records(table, *numbering, options, network, loading);
        numbering.reset();
        network.columns = std::move(table.columns);
        merge_buckets(records, table, network, loading);
    }
    std::erase_if(network.columns, [](const Column& column) { return column.implied; });
    network.reciprocal = network.reciprocal || any_arc_has_reverse(network, loading);
    network.notices = std::move(table.notices);
    std::ranges::move(suspicious_labels(network.labels, loading.memory),
                      std::back_inserter(network.notices));
    if (table.names.recoded()) {
        network.notices.emplace_back("some labels are not UTF-8 and were read as Windows-1252; if "
                                     "they look wrong, name their encoding with " +
                                     mention("encoding"));
    }
    return network;
}

} // namespace actimax
