#include "core/io/assembly/head_buckets.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// Marks, in a record's tail, a reverse that counts only if the input lacks the arc.
constexpr NodeId mirror_bit = NodeId{1} << 31U;

/// The counts of so many bits stay in the first level of cache.
constexpr unsigned widest_digit = 11;

using PlainEntry = Ends<NodeId>;

struct ValuedEntry {
    NodeId tail;
    NodeId head;
    const Word* values;
};

NodeId tail_of(const auto& entry) {
    return entry.tail & ~mirror_bit;
}

std::size_t count_words(const BucketPlan& plan) {
    return std::size_t{1} << std::max(plan.shift,
                                      std::min<unsigned>(widest_digit, std::bit_width(plan.nodes)));
}

/// The end of the entries that repeat the one at `start`.
template <typename Entry> std::size_t end_of_repeats(std::span<Entry> entries, std::size_t start) {
    std::size_t end = start + 1;
    while (end < entries.size() && tail_of(entries[end]) == tail_of(entries[start]) &&
           entries[end].head == entries[start].head) {
        ++end;
    }
    return end;
}

template <typename Entry> std::size_t count_stated(std::span<Entry> repeats) {
    return std::ranges::count_if(repeats,
                                 [](const Entry& entry) { return entry.tail < mirror_bit; });
}

} // namespace

BucketPlan::BucketPlan(NodeId node_count, std::uint64_t entries, std::size_t value_count)
    : nodes(node_count), values(value_count) {
    constexpr std::uint64_t words_in_cache = 1U << 15U;
    constexpr std::uint64_t most_buckets = 4096;
    const std::uint64_t words = std::max(entries * record_words(), std::uint64_t{nodes});
    const std::uint64_t wanted = std::min(words / words_in_cache + 1, most_buckets);
    while (nodes >> shift > wanted) {
        ++shift;
    }
    buckets = ((nodes - 1) >> shift) + 1;
}

Dealt deal_to_buckets(const BucketPlan& plan, const Entries& entries, Word* records,
                      std::span<std::uint32_t> starts) {
    const std::span<const Ends<NodeId>> ends = entries.ends;
    const std::size_t first_mirrored = entries.first_mirrored;
    const unsigned shift = plan.shift;
    const std::size_t width = plan.values;
    // Each bucket's cursor starts one place to the right, and ends as the next bucket's start.
    std::ranges::fill(starts, 0);
    std::uint32_t* cursors = starts.data() + 1;
    Dealt dealt;
    for (std::size_t i = 0; i < ends.size(); ++i) {
        const Ends<NodeId> arc = ends[i];
        if (arc.tail == arc.head) {
            ++dealt.self_loops;
            continue;
        }
        ++cursors[arc.head >> shift];
        if (i >= first_mirrored) {
            ++cursors[arc.tail >> shift];
            ++dealt.reverses;
        }
    }
    std::exclusive_scan(cursors, cursors + plan.buckets, cursors, std::uint32_t{0});
    const double* values = entries.values.data();
    const auto deal = [=](std::size_t entry, Ends<NodeId> arc) {
        Word* record = records + cursors[arc.head >> shift]++ * (1 + width);
        record[0] = std::bit_cast<Word>(arc);
        for (std::size_t value = 0; value < width; ++value) {
            record[1 + value] = std::bit_cast<Word>(values[entry * width + value]);
        }
    };
    for (std::size_t i = 0; i < ends.size(); ++i) {
        const Ends<NodeId> arc = ends[i];
        if (arc.tail != arc.head) {
            deal(i, arc);
            if (i >= first_mirrored) {
                deal(i, {arc.head | mirror_bit, arc.tail});
            }
        }
    }
    return dealt;
}

std::size_t BucketSorter::room_words(const BucketPlan& plan, std::size_t size) {
    const std::size_t each =
        plan.values == 0 ? 2 : plan.record_words() + 2 * sizeof(ValuedEntry) / sizeof(Word);
    return size * each + count_words(plan);
}

BucketSorter::BucketSorter(const BucketPlan& plan, std::size_t bucket, std::size_t size, Word* room,
                           const Pulse& pulse)
    : plan_(plan), bucket_(bucket), size_(size), pulse_(pulse), entries_(room), spare_(room + size),
      counts_(room + room_words(plan, size) - count_words(plan)) {
    if (plan.values == 0) {
        sort<PlainEntry>();
        return;
    }
    entries_ = room + size * plan.record_words();
    spare_ = entries_ + size * sizeof(ValuedEntry) / sizeof(Word);
    auto* entries = reinterpret_cast<ValuedEntry*>(entries_);
    for (std::size_t i = 0; i < size; ++i) {
        const Word* record = room + i * plan.record_words();
        const auto arc = std::bit_cast<PlainEntry>(record[0]);
        entries[i] = {arc.tail, arc.head, record + 1};
    }
    sort<ValuedEntry>();
}

template <typename Entry> void BucketSorter::sort() {
    std::size_t* counts = counts_;
    const auto entries = [&] { return std::span(reinterpret_cast<const Entry*>(entries_), size_); };
    // A stable counting sort.
    const auto sort_by = [&](unsigned bits, auto digit) {
        pulse_();
        const NodeId mask = (NodeId{1} << bits) - 1;
        std::fill_n(counts, mask + 1, 0);
        for (const Entry& entry : entries()) {
            ++counts[digit(entry) & mask];
        }
        std::exclusive_scan(counts, counts + mask + 1, counts, std::size_t{0});
        auto* to = reinterpret_cast<Entry*>(spare_);
        for (const Entry& entry : entries()) {
            to[counts[digit(entry) & mask]++] = entry;
        }
        std::swap(entries_, spare_);
    };
    // In most published edge lists the tails of each head ascend, and the last pass is enough.
    const NodeId heads = NodeId{1} << plan_.shift;
    std::fill_n(counts, heads, 0);
    const bool ascending = std::ranges::all_of(entries(), [=](const Entry& entry) {
        return std::exchange(counts[entry.head & (heads - 1)], tail_of(entry)) <= tail_of(entry);
    });
    if (!ascending) {
        const unsigned tail_bits = std::bit_width(plan_.nodes - 1);
        const unsigned passes = std::max(1U, (tail_bits + widest_digit - 1) / widest_digit);
        const unsigned bits = (tail_bits + passes - 1) / passes;
        for (unsigned low = 0; low < tail_bits; low += bits) {
            sort_by(bits, [=](const Entry& entry) { return tail_of(entry) >> low; });
        }
    }
    sort_by(plan_.shift, [](const Entry& entry) { return entry.head; });
}

template <typename Entry> BucketSorter::Lists BucketSorter::merge_tails_of(ArcId* list_ends) {
    const std::span entries(reinterpret_cast<const Entry*>(entries_), size_);
    auto* tails = reinterpret_cast<NodeId*>(spare_);
    std::size_t arcs = 0;
    std::uint64_t repeats = 0;
    for (std::size_t start = 0, end = 0; start < entries.size(); start = end) {
        end = end_of_repeats(entries, start);
        if (end > start + 1) {
            repeats +=
                std::max<std::size_t>(count_stated(entries.subspan(start, end - start)), 1) - 1;
        }
        const Entry entry = entries[start];
        tails[arcs++] = tail_of(entry);
        list_ends[entry.head] = arcs;
    }
    // A node without in-arcs ends where the one before it does.
    ArcId latest = 0;
    for (ArcId& end : std::span(list_ends + plan_.first_node(bucket_),
                                list_ends + plan_.first_node(bucket_ + 1))) {
        latest = end = std::max(latest, end);
    }
    return {.tails = {tails, arcs}, .repeats = repeats};
}

BucketSorter::Lists BucketSorter::merge_tails(ArcId* list_ends) {
    pulse_();
    return plan_.values == 0 ? merge_tails_of<PlainEntry>(list_ends)
                             : merge_tails_of<ValuedEntry>(list_ends);
}

BucketSorter::Values BucketSorter::merge_values(std::size_t value) {
    pulse_();
    const std::span entries(reinterpret_cast<const ValuedEntry*>(entries_), size_);
    auto* sums = reinterpret_cast<double*>(spare_);
    double* tries = sums + size_;
    std::optional<Ends<NodeId>> uneven;
    std::size_t arcs = 0;
    for (std::size_t start = 0, end = 0; start < entries.size(); start = end) {
        end = end_of_repeats(entries, start);
        const std::span repeats = entries.subspan(start, end - start);
        const bool stated = count_stated(repeats) > 0;
        // The sums that are still to come leave room for this arc's values.
        double* const first = sums + arcs;
        double* last = first;
        double passed_over = 0;
        for (const ValuedEntry& entry : repeats) {
            if (!stated || entry.tail < mirror_bit) {
                *last++ = std::bit_cast<double>(entry.values[value]);
            } else {
                passed_over += std::bit_cast<double>(entry.values[value]);
            }
        }
        // Sorting first makes the rounding independent of the order of the input's lines.
        std::sort(first, last);
        double sum = 0;
        double any = 0;
        for (const double each : std::span(first, last)) {
            sum += each;
            any += each * (1 - any);
        }
        constexpr double rounding = 1e-9;
        if (!uneven && last - first < std::ssize(repeats) &&
            std::abs(passed_over - sum) > rounding * sum) {
            uneven = {tail_of(repeats[0]), repeats[0].head};
        }
        sums[arcs] = sum;
        tries[arcs++] = std::min(any, 1.0);
    }
    return {.sums = {sums, arcs}, .tries = {tries, arcs}, .uneven = uneven};
}

} // namespace actimax
