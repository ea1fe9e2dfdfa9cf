#pragma once

// How the series of a chart are told apart: in grey too, and where their lines coincide.

#include "report/canvas.hpp"
#include "report/chart.hpp"

namespace actimax::app {

/// Draws one series. A style has its own colour, dashes and open marker.
struct Pen {
    std::optional<std::size_t> style;
    /// A line that others would hide becomes a pale band around them. This counts those within it.
    unsigned layer = 0;
    double layer_width = 0;

    /// `points` are as in a polyline.
    void stroke(Canvas& canvas, const std::string& points) const;
    void mark(Canvas& canvas, double x, double y) const;
};

/// One for each series. The earlier of two keeps its thin line.
std::vector<Pen> pens_for(const std::vector<Series>& all, const Axis& y);

} // namespace actimax::app
