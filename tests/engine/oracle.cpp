#include "oracle.hpp"

#include <algorithm>

namespace oracle {
namespace {

bool has(unsigned set, std::size_t member) {
    return (set >> member & 1U) != 0;
}

double cascade_chance(const Arcs& arcs, unsigned live) {
    double chance = 1;
    for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
        chance *= has(live, arc) ? arcs[arc].probability : 1 - arcs[arc].probability;
    }
    return chance;
}

double threshold_chance(const Arcs& arcs, unsigned nodes, unsigned live) {
    double chance = 1;
    for (unsigned node = 0; node < nodes; ++node) {
        double unused = 1;
        std::vector<double> chosen;
        for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
            if (arcs[arc].head == node) {
                unused -= arcs[arc].probability;
                if (has(live, arc)) {
                    chosen.push_back(arcs[arc].probability);
                }
            }
        }
        if (chosen.size() > 1) {
            return 0;
        }
        chance *= chosen.empty() ? std::max(unused, 0.0) : chosen[0];
    }
    return chance;
}

unsigned reached_from(const Arcs& arcs, unsigned live, unsigned seeds, unsigned rounds) {
    for (unsigned before = 0; before != seeds && rounds > 0; --rounds) {
        before = seeds;
        for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
            if (has(live, arc) && has(before, arcs[arc].tail)) {
                seeds |= 1U << arcs[arc].head;
            }
        }
    }
    return seeds;
}

} // namespace

Exact::Exact(const Arcs& arcs, bool threshold_model, Scope scope) : scope_(std::move(scope)) {
    for (const Arc& arc : arcs) {
        nodes_ = std::max({nodes_, arc.tail + 1, arc.head + 1});
    }
    scope_.weights.resize(nodes_, 1);
    by_seed_set_.resize(std::size_t{1} << nodes_);
    for (unsigned live = 0; live < 1U << arcs.size(); ++live) {
        const double chance =
            threshold_model ? threshold_chance(arcs, nodes_, live) : cascade_chance(arcs, live);
        if (chance > 0 && reached_from(arcs, live, scope_.active, 1) == scope_.active) {
            chance_ += chance;
            add_realization(arcs, live, chance);
        }
    }
}

void Exact::add_realization(const Arcs& arcs, unsigned live, double chance) {
    std::vector<unsigned> reach(nodes_);
    for (unsigned node = 0; node < nodes_; ++node) {
        reach[node] = reached_from(arcs, live, 1U << node, scope_.rounds);
    }
    for (unsigned seeds = 0; seeds < by_seed_set_.size(); ++seeds) {
        Values& values = by_seed_set_[seeds];
        const unsigned active = reached_from(arcs, live, seeds | scope_.active, scope_.rounds);
        for (const Arc& arc : arcs) {
            bool by_one_seed = false;
            for (unsigned seed = 0; seed < nodes_; ++seed) {
                by_one_seed |=
                    has(seeds, seed) && has(reach[seed], arc.tail) && has(reach[seed], arc.head);
            }
            const int ends = (has(active, arc.tail) ? 1 : 0) + (has(active, arc.head) ? 1 : 0);
            const double worth =
                chance * arc.strength * scope_.weights[arc.tail] * scope_.weights[arc.head];
            values.lower += by_one_seed ? worth : 0;
            values.activity += ends == 2 ? worth : 0;
            values.upper += worth * ends / 2;
        }
        for (unsigned node = 0; node < nodes_; ++node) {
            values.spread += has(active, node) ? chance : 0;
            values.influence += has(active, node) ? chance * scope_.weights[node] : 0;
        }
    }
}

Values Exact::at(const std::vector<double>& h) const {
    Values total;
    for (unsigned seeds = 0; seeds < by_seed_set_.size(); ++seeds) {
        double chance = scope_.active != 0 ? 1 / chance_ : 1;
        for (unsigned node = 0; node < nodes_; ++node) {
            chance *= has(seeds, node) ? h[node] : 1 - h[node];
        }
        total.lower += chance * by_seed_set_[seeds].lower;
        total.activity += chance * by_seed_set_[seeds].activity;
        total.upper += chance * by_seed_set_[seeds].upper;
        total.spread += chance * by_seed_set_[seeds].spread;
        total.influence += chance * by_seed_set_[seeds].influence;
    }
    return total;
}

void for_each_plan(const std::vector<unsigned>& capacities, unsigned steps,
                   const std::function<void(const std::vector<unsigned>&)>& visit) {
    std::vector<unsigned> plan(capacities.size());
    const std::function<void(std::size_t, unsigned)> fill = [&](std::size_t action, unsigned left) {
        if (action == plan.size()) {
            visit(plan);
            return;
        }
        for (plan[action] = 0; plan[action] <= std::min(left, capacities[action]); ++plan[action]) {
            fill(action + 1, left - plan[action]);
        }
    };
    fill(0, steps);
}

} // namespace oracle
