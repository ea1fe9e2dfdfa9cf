#pragma once

#include "core/support/budget.hpp"

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

namespace actimax {

/// Stands for a label until the nodes are numbered. A plain integer is its own key; any other
/// label has `name_bit` and a place among the Names.
using Key = std::uint64_t;

inline constexpr Key name_bit = Key{1} << 63U;

/// Keeps each label that is not a plain integer once. Threads may add to it side by side.
class Names {
public:
    /// A label whose key is wanted.
    struct Query {
        std::string_view name;
        std::uint64_t hash = 0;
        Key key = 0;
    };

    explicit Names(MemoryBudget& budget);

    /// Throws Fault, with `line`, for an empty or overlong label.
    Key key_of(std::string_view label, std::uint64_t line);

    /// Whether a label is kept as it stands, so that `answer` may be asked for it.
    static bool is_name(std::string_view label);

    /// Many at once wait far less for memory and for each other. `order` is scratch space.
    void answer(std::span<Query> queries, std::vector<Query*>& order);

    // The others are for when no thread adds.

    /// For a key with `name_bit`.
    [[nodiscard]] std::string_view name(Key key) const;

    /// All keys are below `name_bit` plus this, which is little more than the number of names.
    [[nodiscard]] Key bound() const;

    /// The names' total length.
    [[nodiscard]] std::uint64_t text_bytes() const;

    /// Whether some label was not UTF-8, and was read as Windows-1252.
    [[nodiscard]] bool recoded() const { return recoded_; }

    /// Frees the names, once the nodes have their labels.
    void clear() { shards_.clear(); }

private:
    /// A hash table with linear probing. A slot holds 32 bits of a hash over a record's start. A
    /// record is a name's number, its length and its bytes.
    struct alignas(128) Shard {
        explicit Shard(MemoryBudget& budget) : slots(budget), records(budget), starts(budget) {}

        [[nodiscard]] std::string_view name_at(std::uint32_t start) const;
        [[nodiscard]] std::size_t home(std::uint64_t hash) const {
            return hash >> 32U & (slots.size() - 1);
        }
        /// Leaves the slots at most half full after `more` names.
        void make_room(std::size_t more, MemoryBudget& budget);
        /// The name's number, which is new if the name is.
        std::uint32_t number_of(std::string_view name, std::uint64_t hash);

        std::mutex mutex;
        Array<std::uint64_t> slots;
        Array<std::uint32_t> records;
        Array<std::uint32_t> starts; ///< By number.
        std::uint32_t count = 0;
        std::size_t end = 1; ///< Of the records. None starts at 0, so that a slot of 0 is free.
        std::uint64_t text_bytes = 0;
    };

    Key intern(std::string_view name);
    void answer_in_shard(std::size_t index, std::span<Query* const> queries);

    MemoryBudget& budget_;
    std::deque<Shard> shards_;
    std::atomic<bool> recoded_ = false;
};

} // namespace actimax
