#include "core/io/formats/binary.hpp"

#include "core/io/text/encoding.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <cstring>
#include <limits>

namespace actimax {
namespace {

/// As in PNG, a transfer that takes the file for text changes these bytes.
constexpr std::string_view magic = "\x89"
                                   "AMX\r\n\x1A\n";
constexpr std::uint64_t version = 1;
constexpr std::size_t preamble_bytes = 32;
constexpr std::uint64_t largest_catalogue = std::uint64_t{1} << 31U;

void put(std::string& bytes, std::uint64_t word) {
    bytes.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

void put(std::string& bytes, std::string_view text) {
    put(bytes, text.size());
    bytes += text;
}

void put(std::string& bytes, const std::optional<Fault>& fault) {
    put(bytes, fault ? fault->line() : 0);
    put(bytes, std::string_view(fault ? fault->what() : ""));
}

void require(bool holds) {
    if (!holds) {
        fail_damaged_binary("its catalogue is not valid");
    }
}

class Cursor {
public:
    explicit Cursor(std::string_view bytes) : bytes_(bytes) {}

    std::uint64_t word(std::uint64_t most = ~std::uint64_t{0}) {
        std::uint64_t word = 0;
        std::memcpy(&word, take(sizeof(word)).data(), sizeof(word));
        require(word <= most);
        return word;
    }

    std::string text() { return to_utf8(take(word())); }

    std::optional<Fault> fault() {
        const std::uint64_t line = word();
        const std::string cause = text();
        return cause.empty() ? std::nullopt
                             : std::optional(Fault(line, ColumnFaults::restored(cause)));
    }

    [[nodiscard]] bool at_end() const { return bytes_.empty(); }

private:
    std::string_view take(std::uint64_t size) {
        require(size <= bytes_.size());
        const std::string_view taken = bytes_.substr(0, size);
        bytes_.remove_prefix(size);
        return taken;
    }

    std::string_view bytes_;
};

/// Returns the catalogue's bytes, once their checksum holds.
std::string_view read_preamble(Input& input) {
    const auto peek = [&](std::size_t size) {
        const std::string_view bytes = input.peek(size);
        if (bytes.size() < size) {
            fail_cut_binary();
        }
        return bytes;
    };
    if (!is_binary_graph(input)) {
        throw Fault("this is not a binary graph; leave out " + mention("format") +
                    ", or write one with convert");
    }
    if (peek(magic.size()) != magic) {
        fail_damaged_binary("it was transferred as text");
    }
    Cursor preamble(peek(preamble_bytes).substr(magic.size()));
    const std::uint64_t written_by = preamble.word();
    if (written_by > version) {
        throw Fault(fmt::format("the binary graph has version {}, newer than this program's {}; "
                                "upgrade actimax, or convert the source again",
                                written_by, version));
    }
    require(written_by > 0);
    const std::uint64_t size = preamble.word(largest_catalogue);
    const std::uint64_t checksum = preamble.word();
    const std::uint64_t end = preamble_bytes + size;
    const std::string_view all = peek(end + padding_after(end));
    const std::string_view catalogue = all.substr(preamble_bytes, size);
    if (XXH3_64bits(catalogue.data(), size) != checksum ||
        all.find_first_not_of('\0', end) != std::string_view::npos) {
        fail_damaged_binary("its catalogue's checksum is wrong");
    }
    input.skip(all.size());
    return catalogue;
}

void check_sizes(const Catalogue& catalogue) {
    const std::vector<Section>& sections = catalogue.sections;
    const std::uint64_t nodes = sections[0].bytes / sizeof(std::uint64_t);
    const std::uint64_t arcs = sections[3].bytes / sizeof(NodeId);
    require(nodes >= 2 && nodes <= max_nodes && sections[0].bytes == nodes * sizeof(std::uint64_t));
    require(sections[2].bytes == (nodes + 1) * sizeof(ArcId));
    require(arcs >= 1 && sections[3].bytes == arcs * sizeof(NodeId));
    const Section* section = sections.data() + fixed_sections;
    for (const Column& column : catalogue.network.columns) {
        const std::uint64_t sums = section++->bytes;
        const std::uint64_t tries = section++->bytes;
        require(sums == (column.faults.as_amount ? 0 : arcs * sizeof(double)));
        require(column.faults.as_probability ? tries == 0
                                             : sums > 0 && (tries == 0 || tries == sums));
    }
}

} // namespace

bool is_binary_graph(Input& input) {
    return input.peek(4) == magic.substr(0, 4);
}

std::string encode_catalogue(const Network& network, const std::vector<Section>& sections) {
    std::string catalogue;
    put(catalogue, network.self_loops_dropped);
    put(catalogue, network.repeats_merged);
    put(catalogue, static_cast<std::uint64_t>(network.mirrored));
    put(catalogue, network.reciprocal ? 1U : 0U);
    put(catalogue, network.columns.size());
    for (const Column& column : network.columns) {
        put(catalogue, column.number);
        put(catalogue, std::string_view(column.name));
        put(catalogue, column.faults.as_amount);
        put(catalogue, column.faults.as_probability);
    }
    for (const Section& section : sections) {
        put(catalogue, section.bytes);
        put(catalogue, section.digest);
    }
    std::string bytes(magic);
    put(bytes, version);
    put(bytes, catalogue.size());
    put(bytes, XXH3_64bits(catalogue.data(), catalogue.size()));
    bytes += catalogue;
    return bytes.append(padding_after(bytes.size()), '\0');
}

Catalogue decode_catalogue(Input& input) {
    constexpr std::uint64_t largest_section = std::uint64_t{1} << 50U;
    const std::string_view bytes = read_preamble(input);
    const std::uint64_t end = preamble_bytes + bytes.size();
    Cursor cursor(bytes);
    Catalogue catalogue{.bytes = end + padding_after(end)};
    Network& network = catalogue.network;
    network.self_loops_dropped = cursor.word();
    network.repeats_merged = cursor.word();
    network.mirrored =
        static_cast<Mirrored>(cursor.word(static_cast<std::uint64_t>(Mirrored::all)));
    network.reciprocal = cursor.word(1) == 1;
    network.columns.resize(cursor.word(max_columns));
    for (Column& column : network.columns) {
        column.number = cursor.word();
        column.name = cursor.text();
        column.faults.as_amount = cursor.fault();
        column.faults.as_probability = cursor.fault();
    }
    catalogue.sections.resize(fixed_sections + 2 * network.columns.size());
    for (Section& section : catalogue.sections) {
        section.bytes = cursor.word(largest_section);
        section.digest = cursor.word();
    }
    require(cursor.at_end());
    check_sizes(catalogue);
    return catalogue;
}

bool labels_are_valid(const Labels& labels, std::size_t first, std::size_t last) {
    // Each label is held against the one before it, which starts where the one before that ends.
    const auto numbers = labels.numbers.slice(first - std::min<std::size_t>(first, 2), last);
    if (std::ranges::adjacent_find(numbers, std::greater_equal<>()) != numbers.end()) {
        return false;
    }
    if (labels.text.empty()) {
        return numbers.back() >> 63U == 0;
    }
    if (numbers.back() > labels.text.size()) {
        return false;
    }
    for (std::size_t node = first; node < last; ++node) {
        const std::string_view name = labels.name(node);
        if (name.empty() || !is_utf8(name) || name.find('\0') != std::string_view::npos ||
            (node > 0 && !label_less(labels.name(node - 1), name))) {
            return false;
        }
    }
    return true;
}

bool offsets_are_valid(const Network& network, ArcId arcs, std::size_t first, std::size_t last) {
    const Buffer<ArcId>& offsets = network.in_offsets;
    return offsets[0] == 0 && offsets[network.node_count()] == arcs &&
           std::ranges::is_sorted(offsets.slice(first, last + 1));
}

bool tails_are_valid(const Network& network, ArcId first, ArcId last) {
    const Buffer<ArcId>& offsets = network.in_offsets;
    const NodeId* tails = network.tails.held.data();
    const auto head_of = [&](ArcId arc) {
        return static_cast<NodeId>(std::ranges::upper_bound(offsets, arc) - offsets.begin() - 1);
    };
    const NodeId first_head = head_of(first);
    const NodeId more_heads = head_of(last - 1) - first_head;
    // Flat loops vectorise, as one for each short list would not. So count where the tails fail
    // to rise, and then take away the starts of lists.
    NodeId falls = 0;
    NodeId strangers = tails[first] >= network.node_count() ? 1 : 0;
    for (ArcId arc = first + 1; arc < last; ++arc) {
        falls += tails[arc] <= tails[arc - 1] ? 1 : 0;
        strangers += tails[arc] >= network.node_count() ? 1 : 0;
    }
    for (NodeId head = first_head + 1; head <= first_head + more_heads; ++head) {
        const ArcId arc = offsets[head];
        falls -= static_cast<NodeId>(arc != offsets[head - 1]) &
                 static_cast<NodeId>(tails[arc] <= tails[arc - 1]);
    }
    // Only a tail that is one of the range's heads can make a self-loop.
    constexpr ArcId group = 32;
    NodeId loops = 0;
    for (ArcId start = first; start < last; start += group) {
        const ArcId end = std::min(start + group, last);
        NodeId suspects = 0;
        for (ArcId arc = start; arc < end; ++arc) {
            suspects += tails[arc] - first_head <= more_heads ? 1 : 0;
        }
        for (ArcId arc = start; suspects > 0 && arc < end; ++arc) {
            const NodeId tail = tails[arc];
            loops +=
                tail - first_head <= more_heads && offsets[tail] <= arc && arc < offsets[tail + 1]
                    ? 1
                    : 0;
        }
    }
    return falls == 0 && strangers == 0 && loops == 0;
}

bool values_are_valid(std::span<const double> values, bool are_probabilities) {
    const double most = are_probabilities ? 1 : std::numeric_limits<double>::infinity();
    return std::ranges::all_of(values, [=](double value) { return value >= 0 && value <= most; });
}

void fail_damaged_binary(std::string_view detail) {
    throw Fault(fmt::format("the binary graph is damaged ({}); copy it again, or convert the "
                            "source again",
                            detail));
}

void fail_cut_binary() {
    throw Fault("the binary graph is cut short (truncated); copy it again, or convert the source "
                "again");
}

} // namespace actimax
