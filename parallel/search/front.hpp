#pragma once

#include "parallel/search/gains.hpp"

#include <limits>
#include <vector>

namespace actimax {

/// Finds the best offer among nodes whose pulls keep changing, at a cost for each change and not
/// for each node. An offer is a rate times a pull.
///
/// Only the offers above a bar are kept in order. Each node has a pull up to which its place is
/// known: its last one if it is above the bar, and else the one that would lift it there. So a
/// falling pull needs no attention until it comes to the top, and few rises do.
class Front {
public:
    Front(Run& run, std::size_t nodes);

    [[nodiscard]] std::uint64_t pull(std::uint32_t node) const {
        return marks_[node] + excesses_[node];
    }

    /// `amount` may be negative, modulo 2^64.
    void add(std::uint32_t node, std::uint64_t amount) {
        excesses_[node] += amount;
        if (static_cast<std::int64_t>(excesses_[node]) > 0) [[unlikely]] {
            risen_.push_back(node);
        }
    }

    /// For adding from many threads, after which `find_risen` must be called.
    [[nodiscard]] std::span<std::uint64_t> totals() { return excesses_; }
    void find_risen();

    /// `rate.gain` is what the node's best action offers for each unit of pull.
    void set_rate(std::uint32_t node, Offer rate);

    Offer best();

private:
    struct Place {
        Offer offer;
        std::uint32_t node;

        friend bool operator<(const Place& left, const Place& right) {
            return left.offer < right.offer;
        }
    };

    [[nodiscard]] Offer offer(std::uint32_t node) const;
    bool mark(std::uint32_t node);
    void place(std::uint32_t node);
    void lower_bar();

    Run& run_;
    Array<Offer> rates_;
    Array<std::uint64_t> marks_;
    Array<std::uint64_t> excesses_; ///< The pull less the mark.
    Array<double> placed_at_;       ///< The offer of the node's one valid place, or 0.
    std::vector<Place> heap_;
    std::vector<std::uint32_t> risen_;
    double bar_ = std::numeric_limits<double>::infinity();
};

} // namespace actimax
