#pragma once

// A solver's plan beside those of simple rules.

#include "report/page.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

struct Rivals {
    struct Rival {
        Baseline baseline = Baseline::degree;
        Estimate value;
        bool is_same_plan = false;
    };

    Estimate own{}; ///< The solver's plan. All are scored on the same runs.
    std::uint64_t runs = 0;
    std::vector<Rival> scored{}; ///< At least one, and the strongest first.
    bool is_cut_short = false;   ///< Whether a limit left some out.
};

/// The lead over the strongest of them, or the lack of one.
Page::Figure lead_figure(const Rivals& rivals, const Solution& solution,
                         const Arguments& arguments);

} // namespace actimax::app
