#pragma once

// Charts as SVG elements that stand alone: they need no style sheet, font or script.

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace actimax::app {

struct Point {
    double x = 0;
    double y = 0;
    double low = y; ///< The ends of its interval.
    double high = y;
};

struct Series {
    std::string name;
    /// Chooses a colour and a marker, so that colour never carries the meaning alone. Without
    /// one the series is a grey, dashed line of reference.
    std::optional<std::size_t> style;
    std::vector<Point> points;
};

/// Which of `count` points to draw: all, or evenly spaced ones with the first and the last.
std::vector<std::size_t> spaced_places(std::size_t count);

struct LineChart {
    std::string title;
    std::string subtitle;
    std::string x_label;
    std::string y_label;
    std::vector<Series> series;
    bool logarithmic = false; ///< Of the y axis.

    [[nodiscard]] std::string svg() const;
};

struct Bar {
    std::string label;
    double value = 0;
    std::string text; ///< Written at its end.
    std::optional<std::size_t> style = 0;
    std::optional<std::pair<double, double>> interval;
};

struct BarChart {
    std::string title;
    std::string subtitle;
    std::string x_label;
    std::vector<Bar> bars;

    [[nodiscard]] std::string svg() const;
};

} // namespace actimax::app
