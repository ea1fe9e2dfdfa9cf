#include "parallel/load/label_order.hpp"

#include "parallel/load/keys.hpp"
#include "parallel/load/sort.hpp"

#include <array>
#include <charconv>
#include <numeric>

namespace actimax {
namespace {

/// A node's key, and the label that it shows.
struct Titled {
    Key key;
    const char* name;   ///< Null for a plain integer.
    std::uint64_t size; ///< Of the name, or else the integer itself.
    /// Labels with different leads are in the order of those, which spares a look at their text.
    std::uint64_t lead;
};

Titled titled(Key key, Key label, const Names& names) {
    if (label < name_bit) {
        return {.key = key, .name = nullptr, .size = label, .lead = 0};
    }
    const std::string_view name = names.name(label);
    return {.key = key, .name = name.data(), .size = name.size(), .lead = 0};
}

/// Spells labels, with room for one that is an integer.
class Speller {
public:
    std::string_view operator()(const Titled& node) {
        if (node.name != nullptr) {
            return {node.name, node.size};
        }
        return {digits_.data(), std::to_chars(digits_.begin(), digits_.end(), node.size).ptr};
    }

private:
    std::array<char, 20> digits_{};
};

/// The label if it is no integer, and else nothing.
std::string_view word_of(const Titled& node) {
    const std::string_view name(node.name, node.name != nullptr ? node.size : 0);
    return is_integer(name) ? "" : name;
}

/// Integers lead with 0. Other labels follow, by eight bytes after those that they all start with.
void find_leads(Buffer<Titled>& nodes, Loading& loading) {
    const auto narrow = [](std::optional<std::string_view>& common, std::string_view word) {
        const std::string_view known = common.value_or(word);
        common = known.substr(0, std::ranges::mismatch(known, word).in1 - known.begin());
    };
    std::vector<std::optional<std::string_view>> starts(piece_count(nodes.size(), load_grain));
    loading.for_ranges(nodes.size(), load_grain, [&](Range range) {
        for (const Titled& node : nodes.slice(range.first, range.last)) {
            if (const std::string_view word = word_of(node); !word.empty()) {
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
        const std::string_view word = word_of(nodes[node]);
        std::uint64_t lead = 0;
        for (std::size_t at = skipped; at < skipped + sizeof(lead); ++at) {
            lead = lead << 8U | (at < word.size() ? static_cast<unsigned char>(word[at]) : 0U);
        }
        nodes[node].lead = lead;
    });
}

/// Orders the nodes by label. Returns false if two have the same.
bool sort_by_label(Buffer<Titled>& nodes, Loading& loading) {
    find_leads(nodes, loading);
    sort_in_parallel(nodes, loading, [&](const Titled& left, const Titled& right) {
        if (left.lead != right.lead) {
            return left.lead < right.lead;
        }
        return left.name == nullptr && right.name == nullptr
                   ? left.size < right.size
                   : label_less(Speller()(left), Speller()(right));
    });
    // A name is kept once, so its address tells it.
    return std::ranges::adjacent_find(nodes, [](const Titled& left, const Titled& right) {
               return left.name == right.name && left.size == right.size;
           }) == nodes.end();
}

Labels spell_labels(const Buffer<Titled>& nodes, Loading& loading) {
    Labels labels{.numbers = loading.memory.allocate<std::uint64_t>(nodes.size())};
    Buffer<std::uint64_t>& numbers = labels.numbers;
    if (std::ranges::all_of(nodes, [](const Titled& node) { return node.name == nullptr; })) {
        loading.for_items(nodes.size(),
                          [&](std::size_t node) { numbers[node] = nodes[node].size; });
        return labels;
    }
    loading.for_items(nodes.size(),
                      [&](std::size_t node) { numbers[node] = Speller()(nodes[node]).size(); });
    std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
    labels.text = loading.memory.allocate<char>(numbers[nodes.size() - 1]);
    loading.for_items(nodes.size(), [&](std::size_t node) {
        __builtin_prefetch(nodes[std::min(node + key_lookahead, nodes.size() - 1)].name);
        Speller spell;
        std::ranges::copy_backward(spell(nodes[node]), labels.text.data() + numbers[node]);
    });
    return labels;
}

} // namespace

Labels order_by_label(Buffer<Key>& keys, ArcTable& table, Loading& loading) {
    Buffer<Titled> nodes = loading.memory.allocate<Titled>(keys.size());
    const auto untitle = [&](std::size_t node) {
        nodes[node] = titled(keys[node], keys[node], table.names);
    };
    loading.for_items(keys.size(), untitle);
    const auto& titles = table.declared.titles;
    loading.in_turn(titles.size(), [&](std::size_t index) {
        const auto [key, title] = titles[index];
        nodes[std::ranges::lower_bound(keys, key) - keys.begin()] = titled(key, title, table.names);
    });
    if (!sort_by_label(nodes, loading)) {
        table.notices.emplace_back("some nodes share a label, so all are known by their ids");
        loading.for_items(keys.size(), untitle);
        sort_by_label(nodes, loading);
    }
    loading.for_items(keys.size(), [&](std::size_t node) { keys[node] = nodes[node].key; });
    Labels labels = spell_labels(nodes, loading);
    loading.memory.release(nodes);
    return labels;
}

} // namespace actimax
