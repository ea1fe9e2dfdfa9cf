// Forward runs under a campaign, against an enumeration of seed sets, realizations and rounds.

#include "fixtures.hpp"
#include "parallel/measure/simulator.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

constexpr unsigned case_nodes = 6;
constexpr unsigned never = 1000;
constexpr std::uint64_t case_runs = 30'000;

struct Case {
    oracle::Arcs arcs;
    std::vector<double> h;
    EvaluateOptions options;
};

/// The exact law of a random number.
struct Law {
    double mean = 0;
    double square = 0;
    double least = 1e300;
    double most = 0;

    void add(double chance, double outcome) {
        mean += chance * outcome;
        square += chance * outcome * outcome;
        least = std::min(least, outcome);
        most = std::max(most, outcome);
    }

    /// Five standard errors, and a little for outcomes too rare to be normal.
    void check(double found) const {
        const double error = std::sqrt(std::max(0.0, square - mean * mean) / case_runs);
        CHECK(std::abs(found - mean) <= 5 * error + 4 * (most - least) / case_runs + 1e-9 * most);
    }
};

struct Exact {
    std::array<Law, case_nodes> spread; ///< Up to each round.
    std::array<Law, case_nodes> value;
    std::array<Law, case_nodes> active; ///< By node.
    std::array<Law, case_nodes> when;   ///< Its round, or 0 if it stays inactive.
    std::vector<double> weights = std::vector(case_nodes, 1.0);

    explicit Exact(const Case& given) {
        if (given.options.campaign.audience) {
            weights.assign(case_nodes, 0);
            for (const auto [node, weight] : *given.options.campaign.audience) {
                weights[node] = weight;
            }
        }
        for (unsigned live = 0; live < 1U << given.arcs.size(); ++live) {
            const double of_arcs = chance_of_arcs(given, live);
            for (unsigned seeds = 0; of_arcs > 1e-14 && seeds < 1U << case_nodes; ++seeds) {
                double chance = of_arcs;
                for (unsigned node = 0; node < case_nodes; ++node) {
                    chance *= (seeds >> node & 1U) != 0 ? given.h[node] : 1 - given.h[node];
                }
                if (chance > 0) {
                    add(given, chance, rounds_of(given, live, seeds));
                }
            }
        }
    }

    static double chance_of_arcs(const Case& given, unsigned live) {
        const bool lt = given.options.model == Model::lt;
        double chance = 1;
        std::array<double, case_nodes> weight_in{};
        std::array<unsigned, case_nodes> live_in{};
        for (std::size_t index = 0; index < given.arcs.size(); ++index) {
            const oracle::Arc& arc = given.arcs[index];
            const unsigned is_live = live >> index & 1U;
            chance *= is_live != 0 ? arc.probability : lt ? 1 : 1 - arc.probability;
            weight_in[arc.head] += arc.probability;
            live_in[arc.head] += is_live;
        }
        for (unsigned node = 0; lt && node < case_nodes; ++node) {
            chance *= live_in[node] == 0 ? 1 - weight_in[node] : live_in[node] == 1 ? 1 : 0;
        }
        return chance;
    }

    static std::array<unsigned, case_nodes> rounds_of(const Case& given, unsigned live,
                                                      unsigned seeds) {
        std::array<unsigned, case_nodes> rounds{};
        for (unsigned node = 0; node < case_nodes; ++node) {
            rounds[node] = (seeds >> node & 1U) != 0 ? 0 : never;
        }
        for (unsigned round = 0; round < given.options.campaign.rounds.value_or(case_nodes);
             ++round) {
            for (std::size_t index = 0; index < given.arcs.size(); ++index) {
                const oracle::Arc& arc = given.arcs[index];
                if ((live >> index & 1U) != 0 && rounds[arc.tail] == round) {
                    rounds[arc.head] = std::min(rounds[arc.head], round + 1);
                }
            }
        }
        return rounds;
    }

    void add(const Case& given, double chance, const std::array<unsigned, case_nodes>& rounds) {
        for (unsigned node = 0; node < case_nodes; ++node) {
            active[node].add(chance, rounds[node] != never ? 1 : 0);
            when[node].add(chance, rounds[node] != never ? rounds[node] : 0);
        }
        for (unsigned round = 0; round < case_nodes; ++round) {
            double count = 0;
            double influence = 0;
            double activity = 0;
            for (unsigned node = 0; node < case_nodes; ++node) {
                count += rounds[node] <= round ? 1 : 0;
                influence += rounds[node] <= round ? weights[node] : 0;
            }
            for (const auto& [tail, head, probability, strength] : given.arcs) {
                const bool both = rounds[tail] <= round && rounds[head] <= round;
                activity += both ? strength * weights[tail] * weights[head] : 0;
            }
            spread[round].add(chance, count);
            value[round].add(chance,
                             given.options.objective == Objective::activity ? activity : influence);
        }
    }
};

void check_nodes(const Case& given, const Exact& exact, const std::vector<NodeReach>& listed) {
    CHECK(std::ranges::is_sorted(
        listed, {}, [](const NodeReach& reach) { return std::pair(-reach.active, reach.node); }));
    std::array<NodeReach, case_nodes> by_node{};
    for (const NodeReach& reach : listed) {
        CHECK(reach.active > 0);
        CHECK(std::abs(reach.seeded - given.h[reach.node]) < 1e-11);
        by_node.at(reach.node) = reach;
    }
    for (unsigned node = 0; node < case_nodes; ++node) {
        exact.active[node].check(by_node[node].active);
        exact.when[node].check(by_node[node].active * by_node[node].round);
    }
}

void check_case(Case given, bool with_given_plan) {
    const Exact exact(given);
    const Strategy strategy = Strategy::seeds(graph_of(given.arcs));
    Plan plan;
    for (unsigned node = 0; node < case_nodes; ++node) {
        plan.push_back({std::to_string(node), with_given_plan ? given.h[node] / 2 : given.h[node]});
    }
    EvaluateOptions& options = given.options;
    options.campaign.given = with_given_plan ? std::optional(plan) : std::nullopt;
    options.runs = case_runs;
    options.nodes = true;
    const Evaluation found = evaluate(strategy, plan, options);
    exact.value.back().check(found.value.estimate);
    exact.spread.back().check(found.spread.estimate);
    check_nodes(given, exact, found.nodes);
    REQUIRE(!found.by_round.empty());
    CHECK(found.by_round.size() <= options.campaign.rounds.value_or(case_nodes - 1) + 1);
    CHECK(found.by_round.back().value == found.value.estimate);
    CHECK(found.by_round.back().spread == found.spread.estimate);
    for (std::size_t round = 0; round < case_nodes; ++round) {
        const std::size_t row = std::min(round, found.by_round.size() - 1);
        CHECK(found.by_round[row].round == row);
        exact.value[round].check(found.by_round[row].value);
        exact.spread[round].check(found.by_round[row].spread);
    }

    const Control control;
    Run run(control, 0);
    const Scope scope(strategy.graph().data(), options.campaign);
    Simulator simulator(run, scope, {options.model, options.objective});
    const auto [least, most] = simulator.range(seeds_of(given.h));
    CHECK(least.spread <= exact.spread.back().least);
    CHECK(most.spread >= exact.spread.back().most);
    CHECK(least.value * simulator.unit() <= exact.value.back().least + 1e-9);
    CHECK(most.value * simulator.unit() >= exact.value.back().most - 1e-9);
    if (options.model == Model::ic) {
        CHECK(least.spread == exact.spread.back().least);
        CHECK(most.spread == exact.spread.back().most);
    }
    Simulated untimed;
    simulator.extend(untimed, seeds_of(given.h), case_runs);
    exact.value.back().check(simulator.unit() * untimed.value.draws.mean());
}

} // namespace

TEST_CASE("forward runs honour an audience, a deadline and a given plan - alone and together") {
    Random random(31);
    const std::vector<AudienceMember> members{{0}, {1}, {3}, {4}, {5}};
    const std::vector<AudienceMember> weighted{{0, 2.5}, {1, 0.25}, {2, 1}, {3, 0}, {5, 7}};
    const std::vector<Campaign> campaigns{{},
                                          {.audience = members},
                                          {.audience = weighted},
                                          {.rounds = 0},
                                          {.rounds = 1},
                                          {.audience = members, .rounds = 1},
                                          {.audience = weighted, .rounds = 2}};
    for (const Model model : models) {
        for (const Objective objective : {Objective::activity, Objective::influence}) {
            for (std::size_t index = 0; index < 2 * campaigns.size(); ++index) {
                INFO("case ", index, " model ", model == Model::lt, " ",
                     static_cast<int>(objective));
                Case given{random_arcs(random, case_nodes, 10, model),
                           std::vector<double>(case_nodes)};
                for (oracle::Arc& arc : given.arcs) {
                    arc.strength = index % 2 == 0 ? 1.5 : arc.strength;
                }
                for (const double chance : {0.3, 0.6, index % 3 == 0 ? 1 : 0.1}) {
                    given.h[random.below(case_nodes)] = chance;
                }
                given.options = {.model = model, .objective = objective};
                given.options.campaign = campaigns[index / 2];
                check_case(given, index % 4 == 1);
            }
        }
    }
}

} // namespace actimax::test
