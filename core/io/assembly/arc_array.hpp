#pragma once

#include "core/graph/graph_data.hpp"

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

namespace actimax {

/// Fills `into` from an offset of a spool or a file. Threads may call it side by side.
using ReadBytes = std::function<void(std::uint64_t offset, std::span<std::byte> into)>;

/// One item an arc, which need not be in memory: it may lie in stretches of a spool or a file.
template <typename T> class ArcArray {
public:
    ArcArray() = default;
    explicit ArcArray(ReadBytes read) : read_(std::move(read)) {}
    explicit ArcArray(Buffer<T> items) : held(std::move(items)) {}

    /// The next `count` items lie at `offset`.
    void add_stretch(std::uint64_t offset, ArcId count) {
        stretches_.push_back({.first = size(), .last = size() + count, .offset = offset});
    }

    [[nodiscard]] ArcId size() const {
        return stretches_.empty() ? held.size() : stretches_.back().last;
    }
    [[nodiscard]] std::uint64_t bytes() const { return size() * sizeof(T); }
    [[nodiscard]] bool empty() const { return size() == 0; }

    void copy(ArcId first, std::span<T> into) const {
        if (stretches_.empty()) {
            std::ranges::copy(held.slice(first, first + into.size()), into.begin());
            return;
        }
        for (auto stretch = std::ranges::upper_bound(stretches_, first, {}, &Stretch::last);
             !into.empty(); ++stretch) {
            const std::size_t count = std::min<ArcId>(into.size(), stretch->last - first);
            read_(stretch->offset + (first - stretch->first) * sizeof(T),
                  std::as_writable_bytes(into.first(count)));
            first += count;
            into = into.subspan(count);
        }
    }

    /// The items from `first` to `last`, which are copied to `room` unless they are held.
    std::span<const T> slice(ArcId first, ArcId last, std::vector<T>& room) const {
        if (stretches_.empty()) {
            return held.slice(first, last);
        }
        room.resize(std::max<std::size_t>(room.size(), last - first));
        const std::span items(room.data(), last - first);
        copy(first, items);
        return items;
    }

    /// All the items, or none.
    Buffer<T> held;

private:
    struct Stretch {
        ArcId first;
        ArcId last;
        std::uint64_t offset;
    };

    ReadBytes read_;
    std::vector<Stretch> stretches_;
};

/// Calls `visit` with each head that has arcs from `first` to `last`, and the range of those.
template <typename Visit>
void for_each_list(const Buffer<ArcId>& offsets, ArcId first, ArcId last, Visit visit) {
    auto head = static_cast<NodeId>(std::ranges::upper_bound(offsets, first) - offsets.begin() - 1);
    for (; first < last; ++head) {
        const ArcId end = std::min(last, offsets[head + 1]);
        if (end > first) {
            visit(head, first, end);
        }
        first = end;
    }
}

} // namespace actimax
