// The best multipliers solve the dual of a linear program whose primal is a fractional plan. Each
// pass gives every row's weight to whichever of 1, z(N1) and z(N2) is smallest, softly, where z is
// that plan's seed probability. The plan then moves towards the actions that carry the most load.

#include "parallel/certificate/multipliers.hpp"

#include "parallel/certificate/fractional_plan.hpp"

#include <algorithm>

namespace actimax {
namespace {

constexpr std::size_t pass_grain = std::size_t{1} << 14U;

/// Shares in proportion to the inverse of each term, raised to 2^sharpness.
Multipliers soft_minimum(float first, float second, unsigned sharpness) {
    const float least = std::min({first, second, 1.0F});
    std::array<float, 3> shares{least / first, least / second, least};
    for (unsigned round = 0; round < sharpness; ++round) {
        for (float& share : shares) {
            // The floor keeps subnormal numbers, which are slow, away.
            share = std::max(share * share, 1e-9F);
        }
    }
    const float scale = (multiplier_unit - 0.5F) / (shares[0] + shares[1] + shares[2]);
    return {static_cast<std::uint16_t>(shares[0] * scale),
            static_cast<std::uint16_t>(shares[1] * scale)};
}

} // namespace

Array<Multipliers> tune_multipliers(Run& run, const PoolIndex& index, const StepList& start,
                                    unsigned passes) {
    const Projection& rows = index.rows();
    Array<Multipliers> multipliers(run.memory, rows.row_count());
    FractionalPlan plan(run, index, start);
    Array<std::uint64_t> loads(run.memory, index.nodes().size());
    for (unsigned pass = 0; pass < passes; ++pass) {
        run.monitor.report("certifying", pass, passes);
        const double f = (pass + 0.5) / passes;
        const unsigned sharpness = 1 + (f > 0.2) + (f > 0.5) + (f > 1.0);
        const std::span<const float> z = plan.seed_chances();
        const float blend = f < 0.8 ? 1 : 0.5;
        std::ranges::fill(loads, 0);
        tally(run, loads, rows.row_count(), rows.rows_holding(pass_grain), rows.entry_count(),
              [&](Range range, auto add) {
                  for (std::size_t row = range.first; row < range.last; ++row) {
                      std::array<float, 4> sums{};
                      for (const Entry entry : rows[row]) {
                          sums[part_of(entry)] += z[node_of(entry)];
                      }
                      Multipliers m = soft_minimum(sums[1] + sums[3] + 1e-20F,
                                                   sums[2] + sums[3] + 1e-20F, sharpness);
                      if (sums[1] == 0 && sums[2] > 0) {
                          m = soft_minimum(sums[3] + 1e-20F, 1e9F, sharpness);
                      }
                      if (sums[2] == 0 && sums[1] > 0) {
                          m = soft_minimum(1e9F, sums[3] + 1e-20F, sharpness);
                      }
                      multipliers[row] = {
                          std::uint16_t(m.first * blend + multipliers[row].first * (1 - blend)),
                          std::uint16_t(m.second * blend + multipliers[row].second * (1 - blend))};
                      const auto load = m.loads();
                      for (const Entry entry : rows[row]) {
                          add(node_of(entry), load[part_of(entry)]);
                      }
                  }
              });
        plan.move_towards(loads, 4.0 / (1 << sharpness));
    }
    return multipliers;
}

} // namespace actimax
