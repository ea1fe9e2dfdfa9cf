// Each strongly connected component adds its size to all that reach it. Two things keep those walks
// short. What the largest component reaches is counted once, for all that reach that one (Ohsaka,
// Akiba, Yoshida and Kawarabayashi 2014). And a component with a single parent leaves its walk to
// that parent, so that linear threshold needs none at all.

#include "core/rank/condensation.hpp"

namespace actimax {
namespace {

class ComponentCensus final : public Census {
public:
    ComponentCensus(NodeId nodes, const LiveArcs& in_arcs, MemoryBudget& budget, Check check)
        : check_(std::move(check)), live_(nodes, in_arcs, budget), parts_(nodes, budget),
          states_(budget, nodes), queue_(budget, nodes + std::size_t{1}) {}

    void add_run(Luck luck, SpreadSums& sums) override {
        live_.draw(luck, check_);
        parts_.build(live_, check_);
        const ComponentId hub = start_states();
        const NodeId hub_reach = find_sides(hub);
        Pacer pacer(check_);
        for (ComponentId part = parts_.count(); part-- > 0;) {
            if (part != hub) {
                pacer.count(pass_up(part));
            }
        }
        for (NodeId node = 0; node < live_.node_count(); ++node) {
            const State& state = states_[parts_.component_of(node)];
            sums[node].add(state.reached + ((state.side & above) != 0 ? hub_reach : 0) - 1);
        }
    }

private:
    /// Whether a component reaches the hub, and whether the hub reaches it.
    static constexpr std::uint32_t above = 1;
    static constexpr std::uint32_t below = 2;

    struct State {
        NodeId load;    ///< Its own nodes, and those that were left to it.
        NodeId reached; ///< Above the hub, without what the hub reaches.
        ComponentId last_walk;
        std::uint32_t side;
    };

    /// Returns the largest component.
    ComponentId start_states() {
        ComponentId hub = 0;
        NodeId largest = 0;
        for (ComponentId part = 0; part < parts_.count(); ++part) {
            states_[part] = {parts_.size(part), 0, part, 0};
            if (parts_.size(part) > largest) {
                largest = parts_.size(part);
                hub = part;
            }
        }
        return hub;
    }

    /// Returns the nodes that the hub reaches.
    NodeId find_sides(ComponentId hub) {
        states_[hub].side = above | below;
        NodeId reach = parts_.size(hub);
        for (ComponentId part = hub + 1; part < parts_.count(); ++part) {
            std::uint32_t side = 0;
            for (const ComponentId parent : parts_.parents(part)) {
                side |= states_[parent].side & below;
            }
            states_[part].side = side;
            reach += side != 0 ? parts_.size(part) : 0;
        }
        for (ComponentId part = hub; part > 0; --part) {
            if ((states_[part].side & above) != 0) {
                for (const ComponentId parent : parts_.parents(part)) {
                    states_[parent].side |= above;
                }
            }
        }
        return reach;
    }

    /// Credits a component's load to itself and to all that reach it. Returns the work.
    std::size_t pass_up(ComponentId part) {
        const NodeId load = states_[part].load;
        states_[part].reached += load;
        if (const std::span<const ComponentId> parents = parts_.parents(part); parents.size() < 2) {
            for (const ComponentId parent : parents) {
                states_[parent].load += load;
            }
            return 1;
        }
        const std::uint32_t avoided = (states_[part].side & below) != 0 ? above : 0;
        queue_[0] = part;
        std::size_t end = 1;
        for (std::size_t next = 0; next < end; ++next) {
            for (const ComponentId parent : parts_.parents(queue_[next])) {
                State& state = states_[parent];
                const NodeId is_new = (state.last_walk != part ? 1 : 0) & ~(state.side & avoided);
                state.last_walk = part;
                state.reached += is_new * load;
                queue_[end] = parent;
                end += is_new;
            }
        }
        return end;
    }

    Check check_;
    Realization live_;
    Condensation parts_;
    Array<State> states_;
    Array<ComponentId> queue_;
};

} // namespace

std::unique_ptr<Census> make_component_census(NodeId nodes, const LiveArcs& in_arcs,
                                              MemoryBudget& budget, Check check) {
    return std::make_unique<ComponentCensus>(nodes, in_arcs, budget, std::move(check));
}

} // namespace actimax
