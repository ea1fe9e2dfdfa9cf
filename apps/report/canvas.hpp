#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

/// Places values between two pixel positions, with round ticks that span them.
class Axis {
public:
    /// From 0 up to at least `most`.
    static Axis linear(double most, double from, double to, double least_step = 0);
    static Axis logarithmic(double least, double most, double from, double to);

    struct Tick {
        double pixel;
        std::string text;
    };

    [[nodiscard]] double pixel(double value) const;
    [[nodiscard]] std::vector<Tick> ticks() const;

private:
    Axis() = default;

    bool logarithmic_ = false;
    double first_ = 0; ///< This and the step are exponents on a logarithmic axis.
    double step_ = 1;
    int steps_ = 1;
    double from_ = 0;
    double to_ = 0;
};

/// An SVG drawing under a title.
class Canvas {
public:
    static constexpr double width = 760;
    static constexpr double top = 70; ///< Where the heading ends.
    static constexpr std::string_view ink = "#1c2430";
    static constexpr std::string_view grey = "#667080";
    static constexpr std::string_view grid = "#e4e8ee";

    /// The colour of a style, or grey.
    static std::string_view colour(std::optional<std::size_t> style);

    /// An estimate from above, since the reader's font is not known.
    static double text_pixels(std::string_view text);
    /// A label made printable, and cut to a width.
    static std::string fitted(std::string_view label, double most_pixels);

    Canvas(const std::string& title, const std::string& subtitle, double height);

    void add(const std::string& element) { svg_ += element + "\n"; }
    void line(double x1, double y1, double x2, double y2, std::string_view colour);
    /// `anchor` is start, middle or end.
    void text(double x, double y, std::string_view words, std::string_view anchor,
              std::string_view colour = ink, std::string_view attributes = "");
    /// Grid lines from `bottom` up to the heading, with the ticks and the label under them.
    void x_axis(const Axis& axis, const std::string& label, double bottom);

    [[nodiscard]] std::string finish() const { return svg_ + "</svg>\n"; }

private:
    std::string svg_;
};

} // namespace actimax::app
