#pragma once

// Which nodes a pool has to store. Each appearance of a node adds at most its h to a sample, so an
// action's counts give a ceiling on its gain in any plan. One whose ceiling is clearly below the
// last step of the plan will not be chosen, and its counts are all that the bounds need of it.

#include "core/strategy/lattice.hpp"
#include "parallel/samples/pool.hpp"
#include "parallel/search/shortlist.hpp"

namespace actimax {

/// Stores the nodes of `plan`, and those of the actions that may yet offer `level` for each sample.
/// They are telling if they may do so without their entries in the longer side of a row.
/// Nothing if the pool is too small to rule out any.
std::optional<Mesh> mesh_for(Run& run, const Lattice& lattice, const Pool& pool, double level,
                             std::span<const Seed> plan);

/// What the dropped entries could do. Give every step of the actions that have any the offer
/// `floor`, unless its rows offer more. The dropped entries then add at most `excess` to any plan.
struct Doubt {
    double floor = 0;
    double excess = 0;
};

/// Its floor is at most `level`. `on_rows` is the most that a node's stored entries weigh in a
/// gain.
Doubt doubt_of(Run& run, const Lattice& lattice, const Pool& pool, double level,
               const std::function<double(NodeId)>& on_rows);

} // namespace actimax
