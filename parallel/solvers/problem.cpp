#include "parallel/solvers/problem.hpp"

#include "core/math/rounding.hpp"
#include "parallel/samples/pool.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {

double resolve_delta(std::optional<double> delta, double ell, std::uint64_t arcs) {
    if (!std::isfinite(ell) || ell <= 0) {
        throw InputError(fmt::format("ell is {}; give --ell a positive number", ell));
    }
    if (delta && !(*delta > 0 && *delta < 1)) {
        throw InputError(fmt::format("delta is {}; give --delta a number between 0 and 1", *delta));
    }
    return delta.value_or(
        std::clamp(tidy(std::pow(static_cast<double>(arcs), -ell)), 1e-300, 0.01));
}

Problem::Problem(const Strategy& strategy, const SolveOptions& asked)
    : graph(strategy.graph().data()), options(asked),
      delta(resolve_delta(asked.delta, asked.ell, graph.arc_count())), scope(graph, asked.campaign),
      lattice(strategy.data(), asked.budget, asked.step.value_or(strategy.default_step()),
              asked.campaign) {
    if (!(asked.epsilon > 0 && asked.epsilon < 1)) {
        throw InputError(
            fmt::format("epsilon is {}; give --epsilon a number between 0 and 1", asked.epsilon));
    }
    if (asked.ratio && !(*asked.ratio > 0 && *asked.ratio < 1)) {
        throw InputError(
            fmt::format("the ratio is {}; give --ratio a number between 0 and 1", *asked.ratio));
    }
    if (asked.ratio && (asked.samples || asked.method == Method::sandwich)) {
        throw InputError(fmt::format("--ratio sizes the pools itself, so it cannot go with {}",
                                     asked.samples ? "--samples" : "--method sandwich"));
    }
    if (asked.method == Method::sandwich && lattice.is_priced()) {
        throw InputError("--method sandwich cannot go with --costs: the paper sizes its pools for "
                         "steps that all cost the same; use --method certified");
    }
    if (asked.samples && (*asked.samples == 0 || *asked.samples > max_pool_size)) {
        throw InputError(fmt::format("a pool of {} samples is not possible; give --samples a "
                                     "number from 1 to {}",
                                     *asked.samples, max_pool_size));
    }
}

// At the default epsilon: enough to draw every arc hundreds of times, within a few gigabytes.
std::uint64_t Problem::sample_ceiling() const {
    const double by_size = std::clamp(512 * static_cast<double>(graph.arc_count()), 0x1p22, 0x1p26);
    // A ratio may take about as many samples as a quarter of epsilon would.
    const double scale = (options.ratio ? 0.4 : 0.1) / options.epsilon;
    return static_cast<std::uint64_t>(std::min<double>(by_size * scale * scale, max_pool_size));
}

} // namespace actimax
