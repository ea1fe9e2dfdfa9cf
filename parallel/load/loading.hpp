#pragma once

#include "core/io/assembly/arc_array.hpp"
#include "core/io/assembly/spool.hpp"
#include "parallel/runtime/monitor.hpp"
#include "parallel/runtime/workers.hpp"

#include <cstdint>
#include <span>
#include <string_view>

namespace actimax {

/// A good number of nodes or arcs for one piece of a simple loop.
inline constexpr std::size_t load_grain = std::size_t{1} << 16U;

/// The threads, clock and memory of one call that makes a graph.
class Loading {
public:
    /// `phase` is for progress reports, and `activity` completes "stopped while ...".
    explicit Loading(const Control& control, std::string_view phase = "load",
                     std::string_view activity = "loading the graph");
    ~Loading() { monitor_.report_peak(memory.peak()); }

    /// Throws LimitError if the call should end.
    void check() const { monitor_.throw_if_stopped(activity_); }

    void report(std::uint64_t done, std::uint64_t total, std::string_view phase = {}) {
        monitor_.report(phase.empty() ? phase_ : phase, done, total);
    }

    /// As in Workers, but each piece first checks whether the call should end.
    template <typename Body> void for_ranges(std::size_t items, std::size_t grain, Body body) {
        workers.for_ranges(items, grain, [&](Range range) {
            check();
            body(range);
        });
    }

    template <typename Body> void for_each(std::size_t pieces, Body body) {
        for_ranges(pieces, 1, [&](Range range) { body(range.piece); });
    }

    /// For items that take little time each.
    template <typename Body> void for_items(std::size_t items, Body body) {
        for_ranges(items, load_grain, [&](Range range) {
            for (std::size_t item = range.first; item < range.last; ++item) {
                body(item);
            }
        });
    }

    /// The same on the calling thread alone, in order.
    template <typename Body> void in_turn(std::size_t items, Body body) const {
        for (std::size_t item = 0; item < items; ++item) {
            if (item % load_grain == 0) {
                check();
            }
            body(item);
        }
    }

    Workers workers;
    Workspace memory;
    bool keeps_graph = true; ///< Whether the call returns a Graph, which must then fit.

private:
    Monitor monitor_;
    std::string_view phase_;
    std::string_view activity_;
};

/// Fills `into` with an array's items from `first` on.
template <typename T>
void copy_in_parallel(const ArcArray<T>& array, ArcId first, Buffer<T>& into, Loading& loading) {
    loading.for_ranges(into.size(), load_grain, [&](Range range) {
        array.copy(first + range.first, {into.data() + range.first, into.data() + range.last});
    });
}

} // namespace actimax
