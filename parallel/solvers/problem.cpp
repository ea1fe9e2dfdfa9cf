#include "parallel/solvers/problem.hpp"

#include "parallel/measure/delta.hpp"
#include "parallel/samples/pool.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {

Problem::Problem(const Strategy& strategy, const SolveOptions& asked)
    : graph(strategy.graph().data()), options(asked),
      delta(resolve_delta(asked.delta, asked.ell, graph.arc_count())), scope(graph, asked.campaign),
      lattice(strategy.data(), asked.budget, asked.step.value_or(strategy.default_step()),
              asked.campaign) {
    if (!(asked.epsilon > 0 && asked.epsilon < 1)) {
        throw InputError(fmt::format("epsilon is {}; give ", asked.epsilon) + mention("epsilon") +
                         " a number between 0 and 1");
    }
    if (asked.ratio && !(*asked.ratio > 0 && *asked.ratio < 1)) {
        throw InputError(fmt::format("the ratio is {}; give ", *asked.ratio) + mention("ratio") +
                         " a number between 0 and 1");
    }
    if (asked.ratio && (asked.samples || asked.method == Method::sandwich)) {
        throw InputError(mention("ratio") + " sizes the pools itself, so it cannot go with " +
                         (asked.samples ? mention("samples") : mention("method", "sandwich")));
    }
    if (asked.method == Method::sandwich && lattice.is_priced()) {
        throw InputError(mention("method", "sandwich") + " cannot go with " + mention("costs") +
                         ": the paper sizes its pools for steps that all cost the same; use " +
                         mention("method", "certified"));
    }
    if (asked.samples && (*asked.samples == 0 || *asked.samples > max_pool_size)) {
        throw InputError(
            fmt::format("a pool of {} samples is not possible; give ", *asked.samples) +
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
