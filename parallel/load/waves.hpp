#pragma once

#include "core/io/assembly/spool.hpp"
#include "core/support/loops.hpp"

#include <numeric>

namespace actimax {

/// Lets items that each need some room take turns in one array, whose size does not depend on the
/// threads. A wave is as many consecutive items as fit it.
class Waves {
public:
    /// `sizes` are in words of 8 bytes.
    Waves(std::span<const std::size_t> sizes, Workspace& memory) : words_(memory) {
        // A judgement. With the least, dozens of threads have work. With the most, a disk reads
        // 100 KiB or more for each seek. The share keeps the room small beside the graph.
        constexpr std::uint64_t least_bytes = std::uint64_t{16} << 20U;
        constexpr std::uint64_t most_bytes = std::uint64_t{512} << 20U;
        constexpr std::uint64_t parts_of_all = 16;
        constexpr std::size_t word = sizeof(std::uint64_t);
        const std::uint64_t all = word * std::reduce(sizes.begin(), sizes.end());
        const std::uint64_t wanted = std::clamp(all / parts_of_all, least_bytes, most_bytes);
        const std::size_t room =
            std::max(memory.room_for(std::min(all, wanted)) / word, std::ranges::max(sizes));
        words_.reset(room);
        for (std::size_t item = 0, used = 0; item < sizes.size(); ++item) {
            if (item == 0 || used + sizes[item] > room) {
                ranges.push_back({.piece = ranges.size(), .first = item, .last = item});
                used = 0;
            }
            ++ranges.back().last;
            starts_.push_back(std::exchange(used, used + sizes[item]));
        }
    }

    [[nodiscard]] std::uint64_t* room(std::size_t item) { return words_.data() + starts_[item]; }

    [[nodiscard]] std::size_t most_items() const {
        std::size_t most = 0;
        for (const Range& wave : ranges) {
            most = std::max(most, wave.last - wave.first);
        }
        return most;
    }

    std::vector<Range> ranges;

private:
    Array<std::uint64_t> words_;
    std::vector<std::size_t> starts_;
};

} // namespace actimax
