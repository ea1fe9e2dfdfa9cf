#pragma once

// Charts as SVG elements that stand alone: they need no style sheet, font or script.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace actimax::app {

/// A chart under its heading, for each place where it is seen.
struct Drawing {
    std::string title;
    std::string subtitle;
    std::string name{}; ///< Of its file. It is empty, as is the rest, for a heading alone.
    std::string wide{};
    std::string narrow{}; ///< If this is empty, a phone scrolls the wide one.
    std::string file{};
};

struct Point {
    double x = 0;
    double y = 0;
    double low = y; ///< The ends of its interval.
    double high = y;
};

struct Series {
    std::string name;
    /// Chooses a colour, dashes and a marker, so that colour never carries the meaning alone.
    /// Without one the series is a grey, dashed line of reference.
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
    bool logarithmic = false;  ///< Of the y axis.
    bool always_names = false; ///< Whether even a single series gets a legend.

    [[nodiscard]] Drawing draw(std::string name) const;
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

    /// Only the heading, if the bars would all look the same.
    [[nodiscard]] Drawing draw(std::string name) const;
};

/// The share of some values that falls into each of a few equal ranges.
struct Histogram {
    std::string title;
    std::string subtitle;
    std::string x_label;
    std::string y_label;
    std::span<const double> values; ///< In rising order, and at least one.
    std::optional<double> target{};

    /// Only the heading, if the values all read the same.
    [[nodiscard]] Drawing draw(std::string name) const;
};

} // namespace actimax::app
