// Under a deadline, the nodes of a component no longer reach the same ones. So every node is
// searched for backwards, round by round, 64 at a time with a bit for each (Then and others 2014).

#include "core/rank/realization.hpp"

#include <bit>

namespace actimax {
namespace {

class DeadlineCensus final : public Census {
public:
    DeadlineCensus(NodeId nodes, const LiveArcs& in_arcs, std::uint32_t rounds,
                   MemoryBudget& budget, Check check)
        : rounds_(rounds), check_(std::move(check)), live_(nodes, in_arcs, budget),
          states_(budget, nodes), others_(budget, nodes), found_(budget, nodes + std::size_t{1}),
          next_(budget, nodes + std::size_t{1}), frontier_(budget, nodes) {}

    void add_run(Luck luck, SpreadSums& sums) override {
        live_.draw(luck, check_);
        Pacer pacer(check_);
        for (NodeId first = 0; first < live_.node_count();) {
            first = begin(first);
            for (std::uint32_t round = 0; round < rounds_ && frontier_size_ > 0; ++round) {
                advance(pacer);
            }
            for (const NodeId node : found_.slice(0, found_count_)) {
                others_[node] += std::popcount(std::exchange(states_[node].reaches, 0));
            }
        }
        for (NodeId node = 0; node < live_.node_count(); ++node) {
            sums[node].add(std::exchange(others_[node], 0));
        }
    }

private:
    /// A bit for each node that is searched for.
    using Targets = std::uint64_t;

    struct State {
        Targets reaches;
        Targets news; ///< Those that it reaches only in this round.
    };

    struct Arrival {
        NodeId node;
        Targets news;
    };

    /// Takes the next nodes that have a live in-arc, and returns the one after them.
    NodeId begin(NodeId node) {
        constexpr std::size_t width = std::numeric_limits<Targets>::digits;
        frontier_size_ = found_count_ = 0;
        for (; node < live_.node_count() && frontier_size_ < width; ++node) {
            if (!live_.tails(node).empty()) {
                states_[node].reaches = Targets{1} << frontier_size_;
                frontier_[frontier_size_++] = {node, states_[node].reaches};
                found_[found_count_++] = node;
                --others_[node]; // It will count itself.
            }
        }
        return node;
    }

    void advance(Pacer& pacer) {
        std::size_t arrivals = 0;
        std::size_t found = found_count_;
        for (const auto [head, news] : frontier_.slice(0, frontier_size_)) {
            for (const NodeId tail : live_.tails(head)) {
                const State before = states_[tail];
                const Targets fresh = news & ~before.reaches;
                states_[tail] = {before.reaches | fresh, before.news | fresh};
                found_[found] = next_[arrivals] = tail;
                found += before.reaches == 0 ? 1 : 0;
                arrivals += (before.news == 0 ? 1 : 0) & (fresh != 0 ? 1 : 0);
            }
        }
        pacer.count(frontier_size_);
        for (std::size_t place = 0; place < arrivals; ++place) {
            frontier_[place] = {next_[place], std::exchange(states_[next_[place]].news, 0)};
        }
        frontier_size_ = arrivals;
        found_count_ = found;
    }

    std::uint32_t rounds_;
    Check check_;
    Realization live_;
    Array<State> states_;
    Array<std::int32_t> others_;
    Array<NodeId> found_; ///< The nodes that reach any of the targets.
    Array<NodeId> next_;
    Array<Arrival> frontier_;
    std::size_t found_count_ = 0;
    std::size_t frontier_size_ = 0;
};

} // namespace

std::unique_ptr<Census> make_deadline_census(NodeId nodes, const LiveArcs& in_arcs,
                                             std::uint32_t rounds, MemoryBudget& budget,
                                             Check check) {
    return std::make_unique<DeadlineCensus>(nodes, in_arcs, rounds, budget, std::move(check));
}

} // namespace actimax
