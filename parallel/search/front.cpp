#include "parallel/search/front.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// No pull comes near this.
constexpr double endless_pull = 0x1p62;

/// The nodes that make one piece of a pass: about ten microseconds.
constexpr std::size_t scan_grain = 4096;

/// The nodes that pass a test, in order.
template <typename Test>
std::vector<std::uint32_t> nodes_where(Run& run, std::size_t nodes, std::size_t grain, Test test) {
    std::vector<std::vector<std::uint32_t>> pieces(piece_count(nodes, grain));
    run.workers.for_ranges(nodes, grain, [&](Range range) {
        for (auto node = static_cast<std::uint32_t>(range.first); node < range.last; ++node) {
            if (test(node)) [[unlikely]] {
                pieces[range.piece].push_back(node);
            }
        }
    });
    std::vector<std::uint32_t> found;
    for (const std::vector<std::uint32_t>& piece : pieces) {
        found.insert(found.end(), piece.begin(), piece.end());
    }
    return found;
}

} // namespace

Front::Front(Run& run, std::size_t nodes)
    : run_(run), rates_(run.memory, nodes), marks_(run.memory, nodes), excesses_(run.memory, nodes),
      placed_at_(run.memory, nodes) {}

void Front::find_risen() {
    risen_ = nodes_where(run_, rates_.size(), 8 * scan_grain, [&](std::uint32_t node) {
        return static_cast<std::int64_t>(excesses_[node]) > 0;
    });
}

void Front::set_rate(std::uint32_t node, Offer rate) {
    rates_[node] = rate;
    place(node);
}

Offer Front::offer(std::uint32_t node) const {
    return {rates_[node].gain * static_cast<double>(static_cast<std::int64_t>(pull(node))),
            rates_[node].action};
}

/// Says whether the node is above the bar.
bool Front::mark(std::uint32_t node) {
    const double gain = offer(node).gain;
    const double rate = rates_[node].gain;
    const std::uint64_t now = pull(node);
    const bool above = gain > bar_;
    const auto at_bar =
        static_cast<std::uint64_t>(rate > 0 ? std::min(bar_ / rate, endless_pull) : endless_pull);
    marks_[node] = above ? now : std::max(now, at_bar);
    excesses_[node] = now - marks_[node];
    placed_at_[node] = above ? gain : 0;
    return above;
}

void Front::place(std::uint32_t node) {
    if (mark(node)) {
        heap_.push_back({offer(node), node});
        std::push_heap(heap_.begin(), heap_.end());
    }
}

void Front::lower_bar() {
    std::vector<double> tops(piece_count(rates_.size(), scan_grain) + 1);
    run_.workers.for_ranges(rates_.size(), scan_grain, [&](Range range) {
        double top = 0;
        for (auto node = static_cast<std::uint32_t>(range.first); node < range.last; ++node) {
            top = std::max(top, offer(node).gain);
        }
        tops[range.piece] = top;
    });
    const double top = std::ranges::max(tops);
    bar_ = std::min(run_.tuning.greedy.bar_share * top, std::nextafter(top, 0.0));
    for (const std::uint32_t node : nodes_where(run_, rates_.size(), scan_grain,
                                                [&](std::uint32_t each) { return mark(each); })) {
        heap_.push_back({offer(node), node});
    }
    std::make_heap(heap_.begin(), heap_.end());
}

Offer Front::best() {
    for (const std::uint32_t node : risen_) {
        if (static_cast<std::int64_t>(excesses_[node]) > 0) {
            place(node);
        }
    }
    risen_.clear();
    while (!heap_.empty() || bar_ > 0) {
        if (heap_.empty()) {
            lower_bar();
            continue;
        }
        const auto [known, node] = heap_.front();
        const bool valid = known.gain == placed_at_[node] && known.action == rates_[node].action;
        if (valid && offer(node).gain == known.gain) {
            return known;
        }
        std::pop_heap(heap_.begin(), heap_.end());
        heap_.pop_back();
        if (valid) {
            place(node);
        }
    }
    return {};
}

} // namespace actimax
