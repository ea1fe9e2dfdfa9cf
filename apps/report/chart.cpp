#include "report/chart.hpp"

#include "output/escape.hpp"
#include "output/numbers.hpp"
#include "report/pens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>

namespace actimax::app {
namespace {

constexpr double axis_room = 54;

void draw_line(Canvas& canvas, const Series& series, const Pen& pen, const Axis& x, const Axis& y) {
    std::string line;
    for (const Point& point : series.points) {
        line += fmt::format("{:.1f},{:.1f} ", x.pixel(point.x), y.pixel(point.y));
    }
    if (!series.style && series.points.size() == 1) { // a line needs two points
        const Point& only = series.points.front();
        line = fmt::format("{0:.1f},{2:.1f} {1:.1f},{2:.1f}", x.pixel(only.x) - 8,
                           x.pixel(only.x) + 8, y.pixel(only.y));
    }
    pen.stroke(canvas, line);
}

void draw_points(Canvas& canvas, const Series& series, const Pen& pen, const Axis& x,
                 const Axis& y) {
    constexpr std::size_t most_markers = 40; // More would run together.
    constexpr double marker_pixels = 8;
    const std::size_t count = series.points.size();
    for (const Point& point : std::span(series.points).last(count > most_markers ? 1 : count)) {
        const double across = x.pixel(point.x);
        if (y.pixel(point.low) - y.pixel(point.high) > marker_pixels) {
            canvas.add(fmt::format(R"(<path d="M{:.1f} {:.1f}h-3h6h-3V{:.1f}h-3h6" fill="none" )"
                                   R"(stroke="{}"/>)",
                                   across, y.pixel(point.low), y.pixel(point.high),
                                   Canvas::colour(series.style)));
        }
        pen.mark(canvas, across, y.pixel(point.y));
    }
}

/// In columns of equal width, from `left` to the edge. Returns where it ends.
double draw_legend(Canvas& canvas, const std::vector<Series>& all, std::span<const Pen> pens,
                   double left, double top, std::size_t columns) {
    constexpr double pitch = 21;
    constexpr double sample = 34;
    const std::size_t rows = (all.size() + columns - 1) / columns;
    const double width = (canvas.width() - left) / static_cast<double>(columns);
    for (std::size_t place = 0; place < all.size(); ++place) {
        const std::size_t column = place / rows;
        const double x = left + width * static_cast<double>(column);
        const double y = top + 8 + pitch * static_cast<double>(place % rows);
        pens[place].stroke(canvas, fmt::format("{},{} {},{}", x, y, x + sample, y));
        pens[place].mark(canvas, x + sample / 2, y);
        canvas.text(x + sample + 6, y + 4.5, Canvas::fitted(all[place].name, width - sample - 6),
                    "start");
    }
    return top + pitch * static_cast<double>(rows);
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

std::string svg_of(const LineChart& chart, Sheet sheet) {
    const std::vector<Series>& series = chart.series;
    const bool is_wide = sheet.is_wide;
    const bool has_legend = series.size() > 1 || chart.always_names;
    Canvas canvas(sheet, chart.title, chart.subtitle);
    const double top = canvas.top();
    const double left = is_wide ? 78 : 64;
    const double right = canvas.width() - (!is_wide ? 16 : has_legend ? 182 : 30);
    const double bottom = top + (is_wide ? 296 : 250);
    const Extent extent = extent_of(series);
    const Axis x = Axis::linear(extent.x, left, right, extent.whole_x ? 1 : 0);
    const Axis y = chart.logarithmic ? Axis::logarithmic(extent.least_y, extent.y, bottom, top)
                                     : Axis::linear(extent.y, bottom, top);
    canvas.y_axis(y, chart.y_label, left, right);
    canvas.x_axis(x, chart.x_label, bottom);

    // The widest bands lie lowest. The first series matters most, so it is drawn on top.
    const std::vector<Pen> pens = pens_for(series, y);
    std::vector<std::size_t> order(series.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t at) { return pens[at].layer; });
    for (const auto draw : {draw_line, draw_points}) {
        for (const std::size_t at : order) {
            draw(canvas, series[at], pens[at], x, y);
        }
    }
    double end = bottom + axis_room;
    if (has_legend) {
        end = is_wide ? std::max(end, draw_legend(canvas, series, pens, right + 18, top, 1))
                      : draw_legend(canvas, series, pens, 30, end + 2, 2) + 2;
    }
    return canvas.finish(end);
}

std::string svg_of(const BarChart& chart, Sheet sheet) {
    const std::vector<Bar>& bars = chart.bars;
    const bool is_wide = sheet.is_wide;
    const auto bar_label = [&](const Bar& bar) {
        return Canvas::fitted(bar.label, is_wide ? 230 : 152);
    };
    constexpr double pitch = 24;

    double most = 0;
    double widest = 0;
    double widest_text = 0;
    for (const Bar& bar : bars) {
        most = std::max({most, bar.value, bar.interval ? bar.interval->second : 0});
        widest = std::max(widest, Canvas::text_pixels(bar_label(bar)));
        widest_text = std::max(widest_text, Canvas::text_pixels(bar.text));
    }
    Canvas canvas(sheet, chart.title, chart.subtitle);
    const double left = widest + (is_wide ? 28 : 12);
    const double bottom = canvas.top() + pitch * static_cast<double>(bars.size()) + 6;
    const Axis x = Axis::linear(most, left, canvas.width() - widest_text - (is_wide ? 30 : 10));
    canvas.x_axis(x, chart.x_label, bottom);
    double y = canvas.top() + 3 + pitch / 2;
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
    return canvas.finish(bottom + axis_room);
}

/// Ranges of equal width, with the percentage of the values in each.
struct Bins {
    double first = 0;
    double width = 0;
    double grain = 0; ///< What all differences are multiples of, if the values are whole.
    std::vector<double> percentages;
};

/// Each range holds equally many of the values that can occur, or the bars would form a comb.
Bins bins_of(std::span<const double> values) {
    constexpr double most_bins = 30; // Then 2,000 values still give a smooth outline.
    constexpr double most_whole = 0x1p53;
    const double span = values.back() - values.front();
    std::uint64_t divisor = 0;
    if (std::ranges::all_of(values,
                            [](double x) { return x < most_whole && x == std::floor(x); })) {
        for (const double value : values) {
            divisor = std::gcd(divisor, static_cast<std::uint64_t>(value - values.front()));
        }
    }
    const auto grain = static_cast<double>(divisor);
    Bins bins{values.front() - grain / 2,
              grain > 0 ? grain * std::ceil(span / grain / most_bins) : span / most_bins, grain};
    bins.percentages.resize(static_cast<std::size_t>(std::ceil((span + grain) / bins.width)));
    for (const double value : values) {
        const auto bin = static_cast<std::size_t>((value - bins.first) / bins.width);
        bins.percentages[std::min(bin, bins.percentages.size() - 1)] +=
            100 / static_cast<double>(values.size());
    }
    return bins;
}

std::string svg_of(const Histogram& chart, Sheet sheet) {
    const Bins bins = bins_of(chart.values);
    const double last = bins.first + bins.width * static_cast<double>(bins.percentages.size());
    // A target that is further off than the values are wide would squeeze them into a line.
    const double span = last - bins.first;
    const bool shows_target =
        chart.target && *chart.target > bins.first - span && *chart.target < last + span;
    const double mark = shows_target ? *chart.target : last;

    Canvas canvas(sheet, chart.title, chart.subtitle);
    const double top = canvas.top() + (shows_target ? 14 : 0);
    const double left = sheet.is_wide ? 78 : 52;
    const double right = canvas.width() - 30;
    const double bottom = top + 180;
    const Axis x = Axis::between(std::max(0.0, std::min(bins.first, mark)), std::max(last, mark),
                                 left, right, bins.grain > 0 ? 1 : 0);
    const Axis y = Axis::linear(std::ranges::max(bins.percentages), bottom, top);
    canvas.y_axis(y, chart.y_label, left, right);
    canvas.x_axis(x, chart.x_label, bottom);
    for (std::size_t bin = 0; bin < bins.percentages.size(); ++bin) {
        const double from = bins.first + bins.width * static_cast<double>(bin);
        const double height = bottom - y.pixel(bins.percentages[bin]);
        canvas.add(fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" )"
                               R"(fill="{}" stroke="#fff" stroke-width="0.5"/>)",
                               x.pixel(from), bottom - height,
                               x.pixel(from + bins.width) - x.pixel(from), height,
                               Canvas::colour(0)));
    }
    if (shows_target) {
        canvas.add(fmt::format(R"(<path d="M{:.1f} {:.1f}V{:.1f}" stroke="{}" stroke-width="2"/>)",
                               x.pixel(mark), top - 4, bottom, Canvas::colour(1)));
        canvas.text(x.pixel(mark), top - 9, "target", "middle", Canvas::ink,
                    R"( stroke="#fff" stroke-width="4" paint-order="stroke")");
    }
    return canvas.finish(bottom + axis_room);
}

template <typename Chart> Drawing drawn(const Chart& chart, std::string name) {
    return {chart.title,
            chart.subtitle,
            std::move(name),
            svg_of(chart, {}),
            svg_of(chart, {.is_wide = false}),
            svg_of(chart, {.is_wide = false, .is_file = true})};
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

Drawing LineChart::draw(std::string name) const {
    return drawn(*this, std::move(name));
}

Drawing BarChart::draw(std::string name) const {
    constexpr double least_difference = 0.02; // A few pixels on a phone.
    const auto [least, most] = std::ranges::minmax_element(bars, {}, &Bar::value);
    const bool differ = !bars.empty() && least->value < (1 - least_difference) * most->value;
    return differ ? drawn(*this, std::move(name)) : Drawing{title, subtitle};
}

Drawing Histogram::draw(std::string name) const {
    return figure(values.front()) != figure(values.back()) ? drawn(*this, std::move(name))
                                                           : Drawing{title, subtitle};
}

} // namespace actimax::app
