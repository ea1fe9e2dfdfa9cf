#pragma once

// A probability or a strength for each arc, made and looked at a piece at a time, so that only its
// shortest form is ever held whole.

#include "core/io/assembly/network.hpp"
#include "parallel/load/loading.hpp"

#include <functional>

namespace actimax {

/// The numbers of all arcs. Without `fill`, each is `constant`.
struct ArcNumbers {
    /// Writes the numbers of the arcs from `first` on. Threads may call it side by side.
    using Fill = std::function<void(ArcId first, std::span<double> into)>;

    ArcId arcs = 0;
    double constant = 1;
    Fill fill{};

    // Found by `survey`.
    std::uint64_t digest = 0; ///< Of the numbers as doubles, or the constant's bits.
    double total = 0;
    bool in_billionths = false;
    bool in_floats = false;
};

ArcNumbers constant_numbers(ArcId arcs, double constant);

/// Goes through the numbers once, in pieces that start at multiples of `load_grain`.
ArcNumbers survey(ArcId arcs, ArcNumbers::Fill fill, Loading& loading);

Buffer<double> hold_doubles(const ArcNumbers& numbers, Loading& loading);
Probabilities hold_probabilities(const ArcNumbers& numbers, Loading& loading);

} // namespace actimax
