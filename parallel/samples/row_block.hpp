#pragma once

#include "parallel/samples/projection.hpp"

#include <algorithm>
#include <array>

namespace actimax {

/// Goes through rows a few at a time. They are uneven, and the end of a loop over each would be
/// mispredicted, so the entries of a block are read in one loop, beside marks where rows end.
class RowBlock {
public:
    static constexpr std::size_t most_rows = 128;

    RowBlock(const Projection& rows, Range range)
        : rows_(rows), first_(range.first), last_(range.first), end_(range.last) {}

    /// Moves to the next block, or to the first. Returns false if there is none.
    bool advance() {
        std::fill_n(ends_.begin(), std::min(entries_.size(), most_entries) + 1, 0);
        const std::uint64_t* offsets = rows_.offsets().data();
        first_ = last_;
        const std::size_t limit = std::min(first_ + most_rows, end_);
        std::size_t last = first_;
        for (; last < limit && offsets[last + 1] - offsets[first_] <= most_entries; ++last) {
            ++ends_[offsets[last + 1] - offsets[first_]];
        }
        // A longer row is a block of its own.
        last_ = std::max(last, std::min(first_ + 1, end_));
        entries_ = rows_.entries_of({0, first_, last_});
        return first_ < last_;
    }

    [[nodiscard]] RowId first() const { return static_cast<RowId>(first_); }
    [[nodiscard]] RowId size() const { return static_cast<RowId>(last_ - first_); }

    /// Calls `visit(entry, item)` for each entry, with the item that `by_row` has for its row.
    template <typename Item, typename Visit>
    void for_each(std::array<Item, most_rows>& by_row, Visit visit) const {
        const std::span<const Entry> entries = entries_;
        Item* item = by_row.data();
        if (entries.size() > most_entries) {
            for (const Entry entry : entries) {
                visit(entry, *item);
            }
            return;
        }
        for (std::size_t index = 0; index < entries.size(); ++index) {
            item += ends_[index];
            visit(entries[index], *item);
        }
    }

private:
    static constexpr std::size_t most_entries = 2048;

    const Projection& rows_;
    std::size_t first_;
    std::size_t last_;
    std::size_t end_;
    std::span<const Entry> entries_;
    std::array<std::uint8_t, most_entries + 1> ends_{};
};

} // namespace actimax
