#include "parallel/load/numbering.hpp"

#include "parallel/load/sort.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>

namespace actimax {
namespace {

bool holds(const Buffer<Key>& keys, Key key) {
    return std::binary_search(keys.begin(), keys.end(), key);
}

void take_as_arc(const FirstLine& first, Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    ArcBatch batch;
    batch.add(first.nodes, first.arcs);
    for (std::size_t kept = 0; kept < table.kept.size(); ++kept) {
        batch.add_value(kept, "", first.line);
    }
    const std::size_t others = table.chunks.size();
    table.append(table.store(batch));
    // Back in the input's order, which is often sorted.
    std::ranges::rotate(table.chunks, table.chunks.begin() + static_cast<std::ptrdiff_t>(others));
    for (const Key key : {first.nodes, first.arcs}) {
        if (!holds(keys, key)) {
            Buffer<Key> more = loading.ledger.allocate<Key>(checked_node_count(keys.size() + 1));
            std::merge(keys.begin(), keys.end(), &key, &key + 1, more.begin());
            loading.ledger.release(keys);
            keys = std::move(more);
        }
    }
}

/// Decides whether a first line "n m" gives the counts, and completes `keys` either way.
void settle_first_line(Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    const FirstLine first = *table.declared.first_line;
    const Key lowest = holds(keys, 0) ? 0 : 1;
    const bool ids_in_range = !keys.empty() && keys[keys.size() - 1] < lowest + first.nodes;
    const bool nodes_fit = ids_in_range || keys.size() == first.nodes;
    // An undirected graph may list each of its m edges both ways.
    const bool arcs_fit =
        first.arcs > 0 && (table.entries == first.arcs || table.entries == 2 * first.arcs);
    if (first.is_size && !arcs_fit) {
        check_entry_count(first.arcs, table.entries, "arcs");
    }
    if (first.is_size && !nodes_fit) {
        throw Fault(first.line, fmt::format("the size line promises {} nodes, which the {} ids "
                                            "below do not fit; correct it, or pass --size-line no",
                                            first.nodes, keys.size()));
    }
    // A count far beyond the nodes that have arcs is as likely to be a large id.
    const bool doubtful = (holds(keys, first.nodes) && holds(keys, first.arcs)) ||
                          first.nodes > 1000 + 16 * keys.size();
    if (first.is_size || (nodes_fit && arcs_fit && !doubtful)) {
        if (!first.is_size) {
            table.notices.push_back(fmt::format("line {} was taken as the counts of nodes and "
                                                "arcs; if it is an arc, pass --size-line no",
                                                first.line));
        }
        if (keys.size() < first.nodes) {
            loading.ledger.release(keys);
            keys = key_range(lowest, checked_node_count(first.nodes, first.line), loading);
        }
        return;
    }
    const bool cut_short = ids_in_range && first.arcs > table.entries && first.arcs > first.nodes;
    if ((nodes_fit && arcs_fit) || cut_short || !table.columns.empty()) {
        table.notices.push_back(fmt::format("line {} was read as an arc, but could give the counts "
                                            "of nodes and arcs; decide with --size-line yes|no",
                                            first.line));
    }
    take_as_arc(first, keys, table, loading);
}

void check_claims(ArcTable& table, std::uint64_t nodes) {
    const std::uint64_t claimed_nodes = table.declared.claimed_nodes.value_or(nodes);
    const std::uint64_t claimed_entries = table.declared.claimed_entries.value_or(table.entries);
    if (claimed_nodes != nodes ||
        (claimed_entries != table.entries && 2 * claimed_entries != table.entries)) {
        table.notices.push_back(
            fmt::format("the header gives {} nodes and {} edges, but the file holds {} and {}; "
                        "check that it is complete",
                        claimed_nodes, claimed_entries, nodes, table.entries));
    }
}

/// A node's key, and the key of the label that it shows.
struct Titled {
    Key key;
    Key label;
};

/// Spells keys, with room for one that is an integer.
class Speller {
public:
    explicit Speller(const Names& names) : names_(names) {}

    std::string_view operator()(Key key) {
        if (key >= name_bit) {
            return names_.name(key);
        }
        return {digits_.data(), std::to_chars(digits_.begin(), digits_.end(), key).ptr};
    }

private:
    const Names& names_;
    std::array<char, 20> digits_{};
};

/// Orders the nodes by label. Returns false if two have the same.
bool sort_by_label(Buffer<Titled>& nodes, const Names& names, Loading& loading) {
    sort_in_parallel(nodes, loading, [&](const Titled& left, const Titled& right) {
        return (left.label | right.label) < name_bit
                   ? left.label < right.label
                   : label_less(Speller(names)(left.label), Speller(names)(right.label));
    });
    return std::ranges::adjacent_find(nodes, {}, &Titled::label) == nodes.end();
}

Labels spell_labels(const Buffer<Titled>& nodes, const Names& names, Ledger& ledger) {
    Labels labels{.numbers = ledger.allocate<std::uint64_t>(nodes.size())};
    if (std::ranges::all_of(nodes, [](const Titled& node) { return node.label < name_bit; })) {
        std::ranges::transform(nodes, labels.numbers.begin(), &Titled::label);
        return labels;
    }
    Speller spell(names);
    std::uint64_t length = 0;
    for (std::size_t node = 0; node < nodes.size(); ++node) {
        labels.numbers[node] = length += spell(nodes[node].label).size();
    }
    labels.text = ledger.allocate<char>(length);
    char* next = labels.text.data();
    for (const Titled& node : nodes) {
        next = std::ranges::copy(spell(node.label), next).out;
    }
    return labels;
}

/// Reorders ascending `keys` to follow their labels, and returns those.
Labels order_by_label(Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    Buffer<Titled> nodes = loading.ledger.allocate<Titled>(keys.size());
    const auto untitled = [](Key key) { return Titled{key, key}; };
    std::ranges::transform(keys, nodes.begin(), untitled);
    for (const auto& [key, title] : table.declared.titles) {
        nodes[std::ranges::lower_bound(keys, key) - keys.begin()].label = title;
    }
    if (!sort_by_label(nodes, table.names, loading)) {
        table.notices.emplace_back("some nodes share a label, so all are known by their ids");
        std::ranges::transform(keys, nodes.begin(), untitled);
        sort_by_label(nodes, table.names, loading);
    }
    std::ranges::transform(nodes, keys.begin(), &Titled::key);
    Labels labels = spell_labels(nodes, table.names, loading.ledger);
    loading.ledger.release(nodes);
    return labels;
}

} // namespace

Numbering::Numbering(ArcTable& table, Loading& loading) : loading_(loading) {
    Buffer<Key> keys = table.entries > 0 ? distinct_keys(table, loading) : Buffer<Key>();
    if (table.declared.first_line) {
        settle_first_line(keys, table, loading);
    }
    if (table.entries == 0) {
        fail_no_arcs();
    }
    check_claims(table, keys.size());
    const Key last_key = keys[keys.size() - 1];
    if (last_key >= name_bit || !table.declared.titles.empty()) {
        labels = order_by_label(keys, table, loading);
        index(keys);
        loading.ledger.release(keys);
        return;
    }
    first_key_ = keys[0];
    if (last_key - first_key_ >= keys.size()) {
        index(keys);
    }
    labels.numbers = std::move(keys);
}

Numbering::~Numbering() {
    slots_.release(loading_.ledger);
    loading_.ledger.release(numbers_);
}

void Numbering::index(const Buffer<Key>& keys_by_node) {
    const Key largest = std::ranges::max(keys_by_node);
    const bool sparse = largest / 8 > keys_by_node.size();
    if (sparse) {
        slots_ = KeySlots(std::bit_ceil(2 * keys_by_node.size()), loading_.ledger);
    }
    numbers_ = loading_.ledger.allocate<NodeId>(sparse ? slots_.size() : largest + 1);
    loading_.for_ranges(keys_by_node.size(), load_grain, [&](Range range) {
        for (std::size_t node = range.first; node < range.last; ++node) {
            const Key key = keys_by_node[node];
            numbers_[sparse ? slots_.insert(key).first : key] = static_cast<NodeId>(node);
        }
    });
}

void Numbering::translate(const Chunk& chunk, Ends<NodeId>* into) const {
    chunk.with_ends([&](auto ends) {
        const auto translate_by = [&](auto number_of) {
            std::ranges::transform(ends, into, [=](auto arc) {
                return Ends<NodeId>{number_of(arc.tail), number_of(arc.head)};
            });
        };
        if (numbers_.empty()) {
            translate_by(
                [first = first_key_](Key key) { return static_cast<NodeId>(key - first); });
        } else if (slots_.size() == 0) {
            translate_by([numbers = numbers_.data()](Key key) { return numbers[key]; });
        } else {
            for (std::size_t i = 0; i < ends.size(); ++i) {
                const auto later = ends[std::min(i + key_lookahead, ends.size() - 1)];
                for (const Key key : {later.tail, later.head}) {
                    slots_.prefetch(key);
                    __builtin_prefetch(&numbers_[slots_.home(key)]);
                }
                into[i] = {numbers_[slots_.find(ends[i].tail)],
                           numbers_[slots_.find(ends[i].head)]};
            }
        }
    });
}

} // namespace actimax
