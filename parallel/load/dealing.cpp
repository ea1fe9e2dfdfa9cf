#include "parallel/load/dealing.hpp"

#include "parallel/load/outlook.hpp"
#include "parallel/load/waves.hpp"

namespace actimax {
namespace {

/// The entries that one thread deals at a time, in words. They and their records stay in cache.
constexpr std::size_t hand_words = std::size_t{1} << 16U;

bool is_mirrored(const Chunk& chunk, const ArcTable& table, Direction direction) {
    if (direction != Direction::from_file) {
        return direction == Direction::undirected;
    }
    return chunk.way == Way::as_file ? table.declared.undirected : chunk.way == Way::both;
}

/// Self-loops included.
std::uint64_t count_records(const ArcTable& table, Direction direction) {
    std::uint64_t records = table.entries;
    for (const Chunk& chunk : table.chunks) {
        records += is_mirrored(chunk, table, direction) ? chunk.size : 0;
    }
    return records;
}

/// Consecutive chunks that are dealt together.
struct Hand {
    std::span<const Chunk> chunks;
    std::size_t words = 0; ///< Of its records, at most.
    Word* records = nullptr;
    std::span<std::uint32_t> starts{};
    Dealt dealt{};
};

class Dealer {
public:
    Dealer(const BucketPlan& plan, ArcTable& table, const Numbering& numbering,
           const LoadOptions& options, Loading& loading)
        : plan_(plan), table_(table), numbering_(numbering), options_(options), loading_(loading),
          scratch_(loading.workers) {}

    [[nodiscard]] std::vector<Hand> hands() const {
        const std::span<const Chunk> chunks = table_.chunks;
        std::vector<Hand> hands;
        std::size_t held = hand_words;
        for (const Chunk& chunk : chunks) {
            const std::size_t words = chunk.size * plan_.record_words();
            if (held + words > hand_words) {
                hands.push_back({.chunks = {&chunk, 0}});
                held = 0;
            }
            Hand& hand = hands.back();
            hand.chunks = {hand.chunks.data(), &chunk + 1};
            hand.words += mirrored(chunk) ? 2 * words : words;
            held += words;
        }
        return hands;
    }

    void deal(Hand& hand) {
        Scratch& scratch = scratch_.local(table_);
        Entries& entries = scratch.entries;
        std::size_t size = 0;
        for (const Chunk& chunk : hand.chunks) {
            size += chunk.size;
        }
        entries.ends.resize(size);
        entries.values.resize(size * plan_.values);
        std::size_t done = 0;
        for (const bool mirror : {false, true}) {
            entries.first_mirrored = done;
            for (const Chunk& chunk : hand.chunks) {
                if (mirrored(chunk) == mirror) {
                    numbering_.translate(chunk, scratch.reader, entries.ends.data() + done);
                    scratch.reader.read_values(chunk, entries.values.data() + done * plan_.values);
                    done += chunk.size;
                }
            }
        }
        if (options_.reverse) {
            for (Ends<NodeId>& arc : entries.ends) {
                std::swap(arc.tail, arc.head);
            }
        }
        hand.dealt = deal_to_buckets(plan_, entries, hand.records, hand.starts);
    }

    /// Writes the records of dealt hands bucket by bucket, and returns where each bucket starts.
    Array<std::uint64_t> write_segment(std::span<const Hand> hands, Spool& spool) {
        Array<std::uint64_t> offsets(loading_.memory, plan_.buckets + 1);
        for (const Hand& hand : hands) {
            std::ranges::transform(offsets, hand.starts, offsets.begin(), std::plus<>());
        }
        const std::size_t record_bytes = plan_.record_words() * sizeof(Word);
        const std::uint64_t start = spool.reserve(offsets[plan_.buckets] * record_bytes);
        for (std::uint64_t& offset : offsets) {
            offset = start + offset * record_bytes;
        }
        const std::size_t grain = piece_count(plan_.buckets, hands.size());
        loading_.for_ranges(plan_.buckets, grain, [&](Range buckets) {
            write_buckets(hands, buckets, spool, offsets[buckets.first]);
        });
        return offsets;
    }

private:
    struct Scratch {
        explicit Scratch(const ArcTable& table) : reader(table) {}
        ChunkReader reader;
        Entries entries;
        std::vector<Word> pending;
    };

    [[nodiscard]] bool mirrored(const Chunk& chunk) const {
        return is_mirrored(chunk, table_, options_.direction);
    }

    void write_buckets(std::span<const Hand> hands, Range buckets, Spool& spool,
                       std::uint64_t offset) {
        constexpr std::size_t lookahead = 8;
        constexpr std::size_t words_in_line = 8;
        constexpr std::size_t most_pending = hand_words / 2;
        const std::size_t width = plan_.record_words();
        const auto run_of = [=](const Hand& hand, std::size_t bucket) {
            return std::span<const Word>(hand.records + hand.starts[bucket] * width,
                                         hand.records + hand.starts[bucket + 1] * width);
        };
        const auto write = [&](std::span<const Word> words) {
            spool.write(offset, std::as_bytes(words));
            offset += words.size_bytes();
        };
        std::vector<Word>& pending = scratch_.local(table_).pending;
        for (std::size_t bucket = buckets.first; bucket < buckets.last; ++bucket) {
            for (std::size_t hand = 0; hand < hands.size(); ++hand) {
                const auto later =
                    run_of(hands[std::min(hand + lookahead, hands.size() - 1)], bucket);
                for (std::size_t i = 0; i < std::min(later.size(), lookahead * words_in_line);
                     i += words_in_line) {
                    __builtin_prefetch(&later[i]);
                }
                const std::span<const Word> run = run_of(hands[hand], bucket);
                if (pending.size() + run.size() > most_pending) {
                    write(pending);
                    pending.clear();
                }
                if (run.size() > most_pending) {
                    write(run);
                } else {
                    pending.insert(pending.end(), run.begin(), run.end());
                }
            }
        }
        write(pending);
        pending.clear();
    }

    const BucketPlan& plan_;
    ArcTable& table_;
    const Numbering& numbering_;
    const LoadOptions& options_;
    Loading& loading_;
    PerThread<Scratch> scratch_;
};

} // namespace

DealtRecords::DealtRecords(ArcTable& table, const Numbering& numbering, const LoadOptions& options,
                           Network& network, Loading& loading)
    : plan(network.node_count(), count_records(table, options.direction), table.kept.size()),
      spool_(loading.memory,
             count_records(table, options.direction) * plan.record_words() * sizeof(Word)) {
    const std::uint64_t records = count_records(table, options.direction);
    network.mirrored = records == table.entries       ? Mirrored::none
                       : records == 2 * table.entries ? Mirrored::all
                                                      : Mirrored::some;
    foresee_numbered(loading, network.labels, table, static_cast<double>(records), 0);
    Dealer dealer(plan, table, numbering, options, loading);
    std::vector<Hand> hands = dealer.hands();
    std::vector<std::size_t> sizes(hands.size());
    std::ranges::transform(hands, sizes.begin(), &Hand::words);
    Waves waves(sizes, loading.memory);
    Array<std::uint32_t> starts(loading.memory, waves.most_items() * (plan.buckets + 1));
    for (const Range wave : waves.ranges) {
        const std::span segment(hands.data() + wave.first, hands.data() + wave.last);
        loading.for_each(segment.size(), [&](std::size_t hand) {
            segment[hand].records = waves.room(wave.first + hand);
            segment[hand].starts = {starts.data() + hand * (plan.buckets + 1), plan.buckets + 1};
            dealer.deal(segment[hand]);
        });
        for (const Hand& hand : segment) {
            network.self_loops_dropped += hand.dealt.self_loops;
            network.reciprocal = network.reciprocal || hand.dealt.reverses > 0;
            table.discard(hand.chunks);
        }
        segments_.push_back(dealer.write_segment(segment, spool_));
        loading.report(wave.last, 2 * hands.size(), "sort");
    }
    table.drop_entries();
}

std::size_t DealtRecords::size(std::size_t bucket) const {
    std::uint64_t bytes = 0;
    for (const Array<std::uint64_t>& offsets : segments_) {
        bytes += offsets[bucket + 1] - offsets[bucket];
    }
    return bytes / sizeof(Word) / plan.record_words();
}

void DealtRecords::gather(std::size_t bucket, Word* into) const {
    for (const Array<std::uint64_t>& offsets : segments_) {
        const std::size_t words = (offsets[bucket + 1] - offsets[bucket]) / sizeof(Word);
        spool_.read(offsets[bucket], std::as_writable_bytes(std::span(into, words)));
        into += words;
    }
}

void DealtRecords::read_ahead(std::size_t first, std::size_t last) const {
    for (const Array<std::uint64_t>& offsets : segments_) {
        spool_.read_ahead(offsets[first], offsets[last] - offsets[first]);
    }
}

} // namespace actimax
