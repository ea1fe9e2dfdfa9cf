// Strategy files: one row for each node that an action reaches.

#include "core/graph/graph_data.hpp"
#include "core/io/assembly/suspicious_labels.hpp"
#include "core/io/formats/plan.hpp"
#include "core/io/formats/roles.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/table_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <memory_resource>
#include <unordered_map>

namespace actimax {
namespace {

class StrategyReader {
public:
    StrategyReader(Input& input, const Graph& graph) : graph_(graph), records_(input) {
        const TableHead head(input, 0);
        const auto header = head.find_header(
            [](std::span<const Row> rows, char) { return strategy_roles(rows[0]).has_value(); });
        if (!header) {
            throw Fault(1, "the header is missing; start with action,node,curve,rate and, if you "
                           "want one, cap");
        }
        separator_ = header->separator;
        const std::vector<Row> rows = head.rows(separator_);
        const Row& names = rows[header->row];

        width_ = names.fields.size();
        roles_ = *strategy_roles(names);
        mark_ = decimal_mark(rows, separator_, {roles_.action, roles_.node});
        records_.skip_through(names);
    }

    std::vector<Action> read(const Charge& charge) {
        while (records_.next(separator_)) {
            records_.record().check(records_.line());
            if (!records_.record().fields().empty()) {
                read_row(charge);
            }
        }
        if (actions_.empty()) {
            throw Fault("there are no actions; add a row for each node that an action reaches");
        }
        return std::move(actions_);
    }

private:
    [[noreturn]] void fail(const std::string& cause) const { throw Fault(records_.line(), cause); }

    [[nodiscard]] std::string_view field(std::size_t index) const {
        const std::vector<std::string_view>& fields = records_.record().fields();
        return index < fields.size() ? fields[index] : std::string_view();
    }

    void read_row(const Charge& charge) {
        if (const std::size_t width = records_.record().fields().size(); width > width_) {
            fail(fmt::format("the row has {} fields, but the header names {}; quote a field that "
                             "holds the separator",
                             width, width_));
        }
        const std::string name = to_utf8(without_guard(field(roles_.action)));
        if (name.empty() || name.size() > max_label_bytes) {
            fail("the action's name is empty or over the limit of 65536 bytes; give it another");
        }
        const auto [place, is_new] = places_.try_emplace(name, actions_.size());
        // Their places in vectors that double, and their nodes in the maps.
        constexpr std::size_t row_bytes = 96;
        constexpr std::size_t action_bytes = 256;
        charge(row_bytes + (is_new ? action_bytes + 2 * name.size() : 0));
        if (is_new) {
            actions_.push_back({.name = name});
            cap_lines_.push_back(0);
        }
        const std::size_t action = place->second;
        const Target target = read_target();
        const auto [pair, is_first] =
            pair_lines_.try_emplace(action << 32U | target.node, records_.line());
        if (!is_first) {
            fail(
                fmt::format("action {} with node {} is repeated from line {}; keep one of the rows",
                            quote(name), quote(graph_.label(target.node)), pair->second));
        }
        actions_[action].targets.push_back(target);
        read_cap(actions_[action], cap_lines_[action]);
    }

    [[nodiscard]] Target read_target() const {
        const std::string label = to_utf8(field(roles_.node));
        const auto knows = [&](std::string_view name) { return graph_.find(name).has_value(); };
        std::optional<NodeId> node = graph_.find(label);
        node = node ? node : graph_.find(known_name(label, knows).value_or(label));
        if (!node) {
            fail("the node " + quote(label) + " is unknown" +
                 spelling_hint(label, graph_.data().labels) +
                 "; write its label as the graph has it");
        }
        const std::string curve = lower_case(field(roles_.curve));
        if (!is_one_of(curve, {"linear", "quadratic", "geometric"})) {
            fail("the curve " + quote(field(roles_.curve)) +
                 " is unknown; write linear, quadratic or geometric");
        }
        const Target target{.node = *node,
                            .curve = curve == "linear"      ? Curve::linear
                                     : curve == "quadratic" ? Curve::quadratic
                                                            : Curve::geometric,
                            .rate = number(roles_.rate, "rate").value_or(1)};
        if (!std::isfinite(target.rate) || (target.curve == Curve::geometric && target.rate > 1)) {
            fail(fmt::format("the rate is {}; a rate is finite, and a geometric one at most 1",
                             target.rate));
        }
        return target;
    }

    /// Any of an action's rows may give its cap.
    void read_cap(Action& action, std::uint64_t& cap_line) const {
        const std::optional<double> cap = number(roles_.cap, "cap");
        if (cap && cap_line > 0 && *cap != action.cap) {
            fail(fmt::format("the cap {} of action {} conflicts with the cap {} on line {}; give "
                             "an action one cap",
                             *cap, quote(action.name), action.cap, cap_line));
        }
        if (cap && cap_line == 0) {
            action.cap = *cap;
            cap_line = records_.line();
        }
    }

    /// Nothing for an empty field.
    [[nodiscard]] std::optional<double> number(std::size_t index, std::string_view what) const {
        const std::string_view text = field(index);
        const std::optional<double> value = parse_number(text, mark_);
        if (!text.empty() && !value) {
            fail(fmt::format("the {} is {}, {}", what, quote(text), why_not_a_number(text)));
        }
        if (value && !(*value >= 0)) {
            fail(fmt::format("the {} is {}; write a number, 0 or more", what, *value));
        }
        return value;
    }

    const Graph& graph_;
    RecordReader records_;
    char separator_ = ',';
    DecimalMark mark_ = DecimalMark::point;
    std::size_t width_ = 0;
    StrategyRoles roles_{};

    std::vector<Action> actions_;
    std::vector<std::uint64_t> cap_lines_;
    /// Among the targets on the heap, the maps would leave holes that cannot be given back.
    std::pmr::monotonic_buffer_resource apart_;
    std::pmr::unordered_map<std::string, std::size_t> places_{&apart_};
    std::pmr::unordered_map<std::uint64_t, std::uint64_t> pair_lines_{&apart_};
};

} // namespace

std::vector<Action> read_strategy_table(Input& input, const Graph& graph, const Charge& charge) {
    return StrategyReader(input, graph).read(charge);
}

} // namespace actimax
