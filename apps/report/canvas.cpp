#include "report/canvas.hpp"

#include "output/escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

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

/// Broken between words into lines of at most so many columns.
std::vector<std::string> wrapped(const std::string& text, std::size_t columns) {
    std::vector<std::string> lines;
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        if (!lines.empty() && display_width(lines.back()) + display_width(word) < columns) {
            lines.back() += " " + word;
        } else {
            lines.push_back(shortened(word, columns));
        }
    }
    return lines;
}

} // namespace

Axis Axis::linear(double most, double from, double to, double least_step) {
    return between(0, most > 1e-300 && most < 1e300 ? most : 1, from, to, least_step);
}

Axis Axis::between(double least, double most, double from, double to, double least_step) {
    // Room for a label of five characters, or of seven where they differ only in their last digits.
    const double tick_pixels = least > 0 ? 64 : 38;
    const double most_steps = std::clamp(std::abs(to - from) / tick_pixels, 2.0, 7.0);
    const double power = std::pow(10.0, std::floor(std::log10((most - least) / most_steps)));
    const double wanted = (most - least) / most_steps / power;
    Axis axis;
    axis.step_ = std::max(least_step, power * (wanted <= 2 ? 2 : wanted <= 5 ? 5 : 10));
    axis.first_ = axis.step_ * std::floor(least / axis.step_);
    axis.steps_ =
        std::max(1, static_cast<int>(std::ceil((most - axis.first_) / axis.step_ - 1e-9)));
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
        const double value = logarithmic_ ? std::pow(10.0, first_ + i) : first_ + i * step_;
        ticks.push_back({pixel(value), tick_text(value)});
    }
    return ticks;
}

// Okabe and Ito's palette for colour-blind readers, without its yellow, which white swallows, and
// then dark ones of Paul Tol's.
std::string_view Canvas::colour(std::optional<std::size_t> style) {
    constexpr std::array<std::string_view, 11> palette{"#0072b2", "#d55e00", "#009e73", "#e69f00",
                                                       "#cc79a7", "#000000", "#56b4e9", "#882255",
                                                       "#117733", "#999933", "#332288"};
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

Canvas::Canvas(Sheet sheet, const std::string& title, const std::string& subtitle) : sheet_(sheet) {
    add(fmt::format("<title>{}</title>", html(title)));
    add(R"(<rect width="100%" height="100%" fill="#fff"/>)");
    if (!sheet.is_file) {
        return;
    }
    text(6, 18, title, "start", ink, R"( font-size="14" font-weight="bold")");
    top_ = 36;
    for (const std::string& part : wrapped(printable(subtitle), sheet.is_wide ? 104 : 52)) {
        text(6, top_, part, "start", grey);
        top_ += 16;
    }
}

std::string Canvas::finish(double height) const {
    return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" )"
                       R"(width="{0}" height="{1}" role="img" font-family="{2}, sans-serif" )"
                       "font-size=\"13\">\n{3}</svg>\n",
                       width(), height, sheet_.is_file ? "Helvetica, Arial" : "system-ui", body_);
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
        line(tick.pixel, top_, tick.pixel, bottom, grid);
        text(tick.pixel, bottom + 19, tick.text, "middle", grey);
    }
    line(ticks.front().pixel, bottom, ticks.back().pixel, bottom, grey);
    text((ticks.front().pixel + ticks.back().pixel) / 2, bottom + 42, label, "middle");
}

void Canvas::y_axis(const Axis& axis, const std::string& label, double left, double right) {
    const std::vector<Axis::Tick> ticks = axis.ticks();
    for (const Axis::Tick& tick : ticks) {
        line(left, tick.pixel, right, tick.pixel, grid);
        text(left - 8, tick.pixel + 4.5, tick.text, "end", grey);
    }
    text(-(ticks.front().pixel + ticks.back().pixel) / 2, sheet_.is_wide ? 22 : 15, label, "middle",
         ink, R"svg( transform="rotate(-90)")svg");
}

} // namespace actimax::app
