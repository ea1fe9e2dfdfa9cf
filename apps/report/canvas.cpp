#include "report/canvas.hpp"

#include "output/escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax::app {
namespace {

std::string tick_text(double value) {
    for (const auto& [unit, suffix] : {std::pair(1e9, "G"), {1e6, "M"}, {1e3, "k"}}) {
        if (value >= unit && value < 1000 * unit) {
            return fmt::format("{:g}{}", value / unit, suffix);
        }
    }
    return fmt::format("{:g}", value);
}

} // namespace

Axis Axis::linear(double most, double from, double to, double least_step) {
    constexpr double most_steps = 7;
    most = most > 1e-300 && most < 1e300 ? most : 1;
    const double power = std::pow(10.0, std::floor(std::log10(most / most_steps)));
    const double wanted = most / most_steps / power;
    Axis axis;
    axis.step_ = std::max(least_step, power * (wanted <= 2 ? 2 : wanted <= 5 ? 5 : 10));
    axis.steps_ = std::max(1, static_cast<int>(std::ceil(most / axis.step_ - 1e-9)));
    axis.from_ = from;
    axis.to_ = to;
    return axis;
}

Axis Axis::logarithmic(double least, double most, double from, double to) {
    Axis axis;
    axis.logarithmic_ = true;
    if (least > 0 && least <= most) {
        axis.first_ = std::floor(std::log10(least));
        axis.steps_ = static_cast<int>(std::floor(std::log10(most)) + 1 - axis.first_);
    }
    axis.from_ = from;
    axis.to_ = to;
    return axis;
}

double Axis::pixel(double value) const {
    const double share = ((logarithmic_ ? std::log10(value) : value) - first_) / (steps_ * step_);
    return from_ + (to_ - from_) * std::clamp(share, 0.0, 1.0);
}

std::vector<Axis::Tick> Axis::ticks() const {
    std::vector<Tick> ticks;
    for (int i = 0; i <= steps_; ++i) {
        const double value = logarithmic_ ? std::pow(10.0, first_ + i) : i * step_;
        ticks.push_back({pixel(value), tick_text(value)});
    }
    return ticks;
}

// Okabe and Ito's palette for colour-blind readers, without its yellow, which white swallows.
std::string_view Canvas::colour(std::optional<std::size_t> style) {
    constexpr std::array<std::string_view, 7> palette{"#0072b2", "#d55e00", "#009e73", "#e69f00",
                                                      "#cc79a7", "#56b4e9", "#000000"};
    return style ? palette.at(*style % palette.size()) : "#8a93a1";
}

double Canvas::text_pixels(std::string_view text) {
    const auto broad = std::ranges::count_if(text, [](char c) {
        return (c >= 'A' && c <= 'Z') || c == 'm' || c == 'w' || c == '@' || c == '%';
    });
    return 8 * static_cast<double>(display_width(text)) + 5 * static_cast<double>(broad);
}

std::string Canvas::fitted(std::string_view label, double most_pixels) {
    std::string text = shortened(printable(label), 30);
    for (std::size_t columns = 29; text_pixels(text) > most_pixels; --columns) {
        text = shortened(text, columns);
    }
    return text;
}

Canvas::Canvas(const std::string& title, const std::string& subtitle, double height) {
    add(fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" )"
                    R"(height="{1}" role="img" font-family="system-ui, sans-serif" )"
                    R"(font-size="13">)",
                    width, height));
    add(fmt::format("<title>{}</title>", html(title)));
    add(R"(<rect width="100%" height="100%" fill="#fff"/>)");
    text(12, 26, title, "start", ink, R"( font-size="18" font-weight="600")");
    text(12, 47, shortened(printable(subtitle), 104), "start", grey);
}

void Canvas::line(double x1, double y1, double x2, double y2, std::string_view colour) {
    add(fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}"/>)", x1, y1, x2, y2,
                    colour));
}

void Canvas::text(double x, double y, std::string_view words, std::string_view anchor,
                  std::string_view colour, std::string_view attributes) {
    add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}"{}>{}</text>)", x, y,
                    anchor, colour, attributes, html(words)));
}

void Canvas::x_axis(const Axis& axis, const std::string& label, double bottom) {
    const std::vector<Axis::Tick> ticks = axis.ticks();
    for (const Axis::Tick& tick : ticks) {
        line(tick.pixel, top, tick.pixel, bottom, grid);
        text(tick.pixel, bottom + 19, tick.text, "middle", grey);
    }
    line(ticks.front().pixel, bottom, ticks.back().pixel, bottom, grey);
    text((ticks.front().pixel + ticks.back().pixel) / 2, bottom + 42, label, "middle");
}

} // namespace actimax::app
