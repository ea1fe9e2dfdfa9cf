#include "parallel/load/label_order.hpp"

#include "parallel/load/sort.hpp"

#include <array>
#include <charconv>
#include <numeric>

namespace actimax {
namespace {

/// A node's key, and the key of the label that it shows.
struct Titled {
    Key key;
    Key label;
    /// Labels with different leads are in the order of those, which spares a look at their text.
    std::uint64_t lead;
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

/// The label if it is no integer, and else nothing.
std::string_view word_of(Key label, const Names& names) {
    const std::string_view name = label >= name_bit ? names.name(label) : "";
    return is_integer(name) ? "" : name;
}

/// Integers lead with 0. Other labels follow, by eight bytes after those that they all start with.
void find_leads(Buffer<Titled>& nodes, const Names& names, Loading& loading) {
    const auto narrow = [](std::optional<std::string_view>& common, std::string_view word) {
        const std::string_view known = common.value_or(word);
        common = known.substr(0, std::ranges::mismatch(known, word).in1 - known.begin());
    };
    std::vector<std::optional<std::string_view>> starts(piece_count(nodes.size(), load_grain));
    loading.for_ranges(nodes.size(), load_grain, [&](Range range) {
        for (const Titled& node : nodes.slice(range.first, range.last)) {
            if (const std::string_view word = word_of(node.label, names); !word.empty()) {
                narrow(starts[range.piece], word);
            }
        }
    });
    std::optional<std::string_view> common;
    for (const std::optional<std::string_view>& start : starts) {
        if (start) {
            narrow(common, *start);
        }
    }
    const std::size_t skipped = common.value_or("").size();
    loading.for_items(nodes.size(), [&](std::size_t node) {
        const std::string_view word = word_of(nodes[node].label, names);
        std::uint64_t lead = 0;
        for (std::size_t at = skipped; at < skipped + sizeof(lead); ++at) {
            lead = lead << 8U | (at < word.size() ? static_cast<unsigned char>(word[at]) : 0U);
        }
        nodes[node].lead = lead;
    });
}

/// Orders the nodes by label. Returns false if two have the same.
bool sort_by_label(Buffer<Titled>& nodes, const Names& names, Loading& loading) {
    find_leads(nodes, names, loading);
    sort_in_parallel(nodes, loading, [&](const Titled& left, const Titled& right) {
        if (left.lead != right.lead) {
            return left.lead < right.lead;
        }
        return (left.label | right.label) < name_bit
                   ? left.label < right.label
                   : label_less(Speller(names)(left.label), Speller(names)(right.label));
    });
    return std::ranges::adjacent_find(nodes, {}, &Titled::label) == nodes.end();
}

Labels spell_labels(const Buffer<Titled>& nodes, const Names& names, Loading& loading) {
    Labels labels{.numbers = loading.memory.allocate<std::uint64_t>(nodes.size())};
    Buffer<std::uint64_t>& numbers = labels.numbers;
    if (std::ranges::all_of(nodes, [](const Titled& node) { return node.label < name_bit; })) {
        loading.for_items(nodes.size(),
                          [&](std::size_t node) { numbers[node] = nodes[node].label; });
        return labels;
    }
    loading.for_items(nodes.size(), [&](std::size_t node) {
        numbers[node] = Speller(names)(nodes[node].label).size();
    });
    std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
    labels.text = loading.memory.allocate<char>(numbers[nodes.size() - 1]);
    loading.for_items(nodes.size(), [&](std::size_t node) {
        Speller spell(names);
        std::ranges::copy_backward(spell(nodes[node].label), labels.text.data() + numbers[node]);
    });
    return labels;
}

} // namespace

Labels order_by_label(Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    Buffer<Titled> nodes = loading.memory.allocate<Titled>(keys.size());
    const auto untitle = [&](std::size_t node) { nodes[node] = {keys[node], keys[node], 0}; };
    loading.for_items(keys.size(), untitle);
    const auto& titles = table.declared.titles;
    loading.in_turn(titles.size(), [&](std::size_t index) {
        const auto [key, title] = titles[index];
        nodes[std::ranges::lower_bound(keys, key) - keys.begin()].label = title;
    });
    if (!sort_by_label(nodes, table.names, loading)) {
        table.notices.emplace_back("some nodes share a label, so all are known by their ids");
        loading.for_items(keys.size(), untitle);
        sort_by_label(nodes, table.names, loading);
    }
    loading.for_items(keys.size(), [&](std::size_t node) { keys[node] = nodes[node].key; });
    Labels labels = spell_labels(nodes, table.names, loading);
    loading.memory.release(nodes);
    return labels;
}

} // namespace actimax
