#pragma once

#include <actimax/load.hpp>

#include <algorithm>
#include <cmath>

namespace actimax {

/// A node's pull on arcs, from 0 to 1. In an undirected graph the two are the same.
struct NodeWeights {
    double as_head = 0;
    double as_tail = 0;
};

/// The degree that a weight of 1 stands for, where the law's own is `by_default`.
inline double top_degree(const GenerateOptions& options, double by_default) {
    return std::min(options.max_degree ? static_cast<double>(*options.max_degree) : by_default,
                    static_cast<double>(options.nodes - 1));
}

} // namespace actimax
