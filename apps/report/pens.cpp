#include "report/pens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax::app {
namespace {

// In pixels, by eye: a plain line, what each band adds to its width, and what all of them may add.
constexpr double thin = 1.6;
constexpr double band = 3.6;
constexpr double all_bands = 12;

/// Whether the two touch from one of the second's points to the next, or at its only one.
bool would_hide(const Series& upper, const Series& lower, const Axis& y) {
    const auto is_hidden = [&](const Point& point) {
        const auto near = std::ranges::lower_bound(upper.points, point.x, {}, &Point::x);
        return near != upper.points.end() && near->x == point.x &&
               std::abs(y.pixel(near->y) - y.pixel(point.y)) < thin;
    };
    const auto points = static_cast<std::ptrdiff_t>(std::min<std::size_t>(lower.points.size(), 2));
    return !std::ranges::search_n(lower.points, points, true, {}, is_hidden).empty();
}

/// The colour mixed with white until it prints as a grey of this lightness.
std::string paler(std::string_view colour, double lightness) {
    const auto channel = [&](std::size_t index) {
        return std::stoi(std::string(colour.substr(1 + 2 * index, 2)), nullptr, 16) / 255.0;
    };
    const double luma = 0.2126 * channel(0) + 0.7152 * channel(1) + 0.0722 * channel(2); // Rec. 709
    const double white = std::max(0.0, (lightness - luma) / (1 - luma));
    std::string mixed = "#";
    for (std::size_t index = 0; index < 3; ++index) {
        mixed += fmt::format("{:02x}", std::lround(255 * std::lerp(channel(index), 1.0, white)));
    }
    return mixed;
}

} // namespace

void Pen::stroke(Canvas& canvas, const std::string& points) const {
    constexpr std::array<std::string_view, 6> dashes{"none",    "none",    "7 3",
                                                     "1.6 2.4", "7 2 2 2", "3.5 3"};
    const std::string_view colour = Canvas::colour(style);
    // Bands are lighter than any line, and differ in turn, so that their edges show in grey.
    canvas.add(fmt::format(
        R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="{:.1f}" stroke-dasharray="{}"/>)",
        points, layer == 0 ? std::string(colour) : paler(colour, layer % 2 == 1 ? 0.77 : 0.87),
        thin + layer * layer_width,
        !style      ? "6 4"
        : layer > 0 ? "none"
                    : dashes.at(*style % dashes.size())));
}

void Pen::mark(Canvas& canvas, double x, double y) const {
    constexpr std::array<std::string_view, 13> shapes{
        "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", // disc
        "M-3-3h6v6h-6z",                     // square
        "M0-4.2 4 2.8h-8z",                  // triangle
        "M0-4.2 4.2 0 0 4.2-4.2 0z",         // diamond
        "M0 4.2 4-2.8h-8z",                  // triangle, point down
        "M-3.4-3.4l6.8 6.8m0-6.8-6.8 6.8",   // cross
        "M4.2 0-2.8 4v-8z",                  // point right
        "M-4.4 0h8.8M0-4.4v8.8",             // plus
        "M-4.2 0 2.8 4v-8z",                 // point left
        "M-3-3.6h6l-6 7.2h6z",               // hourglass
        "M0-5 2.9 4-4.8-1.5h9.6L-2.9 4z",    // star
        "M-3.6-3v6l7.2-6v6z",                // bow
        "M0-4.4V0l3.8 2.2M0 0-3.8 2.2"};     // three spokes
    if (style) {
        const double scale = 1 + layer * layer_width / 9;
        canvas.add(fmt::format(R"svg(<path transform="translate({:.1f} {:.1f}) scale({:.2f})" )svg"
                               R"(d="{}" fill="{}" stroke="{}" stroke-width="{:.2f}"/>)",
                               x, y, scale, shapes.at(*style % shapes.size()),
                               *style == 0 && layer == 0 ? Canvas::colour(style) : "none",
                               Canvas::colour(style), 1.2 / scale));
    }
}

std::vector<Pen> pens_for(const std::vector<Series>& all, const Axis& y) {
    std::vector<Pen> pens;
    unsigned layers = 1;
    for (const Series& series : all) {
        Pen pen{series.style};
        for (std::size_t earlier = 0; earlier < pens.size(); ++earlier) {
            if (would_hide(all[earlier], series, y)) {
                pen.layer = std::max(pen.layer, pens[earlier].layer + 1);
            }
        }
        layers = std::max(layers, pen.layer);
        pens.push_back(pen);
    }
    for (Pen& pen : pens) {
        pen.layer_width = std::min(band, all_bands / layers);
    }
    return pens;
}

} // namespace actimax::app
