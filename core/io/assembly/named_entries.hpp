#pragma once

#include "core/io/assembly/arc_batch.hpp"

#include <string_view>
#include <vector>

namespace actimax {

/// Adds entries to a batch at once, and fills in the keys of their names many at a time.
class NamedEntries {
public:
    /// An end of an entry: a name that lasts until `settle`, or else its key.
    struct End {
        std::string_view name{};
        Key key = 0;
    };

    explicit NamedEntries(Names& names) : names_(names) {}

    void add(const End& tail, const End& head, Way way, ArcBatch& batch) {
        if (gaps_.size() >= most_gaps) {
            settle(batch);
        }
        const auto entry = static_cast<std::uint32_t>(batch.lane(way).ends.size());
        batch.add(tail.key, head.key, way);
        if (!tail.name.empty()) {
            // Rows often come ordered by tail.
            if (queries_.empty() || queries_[last_tail_].name != tail.name) {
                last_tail_ = ask(tail.name);
            }
            gaps_.push_back({.entry = entry, .query = last_tail_, .way = way, .is_head = false});
        }
        if (!head.name.empty()) {
            gaps_.push_back({.entry = entry, .query = ask(head.name), .way = way, .is_head = true});
        }
    }

    /// Call it before the batch is stored.
    void settle(ArcBatch& batch) {
        names_.answer(queries_, order_);
        for (const Gap& gap : gaps_) {
            Ends<Key>& ends = batch.lane(gap.way).ends[gap.entry];
            (gap.is_head ? ends.head : ends.tail) = queries_[gap.query].key;
        }
        forget();
    }

    /// For a batch that is given up.
    void forget() {
        queries_.clear();
        gaps_.clear();
        last_tail_ = 0;
    }

private:
    /// Dozens for each of the names' shards, in a small part of the cache.
    static constexpr std::size_t most_gaps = 4000;

    struct Gap {
        std::uint32_t entry;
        std::uint16_t query;
        Way way;
        bool is_head;
    };

    std::uint16_t ask(std::string_view name) {
        queries_.emplace_back().name = name;
        return static_cast<std::uint16_t>(queries_.size() - 1);
    }

    Names& names_;
    std::vector<Names::Query> queries_;
    std::vector<Names::Query*> order_;
    std::vector<Gap> gaps_;
    std::uint16_t last_tail_ = 0;
};

} // namespace actimax
