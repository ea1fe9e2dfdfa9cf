#pragma once

#include <cstdint>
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
    /// From at most `least`, which is less than `most`.
    static Axis between(double least, double most, double from, double to, double least_step = 0);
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

/// Where a drawing will be seen.
struct Sheet {
    /// Else it fits a phone, or one column of a paper, where its text comes to 8 points at a width
    /// of 84 mm.
    bool is_wide = true;
    bool is_file = false; ///< Then it needs a heading, which a report sets as text.
};

/// An SVG drawing.
class Canvas {
public:
    static constexpr double page_width = 760;
    static constexpr std::string_view ink = "#1c2430";
    static constexpr std::string_view grey = "#667080";
    static constexpr std::string_view grid = "#e4e8ee";

    /// The colour of a style, or grey.
    static std::string_view colour(std::optional<std::size_t> style);

    /// An estimate from above, since the reader's font is not known.
    static double text_pixels(std::string_view text);
    /// A label made printable, and cut to a width.
    static std::string fitted(std::string_view label, double most_pixels);

    Canvas(Sheet sheet, const std::string& title, const std::string& subtitle);

    [[nodiscard]] double width() const { return sheet_.is_wide ? page_width : 380; }
    /// Where the heading ends.
    [[nodiscard]] double top() const { return top_; }

    void add(const std::string& element) { body_ += element + "\n"; }
    void line(double x1, double y1, double x2, double y2, std::string_view colour);
    /// `anchor` is start, middle or end.
    void text(double x, double y, std::string_view words, std::string_view anchor,
              std::string_view colour = ink, std::string_view attributes = "");
    /// Grid lines from `bottom` up to the heading, with the ticks and the label under them.
    void x_axis(const Axis& axis, const std::string& label, double bottom);
    /// Grid lines from `left` to `right`, with the ticks and the label beside them.
    void y_axis(const Axis& axis, const std::string& label, double left, double right);

    [[nodiscard]] std::string finish(double height) const;

private:
    Sheet sheet_;
    double top_ = 12;
    std::string body_;
};

} // namespace actimax::app
