#pragma once

#include "report/network.hpp"

#include <complex>

namespace actimax::app {

/// Up to here there is room for every label, for arrowheads, and for lines that miss other
/// vertices.
inline constexpr std::size_t few_vertices = 80;

/// x and y, in pixels.
using Place = std::complex<double>;

/// The room that a vertex needs: a disc, and a label that is centred under it.
struct Footprint {
    static constexpr double label_height = 14;

    double radius = 0;
    double label_width = 0; ///< 0 without a label.
};

/// Places the vertices between 0 and `frame`, linked ones near each other and none on top of
/// another. It draws no random numbers.
std::vector<Place> lay_out(const Network& network, std::span<const Footprint> footprints,
                           Place frame);

} // namespace actimax::app
