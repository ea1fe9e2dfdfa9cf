// Springs and charges find the shape, in units in which each vertex has an area of about 1. That is
// stretched to the frame, and whatever overlaps there is then pushed apart. The strengths were
// chosen by eye, on graphs of 30 to a million nodes.

#include "report/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace actimax::app {
namespace {

constexpr int shaping_steps = 300;
constexpr int parting_steps = 200;
/// Keeps a divisor above 0.
constexpr double tiny = 1e-6;

/// Against a charge of 1 for each vertex.
constexpr double parent_spring = 1.7;
constexpr double other_spring = 0.7;
constexpr double root_charge = 3;

/// The golden angle spreads any number of points evenly.
Place spiral(std::size_t index, double radius) {
    return std::polar(radius, static_cast<double>(index) * std::numbers::pi * (3 - std::sqrt(5.0)));
}

double length(Place offset) {
    return std::sqrt(std::norm(offset));
}

/// Roots far apart, and each other vertex beside its parent, so that no trees start entangled.
std::vector<Place> first_places(const Network& network) {
    const auto count = static_cast<double>(network.vertices.size());
    const double roots = count - static_cast<double>(network.links.size());
    std::vector<Place> places;
    for (const Network::Vertex& vertex : network.vertices) {
        const std::size_t index = places.size();
        if (!vertex.parent) {
            places.push_back(spiral(
                index,
                std::sqrt(count / roots * (static_cast<double>(index) + 0.5) / std::numbers::pi)));
            continue;
        }
        const Place from = places[*vertex.parent];
        const std::optional<std::size_t> grandparent = network.vertices[*vertex.parent].parent;
        places.push_back(from + spiral(index, 0.2) +
                         (grandparent ? from - places[*grandparent] : 0));
    }
    return places;
}

void pull(std::span<const Network::Link> links, double strength, std::span<const Place> places,
          std::span<Place> forces) {
    for (const Network::Link& link : links) {
        const Place force = strength * (places[link.head] - places[link.tail]);
        forces[link.tail] += force;
        forces[link.head] -= force;
    }
}

/// A vertex that lies on a line would seem to be joined to it.
void clear_of(std::span<const Network::Link> links, std::span<const Place> places,
              std::span<Place> forces) {
    constexpr double clearance = 0.35;
    constexpr double strength = 5;
    for (const auto& [tail, head, chance] : links) {
        const Place line = places[head] - places[tail];
        for (std::size_t vertex = 0; vertex < places.size(); ++vertex) {
            const Place offset = places[vertex] - places[tail];
            const double along = (offset * std::conj(line)).real() / (std::norm(line) + tiny);
            const Place aside = offset - along * line;
            if (vertex != tail && vertex != head && along > 0 && along < 1 &&
                length(aside) < clearance) {
                const Place force = aside * (strength * (clearance / (length(aside) + tiny) - 1));
                forces[vertex] += force;
                forces[tail] -= (1 - along) * force;
                forces[head] -= along * force;
            }
        }
    }
}

/// Charges that repel as 1/distance, in a pull to the middle that grows with distance, settle at
/// an even density.
std::vector<Place> shape(const Network& network, double aspect) {
    std::vector<Place> places = first_places(network);
    const std::size_t count = places.size();
    std::vector<double> charges;
    charges.reserve(count);
    for (const Network::Vertex& vertex : network.vertices) {
        charges.push_back(vertex.parent ? 1 : root_charge);
    }
    // Among many vertices the other arcs would pull every tree into one knot.
    const double other_strength =
        other_spring * std::min(1.0, std::pow(30.0 / static_cast<double>(count), 2));
    for (int step = 0; step < shaping_steps; ++step) {
        std::vector<Place> forces(count);
        for (std::size_t a = 0; a < count; ++a) {
            forces[a] -= charges[a] * Place(places[a].real() / aspect, places[a].imag());
            for (std::size_t b = 0; b < a; ++b) {
                const Place offset = places[a] - places[b];
                const Place force = offset * (charges[a] * charges[b] / std::numbers::pi /
                                              (std::norm(offset) + tiny));
                forces[a] += force;
                forces[b] -= force;
            }
        }
        pull(network.links, parent_spring, places, forces);
        pull(network.other_links, other_strength, places, forces);
        if (count <= few_vertices && step > shaping_steps / 2) {
            clear_of(network.links, places, forces);
            clear_of(network.other_links, places, forces);
        }
        const double stride = 0.3 * (shaping_steps - step) / shaping_steps;
        for (std::size_t a = 0; a < count; ++a) {
            places[a] += forces[a] * (stride / std::max(length(forces[a]), 3.0));
        }
    }
    return places;
}

void stretch(std::span<Place> places, Place frame) {
    constexpr double margin = 26;
    // A disc becomes a square with round corners, which wastes less of the frame.
    for (Place& place : places) {
        const double x = place.real() * place.real();
        const double y = place.imag() * place.imag();
        place *= std::sqrt((x + y + tiny) / (std::hypot(x, y) + tiny));
    }
    const auto [left, right] = std::ranges::minmax(places, {}, [](Place p) { return p.real(); });
    const auto [top, bottom] = std::ranges::minmax(places, {}, [](Place p) { return p.imag(); });
    const Place middle((left + right).real() / 2, (top + bottom).imag() / 2);
    const double across = (frame.real() - 2 * margin) / std::max((right - left).real(), 1.0);
    const double down = (frame.imag() - 2 * margin) / std::max((bottom - top).imag(), 1.0);
    constexpr double most_distortion = 1.4;
    for (Place& place : places) {
        place =
            frame / 2.0 + Place((place - middle).real() * std::min(across, most_distortion * down),
                                (place - middle).imag() * std::min(down, most_distortion * across));
    }
}

/// A rectangle with round corners: all that is within `radius` of a box.
struct Blot {
    std::size_t vertex = 0;
    double drop = 0; ///< From the vertex down to its middle.
    double half_width = 0;
    double radius = 0;
};

std::vector<Blot> blots_of(std::span<const Footprint> footprints) {
    constexpr double half_line = Footprint::label_height / 2;
    std::vector<Blot> blots;
    for (std::size_t vertex = 0; vertex < footprints.size(); ++vertex) {
        const auto [radius, label_width] = footprints[vertex];
        blots.push_back({vertex, 0, 0, radius});
        if (label_width > 0) {
            blots.push_back({vertex, radius + half_line, std::max(0.0, label_width / 2 - half_line),
                             half_line});
        }
    }
    return blots;
}

/// Returns whether the two overlapped.
bool part(const Blot& a, const Blot& b, std::span<Place> places) {
    constexpr double gap = 3;
    const Place apart = places[a.vertex] - places[b.vertex] + Place(0, a.drop - b.drop);
    const double beyond = std::max(0.0, std::abs(apart.real()) - a.half_width - b.half_width);
    const Place offset(std::copysign(beyond, apart.real()), apart.imag());
    const double distance = length(offset);
    const double overlap = a.radius + b.radius + gap - distance;
    if (a.vertex == b.vertex || overlap < gap / 4) {
        return false;
    }
    // A little of the line between the vertices frees a disc that is caught above a label.
    const Place between = places[a.vertex] - places[b.vertex] + spiral(a.vertex, 0.1);
    const Place away =
        offset / (distance + tiny) + 0.5 * Place(between.real(), 0) / length(between);
    places[a.vertex] += away * (overlap / 2);
    places[b.vertex] -= away * (overlap / 2);
    return true;
}

} // namespace

std::vector<Place> lay_out(const Network& network, std::span<const Footprint> footprints,
                           Place frame) {
    std::vector<Place> places = shape(network, frame.real() / frame.imag());
    stretch(places, frame);
    const std::vector<Blot> blots = blots_of(footprints);
    bool crowded = true;
    for (int step = 0; crowded && step < parting_steps; ++step) {
        crowded = false;
        for (std::size_t a = 0; a < blots.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) {
                crowded |= part(blots[a], blots[b], places);
            }
        }
        for (const auto& [vertex, drop, half_width, radius] : blots) {
            const Place inside(
                std::clamp(places[vertex].real(), half_width + radius,
                           frame.real() - half_width - radius),
                std::clamp(places[vertex].imag(), radius - drop, frame.imag() - radius - drop));
            crowded |= inside != places[vertex];
            places[vertex] = inside;
        }
    }
    return places;
}

} // namespace actimax::app
