#pragma once

#include "parallel/search/action_list.hpp"

#include <memory>
#include <vector>

namespace actimax {

/// Finished runs of greedy, with the index that they refer to.
struct Search {
    std::unique_ptr<PoolIndex> index;
    std::vector<GreedyRun> runs; ///< One for each quantity.
};

/// Runs lattice greedy on a pool for several quantities at once: it lists the actions that could be
/// chosen, indexes those, and starts again if the list proves too short. So the plans are those of
/// greedy over all actions, within the tolerance and but for probes that other actions cover.
class Selector {
public:
    Selector(Run& run, const Lattice& lattice, std::vector<Quantity> quantities,
             double tolerance = 0)
        : run_(run), lattice_(lattice), quantities_(std::move(quantities)), tolerance_(tolerance),
          hints_(run.memory) {}

    /// Both must outlive the result. If a limit interrupts this, the selector must not be used
    /// again.
    Search search(const Pool& pool, const Probes& probes);

    /// For the selector of another budget to start from.
    ListHints& hints() { return hints_; }

private:
    Run& run_;
    const Lattice& lattice_;
    std::vector<Quantity> quantities_;
    double tolerance_;
    ListHints hints_;
};

} // namespace actimax
