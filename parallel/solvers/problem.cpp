#include "parallel/solvers/problem.hpp"

#include "parallel/measure/delta.hpp"
#include "parallel/samples/pool.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

void check_target(TargetValue target, Method method) {
    if (!(target.value > 0) || std::isinf(target.value) || (target.is_share && target.value > 1)) {
        throw InputError((target.is_share
                              ? fmt::format("the target is {:g}%; give ", 100 * target.value)
                              : fmt::format("the target is {}; give ", target.value)) +
                         mention("target") + " a positive value, or a share of up to 100%");
    }
    if (method == Method::sandwich) {
        throw InputError(mention("method", "sandwich") + " cannot go with " + mention("target") +
                         ": the paper sizes its pools for one budget; use " +
                         mention("method", "certified"));
    }
}

} // namespace

Problem::Problem(const Strategy& strategy, SolveOptions asked, std::shared_ptr<Remainder> left)
    : options(std::move(asked)),
      delta(resolve_delta(options.delta, options.ell, strategy.graph().arc_count())),
      remainder(left ? std::move(left)
                     : std::make_shared<Remainder>(strategy.graph().data(), options.campaign,
                                                   options.model, options.objective)),
      scope(remainder->scope()), graph(scope.graph()),
      lattice(strategy.data(), options.budget, options.step.value_or(strategy.default_step()),
              options.campaign, options.target.has_value()) {
    if (options.target) {
        check_target(*options.target, options.method);
    }
    if (!(options.epsilon > 0 && options.epsilon < 1)) {
        throw InputError(fmt::format("epsilon is {}; give ", options.epsilon) + mention("epsilon") +
                         " a number between 0 and 1");
    }
    if (options.ratio && !(*options.ratio > 0 && *options.ratio < 1)) {
        throw InputError(fmt::format("the ratio is {}; give ", *options.ratio) + mention("ratio") +
                         " a number between 0 and 1");
    }
    if (options.ratio && (options.samples || options.method == Method::sandwich)) {
        throw InputError(mention("ratio") + " sizes the pools itself, so it cannot go with " +
                         (options.samples ? mention("samples") : mention("method", "sandwich")));
    }
    if (options.method == Method::sandwich && lattice.is_priced()) {
        throw InputError(mention("method", "sandwich") + " cannot go with " + mention("costs") +
                         ": the paper sizes its pools for steps that all cost the same; use " +
                         mention("method", "certified"));
    }
    if (options.samples && (*options.samples == 0 || *options.samples > max_pool_size)) {
        throw InputError(
            fmt::format("a pool of {} samples is not possible; give ", *options.samples) +
            mention("samples") + fmt::format(" a number from 1 to {}", max_pool_size));
    }
}

Goal Problem::goal(const Tuning& tuning) const {
    const Tuning::Epochs& epochs = tuning.epochs;
    const double by_size =
        std::clamp(epochs.most_samples_an_arc * static_cast<double>(graph.arc_count()),
                   epochs.least_ceiling, epochs.most_ceiling);
    // No pool could meet a smaller one, and its square might be 0.
    const double epsilon = std::max(options.epsilon, 1.0 / max_pool_size);
    // A ratio may take about as many samples as a quarter of epsilon would.
    const double scale = (options.ratio ? 4 : 1) * SolveOptions{}.epsilon / epsilon;
    const double ceiling = std::floor(std::min<double>(by_size * scale * scale, max_pool_size));
    return {epsilon, options.ratio, options.samples.has_value(),
            options.samples ? static_cast<double>(*options.samples) : ceiling};
}

} // namespace actimax
