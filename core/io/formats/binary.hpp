#pragma once

// The binary graph, whose layout docs/input.md gives: a preamble, a catalogue, and then the arrays
// of a Network, each aligned so that it can be mapped in place.

#include "core/io/assembly/network.hpp"
#include "core/io/text/input.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace actimax {

inline constexpr std::size_t section_alignment = 64;

/// One array in the file.
struct Section {
    std::uint64_t bytes = 0;
    std::uint64_t digest = 0;
};

/// The sections that every file starts with. Each column's sums and tries follow.
inline constexpr std::size_t fixed_sections = 4;

/// Calls `visit` with each array of a network, in the order of the sections.
template <typename AnyNetwork, typename Visit>
void for_each_array(AnyNetwork& network, Visit visit) {
    visit(network.labels.numbers);
    visit(network.labels.text);
    visit(network.in_offsets);
    visit(network.tails);
    for (auto& column : network.columns) {
        visit(column.sums);
        visit(column.tries);
    }
}

constexpr std::uint64_t padding_after(std::uint64_t bytes) {
    return (section_alignment - bytes % section_alignment) % section_alignment;
}

bool is_binary_graph(Input& input);

/// The preamble and the catalogue, padded to where the first section starts.
std::string encode_catalogue(const Network& network, const std::vector<Section>& sections);

struct Catalogue {
    Network network; ///< All but its arrays.
    std::vector<Section> sections;
    std::uint64_t bytes = 0;
};

/// Reads up to the first section, and checks that the sections' sizes fit each other.
Catalogue decode_catalogue(Input& input);

// Checks of what a checksum cannot show: that the writer kept the rules. They take a range of nodes
// or arcs, so that threads can share them.
bool labels_are_valid(const Labels& labels, std::size_t first, std::size_t last);
bool offsets_are_valid(const Network& network, ArcId arcs, std::size_t first, std::size_t last);
/// Needs valid offsets and held tails, and looks at no tail outside the range.
bool tails_are_valid(const Network& network, ArcId first, ArcId last);
bool values_are_valid(std::span<const double> values, bool are_probabilities);

[[noreturn]] void fail_damaged_binary(std::string_view detail);
[[noreturn]] void fail_cut_binary();

} // namespace actimax
