// Validation by forward runs, against exact values.

#include "instance.hpp"
#include "parallel/measure/validation.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

/// The chance that a limit is ever wrong, if it is asked after each draw of `small` or `large`.
double chance_of_failing(double small, double large, double bias,
                         const std::function<bool(const Moments&, double mean)>& holds) {
    std::vector<double> alive{1};
    for (std::uint64_t draws = 1; draws <= 600; ++draws) {
        alive.push_back(0);
        for (std::size_t heads = draws + 1; heads-- > 0;) {
            const auto larges = static_cast<double>(heads);
            const auto smalls = static_cast<double>(draws - heads);
            const Moments seen{draws, smalls * small + larges * large,
                               smalls * small * small + larges * large * large};
            const double chance =
                alive[heads] * (1 - bias) + (heads > 0 ? alive[heads - 1] * bias : 0);
            alive[heads] = holds(seen, std::lerp(small, large, bias)) ? chance : 0;
        }
    }
    return 1 - std::reduce(alive.begin(), alive.end());
}

Tuning always_running() {
    Tuning tuning;
    tuning.epochs.first_samples = 64;
    tuning.runs.worth_turning = 0;
    tuning.runs.worth_running = 1e9;
    return tuning;
}

} // namespace

TEST_CASE("the limits from bets fail no more often than they say - by exact sums") {
    constexpr double delta = 0.2;
    double most = 0;
    for (const double bias : {0.002, 0.05, 0.5, 0.95, 0.999}) {
        for (const double small : {0.0, 0.01, 0.6}) {
            most = std::max(
                {most,
                 chance_of_failing(1e6 * small, 1e6, bias,
                                   [](const Moments& seen, double mean) {
                                       return anytime_lower_limit(seen, Risk::of(delta)) <= mean;
                                   }),
                 chance_of_failing(small, 1, bias, [](const Moments& seen, double mean) {
                     return anytime_upper_limit(seen, Risk::of(delta)) >= mean;
                 })});
        }
    }
    CHECK(most <= delta);
    // A few of the ten bets are in play at any time.
    CHECK(most > delta / 20);
}

TEST_CASE("the limits from bets are nearly as narrow as the variance allows") {
    const Risk risk = Risk::of(1e-7);
    const Moments runs{100'000, 1e5 * 50, 1e5 * (50 * 50 + 40 * 40)};
    const Moments samples{10'000'000, 2000, 1000};
    const double errors = std::sqrt(2 * risk.log_inverse);
    const double below = (runs.mean() - anytime_lower_limit(runs, risk)) / runs.standard_error();
    const double above =
        (anytime_upper_limit(samples, risk) - samples.mean()) / samples.standard_error();
    for (const double width : {below, above}) {
        CHECK(width > errors);
        CHECK(width < 1.35 * errors);
    }
    CHECK(anytime_lower_limit({100, 0, 0}, risk) == 0);
}

TEST_CASE("runs measure a plan as precisely as they are asked - and never twice alike") {
    check_property(40, [](Random& random) {
        Instance instance(random, any_of(random, kinds), any_of(random, models),
                          static_cast<unsigned>(random.below(every_feature + 1)));
        SolveOptions& options = instance.options;
        options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
        Sampling sampling(instance.offering.strategy.graph(), options.model, SampleKind::arc, 2,
                          options.campaign);
        const std::vector<double> h =
            instance.h_of({{instance.offering.names[0], instance.offering.step}});
        const double exact = instance.value({{instance.offering.names[0], instance.offering.step}});
        RunValidator runs(sampling.run, sampling.scope,
                          {options.model, options.objective, random.bits()});
        if (!runs.price(seeds_of(h), 1e9)) {
            // Over a thousand runs were all worth nothing.
            RC_ASSERT(exact < 0.02 * sampling.source.total());
            return;
        }
        const RunScore found = runs.measure(seeds_of(h), 0.02, Risk::of(1e-6), 1e9);
        RC_ASSERT(found.error <= 0.02);
        RC_ASSERT(found.low <= exact);
        RC_ASSERT(std::abs(found.estimate / exact - 1) < 5 * 0.02);
        const RunScore again = runs.measure(seeds_of(h), 0.02, Risk::of(1e-6), 1e9);
        RC_ASSERT(again.estimate != found.estimate || std::abs(found.estimate / exact - 1) < 1e-2);
    });
}

TEST_CASE("every claim holds against the enumerated optimum - when runs validate") {
    int lopsided = 0;
    check_property(200, [&](Random& random) {
        Instance instance = any_rough_problem(random);
        const SolveOptions& options = instance.options;
        Tuning tuning = always_running();
        tuning.walks.first.quota = any_of(random, std::array<Bulk, 3>{1, 2, 128});
        const Solution solution =
            solve(instance.offering.strategy, options, {.threads = 1}, tuning);
        RC_ASSERT(instance.claims_hold(solution));
        const auto [estimate, low, high] = solution.value;
        RC_ASSERT(solution.stopped_by != StoppedBy::converged ||
                  high <= (1 + 1.2 * options.epsilon) * estimate);
        lopsided += high - estimate > 1.3 * (estimate - low) ? 1 : 0;
    });
    CHECK(lopsided > 20);
}

TEST_CASE("a narrow plan is validated by runs - with the same answer on any threads") {
    const Strategy strategy = Strategy::seeds(example_graph({.probability = "0.005"}));
    const SolveOptions options{.budget = 2, .objective = Objective::influence, .epsilon = 0.3};
    const Solution solution = solve(strategy, options, {.threads = 1});
    CHECK(answer_of(solve(strategy, options, {.threads = 3})) == answer_of(solution));
    Tuning tuning;
    tuning.runs.worth_turning = unlimited;
    const Solution plain = solve(strategy, options, {}, tuning);
    CHECK(solution.value.estimate - solution.value.low <
          (plain.value.estimate - plain.value.low) / 1.5);
    CHECK(solution.value.low < plain.value.high);
    CHECK(solution.samples_drawn < plain.samples_drawn);
}

} // namespace actimax::test
