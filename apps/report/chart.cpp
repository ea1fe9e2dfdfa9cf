#include "report/chart.hpp"

#include "output/escape.hpp"
#include "report/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

namespace actimax::app {
namespace {

constexpr double axis_room = 54;

void draw_marker(Canvas& canvas, std::size_t style, double x, double y) {
    constexpr std::array<std::string_view, 7> shapes{
        "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", // disc
        "m-3.5-3.5h7v7h-7z",                           // square
        "m0-5 5 8.5h-10z",                             // triangle
        "m0-5 5 5-5 5-5-5z",                           // diamond
        "m0 5 5-8.5h-10z",                             // triangle, point down
        "m5 0-8.5 5v-10z",                             // point right
        "m-5 0 8.5 5v-10z"};                           // point left
    canvas.add(fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}"/>)", x, y,
                           shapes.at(style % shapes.size()), Canvas::colour(style)));
}

void draw_stroke(Canvas& canvas, const Series& series, const std::string& points) {
    canvas.add(fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="2"{}/>)",
                           points, Canvas::colour(series.style),
                           series.style ? "" : R"( stroke-dasharray="6 4")"));
}

void draw_series(Canvas& canvas, const Series& series, const Axis& x, const Axis& y) {
    const auto at = [&](double across, double up) {
        return fmt::format("{:.1f},{:.1f} ", x.pixel(across), y.pixel(up));
    };
    std::string line;
    std::string band;
    for (const Point& point : series.points) {
        line += at(point.x, point.y);
        band.insert(0, at(point.x, point.low));
        band += at(point.x, point.high);
    }
    canvas.add(fmt::format(R"(<polygon points="{}" fill="{}" fill-opacity="0.15"/>)", band,
                           Canvas::colour(series.style)));
    draw_stroke(canvas, series, line);
    constexpr std::size_t most_markers = 40; // More would run together.
    const std::size_t count = series.points.size();
    for (const Point& point : std::span(series.points).last(count > most_markers ? 1 : count)) {
        const double across = x.pixel(point.x);
        if (series.style) {
            draw_marker(canvas, *series.style, across, y.pixel(point.y));
        } else if (series.points.size() == 1) { // a line needs two points
            canvas.line(across - 8, y.pixel(point.y), across + 8, y.pixel(point.y), Canvas::grey);
        }
    }
}

void draw_legend(Canvas& canvas, const std::vector<Series>& all, double left) {
    double y = Canvas::top + 8;
    for (const Series& series : all) {
        draw_stroke(canvas, series, fmt::format("{},{} {},{}", left, y, left + 26, y));
        if (series.style) {
            draw_marker(canvas, *series.style, left + 13, y);
        }
        canvas.text(left + 33, y + 4.5, series.name, "start");
        y += 23;
    }
}

std::string bar_label(const Bar& bar) {
    return Canvas::fitted(bar.label, 230);
}

struct Extent {
    double x = 0;
    double y = 0;
    double least_y = std::numeric_limits<double>::infinity();
    bool whole_x = true;
};

Extent extent_of(const std::vector<Series>& all) {
    Extent extent;
    for (const Series& series : all) {
        for (const Point& point : series.points) {
            extent = {std::max(extent.x, point.x), std::max({extent.y, point.y, point.high}),
                      std::min(extent.least_y, point.low),
                      extent.whole_x && point.x == std::floor(point.x)};
        }
    }
    return extent;
}

} // namespace

std::vector<std::size_t> spaced_places(std::size_t count) {
    constexpr std::size_t most = 500; // About one for each pixel.
    std::vector<std::size_t> places(std::min(count, most));
    for (std::size_t place = 1; place < places.size(); ++place) {
        places[place] = place * (count - 1) / (places.size() - 1);
    }
    return places;
}

std::string LineChart::svg() const {
    constexpr double height = 420;
    constexpr double left = 78;
    const bool has_legend = series.size() > 1;
    const double right = Canvas::width - (has_legend ? 172 : 30);
    constexpr double bottom = height - axis_room;
    const Extent extent = extent_of(series);
    const Axis x = Axis::linear(extent.x, left, right, extent.whole_x ? 1 : 0);
    const Axis y = logarithmic ? Axis::logarithmic(extent.least_y, extent.y, bottom, Canvas::top)
                               : Axis::linear(extent.y, bottom, Canvas::top);
    Canvas canvas(title, subtitle, height);
    for (const Axis::Tick& tick : y.ticks()) {
        canvas.line(left, tick.pixel, right, tick.pixel, Canvas::grid);
        canvas.text(left - 8, tick.pixel + 4.5, tick.text, "end", Canvas::grey);
    }
    canvas.text(-(Canvas::top + bottom) / 2, 22, y_label, "middle", Canvas::ink,
                R"svg( transform="rotate(-90)")svg");
    canvas.x_axis(x, x_label, bottom);
    // The first series matters most, so it is drawn on top.
    std::for_each(series.rbegin(), series.rend(),
                  [&](const Series& one) { draw_series(canvas, one, x, y); });
    if (has_legend) {
        draw_legend(canvas, series, right + 18);
    }
    return canvas.finish();
}

std::string BarChart::svg() const {
    constexpr double pitch = 24;

    double most = 0;
    double widest = 0;
    for (const Bar& bar : bars) {
        most = std::max({most, bar.value, bar.interval ? bar.interval->second : 0});
        widest = std::max(widest, Canvas::text_pixels(bar_label(bar)));
    }
    const double left = 28 + widest;
    const double bottom = Canvas::top + pitch * static_cast<double>(bars.size()) + 6;
    const Axis x = Axis::linear(most, left, Canvas::width - 90);
    Canvas canvas(title, subtitle, bottom + axis_room);
    canvas.x_axis(x, x_label, bottom);
    double y = Canvas::top + 3 + pitch / 2;
    for (const Bar& bar : bars) {
        canvas.text(left - 8, y + 4.5, bar_label(bar), "end");
        canvas.add(fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="16" rx="2" )"
                               R"(fill="{}"><title>{}</title></rect>)",
                               left, y - 8, x.pixel(bar.value) - left, Canvas::colour(bar.style),
                               html(bar.label)));
        const auto [low, high] = bar.interval.value_or(std::pair(bar.value, bar.value));
        if (bar.interval) {
            canvas.add(fmt::format(R"(<path d="M{:.1f} {:.1f}v10m0-5H{:.1f}m0-5v10" stroke="{}"/>)",
                                   x.pixel(low), y - 5, x.pixel(high), Canvas::ink));
        }
        canvas.text(x.pixel(high) + 7, y + 4.5, bar.text, "start");
        y += pitch;
    }
    return canvas.finish();
}

} // namespace actimax::app
