#include "report/network_figure.hpp"

#include "output/escape.hpp"
#include "output/numbers.hpp"
#include "report/canvas.hpp"
#include "report/layout.hpp"
#include "report/network_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax::app {
namespace {

using Vertex = Network::Vertex;

constexpr double legend_room = 66;

// These two are painted first, so that only their outer half shows, clear of any shade.
constexpr std::string_view funded_ring =
    R"(stroke="#e66a10" stroke-width="5" paint-order="stroke")";
constexpr std::string_view given_ring =
    R"(stroke="#00b383" stroke-width="6" stroke-dasharray="4 2" paint-order="stroke")";
constexpr std::string_view target_ring = R"(stroke="#d55e00" stroke-width="1.2")";
constexpr std::string_view plain_ring = R"(stroke="#5b6b80" stroke-width="0.6")";
constexpr std::string_view action_fill = "#fbe3cf";

/// From nearly white to dark blue, or to dark grey outside the audience.
std::string shade(double depth, bool in_audience = true) {
    using Ramp = std::array<std::array<double, 3>, 3>;
    constexpr Ramp blues{{{244, 249, 254}, {88, 164, 214}, {6, 52, 112}}};
    constexpr Ramp greys{{{250, 250, 250}, {190, 190, 190}, {110, 110, 110}}};
    const Ramp& ramp = in_audience ? blues : greys;
    const std::size_t half = depth < 0.5 ? 0 : 1;
    std::string colour = "#";
    for (std::size_t channel = 0; channel < 3; ++channel) {
        colour +=
            fmt::format("{:02x}", std::lround(std::lerp(ramp.at(half).at(channel),
                                                        ramp.at(half + 1).at(channel),
                                                        2 * depth - static_cast<double>(half))));
    }
    return colour;
}

/// The chance that gets the darkest shade, so that small chances can be told apart too. The
/// quarters of each are whole percentages.
double darkest_chance(const Network& network) {
    double most = 0;
    for (const Vertex& vertex : network.vertices) {
        most = std::max(most, vertex.reach.value_or(NodeReach{}).active);
    }
    constexpr std::array tops{0.04, 0.08, 0.2, 0.4, 1.0};
    return *std::lower_bound(tops.begin(), tops.end() - 1, most);
}

void draw_mark(Canvas& canvas, Place at, double radius, bool square, std::string_view fill,
               std::string_view ring, std::string_view title) {
    // A square of this side has the disc's area, and its round corners barely pass the disc.
    const double side = 1.77 * radius;
    const std::string outline =
        square ? fmt::format(R"(rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="3")",
                             at.real() - side / 2, at.imag() - side / 2, side, side)
               : fmt::format(R"(circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}")", at.real(), at.imag(),
                             radius);
    canvas.add(fmt::format(R"(<{} fill="{}" {}><title>{}</title></{}>)", outline, fill, ring,
                           html(title), square ? "rect" : "circle"));
}

constexpr double picture_margin = 12;

bool is_funded(const Vertex& vertex) {
    return vertex.funding() > 0;
}

/// Each vertex's label, room and place within a frame.
struct Arrangement {
    Place frame;
    std::vector<std::string> labels{};
    std::vector<Footprint> footprints{};
    std::vector<Place> places{};
};

Arrangement arrange(const Network& network) {
    const std::vector<Vertex>& vertices = network.vertices;
    const bool few = vertices.size() <= few_vertices;
    const double most = std::ranges::max(vertices, {}, &Vertex::funding).funding();
    const auto funded = static_cast<double>(std::ranges::count_if(vertices, is_funded));
    const double plain = few ? 7 : 4.5;
    const double largest = std::clamp(85 / std::sqrt(funded), 2 * plain, 20.0);
    const double widest_label = vertices.size() <= 20 || (!few && funded <= 20) ? 180 : 125;
    Arrangement made{{Canvas::page_width - 2 * picture_margin,
                      std::min(660.0, 150 + 56 * std::sqrt(vertices.size()))}};
    for (const Vertex& vertex : vertices) {
        // Few enough labels to read: those of the roots, unless all fit.
        made.labels.push_back(few || !vertex.parent ? Canvas::fitted(vertex.shown(), widest_label)
                                                    : "");
        made.footprints.push_back(
            {is_funded(vertex) ? std::max(plain, largest * std::sqrt(vertex.funding() / most))
                               : plain * (vertex.in_audience ? 1 : 0.75),
             (is_funded(vertex) ? 1.05 : 0.9) * Canvas::text_pixels(made.labels.back())});
    }
    made.places = lay_out(network, made.footprints, made.frame);
    return made;
}

class Picture {
public:
    Picture(const Network& network, const Arrangement& arrangement, Canvas canvas)
        : network_(network), vertices_(network.vertices), few_(vertices_.size() <= few_vertices),
          frame_(arrangement.frame), canvas_(std::move(canvas)), labels_(arrangement.labels),
          footprints_(arrangement.footprints), places_(arrangement.places) {
        for (Place& place : places_) {
            place += Place(picture_margin, canvas_.top());
        }
    }

    std::string svg() {
        for (const Network::Link& link : network_.other_links) {
            draw_link(link, few_ ? "#c9d1dc" : "#e2e7ee", 0.8);
        }
        for (const Network::Link& link : network_.links) {
            draw_link(link, vertices_[link.tail].reach ? "#7d8ba0" : "#eeb07e", 0.7 + link.chance);
        }
        for (std::size_t index = 0; index < vertices_.size(); ++index) {
            draw_vertex(index);
        }
        for (std::size_t index = 0; index < vertices_.size(); ++index) {
            draw_label(index);
        }
        draw_legend(canvas_.top() + frame_.imag() + 24);
        return canvas_.finish(canvas_.top() + frame_.imag() + legend_room);
    }

private:
    void draw_link(const Network::Link& link, std::string_view colour, double width) {
        const Place from = places_[link.tail];
        const Place along = std::polar(1.0, std::arg(places_[link.head] - from));
        const Place to = places_[link.head] - along * (footprints_[link.head].radius + 1);
        const auto point = [](Place at) {
            return fmt::format("{:.1f} {:.1f}", at.real(), at.imag());
        };
        const std::string arrowhead = fmt::format("L{}L{}L{}", point(to - along * Place(5.5, 2)),
                                                  point(to - along * Place(5.5, -2)), point(to));
        canvas_.add(fmt::format(
            R"(<path d="M{0}L{1}{2}" stroke="{3}" fill="{3}" stroke-width="{4:.1f}" stroke-linejoin="round"/>)",
            point(from), point(to), few_ ? "M" + point(to) + arrowhead : "", colour, width));
    }

    void draw_vertex(std::size_t index) {
        const Vertex& vertex = vertices_[index];
        const std::string_view ring = vertex.amount > 0   ? funded_ring
                                      : vertex.given > 0  ? given_ring
                                      : is_target(vertex) ? target_ring
                                                          : plain_ring;
        draw_mark(canvas_, places_[index], footprints_[index].radius, !vertex.reach,
                  vertex.reach ? shade(vertex.reach->active / darkest_, vertex.in_audience)
                               : std::string(action_fill),
                  ring, tooltip(vertex));
    }

    static bool is_target(const Vertex& vertex) {
        return !is_funded(vertex) && vertex.reach && vertex.reach->seeded > 0;
    }

    void draw_label(std::size_t index) {
        if (labels_[index].empty()) {
            return;
        }
        const bool funded = is_funded(vertices_[index]);
        canvas_.text(
            places_[index].real(),
            places_[index].imag() + footprints_[index].radius + Footprint::label_height - 1,
            labels_[index], "middle", funded ? Canvas::ink : "#465060",
            fmt::format(
                R"( font-size="11" font-weight="{}" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke")",
                funded ? 600 : 400));
    }

    /// The shades on one line, and under them a key to each kind of mark that occurs.
    void draw_legend(double y) {
        double x = picture_margin;
        const auto words = [&](std::string_view text) {
            canvas_.text(x, y + 4, text, "start", Canvas::grey, R"( font-size="12")");
            x += 0.8 * Canvas::text_pixels(text) + 14;
        };
        const auto key = [&](std::string_view text, std::string_view fill, std::string_view ring,
                             bool square = false) {
            draw_mark(canvas_, {x + 7, y}, ring == plain_ring ? 6 : 5, square, fill, ring, text);
            x += 19;
            words(text);
        };
        const auto occurs = [&](auto kind) { return std::ranges::any_of(vertices_, kind); };
        words("chance of being active");
        for (const double depth : {0.0, 0.25, 0.5, 0.75, 1.0}) {
            key(percent(depth * darkest_), shade(depth), plain_ring);
        }
        if (occurs([](const Vertex& vertex) { return !vertex.in_audience; })) {
            key("grey: not in the audience", shade(0.5, false), plain_ring);
        }
        x = picture_margin;
        y += 24;
        if (occurs([](const Vertex& vertex) { return vertex.amount > 0; })) {
            key("funded, sized by amount", "#fff", funded_ring);
        }
        if (occurs([](const Vertex& vertex) { return vertex.amount == 0 && vertex.given > 0; })) {
            key("funded before", "#fff", given_ring);
        }
        if (occurs([](const Vertex& vertex) { return !vertex.reach; })) {
            key("action with many targets", action_fill, funded_ring, true);
        }
        if (occurs(is_target)) {
            key("one of its targets", "#fff", target_ring);
        }
    }

    const Network& network_;
    const std::vector<Vertex>& vertices_;
    bool few_;
    double darkest_ = darkest_chance(network_);
    Place frame_;
    Canvas canvas_;
    const std::vector<std::string>& labels_;
    const std::vector<Footprint>& footprints_;
    std::vector<Place> places_;
};

} // namespace

Page::Figure network_figure(const Network& network, const Graph& graph) {
    const auto funded =
        static_cast<std::size_t>(std::ranges::count_if(network.vertices, is_funded));
    const std::string title = "Whom the plan reaches";
    const std::string subtitle = fmt::format(
        "{} funded, and {} whom they most likely reach, in a graph of {}.",
        funded < network.funded ? fmt::format("{} of the {}", funded, grouped(network.funded))
                                : grouped(funded),
        network.vertices.size() - funded, counted(graph.node_count(), "node"));
    // Its labels need the width of a page, in a paper too.
    const Arrangement arrangement = arrange(network);
    const auto svg = [&](Sheet sheet) {
        return Picture(network, arrangement, Canvas(sheet, title, subtitle)).svg();
    };
    return {{title, subtitle, "network", svg({}), "", svg({.is_file = true})},
            fmt::format("A dark line is a likely way in, and a faint one another arc. Chances are "
                        "from {}. Point at a mark for its name and numbers.",
                        counted(network.runs, "simulated campaign")),
            vertex_table(network)};
}

} // namespace actimax::app
