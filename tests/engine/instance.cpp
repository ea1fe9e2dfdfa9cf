#include "instance.hpp"

#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <algorithm>
#include <map>

namespace actimax::test {
namespace {

constexpr double leeway = 1e-9;
constexpr unsigned instance_nodes = 6;

} // namespace

Instance::Instance(Random& random, Kind kind, Model model, unsigned features)
    : arcs(random_arcs(random, instance_nodes, 6 + static_cast<unsigned>(random.below(4)), model)),
      offering(random_offering(random, graph_of(arcs), kind, 5)),
      options{.budget = static_cast<double>(1 + random.below(4)) * offering.step,
              .step = offering.step,
              .model = model},
      prices_(offering.names.size(), 1), given_(offering.names.size()),
      included_(offering.names.size()), is_closed_(offering.names.size()),
      exact_(arcs, model == Model::lt, draw_campaign(random, features)) {}

// The first arc always counts, and the first action is always open and within the budget.
oracle::Scope Instance::draw_campaign(Random& random, unsigned features) {
    Campaign& campaign = options.campaign;
    oracle::Scope scope;
    if ((features & audience) != 0) {
        std::vector<AudienceMember> members;
        for (NodeId node = 0; node < instance_nodes; ++node) {
            const bool counts =
                node == arcs[0].tail || node == arcs[0].head || random.below(2) == 0;
            scope.weights.push_back(counts ? 0.1 + 4 * random.unit() : 0);
            if (counts) {
                members.push_back({node, scope.weights.back()});
            }
        }
        campaign.audience = members;
    }
    if ((features & rounds) != 0) {
        campaign.rounds = scope.rounds = static_cast<unsigned>(random.below(3));
    }
    for (std::size_t action = 0; action < prices_.size() && (features & costs) != 0; ++action) {
        prices_[action] = 0.3 + (action == 0 ? 0.7 : 3) * random.unit();
        campaign.costs.push_back({offering.names[action], prices_[action]});
    }
    if ((features & given) != 0) {
        Plan plan;
        for (std::size_t action = 1; action < given_.size(); ++action) {
            // Off the lattice too, and sometimes to the cap.
            const double share = std::clamp(3 * random.unit() - 1.7, 0.0, 1.0);
            given_[action] = share * offering.capacities[action] * offering.step;
            plan.push_back({offering.names[action], given_[action]});
        }
        campaign.given = plan;
    }
    if ((features & active) != 0) {
        draw_active(random, scope);
    }
    draw_restrictions(random, features, scope.active);
    return scope;
}

/// Nodes at which a cascade can end.
void Instance::draw_active(Random& random, oracle::Scope& scope) {
    const unsigned spared =
        1U << arcs[0].head | 1U << offering.strategy.targets(offering.names[0]).front().node;
    for (int attempt = 0; attempt < 20 && scope.active == 0; ++attempt) {
        const auto nodes = static_cast<unsigned>(random.below(1U << instance_nodes)) & ~spared;
        const oracle::Exact ending(arcs, options.model == Model::lt, {.active = nodes});
        scope.active = ending.chance() > 1e-4 ? nodes : 0;
    }
    for (NodeId node = instance_nodes; node-- > 0;) {
        options.campaign.active.resize(options.campaign.active.size() + (scope.active >> node & 1U),
                                       node);
    }
}

void Instance::draw_restrictions(Random& random, unsigned features, unsigned active_nodes) {
    Campaign& campaign = options.campaign;
    for (std::size_t action = 0; action < prices_.size(); ++action) {
        const std::string& name = offering.names[action];
        is_closed_[action] =
            std::ranges::all_of(offering.strategy.targets(name), [&](Target target) {
                return (active_nodes >> target.node & 1U) != 0;
            });
        if ((features & excluded) != 0 && action > 0 && random.below(3) == 0) {
            campaign.excluded.push_back(name);
            is_closed_[action] = true;
        }
        if ((features & included) != 0 && !is_closed_[action] && random.below(3) == 0) {
            const double room = offering.capacities[action] * offering.step - given_[action];
            included_[action] = std::clamp(1.5 * random.unit(), 0.0, 1.0) * room;
            campaign.included.push_back({name, included_[action]});
        }
    }
    // Sometimes it takes all of the budget.
    if (const double required = cost(campaign.included); required > 0) {
        options.budget = required + (random.below(5) == 0 ? 0 : options.budget);
    }
}

std::size_t Instance::number_of(const std::string& action) const {
    return std::ranges::find(offering.names, action) - offering.names.begin();
}

std::vector<double> Instance::h_of(const Plan& plan) const {
    std::vector<double> amounts = given_;
    for (const auto& [action, amount] : plan) {
        amounts.at(number_of(action)) += amount;
    }
    return offering.h(amounts);
}

double Instance::value_at(const std::vector<double>& h) const {
    const oracle::Values found = exact_.at(h);
    return options.objective == Objective::activity ? found.activity : found.influence;
}

double Instance::value(const Plan& plan) const {
    return value_at(h_of(plan));
}

double Instance::already() const {
    return value_at(std::vector(instance_nodes, 0.0));
}

double Instance::total() const {
    return value_at(std::vector(instance_nodes, 1.0));
}

double Instance::cost(const Plan& plan) const {
    double sum = 0;
    for (const auto& [action, amount] : plan) {
        sum += prices_.at(number_of(action)) * amount;
    }
    return sum;
}

bool Instance::allows(const Plan& plan) const {
    std::vector<double> amounts(prices_.size());
    for (const auto& [action, amount] : plan) {
        amounts.at(number_of(action)) += amount;
    }
    for (std::size_t action = 0; action < amounts.size(); ++action) {
        const double room =
            is_closed_[action] ? 0 : offering.capacities[action] * offering.step - given_[action];
        if (amounts[action] > room + leeway || amounts[action] < included_[action] - leeway) {
            return false;
        }
    }
    return cost(plan) <= options.budget + leeway;
}

void Instance::for_each_plan(const std::function<void(const Plan&)>& visit) const {
    const auto most_steps = static_cast<unsigned>(
        std::min(options.budget / offering.step / std::ranges::min(prices_) + leeway, 1e6));
    oracle::for_each_plan(offering.capacities, most_steps, [&](const std::vector<unsigned>& steps) {
        Plan plan;
        for (std::size_t action = 0; action < steps.size(); ++action) {
            plan.push_back(
                {offering.names[action], included_[action] + steps[action] * offering.step});
        }
        if (allows(plan)) {
            visit(plan);
        }
    });
}

double Instance::optimum() const {
    double best = 0;
    for_each_plan([&](const Plan& plan) { best = std::max(best, value(plan)); });
    return best;
}

bool Instance::claims_hold(const Solution& solution) const {
    const auto holds = [&](Interval interval, double truth) {
        return interval.low <= truth + leeway && interval.high >= truth - leeway;
    };
    const double worth = value(solution.plan);
    const double best = optimum();
    return allows(solution.plan) && std::abs(solution.spent - cost(solution.plan)) < leeway &&
           solution.guarantee.optimum_at_most >= best - leeway &&
           solution.guarantee.ratio * best <= worth + leeway && holds(solution.value, worth) &&
           (solution.given ? holds(*solution.given, value({})) : !options.campaign.given);
}

Instance any_rough_problem(Random& random) {
    const auto features = static_cast<unsigned>(random.below(every_feature + 1));
    const Model model = any_of(random, models);
    Instance instance(random, any_of(random, kinds), model, features);
    SolveOptions& options = instance.options;
    options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
    options.epsilon = 0.3;
    options.delta = 1e-4;
    options.seed = random.bits();
    return instance;
}

ClippedSolve solve_from(const Instance& instance, WalkLimits limits) {
    const SolveOptions& options = instance.options;
    const Problem problem(instance.offering.strategy, options);
    Tuning tuning;
    tuning.walks.first = limits;
    Sampling sampling(instance.offering.strategy.graph(), options.model, problem.sample_kind(), 1,
                      options.campaign, tuning);
    Scoreboard board(sampling.run, problem, sampling.source, 1);
    Stock stock(false);
    const StoppedBy ended = solve_certified(sampling.run, problem, sampling.source, board, stock);
    return {board.solution(ended), sampling.source.total(), board.survey().deep_sides > 0};
}

ClippedSolve solve_with_tiny_quotas(Instance& instance, Random& random) {
    instance.options.samples = std::array<std::uint64_t, 3>{30, 1000, 20'000}[random.below(3)];
    // At this epsilon a tenth of the value may be lost to clipping before the quota is raised.
    instance.options.epsilon = 0.99;
    instance.options.delta = 1e-4;
    return solve_from(instance, {1 + random.below(2), 2 + random.below(4)});
}

Plan plan_of(std::span<const std::string> order, double step) {
    std::map<std::string, int> counts;
    for (const std::string& action : order) {
        ++counts[action];
    }
    Plan plan;
    for (const auto& [action, count] : counts) {
        plan.push_back({action, count * step});
    }
    return plan;
}

} // namespace actimax::test
