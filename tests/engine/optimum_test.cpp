// Problems with a known optimum that are too large to enumerate: several tiny graphs side by side,
// under one budget. Each part is enumerated, and a knapsack shares the budget among them.

#include "fixtures.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

namespace actimax::test {
namespace {

constexpr double step = 0.5;

/// One tiny graph with its actions, whose nodes are numbered from 0.
struct Part {
    oracle::Arcs arcs;
    std::vector<Action> actions;
    std::vector<unsigned> prices;
    std::vector<double> given;
};

struct Shape {
    bool has_segments;
    bool has_costs;
    bool has_given;
    bool buys_seeds;
    double most_probability;
};

Part random_part(Random& random, const Shape& shape, Model model) {
    const auto nodes = static_cast<unsigned>(3 + random.below(3));
    Part part{
        random_arcs(random, nodes, nodes + static_cast<unsigned>(random.below(nodes)), model)};
    for (oracle::Arc& arc : part.arcs) {
        arc.probability *= shape.most_probability;
    }
    // One step makes an outright seed, and two fill a discount.
    const auto target = [&](NodeId node) {
        return shape.buys_seeds ? Target{node, Curve::linear, 1 / step}
                                : Target{node, Curve::quadratic};
    };
    for (NodeId node = 0; node < nodes; ++node) {
        Action action{"", {target(node)}, shape.buys_seeds ? step : 1};
        for (NodeId other = node + 1; shape.has_segments && other < nodes; ++other) {
            if (random.below(3) == 0) {
                action.targets.push_back({other, Curve::linear, random.unit()});
            }
        }
        part.actions.push_back(action);
        part.prices.push_back(shape.has_costs ? 1 + static_cast<unsigned>(random.below(5)) : 1);
        part.given.push_back(shape.has_given && random.below(6) == 0 ? step : 0);
    }
    return part;
}

class Assembly {
public:
    explicit Assembly(Random& random) {
        const Shape shape{random.below(3) == 0, random.below(2) == 0, random.below(3) == 0,
                          random.below(2) == 0, std::array{0.02, 0.3, 1.0}[random.below(3)]};
        options_.model = models[random.below(2)];
        options_.objective = random.below(5) == 0 ? Objective::influence : Objective::activity;
        options_.seed = random.bits();
        if (random.below(3) == 0) {
            options_.campaign.rounds = static_cast<unsigned>(random.below(3));
        }
        unsigned all_money = 0;
        for (std::uint64_t kinds_left = 2 + random.below(5); kinds_left > 0; --kinds_left) {
            const Part part = random_part(random, shape, options_.model);
            for (std::uint64_t copies = 1 + random.below(3); copies > 0; --copies) {
                all_money += add(part);
            }
        }
        money_ = 5 + static_cast<unsigned>(random.below(all_money / 2));
        options_.budget = money_ * step;
        options_.step = step;
    }

    [[nodiscard]] Solution solve() const {
        return actimax::solve(Strategy::independent(graph_of(arcs_), actions_), options_);
    }

    [[nodiscard]] double value(const Plan& plan) const {
        std::vector<unsigned> steps(actions_.size());
        for (const auto& [action, amount] : plan) {
            steps.at(std::stoi(action)) = static_cast<unsigned>(amount / step);
        }
        double sum = 0;
        for (std::size_t number = 0, first = 0; number < parts_.size(); ++number) {
            sum += value_of(number, std::span(steps).subspan(first));
            first += parts_[number].actions.size();
        }
        return sum;
    }

    [[nodiscard]] double optimum() const {
        std::vector<double> best(money_ + 1);
        for (std::size_t number = 0; number < parts_.size(); ++number) {
            const Part& part = parts_[number];
            std::vector<unsigned> capacities;
            capacities.reserve(part.actions.size());
            for (std::size_t action = 0; action < part.actions.size(); ++action) {
                capacities.push_back(
                    static_cast<unsigned>((part.actions[action].cap - part.given[action]) / step));
            }
            const std::vector<double> before = best;
            oracle::for_each_plan(capacities, money_, [&](const std::vector<unsigned>& steps) {
                const double worth = value_of(number, steps);
                const unsigned cost =
                    std::transform_reduce(steps.begin(), steps.end(), part.prices.begin(), 0U);
                for (unsigned money = cost; money <= money_; ++money) {
                    best[money] = std::max(best[money], before[money - cost] + worth);
                }
            });
        }
        return best.back();
    }

private:
    /// Returns the money that fills the part.
    unsigned add(const Part& part) {
        const auto first = static_cast<NodeId>(actions_.size());
        for (oracle::Arc arc : part.arcs) {
            arcs_.push_back({arc.tail + first, arc.head + first, arc.probability, arc.strength});
        }
        unsigned money = 0;
        for (std::size_t number = 0; number < part.actions.size(); ++number) {
            Action& action = actions_.emplace_back(part.actions[number]);
            action.name = std::to_string(first + number);
            for (Target& target : action.targets) {
                target.node += first;
            }
            options_.campaign.costs.push_back({action.name, 1.0 * part.prices[number]});
            if (part.given[number] > 0) {
                options_.campaign.given = options_.campaign.given.value_or(Plan{});
                options_.campaign.given->push_back({action.name, part.given[number]});
            }
            money += part.prices[number] * static_cast<unsigned>(action.cap / step);
        }
        parts_.push_back(part);
        exact_.emplace_back(part.arcs, options_.model == Model::lt,
                            oracle::Scope{.rounds = options_.campaign.rounds.value_or(~0U)});
        return money;
    }

    [[nodiscard]] double value_of(std::size_t number, std::span<const unsigned> steps) const {
        const Part& part = parts_[number];
        std::vector<double> h(part.actions.size());
        for (std::size_t action = 0; action < part.actions.size(); ++action) {
            for (const Target& target : part.actions[action].targets) {
                const double amount = part.given[action] + steps[action] * step;
                h[target.node] = either(h[target.node], chance_of(target, amount));
            }
        }
        const oracle::Values values = exact_[number].at(h);
        return options_.objective == Objective::activity ? values.activity : values.influence;
    }

    std::vector<Part> parts_;
    std::vector<oracle::Exact> exact_;
    oracle::Arcs arcs_;
    std::vector<Action> actions_;
    SolveOptions options_{.delta = 1e-6};
    unsigned money_ = 0;
};

void check_assemblies(unsigned count) {
    double least = 1;
    double sum = 0;
    for (unsigned number = 0; number < count; ++number) {
        INFO("problem ", number);
        Random random(mix(number));
        const Assembly assembly(random);
        const Solution solution = assembly.solve();
        const double optimum = assembly.optimum();
        const double share = assembly.value(solution.plan) / optimum;
        CHECK(share >= 0.98);
        CHECK(share <= 1 + 1e-9);
        CHECK(solution.guarantee.optimum_at_most >= optimum * (1 - 1e-9));
        least = std::min(least, share);
        sum += share;
    }
    MESSAGE(
        fmt::format("least {:.2f}%, mean {:.2f}% of the optimum", 100 * least, 100 * sum / count));
}

} // namespace

TEST_CASE("plans come close to a known optimum - with costs and given plans and deadlines") {
    check_assemblies(40);
}

TEST_CASE("the same on 300 problems" * doctest::skip()) {
    check_assemblies(300);
}

} // namespace actimax::test
