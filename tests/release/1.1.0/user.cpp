// A user's program that names all that the headers of 1.1.0 added. It is frozen: if it stops
// compiling or passing, mend the library. Its argument is the folder that it lies in.

#include <actimax/actimax.hpp>

// Before the headers that follow, which actimax.hpp must bring by itself.
using actimax::Campaign;
using actimax::GraphSummary;
using actimax::write_nodes;

#include <actimax/campaign.hpp>
#include <actimax/convert.hpp>
#include <actimax/tables.hpp>

#include <algorithm>
#include <array>
#include <iostream>
#include <map>
#include <sstream>
#include <tuple>

namespace {

using namespace actimax;
using Count = std::uint64_t;
using Round = std::uint32_t;
using Text = std::string;
using Texts = std::vector<std::string>;
using Audience = std::vector<AudienceMember>;
using Numbers = std::map<Text, double>;

int failures = 0;

void expect(bool holds, int line = __builtin_LINE()) {
    if (!holds) {
        std::cerr << "user.cpp:" << line << ": not as in 1.1.0\n";
        ++failures;
    }
}

template <typename Exception, typename Call> bool throws(Call call) {
    try {
        call();
    } catch (const Exception&) {
        return true;
    }
    return false;
}

/// Whether the fields have exactly these values, and these values' types.
template <typename... Field>
bool are(const std::tuple<const Field&...>& fields, const Field&... values) {
    return fields == std::tie(values...);
}

// Each struct is made by position and by name, and must then hold the same in each field.

void parts_of_campaigns() {
    const auto member = [](const AudienceMember& m) { return std::tie(m.node, m.weight); };
    expect(are(member({}), NodeId{0}, 1.0));
    expect(member({2, 3}) == member({.node = 2, .weight = 3}));

    const auto cost = [](const ActionCost& c) { return std::tie(c.action, c.cost); };
    expect(are(cost({}), Text(), 1.0));
    expect(cost({"a", 2}) == cost({.action = "a", .cost = 2}));

    const Campaign none;
    expect(!none.audience && none.costs.empty() && !none.given && !none.rounds);
    const Audience audience{{2, 3}};
    const std::vector<ActionCost> costs{{"a", 4}};
    const Plan plan{{"b", 5}};
    for (const Campaign& c :
         {Campaign{audience, costs, plan, 6},
          Campaign{.audience = audience, .costs = costs, .given = plan, .rounds = 6}}) {
        expect(are(std::tie(c.audience.value().at(0).weight, c.costs.at(0).cost, c.given, c.rounds),
                   3.0, 4.0, std::optional(plan), std::optional<Round>(6)));
    }
}

void parts_of_graphs() {
    const auto arc = [](const InArc& a) { return std::tie(a.tail, a.probability); };
    expect(are(arc({}), NodeId{0}, 0.0));
    expect(arc({1, 2}) == arc({.tail = 1, .probability = 2}));

    for (const GraphSummary& s :
         {GraphSummary{1, 2, 3, {"a"}},
          GraphSummary{.nodes = 1, .arcs = 2, .total_activity = 3, .info = {"a"}}}) {
        expect(are(std::tie(s.nodes, s.arcs, s.total_activity, s.info.source), NodeId{1}, Count{2},
                   3.0, Text("a")));
    }

    const auto ends = [](const TableEnds& e) { return std::tie(e.tail, e.head, e.notices); };
    expect(are(ends({}), std::size_t{0}, std::size_t{1}, Texts()));
    expect(ends({2, 3, {"a"}}) == ends({.tail = 2, .head = 3, .notices = {"a"}}));
}

void options() {
    const auto load = [](const LoadOptions& o) { return std::tie(o.ends, o.labels, o.encoding); };
    expect(are(load({}), Text(), Text(), Text()));
    expect(load({"", "", {}, false, {}, {}, "", "", 0, "a", "b", "c"}) ==
           load({.ends = "a", .labels = "b", .encoding = "c"}));

    const Campaign campaign{.rounds = 2};
    const std::optional<Round> no_deadline;
    const auto solving = [](const SolveOptions& o) { return std::tie(o.ratio, o.campaign.rounds); };
    expect(are(solving({}), std::optional<double>(), no_deadline));
    expect(solving({0, {}, {}, {}, {}, 0, 0, {}, {}, 0, 0.5, campaign}) ==
           solving({.ratio = 0.5, .campaign = campaign}));

    const auto scoring = [](const EvaluateOptions& o) {
        return std::tie(o.campaign.rounds, o.nodes);
    };
    expect(are(scoring({}), no_deadline, false));
    expect(scoring({{}, {}, 0, {}, 0, {}, 0, campaign, true}) ==
           scoring({.campaign = campaign, .nodes = true}));
}

void results() {
    for (const PlanStep& s :
         {PlanStep{"a", 1, 2}, PlanStep{.action = "a", .spent = 1, .value = 2}}) {
        expect(are(std::tie(s.action, s.spent, s.value), Text("a"), 1.0, 2.0));
    }
    for (const RoundTotal& t :
         {RoundTotal{1, 2, 3}, RoundTotal{.round = 1, .spread = 2, .value = 3}}) {
        expect(are(std::tie(t.round, t.spread, t.value), Round{1}, 2.0, 3.0));
    }
    for (const NodeReach& r :
         {NodeReach{1, 2, 3, 4}, NodeReach{.node = 1, .seeded = 2, .active = 3, .round = 4}}) {
        expect(are(std::tie(r.node, r.seeded, r.active, r.round), NodeId{1}, 2.0, 3.0, 4.0));
    }

    const std::vector<PlanStep> steps{{"a"}};
    for (const Solution& s :
         {Solution{{}, {}, 0, {}, {}, {}, 0, 0, 0, 0, 0, {}, {}, 0, {}, steps, Interval{1}},
          Solution{.steps = steps, .given = Interval{1}}}) {
        expect(s.steps.at(0).action == "a" && s.given.value().estimate == 1);
    }
    const std::vector<RoundTotal> rounds{{2}};
    const std::vector<NodeReach> nodes{{3}};
    for (const Evaluation& e : {Evaluation{{}, {}, 0, 0, {}, {}, 0, 0, 1, rounds, nodes},
                                Evaluation{.spent = 1, .by_round = rounds, .nodes = nodes}}) {
        expect(are(std::tie(e.spent, e.by_round.at(0).round, e.nodes.at(0).node), 1.0, Round{2},
                   NodeId{3}));
    }
}

/// a -> b -> c beside a lone d, where every arc is sure and the whole is worth 7.
Graph chain() {
    const std::array<Count, 2> tails{0, 1};
    const std::array<Count, 2> heads{1, 2};
    const std::array<Count, 1> lone{3};
    const std::array<double, 2> sure{1, 1};
    const std::array<double, 2> strengths{2, 5};
    const Texts labels{"a", "b", "c", "d"};
    const std::array columns{ArcColumn{"sure", sure},
                             ArcColumn{.name = "calls", .values = strengths}};
    const LoadOptions rules{.probability = "column:3", .activity = "column:calls"};

    const Graph graph = build_graph({tails, heads, {}, {}, {}, labels, columns, "mine"}, rules);
    expect(graph.node_count() == 4 && graph.label(3) == "d" && graph.total_activity() == 7);
    const Graph named = build_graph(
        {.tails = tails, .heads = heads, .labels = labels, .columns = columns, .source = "mine"},
        rules);
    expect(named.info().fingerprint == graph.info().fingerprint && named.info().source == "mine");
    expect(build_graph({tails, heads, {}, {}, lone}).label(3) == "3");
    expect(build_graph({.tails = tails, .heads = heads, .nodes = lone}).node_count() == 4);
    expect(ArcArrays{}.source == "arrays");
    return Strategy::seeds(graph).graph();
}

void questions() {
    const Graph graph = chain();
    const std::vector<InArc> arcs = graph.arcs_into(2);
    expect(arcs.size() == 1 && arcs[0].tail == 1 && arcs[0].probability == 1);
    const GraphSummary summary = summary_of(graph);
    expect(summary.nodes == 4 && summary.arcs == 2 && summary.total_activity == 7);

    const Strategy seeds = Strategy::seeds(graph);
    const std::vector<Target> targets = seeds.targets("c");
    expect(targets.size() == 1 && targets[0].node == 2 && seeds.targets("z").empty());
    expect(usable_threads(1) == 1U && usable_threads() == usable_threads(0));

    const Texts names{"weight", "to", "from"};
    const std::vector<Texts> rows{{"0.5", "a", "b"}};
    const TableEnds found = find_table_ends("table", names, rows);
    expect(found.tail == 2 && found.head == 1);
    expect(find_table_ends("table", names, rows, "to,3").tail == 1);
}

void campaigns() {
    const Strategy seeds = Strategy::seeds(chain());

    // Each best plan is so far ahead that no way of sampling can miss it.
    const auto solve_under = [&](const Campaign& campaign) {
        return solve(seeds, {.budget = 1, .delta = 1e-9, .ratio = 0.5, .campaign = campaign}, {2});
    };
    const Solution plain = solve_under({});
    expect(plain.plan == Plan{{"a", 1}} && plain.guarantee.ratio >= 0.5 && !plain.given);
    expect(plain.steps.size() == 1 && plain.steps[0].action == "a" && plain.steps[0].spent == 1);
    expect(plain.steps.at(0).value == plain.value.estimate);
    expect(solve_under({.costs = {{"a", 2}}}).plan == Plan{{"b", 1}});
    expect(solve_under({.rounds = 1}).plan == Plan{{"b", 1}});
    const Solution second = solve_under({.given = Plan{{"b", 1}}});
    expect(second.plan == Plan{{"a", 1}});
    expect(second.given.value().low <= 5.001 && second.given.value().high >= 4.999);
    const Campaign for_d{.audience = Audience{{3, 2}}};
    expect(solve(seeds, {.budget = 1, .objective = Objective::influence, .campaign = for_d}).plan ==
           Plan{{"d", 1}});

    const Campaign all{Audience{{0, 3}, {1, 2}, {2, 1}}, {{"a", 2.5}}, Plan{{"d", 1}}, 1};
    const Evaluation reach = evaluate(seeds, {{"a", 1}}, {.campaign = all, .nodes = true});
    expect(reach.value.estimate == 3 * 2 * 2 && reach.spread.estimate == 3 && reach.spent == 2.5);
    expect(are(std::tie(reach.by_round.at(0).spread, reach.by_round.at(1).round,
                        reach.by_round.at(1).value),
               2.0, Round{1}, 12.0));
    const auto b = std::ranges::find(reach.nodes, NodeId{1}, &NodeReach::node);
    expect(reach.nodes.size() == 3 && b != reach.nodes.end() && b->seeded == 0 && b->active == 1 &&
           b->round == 1);

    const SolveOptions dear{.budget = 1, .campaign = {.costs = {{"a", 2}}}};
    expect(baseline_plan(seeds, Baseline::degree, dear, Control{}) == Plan{{"b", 1}});
    const std::atomic<bool> cancelled{true};
    expect(throws<LimitError>(
        [&] { baseline_plan(seeds, Baseline::degree, dear, {.cancel = &cancelled}); }));
}

void graph_files(const Text& folder) {
    const Graph people = load_graph(folder + "/people.amx");
    for (const Text label : {"7", "007", "=eve", "ann", "bob", "dan", "Cat, Jr.", "张伟"}) {
        expect(people.label(people.find(label).value()) == label);
    }
    expect(people.info().columns == Texts{"chance", "messages"});

    const Text source = folder + "/people.csv";
    std::ostringstream converted;
    std::ostringstream written;
    convert_graph(source, converted);
    expect(write_binary_graph(source, written).info.fingerprint == people.info().fingerprint);
    expect(written.str() == converted.str());
    expect(write_binary_graph(source, written, {.direction = Direction::undirected}, Control{})
               .info.fingerprint ==
           load_graph(folder + "/people-undirected.amx").info().fingerprint);

    expect(load_graph(folder + "/parts").arc_count() == 4);
    expect(load_graph(folder + "/calls.csv", {.ends = "y,x"}).arcs_into(0).at(0).tail == 1);
    expect(load_graph(folder + "/arc.json", {.labels = "name"}).label(0) == "ann");
    expect(load_graph(folder + "/koi8.csv", {.encoding = "KOI8-R"}).label(0) == "Аня");
}

void tables(const Text& folder) {
    const Graph people = load_graph(folder + "/people.amx");
    const auto weights = [&](const Audience& audience) {
        Numbers numbers;
        for (const AudienceMember& member : audience) {
            if (member.weight > 0) {
                numbers[people.label(member.node)] = member.weight;
            }
        }
        return numbers;
    };
    Texts notices;
    expect(weights(load_audience(folder + "/audience.csv", people)) ==
           Numbers{{"ann", 3}, {"Cat, Jr.", 0.5}, {"张伟", 1}, {"007", 2}, {"7", 1}});
    expect(weights(load_audience(folder + "/audience-list.txt", people, &notices)) ==
           Numbers{{"ann", 1}, {"bob", 1}, {"007", 1}});

    const auto prices = [&](const Text& name, const Strategy& strategy) {
        Numbers numbers;
        for (const ActionCost& row : load_costs(folder + name, strategy)) {
            numbers[row.action] = row.cost;
        }
        return numbers;
    };
    const Strategy personal = Strategy::personal(people);
    const Strategy offers = load_strategy(folder + "/offers.csv", people);
    expect(prices("/costs.csv", personal) == Numbers{{"ann", 2.5}, {"Cat, Jr.", 0.5}, {"007", 2}});
    expect(prices("/offers-costs.csv", offers) == Numbers{{"poster", 1.5}, {"coupon", 0.5}});
    const Target cat = offers.targets("poster").at(0);
    expect(people.label(cat.node) == "Cat, Jr." && cat.curve == Curve::geometric &&
           cat.rate == 0.3 && offers.cap("coupon") == 0.6);

    const Plan stored{{"007", 1},      {"7", 1},    {"=eve", 1},
                      {"Cat, Jr.", 1}, {"张伟", 1}, {"ann", 0.4}};
    expect(load_plan(folder + "/plan.csv", personal) == stored);
    expect(load_plan(folder + "/plan.json", personal) == stored);
    expect(load_plan(folder + "/campaign-plan.json", personal) ==
           Plan{{"=eve", 1}, {"张伟", 0.8}, {"Cat, Jr.", 0.4}});
    expect(load_plan(folder + "/offers-plan.csv", offers) ==
           Plan{{"poster", 1}, {"coupon", 0.6}, {"newsletter", 0.2}});

    // Its first line could be a count.
    expect(load_plan_with_notices(folder + "/counted.txt",
                                  Strategy::seeds(load_graph(folder + "/ring.amx")), notices)
               .size() == 3);
    expect(!notices.empty());

    std::ostringstream table;
    const std::array reach{NodeReach{people.find("=eve").value(), 0.25, 0.5, 2}};
    write_nodes(reach, people, table);
    expect(table.str().starts_with("node,seeded,active,round") &&
           table.str().find("\n'=eve,0.25,0.5,2") != Text::npos);
}

} // namespace

int main(int argc, char** argv) try {
    parts_of_campaigns();
    parts_of_graphs();
    options();
    results();
    questions();
    campaigns();
    const Text folder = argc > 1 ? argv[1] : ".";
    graph_files(folder);
    tables(folder);
    return failures > 0 ? 1 : 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
