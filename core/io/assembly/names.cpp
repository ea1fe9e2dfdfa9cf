#include "core/io/assembly/names.hpp"

#include "core/graph/labels.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"
#include "core/support/loops.hpp"

#include <xxhash.h>

#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <numeric>

namespace actimax {
namespace {

/// Enough to keep as many threads busy as one reader of text can feed. With more, each would get
/// too few names at a time to overlap their cache misses.
constexpr std::size_t shard_count = 16;

/// A record's number and length.
constexpr std::size_t record_head = 2;

std::uint64_t hash_of(std::string_view name) {
    return XXH3_64bits(name.data(), name.size());
}

} // namespace

Names::Names(MemoryBudget& budget) : budget_(budget) {
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
        shards_.emplace_back(budget);
    }
}

Key Names::key_of(std::string_view label, std::uint64_t line) {
    if (const std::optional<std::uint64_t> integer = plain_integer(label)) {
        return *integer;
    }
    if (label.empty()) {
        throw Fault(line, "a node's label is empty; fill it in, or delete the line");
    }
    if (label.size() > max_label_bytes) {
        throw Fault(line, "the label " + quote(label) +
                              " is longer than the limit of 65536 bytes; shorten it");
    }
    if (is_utf8(label)) {
        return intern(label);
    }
    recoded_.store(true, std::memory_order_relaxed);
    return intern(to_utf8(label));
}

bool Names::is_name(std::string_view label) {
    return !label.empty() && label.size() <= max_label_bytes && !plain_integer(label) &&
           is_utf8(label);
}

Key Names::intern(std::string_view name) {
    Query query{.name = name, .hash = hash_of(name)};
    answer_in_shard(query.hash % shard_count, std::array{&query});
    return query.key;
}

void Names::answer(std::span<Query> queries, std::vector<Query*>& order) {
    std::array<std::size_t, shard_count + 1> starts{};
    for (Query& query : queries) {
        query.hash = hash_of(query.name);
        ++starts[query.hash % shard_count];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    order.resize(queries.size());
    for (Query& query : queries) {
        order[--starts[query.hash % shard_count]] = &query;
    }
    // Threads start at different shards, so that they do not queue at each.
    const std::size_t first = queries.empty() ? 0 : queries.back().hash % shard_count;
    for (std::size_t turn = 0; turn < shard_count; ++turn) {
        const std::size_t shard = (first + turn) % shard_count;
        if (starts[shard] < starts[shard + 1]) {
            answer_in_shard(shard,
                            {order.data() + starts[shard], order.data() + starts[shard + 1]});
        }
    }
}

void Names::answer_in_shard(std::size_t index, std::span<Query* const> queries) {
    Shard& shard = shards_[index];
    const std::scoped_lock lock(shard.mutex);
    shard.make_room(queries.size(), budget_);
    // A name's slot and its record each miss the cache, and are asked for some names ahead.
    constexpr std::size_t ahead = 24;
    constexpr std::size_t words_compared = 8; // memcmp touches 32 bytes at a time.
    const std::size_t size = queries.size();
    const std::size_t lag = std::min(ahead, size - 1);
    for (std::size_t i = 0; i < size + 2 * lag; ++i) {
        if (i < size) {
            __builtin_prefetch(&shard.slots[shard.home(queries[i]->hash)]);
        }
        if (const std::size_t next = i - lag; next < size) {
            const std::uint64_t hash = queries[next]->hash;
            std::size_t at = shard.home(hash);
            while (shard.slots[at] != 0 && (shard.slots[at] ^ hash) >> 32U != 0) {
                at = (at + 1) & (shard.slots.size() - 1);
            }
            const std::size_t start = static_cast<std::uint32_t>(shard.slots[at]);
            const std::size_t last =
                std::min(start + record_head + words_compared - 1, shard.records.size());
            __builtin_prefetch(shard.records.data() + start);
            __builtin_prefetch(shard.records.data() + last);
        }
        if (const std::size_t next = i - 2 * lag; next < size) {
            Query& query = *queries[next];
            query.key = name_bit + shard.number_of(query.name, query.hash) * shard_count + index;
        }
    }
}

std::string_view Names::name(Key key) const {
    const Shard& shard = shards_[key % shard_count];
    return shard.name_at(shard.starts[(key - name_bit) / shard_count]);
}

Key Names::bound() const {
    Key most = 0;
    for (const Shard& shard : shards_) {
        most = std::max<Key>(most, shard.count);
    }
    return most * shard_count;
}

std::uint64_t Names::text_bytes() const {
    std::uint64_t bytes = 0;
    for (const Shard& shard : shards_) {
        bytes += shard.text_bytes;
    }
    return bytes;
}

std::string_view Names::Shard::name_at(std::uint32_t start) const {
    return {reinterpret_cast<const char*>(&records[start + record_head]), records[start + 1]};
}

void Names::Shard::make_room(std::size_t more, MemoryBudget& budget) {
    if (2 * (count + more) <= slots.size()) {
        return;
    }
    Array<std::uint64_t> old(budget, std::bit_ceil(2 * (count + more)));
    std::swap(old, slots);
    for (const std::uint64_t slot : old) {
        std::size_t at = home(slot);
        while (slot != 0 && slots[at] != 0) {
            at = (at + 1) & (slots.size() - 1);
        }
        slots[at] |= slot;
    }
}

std::uint32_t Names::Shard::number_of(std::string_view name, std::uint64_t hash) {
    std::size_t at = home(hash);
    for (; slots[at] != 0; at = (at + 1) & (slots.size() - 1)) {
        const auto start = static_cast<std::uint32_t>(slots[at]);
        if ((slots[at] ^ hash) >> 32U == 0 && name_at(start) == name) {
            return records[start];
        }
    }
    const std::size_t next = end + record_head + piece_count(name.size(), sizeof(std::uint32_t));
    if (next > std::numeric_limits<std::uint32_t>::max()) {
        throw Fault("the labels take more than the limit of about 256 GiB; shorten them");
    }
    records.ensure(next);
    starts.ensure(count + 1);
    records[end] = count;
    records[end + 1] = static_cast<std::uint32_t>(name.size());
    std::memcpy(&records[end + record_head], name.data(), name.size());
    slots[at] = (hash >> 32U << 32U) | end;
    starts[count] = static_cast<std::uint32_t>(std::exchange(end, next));
    text_bytes += name.size();
    return count++;
}

} // namespace actimax
