#include "parallel/load/numbering.hpp"

#include "parallel/load/label_order.hpp"
#include "parallel/load/size_line.hpp"

#include <bit>

namespace actimax {

Numbering::Numbering(ArcTable& table, Loading& loading) : loading_(loading) {
    Buffer<Key> keys = table.entries > 0 ? distinct_keys(table, loading) : Buffer<Key>();
    if (table.declared.first_line) {
        settle_first_line(keys, table, loading);
    }
    if (table.entries == 0) {
        fail_no_arcs();
    }
    check_claims(table, keys.size());
    const Key last_key = keys[keys.size() - 1];
    const Key* first_name = std::ranges::lower_bound(keys, name_bit);
    places_ = {.integers = first_name == keys.begin() ? 0 : first_name[-1] + 1,
               .names = last_key >= name_bit ? last_key - name_bit + 1 : 0};
    if (last_key >= name_bit || !table.declared.titles.empty()) {
        labels = order_by_label(keys, table, loading);
        index(keys);
        loading.memory.release(keys);
        return;
    }
    first_key_ = keys[0];
    if (last_key - first_key_ >= keys.size()) {
        index(keys);
    }
    labels.numbers = std::move(keys);
}

Numbering::~Numbering() {
    slots_.release(loading_.memory);
    loading_.memory.release(numbers_);
}

void Numbering::index(const Buffer<Key>& keys_by_node) {
    const bool sparse = places_.size() / 8 > keys_by_node.size();
    if (sparse) {
        slots_ = KeySlots(std::bit_ceil(2 * keys_by_node.size()), loading_.memory);
    }
    numbers_ = loading_.memory.allocate<NodeId>(sparse ? slots_.size() : places_.size());
    loading_.for_ranges(keys_by_node.size(), load_grain, [&](Range range) {
        for (std::size_t node = range.first; node < range.last; ++node) {
            const Key key = keys_by_node[node];
            numbers_[sparse ? slots_.insert(key).first : places_.place(key)] =
                static_cast<NodeId>(node);
        }
    });
}

void Numbering::translate(const Chunk& chunk, ChunkReader& reader, Ends<NodeId>* into) const {
    reader.with_ends(chunk, [&](auto ends) {
        const auto later_than = [&](std::size_t i, std::size_t ahead) {
            return ends[std::min(i + ahead, ends.size() - 1)];
        };
        if (numbers_.empty()) {
            std::ranges::transform(ends, into, [first = first_key_](auto arc) {
                return Ends<NodeId>{static_cast<NodeId>(arc.tail - first),
                                    static_cast<NodeId>(arc.head - first)};
            });
        } else if (slots_.size() == 0) {
            const auto number_of = [numbers = numbers_.data(), places = places_](Key key) {
                return numbers + places.place(key);
            };
            for (std::size_t i = 0; i < ends.size(); ++i) {
                __builtin_prefetch(number_of(later_than(i, 4 * key_lookahead).head));
                into[i] = {*number_of(ends[i].tail), *number_of(ends[i].head)};
            }
        } else {
            for (std::size_t i = 0; i < ends.size(); ++i) {
                const auto later = later_than(i, key_lookahead);
                for (const Key key : {later.tail, later.head}) {
                    slots_.prefetch(key);
                    __builtin_prefetch(&numbers_[slots_.home(key)]);
                }
                into[i] = {numbers_[slots_.find(ends[i].tail)],
                           numbers_[slots_.find(ends[i].head)]};
            }
        }
    });
}

} // namespace actimax
