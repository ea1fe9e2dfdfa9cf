// The pair cut, link by link: the matrix bounds the rows, the loads bound the matrix, and the
// ceiling bounds the optimum.

#include "instance.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/bounds/pair_shares.hpp"
#include "parallel/bounds/pair_tuning.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <bit>
#include <numeric>

namespace actimax::test {
namespace {

constexpr double rounding = 1e-6;

std::vector<ActionId> all_actions(const Lattice& lattice) {
    std::vector<ActionId> all(lattice.strategy().action_count());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

/// A policy under which every row takes the pair cut.
Tuning all_paired() {
    Tuning tuning;
    tuning.pairs.partner_excess = tuning.pairs.wide_partner_excess = 0;
    tuning.pairs.most_value = 100;
    tuning.pairs.work_for_an_entry = 100;
    return tuning;
}

Instance any_instance(Random& random) {
    return {random, any_of(random, kinds), any_of(random, models),
            static_cast<unsigned>(random.below(every_feature + 1))};
}

/// A small pool of an instance.
struct Drawn {
    Drawn(const Instance& instance, const Tuning& tuning, Bulk quota = no_quota)
        : problem(instance.offering.strategy, instance.options),
          sampling(instance.offering.strategy.graph(), instance.options.model, SampleKind::arc, 1,
                   instance.options.campaign, tuning),
          pool(sampling.run, sampling.source, Purpose::selection, quota) {
        pool.grow_to(60);
    }

    Problem problem;
    Sampling sampling;
    Pool pool;
};

double quadratic(const PairMatrix& matrix, const Doses& doses, std::span<const Steps> steps) {
    double sum = matrix.constant();
    for (Listed listed = 0; listed < steps.size(); ++listed) {
        const PairMatrix::Terms& terms = matrix[listed];
        const double dose = doses.at(listed, steps[listed]);
        sum += dose * (terms.linear + terms.square * dose);
        for (std::size_t place = 0; place < terms.partners.size(); ++place) {
            const Listed partner = terms.partners[place];
            sum += dose * doses.at(partner, steps[partner]) *
                   std::bit_cast<float>(terms.weights[place]) / 2;
        }
    }
    return sum;
}

/// Calls `visit` with the steps of every plan within the budget.
template <typename Visit> void for_each_holding(const Lattice& lattice, Visit visit) {
    std::vector<unsigned> capacities;
    for (const ActionId action : all_actions(lattice)) {
        capacities.push_back(lattice.capacity(action));
    }
    oracle::for_each_plan(capacities, lattice.steps(), [&](const std::vector<unsigned>& steps) {
        double cost = 0;
        for (ActionId action = 0; action < steps.size(); ++action) {
            cost += steps[action] * lattice.prices()[action];
        }
        if (cost <= lattice.budget() + 1e-12) {
            visit(steps);
        }
    });
}

} // namespace

TEST_CASE("the pair matrix is at least the value of its rows - and equal where nothing spreads") {
    int equal = 0;
    check_property(200, [&](Random& random) {
        const Instance instance = any_instance(random);
        Drawn drawn(instance, {});
        Run& run = drawn.sampling.run;
        const Lattice& lattice = drawn.problem.lattice;
        const PoolIndex index(run, lattice, drawn.pool, no_probes, all_actions(lattice));
        PairedRows rows(run.memory, index.rows().sample_rows());
        std::ranges::fill(rows, 1 + random.below(30));
        const Doses doses(run, index);
        const PairMatrix matrix(run, index, doses, rows);
        const bool is_exact =
            instance.options.campaign.rounds == 0U && lattice.strategy().curve_of_all.has_value();
        equal += is_exact ? 1 : 0;
        for_each_holding(lattice, [&](const std::vector<unsigned>& steps) {
            Plan plan;
            for (ActionId action = 0; action < steps.size(); ++action) {
                plan.push_back({lattice.strategy().name(action), steps[action] * lattice.step()});
            }
            const double value = pool_sum(drawn.pool, Quantity::activity, instance.h_of(plan));
            const double bound = quadratic(matrix, doses, steps);
            RC_ASSERT(bound >= value - rounding);
            RC_ASSERT(!is_exact || bound <= value + 60 * rounding);
        });
    });
    CHECK(equal > 5);
}

TEST_CASE("the loads of a plan add up to its pairs at least - under any lotteries and tolls") {
    int tight = 0;
    check_property(300, [&](Random& random) {
        Instance instance = any_instance(random);
        // Finer steps give actions more amounts than a lottery has rungs.
        if (random.below(4) == 0 && instance.options.campaign.costs.empty()) {
            *instance.options.step /= 8;
            instance.options.budget = *instance.options.step * 9;
        }
        Drawn drawn(instance, {});
        Run& run = drawn.sampling.run;
        const Lattice& lattice = drawn.problem.lattice;
        const PoolIndex index(run, lattice, drawn.pool, no_probes, all_actions(lattice));
        PairedRows rows(run.memory, index.rows().sample_rows());
        std::ranges::generate(rows, [&] { return random.below(4); });
        const Doses doses(run, index);
        const PairMatrix matrix(run, index, doses, rows);
        Lotteries lotteries(run, index, {});
        PairShares shares(run, index, doses, matrix, lotteries);
        double weight = 1;
        for (std::uint64_t passes = 1 + random.below(12); passes > 0; --passes) {
            for (Listed listed = 0; listed < index.size(); ++listed) {
                std::ranges::generate(lotteries[listed].shares,
                                      [&] { return std::pow(random.unit(), 4); });
            }
            shares.share(
                lotteries,
                {static_cast<float>(0.01 + random.unit()), static_cast<unsigned>(random.below(6))},
                std::exchange(weight, std::min(2 * random.unit(), 1.0)));
        }
        const Array<PairLoad> loads = shares.take_loads();
        double closest = 0;
        for_each_holding(lattice, [&](const std::vector<unsigned>& steps) {
            double sum = matrix.constant();
            double of_pairs = quadratic(matrix, doses, steps);
            RC_ASSERT(std::isfinite(of_pairs));
            for (Listed listed = 0; listed < index.size(); ++listed) {
                const double left = lattice.budget() - steps[listed] * lattice.prices()[listed];
                sum += loads[listed].at(doses.at(listed, steps[listed]), std::max(left, 0.0));
            }
            RC_ASSERT(sum >= of_pairs * (1 - 1e-12));
            const bool has_two = std::ranges::count(steps, 0U) + 2 <= std::ssize(steps);
            closest = std::max(closest, has_two && sum > 0 ? of_pairs / sum : 0);
        });
        tight += closest > 0.95 ? 1 : 0;
    });
    CHECK(tight > 30);
}

TEST_CASE("a ceiling with the pair cut holds on the pool - with any campaign and list") {
    int tight = 0;
    check_property(400, [&](Random& random) {
        const Instance instance = any_instance(random);
        Tuning tuning = random.below(2) == 0 ? all_paired() : Tuning{};
        tuning.certificate.exact_amounts = any_of(random, std::array{1U, 256U});
        Drawn drawn(instance, tuning, any_of(random, std::array<Bulk, 3>{2, no_quota, no_quota}));
        Run& run = drawn.sampling.run;
        double best = 0;
        instance.for_each_plan([&](const Plan& plan) {
            best = std::max(best, pool_sum(drawn.pool, Quantity::activity, instance.h_of(plan)));
        });
        const Lattice& lattice = drawn.problem.lattice;
        for (const std::vector<ActionId>& list : {all_actions(lattice), {1, 2, 4}}) {
            const PoolIndex index(run, lattice, drawn.pool, no_probes, list);
            const TunedCuts cuts = tune_with_pairs(run, index, {}, 4);
            const double ceiling = certify(run, index, cuts.multipliers, cuts.pairs.get()).ceiling;
            RC_ASSERT(ceiling >= best - 1e-9);
            tight += ceiling < 1.1 * best ? 1 : 0;
        }
    });
    CHECK(tight > 100);
}

TEST_CASE("with weak arcs and unequal strengths the ceiling lies just above the optimum") {
    double gained = 0;
    constexpr int cases = 24;
    check_property(cases, [&](Random& random) {
        oracle::Arcs arcs = random_arcs(random, 7, 13, Model::ic);
        for (oracle::Arc& arc : arcs) {
            arc.probability *= 0.02;
        }
        const oracle::Exact exact(arcs, false);
        const Offering offering = random_offering(
            random, graph_of(arcs), any_of(random, std::array{Kind::personal, Kind::seeds}), 0);
        const auto steps = static_cast<unsigned>(2 + random.below(2));
        double best = 0;
        oracle::for_each_plan(offering.capacities, steps, [&](const std::vector<unsigned>& plan) {
            best = std::max(best, exact.at(offering.h_of_steps(plan)).activity);
        });
        const auto ceiling_with = [&](double least_gain) {
            Tuning tuning;
            tuning.pairs.least_gain = tuning.pairs.sure_gain = least_gain;
            const SolveOptions options{.budget = steps * offering.step,
                                       .step = offering.step,
                                       .delta = 1e-6,
                                       .samples = 30'000};
            return solve(offering.strategy, options, {}, tuning).guarantee.optimum_at_most;
        };
        const double ceiling = ceiling_with(0);
        RC_ASSERT(ceiling >= best);
        gained += ceiling_with(2) / ceiling - 1;
    });
    CHECK(gained / cases > 0.05);
}

TEST_CASE("a plan is not credited with more partners than its budget buys") {
    // Each of 60 nodes is linked to all the others, and any five of them have 20 arcs.
    oracle::Arcs arcs;
    for (NodeId tail = 0; tail < 60; ++tail) {
        for (NodeId head = 0; head < 60; ++head) {
            if (tail != head) {
                arcs.push_back({tail, head, 0});
            }
        }
    }
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    const Solution solution = solve(strategy, {.budget = 5}, {.threads = 1});
    CHECK(solution.guarantee.optimum_at_most >= 20);
    CHECK(solution.guarantee.optimum_at_most < 23);
    CHECK(answer_of(solve(strategy, {.budget = 5}, {.threads = 3})) == answer_of(solution));
}

TEST_CASE("nearly free actions neither break the pair cut nor loosen it") {
    oracle::Arcs arcs;
    for (NodeId node = 0; node < 20 * 19; ++node) {
        arcs.push_back({node / 19, (node / 19 + 1 + node % 19) % 20, 0});
    }
    std::vector<Action> actions;
    SolveOptions options{.budget = 4.1, .step = 1, .samples = 100'000};
    for (NodeId number = 0; number < 50; ++number) {
        const bool is_useful = number < 20;
        actions.push_back(
            {std::to_string(number), {{number % 20, Curve::linear, is_useful ? 0.5 : 1e-9}}, 1});
        options.campaign.costs.push_back({actions.back().name, is_useful ? 1 : 1e-60});
    }
    // Four nodes have 12 arcs, each of which has two seeds with a chance of a quarter.
    const double ceiling =
        solve(Strategy::independent(graph_of(arcs), actions), options).guarantee.optimum_at_most;
    CHECK(ceiling >= 3);
    CHECK(ceiling < 4.5);
}

TEST_CASE("every instruction set shares the pairs alike") {
    Random random(83);
    const Strategy strategy = Strategy::personal(graph_of(hub_arcs(random, 700, 0.02)));
    Tuning tuning = all_paired();
    tuning.pairs.least_gain = 0;
    const auto answer = [&] {
        return answer_of(solve(strategy, {.budget = 1, .samples = 50'000}, {}, tuning));
    };
    const std::string first = answer();
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        CHECK(answer() == first);
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST_CASE("weak segments are proved by the product of their sides") {
    Random random(41);
    Sampling sampling(graph_of(hub_arcs(random, 200, 0.1)), Model::ic, SampleKind::arc);
    std::vector<Action> actions(12);
    for (std::size_t number = 0; number < actions.size(); ++number) {
        actions[number] = {.name = std::to_string(100 + number), .cap = 1};
        for (NodeId node = 0; node < 200; ++node) {
            if (random.below(3) == 0) {
                actions[number].targets.push_back({node, Curve::linear, 0.02});
            }
        }
    }
    const Strategy strategy = Strategy::independent(sampling.graph, actions);
    const Lattice lattice(strategy.data(), 3, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(500);
    double best = 0;
    oracle::for_each_plan(std::vector(12, 1U), 3, [&](const std::vector<unsigned>& plan) {
        std::vector<double> h(200);
        for (std::size_t action = 0; action < plan.size(); ++action) {
            for (const Target& target : actions[action].targets) {
                h[target.node] = either(h[target.node], plan[action] * target.rate);
            }
        }
        best = std::max(best, pool_sum(pool, Quantity::activity, h));
    });
    std::vector<ActionId> all(actions.size());
    std::iota(all.begin(), all.end(), 0);
    const PoolIndex index(sampling.run, lattice, pool, no_probes, all);
    const TunedCuts tuning = tune_with_pairs(sampling.run, index, {0, 1, 2}, 6);
    const double ceiling =
        certify(sampling.run, index, tuning.multipliers, tuning.pairs.get()).ceiling;
    CHECK(ceiling >= best);
    CHECK(ceiling < 1.1 * best);
}

} // namespace actimax::test
