// actimax._core: the program's commands, for the Python files beside this one. _core.pyi types it.

#include "output/escape.hpp"
#include "python/call.hpp"
#include "python/wording.hpp"
#include "request/values.hpp"

#include <actimax/error.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

namespace actimax::python {
namespace {

namespace nb = nanobind;
using namespace nb::literals;

template <typename T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <typename Key> using Amounts = std::vector<std::pair<Key, double>>;
using TargetRow = std::tuple<NodeId, std::string, double>;
using ActionRow = std::tuple<std::string, std::vector<TargetRow>, double>;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <typename T> std::span<const T> span_of(const Array<T>& array) {
    return {array.data(), array.size()};
}

/// Paths cross as bytes, since they need not be UTF-8.
std::string text_of(const nb::bytes& bytes) {
    return {bytes.c_str(), bytes.size()};
}

template <typename Record, typename Key> std::vector<Record> records(const Amounts<Key>& rows) {
    std::vector<Record> all;
    all.reserve(rows.size());
    for (const auto& [key, amount] : rows) {
        all.push_back({key, amount});
    }
    return all;
}

Amounts<std::string> pairs_of(const Plan& plan) {
    Amounts<std::string> pairs;
    for (const auto& [action, amount] : plan) {
        pairs.emplace_back(action, amount);
    }
    return pairs;
}

void set_strategy(Call& call, const std::vector<ActionRow>& rows, const nb::object& function) {
    constexpr std::array<std::string_view, 3> curves{"linear", "quadratic", "geometric"};
    Offers& offers = call.tables.strategy.emplace();
    for (const auto& [name, targets, cap] : rows) {
        Action& action = offers.actions.emplace_back(Action{.name = name, .cap = cap});
        for (const auto& [node, curve, rate] : targets) {
            const app::Value word("the curve of action '" + name + "'", curve);
            action.targets.push_back({node, static_cast<Curve>(word.choice(curves)), rate});
        }
    }
    if (!function.is_none()) {
        offers.chance = [function](const std::string& label, const Plan& amounts) {
            const nb::gil_scoped_acquire gil;
            return nb::cast<double>(function(label, pairs_of(amounts)));
        };
    }
}

LoadedGraph build(Call& call, const std::string& source, const Array<std::uint64_t>& tails,
                  const Array<std::uint64_t>& heads, const Array<std::uint64_t>& nodes,
                  const std::vector<std::string>& labels,
                  const std::vector<std::pair<std::string, Array<double>>>& arrays,
                  std::uint64_t nodes_below, const Array<bool>& both_ways) {
    std::vector<ArcColumn> columns;
    columns.reserve(arrays.size());
    for (const auto& [name, values] : arrays) {
        columns.push_back({name, span_of(values)});
    }
    const nb::gil_scoped_release unlocked;
    return call.build({.tails = span_of(tails),
                       .heads = span_of(heads),
                       .nodes = span_of(nodes),
                       .labels = labels,
                       .columns = columns,
                       .source = source,
                       .nodes_below = nodes_below,
                       .both_ways = span_of(both_ways)});
}

auto outcome(const Call& call) {
    std::vector<std::tuple<NodeId, double, double, double>> nodes;
    nodes.reserve(call.results.nodes.size());
    for (const NodeReach& reach : call.results.nodes) {
        nodes.emplace_back(reach.node, reach.seeded, reach.active, reach.round);
    }
    return std::tuple(call.results.text, call.results.json, std::move(nodes));
}

void bind_graph(nb::module_& module) {
    nb::class_<LoadedGraph>(module, "Graph")
        .def_ro("json", &LoadedGraph::json)
        .def("label", [](const LoadedGraph& self, NodeId node) { return self.graph.label(node); })
        .def("find", [](const LoadedGraph& self, const std::string& label) {
            return self.graph.find(label);
        });
}

void bind_call(nb::module_& module) {
    nb::class_<Call>(module, "Call")
        .def("__init__",
             [](Call* self, const std::string& command,
                const std::vector<std::pair<std::string, nb::bytes>>& options) {
                 std::vector<Word> words;
                 words.reserve(options.size());
                 for (const auto& [name, bytes] : options) {
                     words.emplace_back(name, text_of(bytes));
                 }
                 new (self) Call(command, words);
             })
        .def("cancel", [](Call& self) { self.cancelled = true; })
        .def("progress", &Call::progress)
        .def("notices", &Call::notices)
        .def("count_seconds", [](Call& self, double seconds) { self.seconds_spent = seconds; })
        .def("want_nodes", &Call::want_nodes)
        .def("set_strategy", set_strategy, "actions"_a, "function"_a.none())
        .def("set_audience",
             [](Call& self, const Amounts<NodeId>& rows) {
                 self.tables.audience = records<AudienceMember>(rows);
             })
        .def("set_costs",
             [](Call& self, const Amounts<std::string>& rows) {
                 self.tables.costs = records<ActionCost>(rows);
             })
        .def("set_given",
             [](Call& self, std::vector<Entry> rows) { self.tables.given = std::move(rows); })
        .def("set_active",
             [](Call& self, std::vector<NodeId> nodes) { self.tables.active = std::move(nodes); })
        .def("set_exclude",
             [](Call& self, std::vector<std::string> actions) {
                 self.tables.exclude = std::move(actions);
             })
        .def("set_include",
             [](Call& self, std::vector<Entry> rows) { self.tables.include = std::move(rows); })
        .def("set_plan",
             [](Call& self, std::vector<Entry> rows) { self.tables.plan = std::move(rows); })
        .def("set_frame", [](Call& self, const std::string& option,
                             std::string csv) { self.tables.frames[option].csv = std::move(csv); })
        .def("name_plan", [](Call& self, const std::string& name,
                             const nb::bytes& path) { self.name_plan(name, text_of(path)); })
        .def("read",
             [](Call& self, const nb::bytes& name) {
                 const std::string text = text_of(name);
                 const nb::gil_scoped_release unlocked;
                 return self.read(text);
             })
        .def("build", build)
        .def("run", &Call::run, "graph"_a.none(), WithoutGil())
        .def("outcome", outcome)
        .def(
            "baseline",
            [](Call& self, const LoadedGraph& graph, const std::string& name) {
                return pairs_of(self.baseline(graph, name));
            },
            WithoutGil());
}

/// The program's statuses 2, 3 and 1, as the exceptions that _errors.py makes.
void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    const auto raise = [](const char* kind, const Message& message) {
        const nb::object made =
            nb::module_::import_("actimax._errors")
                .attr("from_program")(kind, app::printable_lines(in_python_terms(message)),
                                      keywords_in(message));
        PyErr_SetObject(made.type().ptr(), made.ptr());
    };
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        raise("input", error.message());
    } catch (const LimitError& error) {
        raise("limit", error.message());
    } catch (const Error& error) {
        raise("failure", error.message());
    } catch (const std::runtime_error& error) {
        raise("failure", error.what());
    }
}

} // namespace
} // namespace actimax::python

NB_MODULE(_core, module) { // NOLINT(performance-unnecessary-value-param)
    using namespace actimax;
    using namespace actimax::python;
    // A graph that a traceback or a daemon thread still holds at exit is no leak to report.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    module.attr("version") = ACTIMAX_VERSION;
    bind_graph(module);
    bind_call(module);
    module.def("option_names", option_names);
    module.def("printable", [](const std::string& text) { return app::printable(text); });
    module.def("suggestion", [](const std::string& typed, const std::vector<std::string>& words) {
        return app::suggestion(typed, std::vector<std::string_view>(words.begin(), words.end()));
    });
    module.def("find_ends",
               [](const std::string& source, const std::vector<std::string>& names,
                  const std::vector<std::vector<std::string>>& rows, const std::string& ends) {
                   const TableEnds found = find_table_ends(source, names, rows, ends);
                   return std::tuple(found.tail, found.head, found.type, found.visibility,
                                     in_python_terms(found.notices, found.notice_options));
               });
}
