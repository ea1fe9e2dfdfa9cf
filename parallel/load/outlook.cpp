#include "parallel/load/outlook.hpp"

#include "parallel/runtime/run.hpp"

namespace actimax {
namespace {

/// A block of text with its entries, or a few hands to deal, and the rounding of arrays to pages.
constexpr double fixed_bytes = 12 << 20U;

// What a node takes at the peak of numbering, by the arrays of keys.cpp, numbering.cpp and
// label_order.cpp when they have just grown. A name also takes its text, two and a half times.
constexpr double dense_id_bytes = 24;
constexpr double sparse_id_bytes = 88;
constexpr double name_bytes = 130;
constexpr double name_copies = 2.5;

/// What a graph takes once its nodes are numbered, with `labels` bytes for those.
double after_numbering(const Loading& loading, const ArcTable& table, double nodes, double labels,
                       double records, double sorting) {
    const double arcs = loading.keeps_graph ? records * bytes_an_arc(table.weighting(), false) : 0;
    // Twice the room, since the index of the dealt records grows as the room shrinks.
    return labels + nodes * sizeof(ArcId) + std::max(arcs, 2 * sorting);
}

std::optional<double> entries_of_all(const ArcTable& table, ReadingPlace place) {
    const auto so_far = static_cast<double>(table.entries);
    if (place.ended || table.declared.claimed_entries) {
        return place.ended ? so_far
                           : std::max(so_far, static_cast<double>(*table.declared.claimed_entries));
    }
    if (place.size == 0) {
        return std::nullopt;
    }
    // Reading runs some blocks ahead of the table, so a start says little. A row of two ids of six
    // digits stands in, which gzip packs to a third or less.
    constexpr std::uint64_t telling_start = std::uint64_t{64} << 20U;
    const double usual_row = place.packed ? 4 : 14;
    const auto size = static_cast<double>(place.size);
    const double by_share = so_far * size / std::max(static_cast<double>(place.position), 1.0);
    return place.position >= telling_start
               ? by_share
               : std::max(place.position > 0 ? by_share : so_far, size / usual_row);
}

} // namespace

double bytes_an_arc(const Weighting& weighting, bool has_repeats) {
    using Rule = Weighting::Rule;
    constexpr double number = sizeof(double);
    double bytes = sizeof(NodeId) + (weighting.strength_column.empty() ? 0 : number);
    if (weighting.rule == Rule::trivalency) {
        bytes += 1.0 / Probabilities::levels_in_byte;
    } else if (!weighting.probability_column.empty()) {
        bytes += number * (weighting.rule == Rule::column && has_repeats ? 2 : 1);
    }
    return bytes;
}

void foresee(Loading& loading, const Weighting& weighting, double nodes, double arcs,
             double bytes) {
    // The sampler keeps a byte for each arc of unequal probability.
    const bool unequal =
        weighting.rule == Weighting::Rule::trivalency || !weighting.probability_column.empty();
    const double whole = bytes + fixed_bytes;
    loading.memory.use.whole = whole;
    loading.memory.use.partial = false;
    loading.memory.use.to_solve =
        loading.keeps_graph
            ? whole + (unequal ? arcs : 0) + first_result_bytes(nodes, loading.workers.count())
            : 0;
}

void foresee_numbered(Loading& loading, const Labels& labels, const ArcTable& table, double records,
                      double sorting) {
    const auto nodes = static_cast<double>(labels.numbers.size());
    const auto label_bytes = static_cast<double>(labels.bytes());
    foresee(loading, table.weighting(), nodes, records,
            static_cast<double>(table.charged()) +
                after_numbering(loading, table, nodes, label_bytes, records, sorting));
}

void foresee_text(Loading& loading, const ArcTable& table, bool mirrored, ReadingPlace place) {
    const std::optional<double> expected = entries_of_all(table, place);
    const double entries = expected.value_or(static_cast<double>(table.entries));
    const double scale = table.entries > 0 ? entries / static_cast<double>(table.entries) : 1;
    Key bits = 0;
    for (const Chunk& chunk : table.chunks) {
        bits |= chunk.integer_bits;
    }
    const auto names_so_far = static_cast<double>(table.names.bound());
    const bool dense = static_cast<double>(bits) <= 8 * entries;
    // A guess where nothing tells. Most social networks have more, so it errs on the safe side.
    constexpr double rows_a_node = 4;
    const double guess = names_so_far > 0 && place.ended ? names_so_far
                         : names_so_far == 0 && dense && bits > 0
                             ? std::min(static_cast<double>(bits), 2 * entries)
                             : std::max(2 * names_so_far, entries / rows_a_node);
    const std::optional<std::uint64_t> stated = table.declared.numbered_nodes
                                                    ? *table.declared.numbered_nodes
                                                    : table.declared.claimed_nodes;
    const double nodes = stated ? static_cast<double>(*stated) : guess;
    const double text =
        nodes * static_cast<double>(table.names.text_bytes()) / std::max(names_so_far, 1.0);
    const double each = names_so_far > 0 ? name_bytes : dense ? dense_id_bytes : sparse_id_bytes;
    const double records = entries * (mirrored ? 2 : 1);
    const double later =
        after_numbering(loading, table, nodes, nodes * sizeof(Key) + text, records, 0);
    foresee(loading, table.weighting(), nodes, records,
            scale * static_cast<double>(table.charged()) +
                std::max(nodes * each + name_copies * text, later));
    loading.memory.use.partial = !expected;
}

} // namespace actimax
